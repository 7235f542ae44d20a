package plan_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var update = flag.Bool("update", false, "write the plans into testdata")

// TestPlans runs each testdata/*.txt on the database of testdata/schema.sql.
//
// A script is paragraphs. Each has a statement, "----", and the lines of its plan
// that concern our indexes, with N for each estimate. Lines that start with "? "
// give its arguments. A SELECT must also answer as go-sqlite3 does.
func TestPlans(t *testing.T) {
	db := twin.Open(t, "")
	db.Ours.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, readFile(t, "testdata/schema.sql"))
	twin.Check(t, db.Ours) // It waits for every index.
	scripts, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(scripts) == 0 {
		t.Fatal("no scripts: ", err)
	}
	for _, path := range scripts {
		t.Run(filepath.Base(path), func(t *testing.T) { runScript(t, &twin.DB{T: t, Ours: db.Ours, Plain: db.Plain}, path) })
	}
}

func TestEachRuleHasAScript(t *testing.T) {
	for _, name := range plan.RuleNames() {
		shown := regexp.MustCompile(`(?m)rows \[([\w-]+, )*` + name + `(, [\w-]+)*\]$`)
		if !shown.MatchString(readFile(t, "testdata/rule-"+name+".txt")) {
			t.Errorf("no plan in the script of %s shows that rule", name)
		}
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func runScript(t *testing.T, db *twin.DB, path string) {
	paragraphs := strings.Split(strings.TrimSpace(readFile(t, path)), "\n\n")
	for i, paragraph := range paragraphs {
		input, want, _ := strings.Cut(paragraph, "\n----\n")
		got := runCase(db, input)
		if paragraphs[i] = input + "\n----\n" + got; got != want && !*update {
			t.Errorf("%s\n got %s\nwant %s", input, got, want)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(paragraphs, "\n\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

var (
	ours     = regexp.MustCompile(`(BISCUIT|BITMAP|COLUMNSTORE|BRIN|LSM|HASH|GIN|RTREE|HNSW|IVF|FULLTEXT|NO) INDEX`)
	estimate = regexp.MustCompile(`~\d+`)
	// The oracle cannot run these, and a write would change the other cases.
	planOnly = regexp.MustCompile(`ILIKE|unaccent|INSERT|UPDATE|DELETE`)
)

func runCase(db *twin.DB, input string) string {
	parts := strings.Split(input, "\n? ")
	query, args := parts[0], []any{}
	for _, arg := range parts[1:] {
		args = append(args, arg)
	}
	if !planOnly.MatchString(query) {
		db.Same(query, args...)
	}
	var lines []string
	for line := range strings.SplitSeq(twin.Plan(db.T, db.Ours, query, args...), "\n") {
		if ours.MatchString(line) {
			lines = append(lines, estimate.ReplaceAllString(line, "~N"))
		}
	}
	if lines == nil {
		return "no index"
	}
	return strings.Join(lines, "\n")
}
