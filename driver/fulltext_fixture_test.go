package driver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// textDB has the table doc. Since go-sqlite3 lacks the functions, the oracle is our own scan.
type textDB struct {
	*twin.DB
	*rand.Rand
	t *testing.T
}

func openText(t *testing.T) *textDB {
	t.Helper()
	db := &textDB{twin.Open(t, "_journal=WAL"), rand.New(rand.NewPCG(1, 2)), t}
	db.exec("CREATE TABLE doc (id INTEGER PRIMARY KEY, shelf INT, title TEXT, body TEXT)")
	return db
}

// openLibrary has rows of random words, and the index words on their titles and bodies.
// The index has several segments, with dead rows.
func openLibrary(t *testing.T, rows int) *textDB {
	t.Helper()
	db := openText(t)
	db.fill(1, rows, 1)
	db.exec("CREATE INDEX words ON doc USING fulltext (title, body)")
	db.fill(3, rows+rows/10, 17)
	db.exec("DELETE FROM doc WHERE id % 29 = 0")
	return db
}

func (db *textDB) exec(script string, args ...any) {
	db.t.Helper()
	twin.Exec(db.t, db.Ours, script, args...)
}

// fill writes every step-th row from first to last.
func (db *textDB) fill(first, last, step int) {
	var rows []string
	for id := first; id <= last; id += step {
		rows = append(rows, fmt.Sprintf("(%d, %d, %s, %s)", id, id%7, db.literal(4), db.literal(40)))
	}
	db.exec("REPLACE INTO doc VALUES " + strings.Join(rows, ", "))
}

func (db *textDB) literal(maxWords int) string {
	if db.IntN(20) == 0 {
		return "NULL"
	}
	return "'" + randomText(db.Rand, maxWords) + "'"
}

// randomWord draws w0 most often, and w99 least.
func randomWord(r *rand.Rand) string { return fmt.Sprint("w", r.IntN(1+r.IntN(1+r.IntN(100)))) }

func randomText(r *rand.Rand, maxWords int) string {
	var text strings.Builder
	for range r.IntN(maxWords + 1) {
		text.WriteString(randomWord(r) + simPick(r, " ", " ", ", "))
	}
	return text.String()
}

// randomQuery has every part of the syntax.
func randomQuery(r *rand.Rand) string {
	items := []string{randomWord(r)}
	for range r.IntN(3) {
		a, b := randomWord(r), randomWord(r)
		items = append(items, simPick(r, a, a, "or "+a, "or "+a, "-"+a, a+"*", `"`+a+" "+b+`"`, "or "+a+"-"+b+"*", `-"`+a+" "+b+`"`))
	}
	return strings.Join(items[r.IntN(min(2, len(items))):], " ")
}

// same runs a query with HINT after its table, with and without the index words.
func (db *textDB) same(query string, args ...any) twin.Answer {
	db.t.Helper()
	got := twin.Ask(db.Ours, withHint(query, "INDEXED BY words"), args...)
	want := twin.Ask(db.Ours, withHint(query, "NOT INDEXED"), args...)
	if got.Err != nil || !got.Equal(want) {
		db.t.Fatalf("%s with %q\n got %v\nwant %v", query, args, got, want)
	}
	return got
}

// want compares a query's rows, as fmt prints them.
func (db *textDB) want(want, query string, args ...any) {
	db.t.Helper()
	got := twin.Ask(db.Ours, query, args...)
	if got.Err != nil || fmt.Sprint(got.Rows) != want {
		db.t.Errorf("%s with %q\n got %v, %v\nwant %s", query, args, got.Rows, got.Err, want)
	}
}

func (db *textDB) wantError(want, query string, args ...any) {
	db.t.Helper()
	if got := twin.Ask(db.Ours, query, args...); got.Err == nil || !strings.Contains(got.Err.Error(), want) {
		db.t.Errorf("%s: got %v, want an error with %q", query, got, want)
	}
}

func (db *textDB) wantPlan(want, query string, args ...any) {
	db.t.Helper()
	if plan := twin.Plan(db.t, db.Ours, query, args...); !strings.Contains(plan, want) {
		db.t.Errorf("%s: the plan lacks %q:\n%s", query, want, plan)
	}
}
