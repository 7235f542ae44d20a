//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestTerminalSaysWhereTheDataIs(t *testing.T) {
	inTempDir(t)
	startTerminal(t, "shell").expect("in memory", firstPrompt)
	startTerminal(t, "shell", "a.db").expect("a.db is a new file", firstPrompt)
}

func TestTerminalTabCompletes(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", "CREATE TABLE products (price, priority); INSERT INTO products VALUES (42, 1)")
	term := startShell(t)
	term.press("SELECT prio\t, pric\t FROM prod\t;\r", "| priority | price |", firstPrompt)
	term.press(".he\t\t", ".headers", ".help")
}

func TestTerminalFitsAWideAndLongResult(t *testing.T) {
	inTempDir(t)
	var names, values []string
	for i := range 14 {
		names, values = append(names, fmt.Sprintf("column_%d", i+1)), append(values, strings.Repeat("word ", i)+"end")
	}
	writeFile(t, "wide.csv", strings.Join(names, ",")+strings.Repeat("\n"+strings.Join(values, ","), 100))
	term := startShell(t)
	term.press(".import wide.csv\r", "Imported 100 rows", firstPrompt)
	term.press("SELECT * FROM wide;\r", "\n")
	for line := range strings.SplitSeq(term.expect("of 14 columns fit: .mode line", "The first 40 of 100 rows"), "\r\n") {
		if utf8.RuneCountInString(line) > columns {
			t.Errorf("too wide: %q", line)
		}
	}
	term.expect(firstPrompt)
	term.press(".mode line\r", "\n", firstPrompt)
	term.press("SELECT * FROM wide LIMIT 1;\r", "column_14 = "+values[13], "1 row in ")
}

func TestTerminalHighlightsMatches(t *testing.T) {
	args := []string{"query", inMemory, "SELECT s FROM (SELECT 'Desk Lamp!' AS s) WHERE s LIKE ?", "--arg", "%lamp%"}
	startTerminal(t, args...).expect("| Desk \x1b[1;31mLamp\x1b[0m! |")
	startTerminalWith(t, "1", args...).expect("| Desk Lamp! |")
	wantContains(t, succeed(t, args...), "| Desk Lamp! |")
}

func TestTerminalGetsNoControlSequenceFromTheData(t *testing.T) {
	inTempDir(t)
	const hostile = "\x1b]0;x\a\u009b\u202e\x7f"
	succeed(t, "query", "a.db", fmt.Sprintf(`CREATE TABLE "%[1]s" ("%[1]s"); INSERT INTO "%[1]s" VALUES ('%[1]s')`, hostile))
	script := ".tables\n.schema\n.dump\n"
	for _, format := range outputFormats {
		script += fmt.Sprintf(".mode %s\nSELECT * FROM \"%[2]s\"; EXPLAIN QUERY PLAN SELECT * FROM \"%[2]s\";\n", format, hostile)
	}
	writeFile(t, "all.sql", script+`SELECT "x`+hostile+`".a;`)
	term := startShell(t)
	term.press(".read all.sql\r", "\n")
	if screen := term.expect("Error: ", "no such column", "^"); strings.ContainsAny(screen, "\x1b\a\u009b\u202e\x7f") {
		t.Errorf("the screen has %q", screen)
	}
}

func TestTerminalOneCtrlCEndsAnImportThatWaits(t *testing.T) {
	inTempDir(t)
	term := startTerminal(t, "import", "a.db", "-", "-t", "t")
	term.expect("Importing")
	term.press(ctrlC, "biscuit: interrupted")
	term.wantExit(exitInterrupted)
	wantNoFile(t, "a.db")
}
