package sql

import (
	"reflect"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"
)

func addSeeds(f *testing.F) {
	for _, seed := range []string{
		"SELECT ?, ?7, :a, @a, $a::b(c;d), #e, :a; SELECT ?",
		"SELECT 'a'';', \"b\"\";\", x'3b', 1_0.e+5, .5, 0x1F -- ;\n /* ; */;; SELECT 2; -- end",
		"\ufeffSELECT [a], `a` ->> '$' FROM t WHERE a ILIKE ? ESCAPE ? AND a NOT ILIKE 1 BETWEEN 1 AND 2;\u00a0",
		"EXPLAIN QUERY PLAN CREATE TEMP TRIGGER r AFTER INSERT ON t BEGIN SELECT CASE WHEN 1 THEN 2 END; END; END",
		"WITH RECURSIVE c(x) AS (VALUES (1) UNION SELECT x FROM c) SELECT t.*, count(*) n FROM c LEFT JOIN t ON a LIKE ? GROUP BY 1 ORDER BY 1 LIMIT ?",
		"INSERT INTO t (a) SELECT a FROM (t JOIN t u USING (a)) WHERE a IN (1, ?) ON CONFLICT DO UPDATE SET a = 1 RETURNING *",
		"UPDATE OR FAIL t INDEXED BY i SET a = 1 FROM t u WHERE NOT (a IS NOT DISTINCT FROM 1 OR a NOT NULL)",
		"CREATE UNIQUE INDEX IF NOT EXISTS main.i ON t USING biscuit (a, lower(a) DESC) WHERE a GLOB '*'",
		"a NOT LIKE 'x' ESCAPE '!' AND (b IN () OR biscuit_ilike(a, b)) OR NOT c ISNULL",
	} {
		f.Add(seed)
	}
}

// FuzzNext holds the end of a statement and its count of parameters against
// SQLite's, for whatever SQLite can prepare. Nothing is run.
func FuzzNext(f *testing.F) {
	addSeeds(f)
	conn, err := (&sqlite3.SQLiteDriver{}).Open(":memory:")
	sqlite, ok := conn.(*sqlite3.SQLiteConn)
	if ok {
		_, err = sqlite.Exec("CREATE TABLE t (a)", nil)
	}
	if err != nil {
		f.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	f.Fuzz(func(t *testing.T, script string) {
		first, rest := Next(script)
		if strings.Contains(Fold(script), "pragma") { // Preparing one runs it.
			t.Skip()
		}
		stmt, err := conn.Prepare(script)
		if err != nil {
			t.Skip()
		}
		defer func() { _ = stmt.Close() }()
		tail := reflect.ValueOf(stmt).Elem().FieldByName("t").String()
		if first.Trailing {
			rest = tail
			if !ParseExpr(tail).Empty() || tail == "" {
				t.Errorf("%q: SQLite leaves %q, which is not just comments", script, tail)
			}
		}
		if rest != tail || first.Params != stmt.NumInput() {
			t.Errorf("%q: got %d parameters and the rest %q; want %d and %q", script, first.Params, rest, stmt.NumInput(), tail)
		}
	})
}

// checkWithin fails unless each run lies in the text.
func checkWithin(t *testing.T, text string, runs ...Expr) {
	for _, e := range runs {
		if !strings.Contains(text, e.Text()) {
			t.Errorf("%q is not in %q", e.Text(), text)
		}
		for _, ref := range e.Refs() {
			if ref.Span.From < e.Span().From || ref.Span.To > e.Span().To {
				t.Errorf("%+v is not in %q", ref, e.Text())
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		q, ok := Parse(text)
		if !ok {
			return
		}
		for _, block := range q.Blocks {
			checkWithin(t, text, block.Where, block.Having, block.Limit)
			checkWithin(t, text, append(block.GroupBy, block.OrderBy...)...)
			for _, result := range block.Results {
				checkWithin(t, text, result.Expr)
			}
			for _, source := range block.Sources {
				if checkWithin(t, text, source.On); source.Span.From > source.Span.To || source.Hint.From > source.Hint.To {
					t.Errorf("%q: a span of %+v is backwards", text, source)
				}
			}
		}
	})
}

func FuzzParseCondition(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) { checkCondition(t, text, ParseCondition(ParseExpr(text))) })
}

// checkCondition insists on the operands that the planner takes for granted.
func checkCondition(t *testing.T, text string, c *Condition) {
	checkWithin(t, text, append(c.Values, c.Term, c.Subject)...)
	least := map[Op]int{Not: 1, And: 2, Or: 2, Like: 1, ILike: 1, Glob: 1, Regexp: 1, Equal: 1, Less: 1, GreaterEqual: 1, InQuery: 1, Is: 1}[c.Op]
	if len(c.Args)+len(c.Values) < least {
		t.Errorf("%q: %s lacks an operand", text, c.print())
	}
	for _, arg := range c.Args {
		checkCondition(t, text, arg)
	}
}

func FuzzParseDDL(f *testing.F) {
	addSeeds(f)
	for text := range extendedDDL {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d := ParseDDL(text)
		checkWithin(t, text, append(d.Keys, d.Where)...)
		if plain := d.Plain(); !d.Extended && plain != text {
			t.Errorf("%q became %q", text, plain)
		}
		if len(d.Classes) != len(d.Keys) {
			t.Errorf("%q has %d keys and %d classes", text, len(d.Keys), len(d.Classes))
		}
		GeneratedColumns(text)
		_, _, _ = ViewSelect(text), TriggerColumns(text), VacuumTarget(text)
		_, _ = Pragma(text)
	})
}

func FuzzTranslateILike(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		translated := TranslateILike(text)
		if _, ok := Parse(text); !ok || strings.Contains(text, "ilike:") {
			return
		}
		if restored := RestoreILike(translated); restored != text {
			t.Errorf("%q became %q, and then %q", text, translated, restored)
		}
	})
}
