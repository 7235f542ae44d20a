package driver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openAgainstUnindexed runs a script on two files, and indexes one. The other is the oracle
// for statements with functions that go-sqlite3 lacks. fill adds one row to a table.
func openAgainstUnindexed(t *testing.T, columns, indexes string, fill func(table string, id int) (string, []any)) *twin.DB {
	db := twin.Open(t, "")
	db.Plain = twin.Open(t, "").Ours
	db.Ours.SetMaxOpenConns(1)
	db.Plain.SetMaxOpenConns(1)
	both := func(statement string, args ...any) {
		twin.Exec(t, db.Ours, statement, args...)
		twin.Exec(t, db.Plain, statement, args...)
	}
	columns += ", s TEXT, u TEXT, n INT, b INT, k INT AS (id % 5)"
	both("BEGIN; CREATE TABLE t (id INTEGER PRIMARY KEY, " + columns + "); CREATE TABLE keyed (id INT PRIMARY KEY, " + columns + ") WITHOUT ROWID")
	for _, table := range []string{"t", "keyed"} {
		for id := range 400 {
			if id == 340 { // The last rows make a segment of their own.
				twin.Exec(t, db.Ours, strings.ReplaceAll(indexes+"; CREATE INDEX @_k ON @ USING bitmap (k)", "@", table))
			}
			statement, args := fill(table, id*7%400)
			both(statement, args...)
		}
		both("DELETE FROM " + table + " WHERE id % 17 = 0")
	}
	both("COMMIT")
	twin.Check(t, db.Ours) // It waits for every index.
	return db
}

// runAgainst compares statements, and wants each of the words in some of their plans.
func runAgainst(t *testing.T, db *twin.DB, g *generator, count int, statement func() generated, words ...string) {
	seen := map[string]int{}
	for i, faults := 0, 0; i < count && faults < 4; i++ {
		plan, difference := compareGenerated(db, g.spell(statement()))
		if difference != "" {
			t.Errorf("statement %d: %s", i, difference)
			faults++
		}
		for _, word := range words {
			if strings.Contains(plan, word) {
				seen[word]++
			}
		}
	}
	t.Logf("of %d plans: %v", count, seen)
	if len(seen) < len(words) || 2*seen[words[0]] < count {
		t.Errorf("want %q in half of the plans, and each of %q in some", words[0], words[1:])
	}
}

func TestGeneratedJSON(t *testing.T) {
	skipUnlessBundledJSON(t)
	tags := random.Dialect{Keys: random.Standard.Keys, Scalars: []string{`"go"`, `"sql"`, `"Go"`, `"1"`, `1`, `true`, `1.5`, `null`}}
	modes := []struct {
		name    string
		dialect random.Dialect
		depth   int
		words   []string
	}{
		{"tags", tags, 1, []string{"ELEMENTS USING", "[elements]"}},
		{"standard", random.Standard, 3, []string{"COUNT x USING GIN"}},
		{"JSON5", random.JSON5, 3, []string{"COUNT x USING GIN"}},
		{"awkward", random.Awkward, 3, nil},
		{"malformed", random.Dialect{Keys: tags.Keys, Scalars: append([]string{`01`}, random.Standard.Scalars...)}, 2, nil},
	}
	for i, mode := range modes {
		t.Run(mode.name, func(t *testing.T) {
			g := &jsonGenerator{&generator{Rand: rand.New(rand.NewPCG(*generatedSeed, uint64(300+i)))}, mode.dialect, mode.name == "malformed"}
			const indexes = "CREATE INDEX @_some ON @ USING gin (doc) WHERE k = 1; CREATE INDEX @_doc ON @ USING gin (doc)"
			db := openAgainstUnindexed(t, "doc", indexes, func(table string, id int) (string, []any) {
				stored := g.oneOf("?2", "?2", "?2", "CAST(' ' || ?2 AS BLOB)", "iif(json_valid(?2, 2), jsonb(?2), ?2)", "iif(?1 % 3, ?2, NULL)")
				return "INSERT INTO " + table + " (id, doc) VALUES (?1, " + stored + ")", []any{id, mode.dialect.JSON(g.Rand, mode.depth)}
			})
			runAgainst(t, db, g.generator, *generatedCount/5, g.statement, append([]string{"USING GIN"}, mode.words...)...)
		})
	}
}

func skipUnlessBundledJSON(t *testing.T) {
	if systemSQLite {
		t.Skip("an older SQLite reads JSON otherwise, and gin then serves only @>")
	}
}

type jsonGenerator struct {
	*generator
	dialect random.Dialect
	// malformed says that some documents are, so that which rows a statement meets matters.
	malformed bool
}

func (g *jsonGenerator) constant() string {
	values := []any{"go", "go", "sql", "Go", "é", "1", "", "a", "[]", "[1]", "{}", "true", 1, 1, 0, 2, 1.0, 1.5, 0.1, 100, int64(1<<53 + 1), 0x1p53, nil, []byte("go")}
	if g.chance(4) {
		return g.oneOf("TRUE", "FALSE", "CAST(1 AS TEXT)", "'GO' COLLATE NOCASE", "k", "1 + 0")
	}
	return g.bind(values[g.IntN(len(values))])
}

func (g *jsonGenerator) path() string {
	path := "$"
	for range g.IntN(4)/3 + min(1, g.IntN(8)) {
		path += g.oneOf(".a", ".a", ".b", ".c", `."a.b"`, ".é", `.""`, ".d", "[0]", "[1]", "[#-1]", "[#]")
	}
	return g.bind(path)
}

func (g *jsonGenerator) test(subject string) string {
	switch g.IntN(12) {
	case 0:
		return subject + g.oneOf(" < ", " >= ", " > ", " <> ", " IS ", " IS NOT ") + g.constant()
	case 1:
		return subject + g.oneOf("", " IS NULL", " NOTNULL", " IS NOT NULL", " IS TRUE", " IS NOT FALSE", " NOT IN ()")
	case 2:
		return subject + g.maybe(30, " NOT") + " IN (" + g.constant() + ", " + g.constant() + ")"
	case 3:
		return subject + g.maybe(20, " NOT") + " BETWEEN " + g.constant() + " AND " + g.constant()
	case 4, 5:
		return fmt.Sprintf(g.oneOf("%s", "%s", "lower(%s)"), subject) + g.maybe(20, " NOT") + g.oneOf(" LIKE ", " LIKE ", " ILIKE ", " GLOB ", " REGEXP ") +
			g.bind(g.oneOf("g%", "%o", "1%", "%.%", "go", "_", "É"))
	case 6:
		return g.constant() + g.oneOf(" = ", " < ") + subject
	case 7:
		return subject + " IN (SELECT value FROM json_each(" + g.bind(g.oneOf(`["go", 1]`, `[null, 1.5, "sql"]`, `[]`, `[[1]]`, `"go"`)) + "))"
	}
	return subject + " = " + g.constant()
}

func (g *jsonGenerator) walk() string {
	return g.oneOf("json_each", "json_each", "JSON_EACH", "json_tree") + "(" + g.oneOf("doc", "doc", "x.doc", "x.doc, "+g.path(), "doc -> "+g.path()) + ") " + g.oneOf("", "AS ") + "e"
}

func (g *jsonGenerator) elementTest(depth int) string {
	switch n := g.IntN(10); {
	case depth > 0 && n < 3:
		return fmt.Sprintf(g.oneOf("%s AND %s", "(%s OR %s)", "NOT (%s OR %s)", "%s AND NOT (%s)"), g.elementTest(depth-1), g.elementTest(depth-1))
	case n == 3:
		return "type" + g.oneOf(" = ", " = ", " <> ", " > ") + g.bind(g.oneOf("text", "integer", "true", "array", "null", "real"))
	case n == 4:
		return g.oneOf(g.test("key"), "e.key = "+g.bind("a"), "length(value) = 2")
	}
	return g.test(g.oneOf("value", "value", "e.value", "atom"))
}

func (g *jsonGenerator) term() string {
	switch g.IntN(10) {
	case 0, 1, 2:
		return g.maybe(25, "NOT ") + "EXISTS (SELECT " + g.oneOf("1", "1", "*", "value", "count(*)") + " FROM " + g.walk() + g.maybe(95, " WHERE "+g.elementTest(1)) + ")"
	case 3:
		return g.constant() + g.maybe(30, " NOT") + " IN (SELECT " + g.oneOf("value", "atom") + " FROM " + g.walk() + g.maybe(20, " WHERE "+g.elementTest(0)) + ")"
	case 4, 5:
		part := g.oneOf(g.bind(g.dialect.JSON(g.Rand, g.IntN(3))), g.bind(g.oneOf("[]", "{}", `[{"a":[]}]`, `[[1,"go"]]`)), "ARRAY["+g.oneOf("'go'", "1", "'go', 'sql'")+"]", "NULL")
		return g.maybe(20, "NOT ") + g.oneOf("doc", "doc", "doc -> "+g.path()) + " @> " + part
	case 6:
		return "json_type(doc" + g.maybe(80, ", "+g.path()) + ")" + g.oneOf(" IS NULL", " IS NOT NULL", " = 'text'", " <> 'array'", " IN ('true', 'null')")
	}
	operand := g.oneOf("'a'", "'a.b'", "0", "-1", "'[1]'", "'0'", g.path())
	return g.test(g.oneOf("doc ->> "+operand, "doc ->> "+g.path(), "json_extract(doc, "+g.path()+")", "doc -> "+g.path()+" ->> "+operand))
}

// fallibleTerm reads strings as documents, so it fails on most of them.
func (g *jsonGenerator) fallibleTerm() string {
	return g.oneOf(
		"EXISTS (SELECT 1 FROM json_each(doc) WHERE "+g.maybe(80, "type = 'object' AND ")+g.test("value ->> "+g.path())+")",
		"EXISTS (SELECT 1 FROM "+g.oneOf("json_each", "json_tree")+"(doc ->> "+g.path()+") e WHERE "+g.elementTest(0)+")")
}

func (g *jsonGenerator) condition() string {
	condition := g.term()
	if g.chance(30) {
		condition = fmt.Sprintf(g.oneOf("%s AND %s", "(%s OR %s)", "NOT (%s) AND %s", "NOT (%s AND %s)"), condition, g.oneOf(g.term(), g.term(), "k = 1"))
	}
	return condition
}

func (g *jsonGenerator) statement() generated {
	table := g.oneOf("t", "t", "keyed")
	from := " FROM " + table + " AS x" + g.maybe(75, " INDEXED BY "+table+"_doc")
	if g.malformed {
		return generated{text: "SELECT count(*)" + from + " WHERE " + g.oneOf("", "json_valid(doc, 6) AND ") + g.oneOf(g.test("doc ->> "+g.path()), "doc @> '[1]'",
			"EXISTS (SELECT 1 FROM json_each(doc) WHERE value = "+g.constant()+")")}
	}
	join := from + g.oneOf(", "+g.walk()+" WHERE ", " JOIN "+g.walk()+" ON ", " LEFT JOIN "+g.walk()+" ON 1 WHERE ")
	switch g.IntN(12) {
	case 0:
		return generated{text: "SELECT x.id, e.key, value" + join + g.elementTest(1) + g.maybe(30, " AND "+g.term())}
	case 1, 2:
		return generated{text: "SELECT " + g.oneOf("value", "e.value", "atom") + " AS tag, " + g.oneOf("count(*)", "count(x.id)", "count(*) + "+g.bind(1)) + " AS total" + join +
			g.oneOf("1", "k = 1", g.term(), g.term(), g.elementTest(1), g.term()+" AND "+g.elementTest(0)) + " GROUP BY " + g.oneOf("1", "tag") +
			g.maybe(20, " HAVING "+g.oneOf("total > 3", "count(*) > "+g.bind(1), "tag > 'a'", "type = 'text'")) +
			g.oneOf("", " ORDER BY total DESC", " ORDER BY 2, 1 DESC", " ORDER BY count(*) DESC") + g.limit(), ordered: true}
	case 3:
		return generated{text: "SELECT " + g.oneOf("count(*)", "count(DISTINCT value)", "count(DISTINCT x.id)") + join + g.elementTest(1)}
	case 4:
		return generated{text: g.oneOf("DELETE FROM "+table+" AS x", "UPDATE "+table+" AS x SET n = 1") + " WHERE " + g.condition(), writes: table}
	case 5:
		return generated{text: "SELECT k, count(*) FILTER (WHERE " + g.term() + ")" + from + " WHERE " + g.condition() + " GROUP BY k", ordered: true}
	case 6:
		return generated{text: "SELECT count(*)" + from + " WHERE " + g.fallibleTerm()}
	case 7, 8:
		return generated{text: "SELECT id" + from + " WHERE " + g.condition() + " ORDER BY id" + g.limit(), ordered: true}
	}
	return generated{text: "SELECT count(*)" + from + " WHERE " + g.condition()}
}
