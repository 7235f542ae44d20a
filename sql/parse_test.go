package sql

import (
	"fmt"
	"strings"
	"testing"
)

// print shows each block's sources and WHERE. A source has * if it has a body,
// and ? if an outer join may make it NULL.
func (q *Query) print() string {
	var blocks []string
	for _, block := range q.Blocks {
		var text string
		for _, s := range block.Sources {
			text += s.Name + "/" + s.Label + map[bool]string{true: "*"}[len(s.Arms) == 1] + map[bool]string{true: "?"}[block.Nullable(s)] + " "
		}
		blocks = append(blocks, text+"{"+block.Where.Text()+"}")
	}
	return strings.Join(blocks, " ")
}

func TestParseOutlines(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT a IS DISTINCT FROM b FROM main.[t] x WHERE a GROUP BY 1 LIMIT 2;":           "t/x {a}",
		"SELECT * FROM a LEFT JOIN b ON left = 1, c NOT INDEXED WHERE x WINDOW w AS ()":     "a/a b/b? c/c {x}",
		"SELECT * FROM a, b FULL OUTER JOIN c USING (x) JOIN d":                             "a/a? b/b? c/c? d/d {}",
		"SELECT (SELECT 1 FROM a) FROM (SELECT * FROM b WHERE x) c, json_each(y) WHERE z":   "a/a {} b/b {x} /c* /json_each {z}",
		"SELECT 1 FROM a WHERE x UNION ALL VALUES (1) EXCEPT SELECT 1 FROM b ORDER BY 1":    "a/a {x} b/b {}",
		"WITH t AS (SELECT * FROM a) SELECT * FROM t WHERE t.x":                             "a/a {} /t* {t.x}",
		"WITH c AS (SELECT * FROM a) SELECT * FROM c WHERE x IN c":                          "a/a {} /c {x IN c}",
		"UPDATE OR IGNORE t AS x SET a = (SELECT 1 FROM b) FROM c WHERE y RETURNING a":      "t/x c/c {y}",
		"DELETE FROM t INDEXED BY i WHERE x RETURNING (SELECT 1 FROM t)":                    "t/t {x}",
		"INSERT INTO t (a) SELECT 1 FROM b WHERE x ON CONFLICT DO UPDATE SET a = 1 WHERE y": "b/b {x}",
		"WITH c AS (SELECT 1) UPDATE t SET a = (SELECT * FROM c)":                           "not followed",
		"SELECT (1": "not followed",
		"SELECT " + strings.Repeat("(", 99) + "1" + strings.Repeat(")", 99): "not followed",
	} {
		got := "not followed"
		if q, ok := Parse(text); ok {
			got = q.print()
		}
		if got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestParseIndexDDL(t *testing.T) {
	for text, want := range map[string]string{
		`CREATE INDEX IF NOT EXISTS main."i" ON [t] USING Biscuit (a, f(b, c)) WHERE d;`: "main.i true t biscuit [a f(b, c)] d",
		"CREATE INDEX `i` USING bitmap ON t (a)":                                         ".i false t bitmap [a] ",
		"CREATE INDEX i ON t (a DESC) USING btree":                                       ".i false t btree [a DESC] ",
		"CREATE UNIQUE INDEX if ON t (a)":                                                ".if false t  [a] ",
	} {
		d := ParseDDL(text)
		var keys []string
		for _, key := range d.Keys {
			keys = append(keys, key.Text())
		}
		got := fmt.Sprintf("%s.%s %v %s %s %v %s", d.Schema, d.Name, d.Conditional, d.Table, d.Method, keys, d.Where.Text())
		if got != want || d.Verb != CreateIndex || strings.Contains(d.Plain(), "USING") {
			t.Errorf("%s\n got %s, and for SQLite %s\nwant %s", text, got, d.Plain(), want)
		}
	}
}

func TestParseDDLVerbs(t *testing.T) {
	for text, want := range map[string]Verb{
		"DROP INDEX IF EXISTS a.i": DropIndex, "DROP INDEX i j": OtherDDL, "drop table t;": DropTable, "DROP TRIGGER r": DropTrigger,
		"REINDEX": Reindex, "CREATE TEMP VIEW v AS SELECT 1": CreateRelation, "CREATE TRIGGER r": CreateTrigger, "ALTER TABLE t ADD a": OtherDDL,
	} {
		if got := ParseDDL(text).Verb; got != want {
			t.Errorf("%s: got verb %d, want %d", text, got, want)
		}
	}
}

func TestApplyKeepsTheOrderOfInsertions(t *testing.T) {
	if got := Apply("abcd", []Edit{{Span{1, 3}, "-"}, Insert(4, "3"), Insert(1, "1"), Insert(1, "2")}); got != "a12-d3" {
		t.Errorf("got %s", got)
	}
}
