package biscuitsql_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func run(t *testing.T, dir, command string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", command)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}

// useTheClone names the clone by its own path, under which it has been compiled already.
const useTheClone = `go mod edit -replace "github.com/biscuitsql/biscuitsql=$(cd ../biscuitsql; pwd -P)"; go mod tidy`

// newProgram makes a module beside a link to this one, as the README has it.
func newProgram(t *testing.T, module string, files map[string]string) string {
	t.Helper()
	checkout, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(t.TempDir(), "program")
	files["go.mod"], files["go.sum"] = "module "+module+"\n", read(t, "go.sum")
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Symlink(checkout, filepath.Join(dir, "..", "biscuitsql")); err != nil {
		t.Fatal(err)
	}
	return dir
}

// The program's own -v is in a package that starts after the driver's guard by
// name, and before it by what it imports.
func TestREADMEProgramRunsOutsideWithItsOwnFlags(t *testing.T) {
	dir := newProgram(t, "github.com/zed/app", map[string]string{
		"main.go": snippets(t, "README.md", "go")[0],
		"flags.go": `package main
			import ("flag"; "fmt"; _ "github.com/zed/app/config")
			func init() { flag.VisitAll(func(f *flag.Flag) { fmt.Println("flag", f.Name, f.Usage) }) }`,
		"config/config.go": `package config
			import "flag"
			var Verbose = flag.Bool("v", false, "mine")`,
	})
	// The module has its name already.
	run(t, dir, strings.Replace(snippets(t, "README.md", "sh")[1], "go mod init app\n", "", 1))
	if got, want := run(t, dir, "go build && ./app"), "flag v mine\nÉmilie du Châtelet <nil>\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProgramBuildsWithoutCgoAndSaysWhatIsMissing(t *testing.T) {
	dir := newProgram(t, "example.com/app", map[string]string{"main.go": `package main
		import ("database/sql"; "flag"; "fmt"; "os"; "github.com/biscuitsql/biscuitsql/driver"; "github.com/mattn/go-sqlite3")
		var _ func(*driver.Conn) *sqlite3.SQLiteConn = (*driver.Conn).SQLiteConn
		var _ = driver.Driver{Extensions: nil, ConnectHook: func(*sqlite3.SQLiteConn) error { return nil }}
		func main() {
			fmt.Println("own flags:", flag.CommandLine.Name() == os.Args[0], flag.Lookup("v"))
			driver.AddGlogFlags(flag.CommandLine)
			db, _ := sql.Open("biscuit", ":memory:")
			fmt.Println(db.Ping())
			fmt.Println(sql.OpenDB(&driver.Connector{DSN: ":memory:"}).Ping())
		}`})
	run(t, dir, useTheClone)
	if got := run(t, dir, "CGO_ENABLED=0 go run ."); strings.Count(got, "needs cgo") != 2 || !strings.Contains(got, "own flags: true <nil>") {
		t.Errorf("got %q", got)
	}
}

func TestTheDriverLinksNoToolOrPeer(t *testing.T) {
	allowed := []string{"github.com/biscuitsql/", "github.com/mattn/go-sqlite3", "github.com/RoaringBitmap/", "golang.org/x/", "vitess.io/",
		"github.com/blevesearch/snowballstem",
		// Roaring's and vitess's own imports.
		"github.com/bits-and-blooms/", "github.com/mschoch/smat", "github.com/golang/glog", "github.com/lmittmann/tint",
		"github.com/mattn/go-isatty", "github.com/planetscale/vtprotobuf", "github.com/spf13/pflag", "google.golang.org/"}
	linked := run(t, ".", `go list -deps -f '{{if not .Standard}}{{.ImportPath}}{{end}}' ./driver`)
	for _, path := range strings.Fields(linked) {
		known := false
		for _, prefix := range allowed {
			known = known || strings.HasPrefix(path, prefix)
		}
		if !known || strings.Contains(path, "/cmd/") {
			t.Errorf("the driver links %s", path)
		}
	}
}
