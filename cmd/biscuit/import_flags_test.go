package main

import (
	"os"
	"strings"
	"testing"
)

const prices = "name,price\nLamp,9.50\nDesk,120\nChair,45\n"

func TestImportSaysWhichColumnsLookLikeNumbers(t *testing.T) {
	inTempDir(t)
	writeFile(t, "prices.csv", prices)
	wantContains(t, succeed(t, "import", "a.db", "prices.csv"), `compare as text unless you pass --infer-types: "price"`)
	wantContains(t, succeed(t, "import", "b.db", "prices.csv", "--infer-types"), `Types: "price" REAL`)
	wantCSV(t, "b.db", "SELECT name FROM prices WHERE price < 50", "name\nLamp\nChair\n")
}

func TestImportInfersTypesFromEveryRow(t *testing.T) {
	inTempDir(t)
	input := "i,r,b,code,late,kept,blank\n" + strings.Repeat("1,2,TRUE,1,1,1,\n", 1000) + ", ,false,007,x,2,\n"
	wantContains(t, invoke(input, "import", "a.db", "-", "-t", "t", "--infer-types", "--type", "R=real", "--type", "kept=TEXT").stdout,
		"Types: \"i\" INTEGER, \"r\" REAL, \"b\" BOOLEAN\n")
	wantCSV(t, "a.db", `SELECT DISTINCT concat_ws(' ', quote(i), quote(r), quote(b), quote(code), quote(late), quote(kept), quote(blank)) v FROM t`,
		"v\n1 2.0 1 '1' '1' '1' ''\nNULL NULL 0 '007' 'x' '2' ''\n")
}

func TestImportRefusesATypeThatCannotHold(t *testing.T) {
	inTempDir(t)
	writeFile(t, "f.csv", prices)
	invoke("", "import", "a.db", "f.csv", "--type", "price=INTEGER").wantError(t, exitFailure, `line 2: "9.50" in column "price" is not of type INTEGER`)
	invoke("", "import", "a.db", "f.csv", "--type", "cost=REAL").wantError(t, exitFailure, `--type: no column "cost"`)
	succeed(t, "import", "a.db", "f.csv")
	invoke("", "import", "a.db", "f.csv", "--append", "--type", "price=REAL").wantError(t, exitFailure, "--type cannot change")
}

func TestImportAppendsToTypedColumns(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", "CREATE TABLE t (name TEXT, price REAL, sold BOOLEAN)")
	got := invoke("name,price,sold\n,,true\nDesk,free,\n", "import", "a.db", "-", "-t", "t", "--append")
	wantContains(t, got.stdout, `Column "price" is REAL, but got 1 value of another form, such as "free".`)
	wantCSV(t, "a.db", "SELECT quote(name) n, quote(price) p, quote(sold) s FROM t", "n,p,s\n'',NULL,1\n'Desk','free',NULL\n")
}

func TestImportTakesSeveralFiles(t *testing.T) {
	inTempDir(t)
	writeFile(t, "spring sale.csv", prices)
	writeFile(t, "more.json", `[{"Price": 3, "name": "Pen", "colour": "red"}]`)
	succeed(t, "import", "a.db", "spring sale.csv", "more.json")
	wantCSV(t, "a.db", "SELECT count(*) n FROM spring_sale, more", "n\n3\n")
	wantContains(t, succeed(t, "import", "a.db", "spring sale.csv", "more.json", "-t", "t", "--infer-types"), "1 row from more.json into t")
	wantCSV(t, "a.db", "SELECT * FROM t WHERE price < 10", "name,price,colour\nLamp,9.5,\nPen,3.0,red\n")
	invoke("", "import", "b.db", "more.json", "none.csv").wantError(t, exitFailure, "nothing was imported")
	wantNoFile(t, "b.db")
}

func TestImportReadsTheToolsOwnJSON(t *testing.T) {
	inTempDir(t)
	invoke(succeed(t, "query", inMemory, "SELECT 'é\n' AS a, 2 AS b", "-f", "json"), "import", "a.db", "-", "-t", "t")
	wantCSV(t, "a.db", "SELECT * FROM t", "a,b\n\"é\n\",2\n")
}

func TestDryRunWritesNothing(t *testing.T) {
	inTempDir(t)
	writeFile(t, "f.csv", prices+"one,too,many\n")
	wantContains(t, succeed(t, "import", "a.db", "f.csv", "--dry-run", "-i", "name", "--rejects", "bad.csv"),
		"Would import 3 rows into f (delimiter ','", "Would create index f_name_biscuit", "| Lamp  | 9.50  |", "Would set 1 row aside")
	wantNoFile(t, "a.db")
	wantNoFile(t, "bad.csv")
}

func TestImportSetsBadRowsAside(t *testing.T) {
	for name, tt := range map[string]struct{ before, bad, after, want string }{
		"f.log":   {"café\n", "a NUL \x00\nbad \xff\n", "last\n", "line\ncafé\nlast\n"},
		"f.csv":   {"a,b\nx,1\n", "x,2,3\n\"open,4\n", "y,5\n", "a,b\nx,1\ny,5\n"},
		"f.jsonl": {"{\"a\":1}\n", "{\"a\":\n[]\n", "{\"a\":2}\n", "a\n1\n2\n"},
	} {
		inTempDir(t)
		writeFile(t, name, tt.before+tt.bad+tt.after)
		invoke("", "import", "a.db", name).wantError(t, exitFailure, "--rejects FILE")
		wantContains(t, succeed(t, "import", "a.db", name, "--rejects", "bad"), "Set 2 rows aside in bad. The first is "+name+": line ")
		wantCSV(t, "a.db", "SELECT * FROM f", tt.want)
		invoke("", "import", "b.db", name, "--rejects", "bad").wantError(t, exitFailure, "bad exists")
		if got, err := os.ReadFile("bad"); err != nil || string(got) != tt.bad {
			t.Errorf("%s: the rejects are %q, %v", name, got, err)
		}
	}
}

func TestImportBuildsAnyMethod(t *testing.T) {
	inTempDir(t)
	writeFile(t, "t.csv", "name,ns:tag,city\nLamp,a,Oslo\n")
	succeed(t, "import", "a.db", "t.csv", "-i", "city:BITMAP", "-i", "ns:tag", "-i", "name,ns:tag:biscuit")
	wantCSV(t, "a.db", "SELECT name, method FROM biscuit_indexes ORDER BY name",
		"name,method\nt_city_bitmap,bitmap\nt_name_ns:tag_biscuit,biscuit\nt_ns:tag_biscuit,biscuit\n")
	invoke("", "import", "b.db", "t.csv", "-i", "city:nope").wantError(t, exitFailure, "nope")
	wantNoFile(t, "b.db")
}
