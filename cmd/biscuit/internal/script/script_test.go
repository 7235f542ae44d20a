package script

import (
	"errors"
	"slices"
	"strings"
	"testing"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

func words(statement string) (texts []string) {
	for t := range sqltext.Tokens(statement) {
		if len(texts) > 0 || !t.Is(";") {
			texts = append(texts, t.Text())
		}
	}
	return texts
}

// FuzzStatements holds splitting line by line against the driver's splitting of the whole text.
func FuzzStatements(f *testing.F) {
	f.Add("/* a;\n */ select ';\n'';';; -- b;\n SELECT [a\n;], x'\n;'; /* c; */ SELECT\n3")
	f.Add("CREATE TRIGGER t AFTER INSERT ON t BEGIN\nSELECT CASE 1 WHEN 1 THEN 2 END;\nSELECT 1; END\n; SELECT 2; --")
	f.Fuzz(func(t *testing.T, script string) {
		// The driver trims Unicode's spaces between statements, where SQLite does not.
		if strings.ContainsFunc(script, func(r rune) bool { return r == 0 || r == '\v' || r > '~' }) {
			return
		}
		var got, want [][]string
		for s, err := range Statements(strings.NewReader(script + "\n")) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, words(strings.TrimSpace(string(s))))
		}
		for rest := script + "\n"; len(words(rest)) > 0; {
			end := len(rest)
			for token := range sqltext.Tokens(rest) {
				if token.Is(";") && sqltext.Complete(rest[:token.End()]) {
					end = token.End()
					break
				}
			}
			want, rest = append(want, words(strings.TrimSpace(rest[:end]))), rest[end:]
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

// Rescanning the statement at each semicolon would not reach the limit in hours.
func TestUnfinishedStatementMeetsTheLimit(t *testing.T) {
	line := strings.Repeat(" ", 1000) + "SELECT 1;\n"
	for _, start := range []string{"SELECT '", "/*", "CREATE TRIGGER t AFTER INSERT ON t BEGIN "} {
		var s Splitter
		var failure error
		for text := start + line; failure == nil; text = line {
			for statement, err := range s.Add(text) {
				if err == nil {
					t.Fatalf("got the statement %.40q", statement)
				}
				failure = err
			}
		}
		if !errors.Is(failure, errLongStatement) || s.Pending() {
			t.Errorf("%s: got %v", start, failure)
		}
	}
}

func TestStatementOfTooManyLines(t *testing.T) {
	s := Splitter{started: true, lines: maxLines}
	var failure error
	for _, err := range s.Add("1,\n") {
		failure = err
	}
	if !errors.Is(failure, errManyLines) {
		t.Errorf("got %v", failure)
	}
}
