package main

import (
	"slices"
	"testing"
)

func TestShellRunsAPipedScript(t *testing.T) {
	got := invoke("-- it's a comment\n.mode csv\nSELECT 'a\n.b;' AS\r\n s; SELECT\n2 n; /* x\n*/\n.mode json\nSELECT 3 n", "shell", inMemory)
	if want := (outcome{stdout: "s\n\"a\n.b;\"\nn\n2\n[\n{\"n\":3}\n]\n"}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestShellScriptStopsAtAnError(t *testing.T) {
	for script, want := range map[string]string{
		"\nSELEC 1;\nSELECT 1;": `line 2: near "SELEC"`,
		".tabels":               `unknown command ".tabels"`,
		".mode xml":             "choose from table|csv|json",
		".timer":                "choose from on|off",
		".schema nope":          "no such table: nope",
		"BEGIN;\n.quit":         "no COMMIT",
	} {
		got := invoke(script, "shell", inMemory)
		got.wantError(t, exitFailure, want)
		if got.stdout != "" {
			t.Errorf("%q printed %q", script, got.stdout)
		}
	}
}

func TestShellDescribesTheSchema(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", userSchema+addIndex)
	for script, want := range map[string]string{
		".tables":                "abiscuit_notes\nt\n",
		".schema abiscuit_notes": "CREATE TABLE abiscuit_notes (s TEXT);\n",
		".schema T": "CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT);\nCREATE INDEX by_s ON t (s);\n" +
			"CREATE TRIGGER note AFTER INSERT ON t BEGIN INSERT INTO abiscuit_notes VALUES (new.s); END;\n" +
			"CREATE INDEX \"i\" ON \"t\" USING biscuit (s);\n",
	} {
		if got := invoke(script, "shell", "a.db"); got != (outcome{stdout: want}) {
			t.Errorf("%s: got %+v, want %q", script, got, want)
		}
	}
	wantContains(t, invoke(".mode csv\n.indexes", "shell", "a.db").stdout, "by_s,t,btree,s,ready\ni,t,biscuit,s,")
}

func TestHistoryKeepsBreaksThatMatter(t *testing.T) {
	for typed, want := range map[string][]string{
		"SELECT 'a'\nFROM t; -- b": {"SELECT 'a' FROM t; -- b"},
		"SELECT 1 -- a\n+ 1;":      {"SELECT 1 -- a", "+ 1;"},
		"SELECT 'a\nb';":           {"SELECT 'a", "b';"},
	} {
		if got := historyEntries(typed); !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
