package driver_test

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var (
	generatedCount = flag.Int("statements", 1500, "how many statements TestGeneratedStatements runs")
	generatedSeed  = flag.Uint64("statements.seed", 1, "the seed of TestGeneratedStatements")
)

const generatedColumns = `s TEXT, u VARCHAR(20) COLLATE NOCASE, x, title TEXT, note TEXT, status TEXT, tag TEXT COLLATE NOCASE,
	pad TEXT COLLATE RTRIM, n INTEGER, r REAL, b BOOLEAN, deleted TEXT, k INTEGER, at DATETIME`

const generatedSchema = `
	CREATE TABLE t (id INTEGER PRIMARY KEY, ` + generatedColumns + `);
	CREATE TABLE loose (id INT UNIQUE, ` + generatedColumns + `);
	CREATE TABLE keyed (id INT PRIMARY KEY, ` + generatedColumns + `) WITHOUT ROWID;
	CREATE TABLE bare (id INTEGER PRIMARY KEY, ` + generatedColumns + `);
	CREATE INDEX t_k ON t (k);
	CREATE INDEX t_at ON t (at DESC, n);
	CREATE INDEX keyed_k ON keyed (k);
	CREATE VIEW live AS SELECT * FROM t WHERE deleted IS NULL;
	CREATE VIEW nested AS SELECT * FROM live WHERE k <> 3;
	CREATE VIEW listed (id, u, s, x, note, title, tag, status, pad, r, n, b, deleted, k, at) AS SELECT * FROM loose;
	CREATE VIEW paired AS SELECT keyed.* FROM keyed JOIN t ON t.id = keyed.id`

const generatedIndexes = `
	CREATE INDEX @_text ON @ USING biscuit (s, u, x, trim(title), json_extract(k, '$'));
	CREATE INDEX @_json ON @ USING gin (json_array(k, k % 7));
	CREATE INDEX @_note ON @ USING biscuit (note) WHERE deleted IS NULL;
	CREATE INDEX @_values ON @ USING bitmap (status, tag, pad, n, r, x, b, coalesce(n, 0), lower(tag))`

var generatedValues = " VALUES (?" + strings.Repeat(", ?", 14) + ")"

func openGenerated(t *testing.T, g *generator, options, encoding string) *twin.DB {
	db := twin.Open(t, options)
	db.Ours.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, "PRAGMA encoding = '"+encoding+"';"+generatedSchema)
	for _, table := range []string{"t", "loose", "keyed", "bare"} {
		twin.Exec(t, db.Ours, "BEGIN")
		for i, id := range g.Perm(300) {
			if i == 250 && table != "bare" { // The last rows make a segment of their own.
				twin.Exec(t, db.Ours, strings.ReplaceAll(generatedIndexes, "@", table))
			}
			twin.Exec(t, db.Ours, "INSERT INTO "+table+generatedValues, g.row(id+1)...)
		}
		twin.Exec(t, db.Ours, "DELETE FROM "+table+" WHERE id % 17 = 0; COMMIT")
	}
	twin.Check(t, db.Ours) // It waits for every index.
	return db
}

func (g *generator) row(id int) []any {
	text := func() any {
		if g.chance(8) {
			return nil
		}
		return g.oddText(g.word(g.IntN(7)))
	}
	row := []any{id, text(), text(), g.valueOf("x"), text(), text()}
	for _, column := range []string{"status", "tag", "pad", "n", "r", "b", "deleted"} {
		row = append(row, g.valueOf(column))
	}
	return append(row, g.IntN(30), fmt.Sprintf("2020-01-0%d 10:00:00", 1+g.IntN(6)))
}

func TestGeneratedStatements(t *testing.T) {
	modes := []struct{ options, encoding, setUp string }{
		{"", "UTF-8", ""},
		{"_cslike=1", "UTF-8", "CREATE INDEX loose_status ON loose (status); CREATE INDEX keyed_tag ON keyed (tag, b)"},
		{"_journal=WAL", "UTF-8", "ANALYZE"},
		{"", "UTF-16le", "CREATE INDEX t_n ON t (n DESC); CREATE INDEX loose_at ON loose (substr(at, 9), k) WHERE deleted IS NULL"},
	}
	total, indexed, rules := 0, 0, ruleCounts{}
	for i, mode := range modes {
		g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, uint64(i)))}
		db := openGenerated(t, g, mode.options, mode.encoding)
		twin.Exec(t, db.Ours, mode.setUp)
		for faults := 0; total < *generatedCount*(i+1)/len(modes) && faults < 8; total++ {
			if g.chance(5) {
				twin.Exec(t, db.Plain, "REPLACE INTO "+g.table()+generatedValues, g.row(1+g.IntN(300))...)
			}
			plan, difference := compareGenerated(db, g.statement())
			rules.add(plan)
			if twin.UsesIndex(plan) {
				indexed++
			}
			if difference != "" {
				t.Errorf("statement %d in mode %d: %s", total, i, difference)
				faults++
			}
		}
	}
	t.Logf("%d of %d statements used an index (%d%%)", indexed, total, 100*indexed/total)
	rules.report(t)
	if 2*indexed <= total {
		t.Error("want more than half")
	}
}

// Sets change their form, and searches their way, with size.
func TestGeneratedStatementsOnLargeTable(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 98)), tables: []string{"t"}}
	db := openGenerated(t, g, "", "UTF-8")
	twin.Exec(t, db.Ours, `INSERT INTO t SELECT NULL, a.s || c.u, c.s, a.x, a.title, c.note, a.status, c.tag, a.pad, c.n, a.r, c.b, a.deleted, c.k, a.at
		FROM bare a, bare c; REINDEX t_text; DELETE FROM t WHERE id % 101 = 0; UPDATE t SET s = u, n = 1 WHERE id % 103 = 0`)
	count, indexed := *generatedCount/40, 0
	for i := range count {
		plan, difference := compareGenerated(db, g.spell([]func() generated{g.plainSelect, g.aggregate, g.plainSelect, g.facet}[i%4]()))
		if twin.UsesIndex(plan) {
			indexed++
		}
		if difference != "" {
			t.Fatal(difference)
		}
	}
	if 2*indexed <= count {
		t.Errorf("%d of %d statements used an index", indexed, count)
	}
}

// The planner reads a statement before SQLite has checked it.
func TestMangledStatements(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 99))}
	db := openGenerated(t, g, "", "UTF-8")
	for range *generatedCount {
		st := g.statement()
		words := generatedWord.FindAllString(twin.Unhinted(st.text), -1)
		i, j := g.IntN(len(words)), g.IntN(len(words))
		words[i] = g.oneOf("", "", words[j], words[j]+" "+words[i], g.oneOf("NOT ", "() ", "AS ", ", ", "* ", "'' ", ". ", "NULL "))
		st.text = strings.Join(words, "")
		if strings.Contains(st.text, "@@") {
			continue // It has become an operator that go-sqlite3 lacks.
		}
		// Only its errors are sure to be defined, and a join that has lost its condition is slow.
		got, want := twin.Ask(db.Ours, "EXPLAIN QUERY PLAN "+st.text, st.args...), twin.Ask(db.Plain, "EXPLAIN QUERY PLAN "+st.text, st.args...)
		if !reflect.DeepEqual(got.Err, want.Err) {
			t.Errorf("%s\n got %v\nwant %v", st.text, got.Err, want.Err)
		}
	}
}

var generatedWord = regexp.MustCompile(`(?s)(?:\w+|.) *`)

// compareGenerated returns our plan for a statement, and how the answers differ.
func compareGenerated(db *twin.DB, st generated) (explained, difference string) {
	unhinted := st
	unhinted.text = twin.Unhinted(st.text)
	plan := twin.Ask(db.Ours, "EXPLAIN QUERY PLAN "+st.text, st.args...)
	// A hint may fit no condition, or overrule an order that only SQLite's plan has.
	if strings.Contains(fmt.Sprint(plan.Err), "no query solution") || st.ordered && st.text != unhinted.text && sqliteMixesIndexes(db, unhinted) {
		st = unhinted
		plan = twin.Ask(db.Ours, "EXPLAIN QUERY PLAN "+st.text, st.args...)
	}
	got, want := runGenerated(db.T, db.Ours, st), runGenerated(db.T, db.Plain, unhinted)
	if len(st.args) == 0 && st.writes == "" { // The first run of such a text may do without the index.
		got, want = append(got, runGenerated(db.T, db.Ours, st)...), append(want, want...)
	}
	// A statement whose rewrite SQLite rejects runs as it is written, which would hide the fault.
	if want[0].Err == nil && (plan.Err != nil || strings.Contains(fmt.Sprint(plan.Rows), "rejects the rewrite")) {
		return "", fmt.Sprintf("%s\nhas a bad rewrite: %v", st.text, plan)
	}
	for i := range want {
		if !got[i].Equal(want[i]) {
			return "", fmt.Sprintf("%s\nargs %v\nplan %v\n got %v\nwant %v", st.text, st.args, plan.Rows, briefAnswer(got[i]), briefAnswer(want[i]))
		}
	}
	return fmt.Sprint(plan.Rows), ""
}

func briefAnswer(a twin.Answer) string {
	return fmt.Sprintf("error %v, %d rows %.200s, columns %v", a.Err, len(a.Rows), fmt.Sprint(a.Rows), a.Columns)
}

func sqliteMixesIndexes(db *twin.DB, st generated) bool {
	return strings.Contains(fmt.Sprint(twin.Ask(db.Plain, "EXPLAIN QUERY PLAN "+st.text, st.args...).Rows), "MULTI-INDEX OR")
}

// runGenerated returns a statement's answer. A write is rolled back, after its
// counts and what it did have been read.
func runGenerated(t testing.TB, pool *sql.DB, st generated) []twin.Answer {
	if st.writes == "" {
		return []twin.Answer{sortedUnless(st.ordered, twin.Ask(pool, st.text, st.args...))}
	}
	tx, err := pool.Begin()
	if err != nil {
		t.Fatal(err)
	}
	answers := []twin.Answer{
		sortedUnless(false, askGeneratedWrite(tx, st)),
		twin.Ask(tx, "SELECT id, s, u, n, b, k FROM "+st.writes+" ORDER BY id"),
		twin.Ask(tx, "SELECT count(*) FROM "+st.writes+" WHERE s LIKE '%ka%' OR n = 1"),
	}
	if err := tx.Rollback(); err != nil {
		t.Fatal(err)
	}
	return answers
}

func askGeneratedWrite(tx *sql.Tx, st generated) twin.Answer {
	if strings.Contains(st.text, "RETURNING") {
		return twin.Ask(tx, st.text, st.args...)
	}
	result, err := tx.ExecContext(context.Background(), st.text, st.args...)
	if err != nil {
		return twin.Answer{Err: err}
	}
	n, err := result.RowsAffected()
	return twin.Answer{Rows: [][]any{{n}}, Err: err}
}

func sortedUnless(ordered bool, a twin.Answer) twin.Answer {
	if ordered {
		return a
	}
	keys := make([]string, len(a.Rows))
	for i, row := range a.Rows {
		keys[i] = fmt.Sprintf("%#v", row)
	}
	slices.Sort(keys)
	for i, key := range keys {
		a.Rows[i] = []any{key}
	}
	return a
}
