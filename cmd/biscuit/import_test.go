package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func TestImportFixtures(t *testing.T) {
	const want = "id,name,note\n007,Zoë Müller,\"5\"\" disk, boxed\"\n" +
		"08E100,O'Neil,\"two\nlines\"\n12345678901234567890,Ann,\n"
	files, err := filepath.Glob("testdata/people*")
	if err != nil || len(files) == 0 {
		t.Fatalf("no fixtures: %v", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			db := filepath.Join(t.TempDir(), "a.db")
			wantContains(t, succeed(t, "import", db, file, "--table", "t"), "Imported 3 rows into t")
			wantCSV(t, db, "SELECT * FROM t", want)
			wantCSV(t, db, "SELECT DISTINCT typeof(id) AS type FROM t", "type\ntext\n")
		})
	}
}

func TestImportKeepsNamesAndValuesOutOfTheSQL(t *testing.T) {
	inTempDir(t)
	const file = "\"a\"\" TEXT); DROP TABLE x; --\",order,100%s ?\n'); DROP TABLE x; --,?,:b\n"
	writeFile(t, "f.csv", file)
	succeed(t, "import", "a.db", "f.csv", "--table", `my "t"; %d`, "--delimiter", ",")
	wantCSV(t, "a.db", `SELECT * FROM "my ""t""; %d"`, file)
}

func TestImportIndexes(t *testing.T) {
	inTempDir(t)
	writeFile(t, "f.csv", "Full Name,city\nAnn Lee,Oslo\nBob Roe,Rome\n")
	succeed(t, "import", "a.db", "f.csv", "-t", "t", "--index", "full name", "--index", "city")
	succeed(t, "import", "a.db", "f.csv", "-t", "t", "--index", "city", "--append")
	wantCSV(t, "a.db", "SELECT name FROM biscuit_indexes ORDER BY name", "name\nt_Full Name_biscuit\nt_city_biscuit\n")
	wantCSV(t, "a.db", `SELECT city FROM t INDEXED BY "t_Full Name_biscuit" WHERE "Full Name" LIKE '%lee'`, "city\nOslo\nOslo\n")
}

func TestImportAddsLateColumns(t *testing.T) {
	inTempDir(t)
	writeFile(t, "f.jsonl", "{\"a\":1}\n{\"b\":2}\n")
	writeFile(t, "f.csv", "a,c,\n1,x,\n3,y,2\n")
	succeed(t, "import", "a.db", "f.jsonl", "-t", "j")
	succeed(t, "import", "a.db", "f.csv", "-t", "c")
	wantCSV(t, "a.db", "SELECT quote(a) a, quote(b) b FROM j", "a,b\n'1',NULL\nNULL,'2'\n")
	wantCSV(t, "a.db", "SELECT quote(column_3) c FROM c", "c\n''\n'2'\n")
}

func TestImportAppends(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", "CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT UNIQUE, b TEXT)")
	args := []string{"import", "a.db", "-", "-t", "t", "-f", "csv", "--append"}
	invoke("B,a\nx,y\n", args[:len(args)-1]...).wantError(t, exitFailure, "pass --append")
	wantContains(t, invoke("B,a\nx,y\n", args...).stdout, "Imported 1 row into")
	invoke("a,c\nx,y\n", args...).wantError(t, exitFailure, `table "t" has no column "c"`)
	invoke("a\nnew\ny\n", args...).wantError(t, exitFailure, "standard input: line 3: UNIQUE constraint failed")
	wantCSV(t, "a.db", "SELECT * FROM t", "id,a,b\n1,y,x\n")
}

func TestFailedImportLeavesNothing(t *testing.T) {
	inTempDir(t)
	rows := "a,b\n" + strings.Repeat("x,y\n", 2000)
	writeFile(t, "good.csv", rows)
	writeFile(t, "broken.csv", rows+"x,y,z\n")
	succeed(t, "query", "old.db", "CREATE TABLE mine (a)")
	for _, db := range []string{"old.db", "new.db"} {
		invoke("", "import", db, "broken.csv", "-t", "t").wantError(t, exitFailure, "broken.csv: line 2002: the row has 3 fields")
		invoke("", "import", db, "good.csv", "-t", "t", "-i", "c").wantError(t, exitFailure, `no column "c": the columns are "a", "b"`)
		invoke("", "import", db, "none.csv", "-t", "t").wantError(t, exitFailure, "none.csv: no such file")
		cut := io.MultiReader(strings.NewReader(rows), iotest.ErrReader(errors.New("the disk is gone")))
		if code := run([]string{"import", db, "-", "-t", "t"}, cut, io.Discard, io.Discard); code != exitFailure {
			t.Errorf("exit code %d after a read error", code)
		}
	}
	wantCSV(t, "old.db", "SELECT name FROM sqlite_schema", "name\nmine\n")
	wantNoFile(t, "new.db")
}

func TestCancelledImportLeavesNothing(t *testing.T) {
	inTempDir(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	im := importer{
		stdin:   io.MultiReader(strings.NewReader(strings.Repeat("a line\n", 20_000)), cancelAtEnd(cancel)),
		targets: []target{{"t", []string{"-"}}},
	}
	if err := im.run(ctx, database{name: "a.db", create: true}.inTransaction); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantNoFile(t, "a.db")
}

// cancelAtEnd is the end of a pipe whose writer died of the same Ctrl-C.
type cancelAtEnd context.CancelFunc

func (c cancelAtEnd) Read([]byte) (int, error) {
	c()
	return 0, io.EOF
}
