//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// An example is a "$ " line with its "> " lines, and the output under them.
type example struct{ command, output string }

func readManual(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../../docs/tool.md")
	must(t, err)
	return string(page)
}

func examples(page string) []example {
	var all []example
	for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(block[1]) {
			switch last := len(all) - 1; {
			case strings.HasPrefix(line, "$ "):
				all = append(all, example{command: line[2:]})
			case strings.HasPrefix(line, ">"):
				all[last].command += strings.TrimPrefix(line[1:], " ")
			default:
				all[last].output += line
			}
		}
	}
	return all
}

// matches lets "…" stand for any text.
func (e example) matches(got string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(e.output), "…", ".*")
	return regexp.MustCompile("(?s)^" + pattern + "$").MatchString(got)
}

// TestManualExamples runs the examples in order, in one directory.
func TestManualExamples(t *testing.T) {
	all := examples(readManual(t))
	if len(all) == 0 {
		t.Fatal("the page has no examples")
	}
	installTool(t)
	inTempDir(t)
	for _, e := range all {
		if _, err := exec.LookPath("sqlite3"); err != nil && strings.Contains(e.command, "sqlite3 ") {
			t.Skip("the remaining examples need SQLite's own shell: install sqlite3")
		}
		got, err := exec.Command("sh", "-c", e.command).CombinedOutput()
		showsError := strings.HasPrefix(e.output, "biscuit: ")
		if (err != nil) != showsError || !e.matches(string(got)) {
			t.Errorf("$ %sgot (%v):\n%swant:\n%s", e.command, err, got, e.output)
		}
	}
}

func TestManualNamesEveryFlag(t *testing.T) {
	page := readManual(t)
	for _, cmd := range newRoot().Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(page, "`--"+f.Name) {
				t.Errorf("%s --%s is not in the manual", cmd.Name(), f.Name)
			}
		})
	}
}
