package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestMain makes the test binary the tool when it is called by that name, which
// saves the tests that need a real process from building one.
func TestMain(m *testing.M) {
	if filepath.Base(os.Args[0]) == "biscuit" {
		main()
	}
	m.Run()
}

// installTool puts biscuit on the PATH.
func installTool(t *testing.T) {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	dir := t.TempDir()
	must(t, os.Symlink(self, filepath.Join(dir, "biscuit")))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func inTempDir(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
}

func writeFile(t *testing.T, name, content string) {
	t.Helper()
	must(t, os.WriteFile(name, []byte(content), 0o600))
}

type outcome struct {
	code           int
	stdout, stderr string
}

func invoke(stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := run(args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// succeed runs the tool, and returns what it printed.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	o := invoke("", args...)
	if o.code != 0 || o.stderr != "" {
		t.Fatalf("biscuit %q: %+v", args, o)
	}
	return o.stdout
}

func (o outcome) wantError(t *testing.T, code int, message string) {
	t.Helper()
	if o.code != code || !strings.Contains(o.stderr, message) {
		t.Errorf("got %+v, want exit code %d and %q", o, code, message)
	}
}

func wantCSV(t *testing.T, db, query, want string) {
	t.Helper()
	if got := succeed(t, "query", db, query, "--format", "csv"); got != want {
		t.Errorf("%s:\ngot  %q\nwant %q", query, got, want)
	}
}

func wantContains(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in:\n%s", part, got)
		}
	}
}

func wantNoFile(t *testing.T, name string) {
	t.Helper()
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%s exists (%v)", name, err)
	}
}

func TestHelpAndVersion(t *testing.T) {
	help := succeed(t, "--help")
	for _, command := range []string{"demo", "import", "query", "shell", "check", "uninstall"} {
		wantContains(t, help, "\n  "+command)
		wantContains(t, succeed(t, command, "--help"), "biscuit "+command)
	}
	wantContains(t, succeed(t, "--version"), "biscuit ", "SQLite 3.")
}

func TestUsageErrors(t *testing.T) {
	inTempDir(t)
	for args, want := range map[string]string{
		"qurey":                                "Did you mean this?\n\tquery",
		"query":                                "missing DB",
		"query a.db SELECT 1":                  `unexpected argument "1"`,
		"query a.db --format xml":              "choose from table|csv|json",
		"import a.db -":                        "missing --table",
		"import a.db f -t _Biscuit_x":          "kept for the indexes",
		"import a.db f -t t -d ab":             "one ASCII character",
		"import a.db f -t t --skip -1":         "--skip",
		"import a b -t t --header --no-header": "header",
		"import a.db f --type a=DATE":          "choose from TEXT",
		"import a.db f --quote ab":             "one ASCII character",
		"import a.db f --quote ; -d ;":         "cannot be the quote",
		"query a.db --param a":                 "give a name and a value",
		"demo --rows 0":                        "at least 1",
	} {
		invoke("", strings.Fields(args)...).wantError(t, exitUsage, want)
	}
}

func TestReadingCreatesNoFile(t *testing.T) {
	inTempDir(t)
	for _, args := range [][]string{{"query", "a.db", "SELECT 1"}, {"check", "a.db"}, {"uninstall", "a.db"}} {
		invoke("", args...).wantError(t, exitFailure, "a.db: no such file")
		wantNoFile(t, "a.db")
	}
	wantContains(t, invoke("SELECT 6 * 7;", "shell", "a.db").stdout, "42")
	wantNoFile(t, "a.db")
}

func TestFileThatIsNoDatabase(t *testing.T) {
	inTempDir(t)
	writeFile(t, "a.db", strings.Repeat("a,b\n", 100))
	for _, args := range [][]string{{"query", "a.db", "SELECT * FROM t"}, {"shell", "a.db"}, {"check", "a.db"}, {"uninstall", "a.db"}} {
		invoke("", args...).wantError(t, exitFailure, "not a database")
	}
}

func TestDatabaseNames(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "100% #1.db?_foreign_keys=1", "CREATE TABLE t (a)")
	wantCSV(t, "100% #1.db?_foreign_keys=1", "PRAGMA foreign_keys", "foreign_keys\n1\n")
	invoke("", "query", "file:100% #1.db?mode=ro", "DROP TABLE t").wantError(t, exitFailure, "readonly")
	must(t, os.Rename("100% #1.db", "why?.db"))
	wantCSV(t, "why?.db", "SELECT * FROM t", "a\n")
	wantCSV(t, ":memory:", "SELECT 1 AS a", "a\n1\n")
	wantNoFile(t, ":memory:")
}
