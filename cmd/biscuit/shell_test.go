package main

import (
	"database/sql"
	"slices"
	"strings"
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
		".read nope.sql":        "nope.sql: no such file",
		".dump nope":            "no such table: nope",
		".maxrows -1":           "give a number of rows",
		".import":               "give a file",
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
		".tables A%":             "abiscuit_notes\n",
		".schema abiscuit_notes": "CREATE TABLE abiscuit_notes (s TEXT);\n",
		".schema T": "CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT);\nCREATE INDEX by_s ON t (s);\n" +
			"CREATE TRIGGER note AFTER INSERT ON t BEGIN INSERT INTO abiscuit_notes VALUES (new.s); END;\n" +
			"CREATE INDEX i ON t USING biscuit (s);\n",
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

func wantShell(t *testing.T, db, script, want string) {
	t.Helper()
	if got := invoke(script, "shell", db); got != (outcome{stdout: want}) {
		t.Errorf("%s:\ngot  %+v\nwant %s", script, got, want)
	}
}

func TestShellSettings(t *testing.T) {
	const rows = "SELECT 1 AS id, 'a' AS name UNION ALL SELECT 2, NULL;"
	wantShell(t, inMemory, ".mode csv\n.headers off\n.maxrows 1\n"+rows, "1,a\n2,\n")
	wantShell(t, inMemory, ".mode line\n"+rows, "  id = 1\nname = a\n\n  id = 2\nname = NULL\n")
	wantShell(t, inMemory, ".mode line\n.maxrows 1\n"+rows, "  id = 1\nname = a\nThe first 1 of 2 rows: .maxrows 0 shows all.\n")
	wantContains(t, invoke("SELECT 6 * 7;", "shell").stdout, "42")
}

func TestShellDrawsPlans(t *testing.T) {
	wantShell(t, inMemory, "CREATE TABLE t (a); EXPLAIN QUERY PLAN SELECT a FROM t UNION ALL SELECT a FROM t;",
		"QUERY PLAN\n`--COMPOUND QUERY\n   |--LEFT-MOST SUBQUERY\n   |  `--SCAN t\n   `--UNION ALL\n      `--SCAN t\n")
}

func TestShellReadsFiles(t *testing.T) {
	inTempDir(t)
	writeFile(t, "my script.sql", ".mode csv\nSELECT 1 AS a")
	writeFile(t, "loop.sql", ".read loop.sql")
	writeFile(t, "bad.sql", "\nSELEC 1;")
	wantShell(t, inMemory, ".read 'my script.sql'\nSELECT 2 AS b;", "a\n1\nb\n2\n")
	invoke(".read loop.sql", "shell").wantError(t, exitFailure, "limit of 16 files")
	invoke(".read bad.sql", "shell").wantError(t, exitFailure, `bad.sql: line 2: near "SELEC"`)
}

func TestShellImportsInsideATransaction(t *testing.T) {
	inTempDir(t)
	writeFile(t, "my file.csv", "name;n\nLamp;1\n")
	got := invoke(".import 'my file.csv' --infer-types -i name -d ;\nBEGIN;\n.import \"my file.csv\" gone\nROLLBACK;\n.tables", "shell", "a.db")
	wantContains(t, got.stdout, "into my_file ", "into gone ", "\nmy_file\n")
	wantCSV(t, "a.db", "SELECT typeof(n) t FROM my_file INDEXED BY my_file_name_biscuit WHERE name LIKE '%amp'", "t\ninteger\n")
	invoke("", "query", "a.db", "SELECT * FROM gone").wantError(t, exitFailure, "no such table")
}

func TestDumpRestoresEverything(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", userSchema+`
		PRAGMA user_version = 7;
		CREATE TABLE "odd ""one""" (id INTEGER PRIMARY KEY AUTOINCREMENT, v, d DATE, twice AS (id * 2));
		INSERT INTO "odd ""one""" (v, d) VALUES (x'', 'soon'), (0.1, 1), (-9e999, NULL), ('it''s;' || char(10) || '.quit', 2),
			(char(27, 0, 13), 3), (CAST(x'ff' AS TEXT), 4), (-9223372036854775808, 5), ('last', 6);
		DELETE FROM "odd ""one""" WHERE v = 'last';
		CREATE VIRTUAL TABLE box USING rtree (id, low, high);
		INSERT INTO box VALUES (1, 2, 3);
		CREATE VIEW v AS SELECT * FROM t WHERE s ILIKE 'N%' -- to the end of the line
		;
		CREATE INDEX part ON t USING biscuit (lower(s)) WHERE id > 1;
		CREATE INDEX few ON t USING bitmap (s)`)
	dump := invoke(".dump", "shell", "a.db")
	if restored := invoke(dump.stdout, "shell", "b.db"); dump.code != 0 || restored != (outcome{}) {
		t.Fatalf("%+v\n%+v", dump, restored)
	}
	const everything = `SELECT * FROM t; SELECT * FROM abiscuit_notes; SELECT * FROM v; SELECT * FROM box WHERE low < 5;
		SELECT *, typeof(v), hex(v) FROM "odd ""one"""; SELECT * FROM sqlite_sequence WHERE name LIKE 'odd%'; PRAGMA user_version;
		SELECT name, method, sql FROM biscuit_indexes ORDER BY name; SELECT s FROM t INDEXED BY few WHERE s = 'hay'`
	wantCSV(t, "b.db", everything, succeed(t, "query", "a.db", everything, "-f", "csv"))
	wantShell(t, "b.db", ".dump", dump.stdout)
	wantContains(t, invoke(".schema t", "shell", "b.db").stdout, "USING biscuit (lower(s)) WHERE id > 1;")
	if one := invoke(".dump box", "shell", "a.db").stdout; !strings.Contains(one, "box_node") || strings.Contains(one, "needle") {
		t.Errorf("the dump of one table is:\n%s", one)
	}
}

func TestCompletion(t *testing.T) {
	inTempDir(t)
	writeFile(t, "sales.csv", "")
	must(t, database{name: inMemory}.use(t.Context(), func(conn *sql.Conn) error {
		_, err := conn.ExecContext(t.Context(), "CREATE TABLE products (price, \"Full Name\", \"p\x1b\"); CREATE TABLE people (Surname, salary)")
		sh := &shell{conn: conn}
		for typed, want := range map[string]string{
			"sel":                               "select",
			"SELECT * FROM pr":                  "SELECT * FROM products",
			"SELECT * FROM p":                   "SELECT * FROM people|products",
			"SELECT surn":                       "SELECT Surname",
			"SELECT \"fu":                       `SELECT "Full Name"`,
			"DELETE FROM people WHERE people.s": "DELETE FROM people WHERE people.salary|surname",
			"UPDATE products SET products.p":    "UPDATE products SET products.price",
			"SELECT 'sel":                       "SELECT 'sel ",
			"SELECT":                            "SELECT ",
			"":                                  " ",
			".he":                               ".headers|.help",
			".mode l":                           ".mode line",
			".schema pe":                        ".schema people",
			".import sa":                        ".import sales.csv",
		} {
			if head, choices, _ := sh.complete(typed, len(typed)); head+strings.Join(choices, "|") != want {
				t.Errorf("%q: got %q and %q, want %q", typed, head, choices, want)
			}
		}
		return err
	}))
}
