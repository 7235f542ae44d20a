package compat

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var codeBlock = regexp.MustCompile("(?ms)^```\\w*\n(.*?)^```$")

func snippets(t *testing.T, page string) (found []string) {
	text, err := os.ReadFile(filepath.Join("..", "docs", page))
	check(t, err)
	for _, match := range codeBlock.FindAllStringSubmatch(string(text), -1) {
		found = append(found, match[1])
	}
	if len(found) == 0 {
		t.Fatalf("%s has no snippet", page)
	}
	return found
}

// clusterSession is the one snippet that is run straight from its page.
func clusterSession(t *testing.T) string { return snippets(t, "replicas.md")[0] }

// unindented puts a line break on both sides of each line, so that only whole lines match.
func unindented(code string) string {
	text := "\n"
	for line := range strings.Lines(code) {
		text += strings.TrimSpace(line) + "\n"
	}
	return text
}

// testedCode leaves out the tests' error checks, as the manual does.
func testedCode(t *testing.T) (code string) {
	for _, pattern := range []string{"*_test.go", "testdata/*/*.sql"} {
		files, err := filepath.Glob(pattern)
		check(t, err)
		for _, file := range files {
			text, err := os.ReadFile(file)
			check(t, err)
			code += unindented(string(text))
		}
	}
	return strings.ReplaceAll(code, "\ncheck(t, err)\n", "\n")
}

func TestManualQuotesTestedCode(t *testing.T) {
	tested := testedCode(t)
	for _, snippet := range append(snippets(t, "orms.md"), snippets(t, "replicas.md")...) {
		if snippet == clusterSession(t) {
			continue
		}
		for paragraph := range strings.SplitSeq(snippet, "\n\n") {
			if !strings.Contains(tested, unindented(paragraph)) {
				t.Errorf("no test runs:\n%s", paragraph)
			}
		}
	}
}

// splitSession parts the commands of a console snippet from what they print.
func splitSession(session string) (script, output string) {
	for line := range strings.Lines(session) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			script += command
		} else {
			output += line
		}
	}
	return script, output
}

func TestManualSession(t *testing.T) {
	c, bin := newCluster(t), t.TempDir()
	build := exec.Command("go", "build", "-buildvcs=false", "-o", bin, "./cmd/biscuit")
	build.Dir, build.Stderr = "..", os.Stderr
	check(t, build.Run())

	script, want := splitSession(strings.ReplaceAll(clusterSession(t), "/tmp/shop", c.dir))
	shell := exec.Command("sh", "-ec", script)
	shell.Dir, shell.Stderr = "..", os.Stderr
	shell.Env = append(shell.Env, c.env...)
	shell.Env = append(shell.Env, "PATH="+bin+":"+os.Getenv("PATH"))
	if got, err := shell.Output(); err != nil || string(got) != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}
