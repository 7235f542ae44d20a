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

var manualPages = []string{"tool.md", "import.md", "shell.md"}

func readManual(t *testing.T, pages ...string) (text string) {
	t.Helper()
	for _, name := range pages {
		page, err := os.ReadFile("../../docs/" + name)
		must(t, err)
		text += string(page)
	}
	return text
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

// TestManualExamples runs the examples of each page in order, in one directory.
func TestManualExamples(t *testing.T) {
	for _, page := range manualPages {
		t.Run(page, func(t *testing.T) { runExamples(t, examples(readManual(t, page))) })
	}
}

func runExamples(t *testing.T, all []example) {
	t.Helper()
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

func TestManualNamesEveryFlagAndDotCommand(t *testing.T) {
	page := readManual(t, manualPages...)
	for _, c := range dotCommands() {
		if !strings.Contains(page, "`"+c.name) {
			t.Errorf("%s is not in the manual", c.name)
		}
	}
	for _, cmd := range newRoot().Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(page, "`--"+f.Name) {
				t.Errorf("%s --%s is not in the manual", cmd.Name(), f.Name)
			}
		})
	}
}
