package driver_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/plan"
)

// This file writes what the planner's rules restate, and what looks like it.

// oddText makes some values that only a joint completes, or that LIKE sees a part of.
func (g *generator) oddText(text string) string {
	if g.chance(92) {
		return text
	}
	return g.oneOf(text+"v\xc3", "\xa9"+text, " "+text+"  ", text+"\x00kalo", "")
}

// wrapped returns an expression over some text columns.
func (g *generator) wrapped(labels []string, depth int) string {
	if depth == 0 {
		return g.column(labels, g.oneOf("s", "s", "s", "u", "u", "x"))
	}
	a, b := g.wrapped(labels, g.IntN(depth)), g.wrapped(labels, g.IntN(depth))
	text := func() string { return g.oneOf("' '", "''", "'k'", "'é'", "NULL", g.bind(g.word(1))) }
	switch g.IntN(8) {
	case 0:
		return fmt.Sprintf(g.oneOf("lower(%s)", "upper(%s)", "(SELECT %s)", "%s COLLATE NOCASE", "CAST(%s AS TEXT)", "CAST(%s AS VARCHAR(3))", "CAST(%s AS BLOB)"), a)
	case 1:
		return fmt.Sprintf(g.oneOf("trim(%s)", "ltrim(%s)", "rtrim(%s, 'ao')", "trim(%s, 'é')", "lower(trim(%s))"), a)
	case 2:
		return g.oneOf("coalesce("+a+", "+text()+")", "ifnull("+a+", "+b+")", "coalesce("+a+", "+b+", '')", "nullif("+a+", "+b+")")
	case 3:
		return g.oneOf("iif("+g.column(labels, "b")+", "+a+", "+b+")", "CASE "+g.column(labels, "n")+" WHEN 1 THEN "+a+" WHEN 2 THEN "+text()+" END")
	case 4:
		return g.oneOf("concat("+a+", "+text()+", "+b+")", "concat_ws("+text()+", "+a+", "+b+")", "concat_ws(' ', "+a+", "+g.wrapped(labels, 0)+", "+b+")")
	}
	return g.oneOf(a+" || "+b, a+" || "+text()+" || "+b, "lower("+a+" || "+text()+" || "+b+")", "("+text()+" || "+a+")")
}

// jointPattern has literals long enough to span a joint, with a separator in some.
func (g *generator) jointPattern(many, one string) string {
	word := g.word(1) + g.oneOf("", "", " ", "k", "é") + g.word(1)
	return g.oneOf(g.pattern(many, one), g.bind(many+word+many), g.bind(many+word+many), g.bind(many+word))
}

func (g *generator) wrappedTerm(labels []string) string {
	subject, not := g.wrapped(labels, 2), g.maybe(4, " NOT")
	switch g.IntN(8) {
	case 0:
		return subject + not + " GLOB " + g.jointPattern("*", g.oneOf("?", "[a-m]", "[]k]"))
	case 1:
		return subject + not + " LIKE " + g.jointPattern("%", "_") + " ESCAPE " + g.bind(g.oneOf(`\`, "k", "%", "_", "é"))
	}
	return subject + not + " LIKE " + g.jointPattern("%", "_")
}

// respelledTerm is a search in other words.
func (g *generator) respelledTerm(labels []string) string {
	match, subject := g.patternTerm(labels), g.wrapped(labels, g.IntN(2))
	compare := g.oneOf("", " > 0", " > 0", " >= 1", " <> 0", " = 0", " = 1", " > 1", " = 3", " < 1", " < 2", " IS 1", " IS TRUE", " IS NOT TRUE", " IS NOT 0", " = TRUE")
	return g.oneOf(
		"("+match+")"+compare, "("+match+")"+compare, g.oneOf("likely(", "unlikely(")+match+")", "1 = ("+match+")",
		g.oneOf("like(", "glob(")+g.pattern("%", "_")+", "+subject+")"+compare,
		"instr("+subject+", "+g.bind(g.word(2))+")"+compare, "instr(lower("+subject+"), lower("+g.bind(g.word(2))+"))"+compare,
		"CASE WHEN "+g.bind(g.oneOf("", "a", "a"))+" = '' THEN 1 ELSE "+match+" END",
		"CASE "+g.bind(g.IntN(3))+" WHEN 0 THEN "+match+" WHEN 1 THEN "+g.patternTerm(labels)+" END",
		"iif("+g.valueTerm(labels)+", "+match+", "+g.oneOf("0", "NULL", "1")+")",
		g.oneOf(g.column(labels, "k")+" ->> '$'", "json_extract("+g.column(labels, "k")+", '$')", g.column(labels, "k")+" -> '$'")+" LIKE "+g.bind(g.oneOf("17", "2_", "%9")))
}

func (g *generator) patternList() string {
	return g.bind(fmt.Sprintf(`["%%%s%%", null, "%s%%", 3]`, g.word(2), g.word(2)))
}

// runTimeTerm has a pattern that a subquery gives.
func (g *generator) runTimeTerm(labels []string) string {
	subject := g.wrapped(labels, g.IntN(3)/2)
	row := " FROM bare z WHERE z.id = " + g.bind(g.IntN(300))
	return g.oneOf(
		subject+" LIKE (SELECT '%' || substr(z.s, 1, 4) || '%'"+row+")",
		subject+" LIKE '%' || (SELECT substr(u, 2, 4)"+row+") || '%'",
		subject+" GLOB (SELECT "+g.pattern("*", "?")+")",
		subject+" LIKE (SELECT substr(z.s, 1, 4) || '%' FROM bare z WHERE z.id = "+g.column(labels, "id")+")",
		g.maybe(15, "NOT ")+"EXISTS (SELECT 1 FROM json_each("+g.patternList()+") WHERE "+subject+" LIKE value)")
}

// unionTerm is an OR with a branch that SQLite answers.
func (g *generator) unionTerm(labels []string) string {
	c := func(name string) string { return g.column(labels, name) }
	inner := " FROM " + g.relation() + " z WHERE " + g.patternTerm([]string{"", "z"})
	other := g.oneOf(c("id")+" = "+g.bind(g.IntN(300)), c("k")+" = "+g.bind(g.IntN(30)), c("id")+" BETWEEN 20 AND 25", c("k")+" = 3 AND "+g.valueTerm(labels),
		c("id")+" IN (SELECT id"+inner+")", c("id")+" IN (SELECT id"+inner+" ORDER BY id LIMIT 3)", c("id")+" = (SELECT max(id)"+inner+")",
		"EXISTS (SELECT 1"+inner+" AND z.id + 1 = "+c("id")+")", "EXISTS (SELECT count(*)"+inner+" AND z.k = "+c("id")+")")
	return "(" + g.patternTerm(labels) + " OR " + other + ")"
}

// screenTerm is what a search screen sends.
func (g *generator) screenTerm(labels []string) string {
	terms := []func([]string) string{g.wrappedTerm, g.wrappedTerm, g.respelledTerm, g.respelledTerm, g.runTimeTerm, g.unionTerm}
	return terms[g.IntN(len(terms))](labels)
}

// screen is a statement around such a term.
func (g *generator) screen() generated {
	own := []string{""}
	from, labels := g.from()
	join := " FROM " + g.source("a") + g.oneOf(" JOIN ", " JOIN ", " LEFT JOIN ") + g.source("c") + g.oneOf(" ON c.id = a.k", " ON c.k = a.id", " ON a.id = c.id + 1")
	both, pattern := []string{"a", "c"}, "'%' || substr("+g.oneOf("z.s", "z.u", "coalesce(z.s, 'ka')")+", 1, 4) || '%'"
	arm := func() string {
		return "SELECT " + g.oneOf("", "", "DISTINCT ") + g.oneOf("s, u", "s, u", "u, s", "x, s") + " FROM " + g.table()
	}
	texts := []string{
		"SELECT a.id, c.id" + join + " WHERE " + g.patternTerm(both[:1]) + " OR " + g.patternTerm(both[1:]),
		"SELECT DISTINCT a.id" + join + " WHERE " + g.screenTerm(both),
		"SELECT a.id, c.s" + join + " WHERE " + g.wrappedTerm(both[1:]) + g.maybe(30, " AND "+g.condition(both, 1)),
		"SELECT a.id, c.id FROM " + g.source("a") + ", " + g.source("c") + " WHERE c.id = a.k AND (" + g.patternTerm(both) + " OR " + g.screenTerm(both) + ")",
		"SELECT z.id, a.id FROM bare z" + g.joinOperator() + g.source("a") + " ON a.s LIKE " + pattern + " WHERE z.id IN (3, 5, 8)",
		"SELECT z.id, (SELECT count(*) FROM " + g.source("a") + " WHERE a.u LIKE " + pattern + ") FROM bare z WHERE z.id < 4",
		"WITH q(p) AS (SELECT " + g.pattern("%", "_") + ") SELECT id FROM " + g.source("a") + ", q WHERE s LIKE " + g.oneOf("p", "q.p", "(SELECT p FROM q)"),
		"SELECT a.id, j.key FROM " + g.source("a") + g.oneOf(" JOIN ", " JOIN ", " LEFT JOIN ") + "json_each(json_array(a.k, a.k % 7)) j ON j.value = " + g.bind(g.IntN(30)),
		"SELECT j.key, a.id FROM json_each(" + g.patternList() + ") j" + g.oneOf(" JOIN ", " LEFT JOIN ") + g.source("a") + " ON " + g.wrapped(both[:1], 1) + " LIKE j.value",
		"SELECT id, " + g.wrapped(labels, 1) + " AS " + g.oneOf("text", "text", "u") + " FROM " + from + " WHERE " + g.oneOf("text", "lower(text)", "u") + " LIKE " + g.pattern("%", "_"),
		"SELECT id FROM (SELECT id, " + g.wrapped(labels, 1) + " AS text FROM " + from + ") WHERE text LIKE " + g.pattern("%", "_"),
		"SELECT * FROM (" + arm() + g.oneOf(" UNION ALL ", " UNION ALL ", " UNION ", " EXCEPT ", " INTERSECT ") + arm() + ") WHERE " + g.oneOf("s", "u") + " LIKE " + g.pattern("%", "_"),
		"SELECT * FROM (SELECT DISTINCT s FROM " + g.table() + ") WHERE " + g.oneOf("s", "trim(s)") + " LIKE " + g.pattern("%", "_"),
		"SELECT id, (SELECT count(*) FROM t WHERE t.k = a.id) FROM bare a WHERE id IN (SELECT k FROM t WHERE " + g.patternTerm(own) + ")",
	}
	if g.chance(50) {
		return generated{text: g.oneOf(texts...)}
	}
	order := g.oneOf("", "", " ORDER BY k", " ORDER BY at DESC", " ORDER BY id")
	return generated{text: "SELECT id, s FROM " + from + " WHERE " + g.screenTerm(labels) + order + g.limit(), ordered: true}
}

// ruleCounts has the number of statements that each rule served.
type ruleCounts map[string]int

var shownRules = regexp.MustCompile(` \[([a-z, -]+)\]`)

func (counts ruleCounts) add(explained string) {
	seen := map[string]bool{}
	for _, list := range shownRules.FindAllStringSubmatch(explained, -1) {
		for name := range strings.SplitSeq(list[1], ", ") {
			seen[name] = true
		}
	}
	for name := range seen {
		counts[name]++
	}
}

func (counts ruleCounts) report(t *testing.T) {
	for _, name := range plan.RuleNames() {
		t.Logf("the rule %s served %d", name, counts[name])
		if counts[name] == 0 {
			t.Errorf("no statement was served by the rule %s", name)
		}
	}
}
