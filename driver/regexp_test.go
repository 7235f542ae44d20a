package driver_test

import (
	"database/sql"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var textSearches = flag.Int("text-searches", 60, "how many random searches with REGEXP, instr or typos to try for each alphabet")

// eachTextTable gives visit a table of random values for each alphabet: text,
// long text, blobs, numbers and NULL, in two segments and with dead rows.
func eachTextTable(t *testing.T, visit func(db *twin.DB, rng *rand.Rand, alphabet random.Alphabet)) {
	for i, name := range slices.Sorted(maps.Keys(random.Alphabets)) {
		t.Run(name, func(t *testing.T) {
			rng, alphabet := rand.New(rand.NewPCG(uint64(i), 1)), random.Alphabets[name]
			db := openSearchable(t, "")
			twin.Exec(t, db.Ours, "DROP TABLE t; CREATE TABLE t (id INTEGER PRIMARY KEY, s)")
			insertRandomValues(db, db.Ours, rng, alphabet, 200)
			twin.Exec(t, db.Ours, "CREATE INDEX i ON t USING biscuit (s)")
			insertRandomValues(db, db.Plain, rng, alphabet, 50)
			twin.Exec(t, db.Ours, "DELETE FROM t WHERE id % 17 = 0; BEGIN; UPDATE t SET s = 'a' WHERE id < 9; ROLLBACK")
			visit(db, rng, alphabet)
		})
	}
}

func insertRandomValues(db *twin.DB, pool *sql.DB, rng *rand.Rand, alphabet random.Alphabet, rows int) {
	values := make([]any, rows)
	for i := range values {
		values[i] = randomValue(rng, alphabet, 9)
	}
	values[0] = alphabet.Text(rng, 5) + strings.Repeat("=", 3000) + alphabet.Text(rng, 30)
	twin.Exec(db.T, pool, "INSERT INTO t (s) VALUES (?)"+strings.Repeat(", (?)", rows-1), values...)
}

func randomValue(rng *rand.Rand, alphabet random.Alphabet, longest int) any {
	switch rng.IntN(25) {
	case 0:
		return nil
	case 1:
		return rng.IntN(200)
	case 2:
		return float64(rng.IntN(200)) / 10
	case 3, 4:
		return []byte(alphabet.Text(rng, longest))
	}
	return alphabet.Text(rng, longest)
}

// idsWhere returns the rows whose expression is not NULL, and as text passes a test.
func idsWhere(db *twin.DB, expr string, test func(text string) bool) string {
	ids := [][]any{}
	for _, row := range twin.Ask(db.Plain, "SELECT id, CAST("+expr+" AS TEXT) FROM t ORDER BY id").Rows {
		if text, ok := row[1].(string); ok && test(text) {
			ids = append(ids, row[:1])
		}
	}
	return fmt.Sprint(ids)
}

// askIndex runs a statement that the index i must answer.
func askIndex(t testing.TB, db *twin.DB, query string, args ...any) twin.Answer {
	t.Helper()
	before := searchesOfIndex(t, db.Ours, "i")
	answer := twin.Ask(db.Ours, query, args...)
	if searchesOfIndex(t, db.Ours, "i") == before {
		t.Fatalf("%s with %#v did not use the index: %v\n%s", query, args, answer.Err, twin.Plan(t, db.Ours, query, args...))
	}
	return answer
}

func TestRegexpAgreesWithGo(t *testing.T) {
	eachTextTable(t, func(db *twin.DB, rng *rand.Rand, alphabet random.Alphabet) {
		for range *textSearches {
			source, subject := alphabet.Regexp(rng), simPick(rng, "s", "s", "s", "lower(s)", "upper(s)")
			form := simPick(rng, "%s REGEXP ?", "%s REGEXP ?", "regexp(?, %s)", "%s NOT REGEXP ?", "NOT regexp(?, %s)")
			theirs, term := regexp.MustCompile(source), fmt.Sprintf(form, subject)
			want := idsWhere(db, subject, func(text string) bool { return theirs.MatchString(text) != strings.Contains(form, "NOT") })
			indexed := askIndex(db.T, db, "SELECT id FROM t INDEXED BY i WHERE "+term+" ORDER BY id", source)
			scanned := twin.Ask(db.Ours, "SELECT id FROM t NOT INDEXED WHERE "+term+" ORDER BY id", source)
			if fmt.Sprint(indexed.Rows) != want || !indexed.Equal(scanned) {
				db.T.Fatalf("%s with %#q\n index %v\n  scan %v\n    Go %s", term, source, indexed, scanned, want)
			}
		}
	})
}

func TestRegexpCases(t *testing.T) {
	db := openSearchable(t, "", "")
	for _, c := range []struct{ value, source, want string }{
		{`'Meſſe'`, `'(?i)MESSE'`, "1"},
		{`char(0x212a) || 'elvin'`, `'(?i)^kelvin$'`, "1"},
		{`'Straße'`, `'(?i)strasse'`, "0"},
		{`'éa'`, `'\ba'`, "1"},
		{`'a' || char(10) || 'b'`, `'a.b'`, "0"},
		{`'a' || char(10) || 'b'`, `'(?m)^b$'`, "1"},
		{`'a' || char(10)`, `'a$'`, "0"},
		{`''`, `''`, "1"},
		{`'a' || char(0) || 'b'`, `'b$'`, "1"},
		{`'a' || char(0) || 'b'`, `'^a$'`, "0"},
		{`CAST(x'61ff62' AS TEXT)`, `'a\x{fffd}b'`, "1"},
		{`x'616263'`, `'^abc$'`, "1"},
		{`1.50`, `'\.5$'`, "1"},
		{`12345`, `234`, "1"},
		{`NULL`, `''`, "<nil>"},
		{`'a'`, `NULL`, "<nil>"},
	} {
		twin.Exec(t, db.Ours, "UPDATE t SET s = "+c.value)
		what := c.value + " REGEXP " + c.source
		wantPrinted(t, what, twin.Ask(db.Ours, "SELECT "+what), "[["+c.want+"]]")
		for not, passes := range map[string]string{"": "1", "NOT": "0"} {
			got := twin.Ask(db.Ours, "SELECT count(*) FROM t INDEXED BY i WHERE s "+not+" REGEXP "+c.source)
			wantPrinted(t, not+" "+what, got, map[bool]string{true: "[[1]]", false: "[[0]]"}[c.want == passes])
		}
	}
}

func TestBadRegexpIsNamed(t *testing.T) {
	db := openSearchable(t, "", "a")
	for source, want := range map[string]string{
		`a(b`:                          "regular expression `a(b`: missing closing )",
		strings.Repeat("a{1000}", 101): "more than 100000 parts",
	} {
		for _, query := range []string{"SELECT 'a' REGEXP ?", "SELECT id FROM t WHERE s REGEXP ?", "SELECT id FROM t INDEXED BY i WHERE s REGEXP ?"} {
			if err := twin.Ask(db.Ours, query, source).Err; !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s with %.20q: got %v, want %s", query, source, err, want)
			}
		}
	}
}

func TestApplicationsTextFunctionsWin(t *testing.T) {
	db := openSearchable(t, "", "a", "b")
	own := sql.OpenDB(&driver.Connector{DSN: db.Path, ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		if err := conn.RegisterFunc("regexp", func(a, b string) bool { return a != b }, true); err != nil {
			return err
		}
		return conn.RegisterFunc("levenshtein", func(a, b string) bool { return a == b }, true)
	}})
	defer func() { _ = own.Close() }()
	for _, query := range []string{
		"SELECT s FROM t WHERE s REGEXP 'a'",
		"SELECT s FROM t WHERE levenshtein(s, 'a') <= 0",
		"SELECT s FROM t ORDER BY levenshtein(s, 'a') LIMIT 1",
	} {
		wantPrinted(t, query, twin.Ask(own, query), "[[b]]")
		if plan := twin.Plan(t, own, query); twin.UsesIndex(plan) {
			t.Errorf("%s has the plan\n%s", query, plan)
		}
	}
	for _, term := range []string{"s REGEXP 'a'", "levenshtein(s, 'a') <= 0"} {
		if plan := twin.Plan(t, own, "SELECT s FROM t WHERE "+term); !strings.Contains(plan, "() is the application's own function") {
			t.Errorf("the plan does not say why %s scans:\n%s", term, plan)
		}
	}
}

func TestInstrAgreesWithSQLite(t *testing.T) {
	forms := []string{"%s > 0", "%s >= 1", "%s <> 0", "%s = 0", "%s", "NOT %s", "%s = 1", "%s <> 1", "0 < %s", "%s < 0.5", "%s = 2", "%s > 1"}
	unanswered := []string{"%s <> 2", "%s > 1.5", "%s >= 0", "%s > '0'", "%s > NULL", "%s BETWEEN 1 AND 3"}
	eachTextTable(t, func(db *twin.DB, rng *rand.Rand, alphabet random.Alphabet) {
		for range *textSearches {
			call, needle := simPick(rng, "instr(s, ?)", "instr(s, ?)", "instr(lower(s), ?)", "instr(upper(s), ?)"), randomValue(rng, alphabet, 3)
			query := "SELECT id FROM t INDEXED BY i WHERE " + fmt.Sprintf(simPick(rng, forms...), call) + " ORDER BY id"
			if text, ok := needle.(string); ok && !strings.ContainsRune(text, '\ufffd') {
				sameThroughIndex(db, query, needle)
			} else {
				db.Same(query, needle)
			}
			db.Same("SELECT id FROM t WHERE "+fmt.Sprintf(simPick(rng, unanswered...), call)+" ORDER BY id", needle)
		}
	})
}
