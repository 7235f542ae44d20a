package driver_test

import (
	"database/sql"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var logicFolder = flag.String("sqllogictest", "", "a folder with *.test files of SQLite's sqllogictest")

// TestSQLLogic runs each file on go-sqlite3, and on one database for each method that
// compares values, with every column indexed. The files' own answers are not used.
func TestSQLLogic(t *testing.T) {
	if *logicFolder == "" {
		t.Skip("needs -sqllogictest")
	}
	folder, counts := os.DirFS(*logicFolder), map[string]*logicCounts{}
	for _, method := range rangeMethods {
		counts[method.name] = &logicCounts{}
	}
	err := fs.WalkDir(folder, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".test") {
			return err
		}
		script, err := fs.ReadFile(folder, path)
		t.Run(path, func(t *testing.T) { runLogic(t, parseLogic(string(script)), counts) })
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range counts {
		t.Logf("%s: %d records, of which %d used the index by choice and %d when told to", name, c.records, c.chosen, c.forced)
		if c.chosen+c.forced == 0 {
			t.Errorf("no record used %s", name)
		}
	}
}

type logicCounts struct{ records, chosen, forced int }

// logicRecord is a statement or a query.
type logicRecord struct {
	text string
	// isQuery is set for a query, and ordered if its rows are not to be sorted.
	isQuery, ordered bool
}

// parseLogic returns the records that are for SQLite.
func parseLogic(script string) (records []logicRecord) {
	for paragraph := range strings.SplitSeq(strings.ReplaceAll(script, "\r\n", "\n"), "\n\n") {
		head, text, applies := readLogicHead(paragraph)
		text, _, _ = strings.Cut(text, "\n----")
		switch kind, _, _ := strings.Cut(head, " "); {
		case !applies:
		case kind == "halt":
			return records
		case kind == "statement", kind == "query":
			isSorted := strings.Contains(head, "rowsort") || strings.Contains(head, "valuesort")
			records = append(records, logicRecord{text: text, isQuery: kind == "query", ordered: !isSorted})
		}
	}
	return records
}

// readLogicHead passes over comments and conditions.
func readLogicHead(paragraph string) (head, rest string, applies bool) {
	applies, rest = true, paragraph
	for rest != "" {
		head, rest, _ = strings.Cut(rest, "\n")
		switch words := strings.Fields(head); {
		case len(words) == 0 || strings.HasPrefix(head, "#"):
		case words[0] == "skipif" || words[0] == "onlyif":
			applies = applies && (words[1] == "sqlite") == (words[0] == "onlyif")
		default:
			return head, rest, applies
		}
	}
	return "", "", false
}

// logicDB has one method on every column.
type logicDB struct {
	*sql.DB
	t            *testing.T
	method, with string
	counts       *logicCounts
}

func runLogic(t *testing.T, records []logicRecord, counts map[string]*logicCounts) {
	open := func(driver string) *sql.DB {
		pool := twin.Connect(t, driver, ":memory:")
		pool.SetMaxOpenConns(1)
		return pool
	}
	plain := open("sqlite3")
	var ours []logicDB
	for _, method := range rangeMethods {
		ours = append(ours, logicDB{open("biscuit"), t, method.name, method.with, counts[method.name]})
	}
	for _, record := range records {
		want := record.run(plain)
		for _, db := range ours {
			db.check(record, want)
		}
	}
	for _, db := range ours {
		twin.Check(t, db)
	}
}

var logicWrite = regexp.MustCompile(`(?i)^(INSERT|UPDATE|DELETE|REPLACE)`)

func (r logicRecord) run(pool *sql.DB) twin.Answer {
	if r.isQuery {
		return sortedUnless(r.ordered, twin.Ask(pool, r.text))
	}
	result, err := pool.Exec(r.text)
	if err != nil || !logicWrite.MatchString(r.text) {
		return twin.Answer{Err: err}
	}
	changed, err := result.RowsAffected()
	return twin.Answer{Rows: [][]any{{changed}}, Err: err}
}

var (
	logicTable  = regexp.MustCompile(`(?i)^CREATE TABLE (\w+)`)
	logicSource = regexp.MustCompile(`FROM (tab\d+|t\d+)(\s+WHERE)`)
)

func (db logicDB) check(record logicRecord, want twin.Answer) {
	db.counts.records++
	chosen := (record.isQuery || strings.Contains(record.text, "WHERE")) && db.usesIndex(record.text)
	db.compare(record, want)
	if chosen {
		db.counts.chosen++
	}
	if chosen && record.isQuery {
		db.compare(record, want) // The first run of a text with no parameter may do without the index.
	}
	if created := logicTable.FindStringSubmatch(record.text); created != nil && want.Err == nil {
		db.indexEveryColumn(created[1])
	}
	// On tables this small the planner often prefers a scan.
	hinted := record
	hinted.text = logicSource.ReplaceAllString(record.text, "FROM $1 INDEXED BY ${1}_every$2")
	if !chosen && record.isQuery && hinted.text != record.text && db.usesIndex(hinted.text) {
		db.counts.forced++
		db.compare(hinted, want)
	}
}

func (db logicDB) compare(record logicRecord, want twin.Answer) {
	if got := record.run(db.DB); !got.Equal(want) {
		db.t.Fatalf("%s: %s\n got %v\nwant %v", db.method, record.text, got, want)
	}
}

func (db logicDB) usesIndex(text string) bool {
	return strings.Contains(fmt.Sprint(twin.Ask(db, "EXPLAIN QUERY PLAN "+text).Rows), "USING "+strings.ToUpper(db.method)+" INDEX")
}

func (db logicDB) indexEveryColumn(table string) {
	columns := twin.Ask(db, "SELECT group_concat(name) FROM pragma_table_info(?)", table).Rows[0][0]
	twin.Exec(db.t, db, fmt.Sprintf("CREATE INDEX %[1]s_every ON %[1]s USING %s (%s)%s", table, db.method, columns, db.with))
}
