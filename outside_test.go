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
	run(t, dir, snippets(t, "README.md", "sh")[1])
	if got, want := run(t, dir, "go build && ./app"), "flag v mine\nÉmilie du Châtelet <nil>\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheDriverLinksNoToolOrPeer(t *testing.T) {
	allowed := []string{"github.com/biscuitsql/", "github.com/mattn/go-sqlite3", "github.com/RoaringBitmap/", "golang.org/x/", "vitess.io/",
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
