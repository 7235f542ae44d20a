package sql

import (
	"slices"
	"testing"
)

func TestSplit(t *testing.T) {
	const trigger = "CREATE TEMP TRIGGER r AFTER INSERT ON t BEGIN SELECT CASE WHEN 1 THEN 2 END; SELECT 3; END;"
	for script, want := range map[string][]string{
		"":                                     nil,
		" -- nothing;":                         nil,
		"SELECT 1; SELECT 2":                   {"SELECT 1;", "SELECT 2"},
		";; SELECT 1;\u00a0SELECT 2; -- last":  {";; SELECT 1;", "SELECT 2; -- last"},
		`SELECT ';', ";", [;], x'3b' /*;*/; 1`: {`SELECT ';', ";", [;], x'3b' /*;*/;`, "1"},
		`SELECT '\'; SELECT $a(;)`:             {`SELECT '\';`, "SELECT $a(;)"},
		"SELECT 'open; SELECT 2":               {"SELECT 'open; SELECT 2"},
		trigger + " END":                       {trigger, "END"},
		"CREATE TABLE trigger (a); END":        {"CREATE TABLE trigger (a);", "END"},
	} {
		if got := Split(script); !slices.Equal(got, want) {
			t.Errorf("Split(%q) = %q, want %q", script, got, want)
		}
	}
}

func TestComplete(t *testing.T) {
	for text, want := range map[string]bool{
		"": false, "SELECT 1": false, "SELECT 1;": true, "SELECT 1; -- done": true, "SELECT 1; /* open": false, "SELECT ';": false,
		"SELECT 1; SELECT": false, "CREATE TRIGGER r DELETE ON t BEGIN SELECT 1;": false, "CREATE TRIGGER r DELETE ON t BEGIN SELECT 1; END;": true,
	} {
		if got := Complete(text); got != want {
			t.Errorf("Complete(%q) = %v", text, got)
		}
	}
}

func TestNextDescribesTheStatement(t *testing.T) {
	for text, want := range map[string]Statement{
		"/**/ ;":                                  {Blank: true},
		"BEGIN":                                   {},
		"values (?, ?5, ?, :a, @a, :a)":           {Kind: Read, Params: 8},
		"SELECT 'like' FROM t":                    {Kind: Read, HasSource: true},
		"WITH replace AS (SELECT 1) SELECT 2":     {Kind: Read},
		"WITH c(x) AS (SELECT 1) DELETE FROM t":   {Kind: Write, HasSource: true},
		"EXPLAIN QUERY PLAN SELECT a ILIKE b":     {Kind: Read, Explain: true, HasILike: true, Searches: true},
		"EXPLAIN UPDATE t SET a = a GLOB 1; -- x": {Kind: Write, Opcodes: true, Searches: true, Trailing: true},
		"END":           {Kind: Transaction},
		"REINDEX":       {Kind: Schema},
		"VACUUM":        {Kind: Vacuum},
		"ATTACH ? AS a": {Kind: Setting, Params: 1},
	} {
		got, rest := Next(text)
		want.Text, want.Form, got.finished = text, got.Form, false
		if got != want || rest != "" {
			t.Errorf("Next(%q) = %+v, %q; want %+v", text, got, rest, want)
		}
	}
}

func TestFormLeavesOutLiterals(t *testing.T) {
	form := func(text string) uint64 {
		st, _ := Next(text)
		return st.Form
	}
	base := form("SELECT a FROM t WHERE s LIKE 'x' AND n = 1")
	if base != form("SELECT a  FROM t WHERE s LIKE 'yy' AND n = 2.5") || base == form("SELECT a FROM t WHERE u LIKE 'x' AND n = 1") {
		t.Error("want one form for other literals, and another for another column")
	}
}
