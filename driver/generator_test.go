package driver_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// generator writes random statements over the tables of generatedSchema. They
// all have the same columns, so a condition fits any of them.
type generator struct {
	*rand.Rand
	tables []string // to choose from, if not all
	values []any    // of the statement in hand, which has «n» for each
}

// generated is one statement.
type generated struct {
	text    string
	args    []any
	ordered bool   // the order of its rows must be go-sqlite3's
	writes  string // the table that it changes
}

func (g *generator) oneOf(choices ...string) string { return choices[g.IntN(len(choices))] }
func (g *generator) chance(percent int) bool        { return g.IntN(100) < percent }

func (g *generator) maybe(percent int, text string) string {
	if g.chance(percent) {
		return text
	}
	return ""
}

var generatedDomains = map[string][]any{
	"status":  {"new", "New", "old", "gone", "held", "1", "1.0", "", nil, 1, 1.5, []byte("new")},
	"tag":     {"red", "RED", "Red ", "blue", "é", "É", "green", "7", 7, nil},
	"pad":     {"a", "a ", "a  ", "A", "", " ", "b", nil},
	"n":       {0, 1, 2, 3, -1, "1", " 2", "1.0", 1.0, 2.5, "one", "1x", nil, int64(1)<<53 + 1, []byte("1")},
	"r":       {0.0, 1, 1.5, "1.5", -2, "x", nil, 1e18, int64(1)<<53 + 1, 1e-3},
	"x":       {1, "1", 1.0, 0, "0", "abc", "ABC", []byte("abc"), "0.5x", nil, 12345, 2.5, ""},
	"b":       {true, false, true, false, nil, 2, "true", "1"},
	"deleted": {nil, nil, nil, "2020-01-01"},
}

func (g *generator) valueOf(column string) any {
	domain := generatedDomains[column]
	return domain[g.IntN(len(domain))]
}

func (g *generator) word(syllables int) (word string) {
	for range syllables {
		word += g.oneOf("ka", "lo", "mi", "Nu", "re", "so", "TA", "vé", "zu", "中", "pi", "do", "_", "%", " ", "3")
	}
	return word
}

func (g *generator) bind(v any) string {
	g.values = append(g.values, v)
	return fmt.Sprintf("«%d»", len(g.values)-1)
}

func (g *generator) name(name string) string {
	return fmt.Sprintf(g.oneOf("%s", "%s", "%s", `"%s"`, "`%s`", "[%s]"), g.oneOf(name, name, strings.ToUpper(name)))
}

// column qualifies a name by one of the labels, of which "" is none.
func (g *generator) column(labels []string, name string) string {
	if label := g.oneOf(labels...); label != "" {
		return g.name(label) + "." + g.name(name)
	}
	return g.name(name)
}

func (g *generator) condition(labels []string, depth int) string {
	if depth == 0 || g.chance(35) {
		return g.term(labels)
	}
	left, right := g.condition(labels, depth-1), g.condition(labels, depth-1)
	return fmt.Sprintf(g.oneOf("%s AND %s", "%s AND %s", "(%s) and (%s)", "(%s OR %s)", "%s or %s",
		"%s AND NOT %s", "%s AND NOT (%s)", "NOT (NOT %s OR %s)", "((%s) /* OR 1 */ AND -- '\n %s)"), left, right)
}

// search is a condition that is more often selective.
func (g *generator) search(labels []string) string {
	switch g.IntN(6) {
	case 0:
		return g.condition(labels, 3)
	case 1:
		return g.patternTerm(labels)
	case 2:
		label := []string{g.oneOf(labels...)}
		return g.column(label, "deleted") + g.oneOf(" IS NULL", " IS NULL", " IS NOT NULL") + g.oneOf(" AND ", " AND ", " AND ", " OR ") +
			g.column(label, "note") + " LIKE " + g.pattern("%", "_")
	}
	return g.patternTerm(labels) + " AND (" + g.condition(labels, 2) + ")"
}

func (g *generator) term(labels []string) string {
	switch n := g.IntN(10); {
	case g.chance(10):
		return g.screenTerm(labels)
	case n < 3:
		return g.patternTerm(labels)
	case n < 8:
		return g.valueTerm(labels)
	}
	c := func(name string) string { return g.column(labels, name) }
	return g.oneOf(
		c("k")+g.oneOf(" > ", " < ", " = ", " <> ")+strconv.Itoa(g.IntN(30)),
		c("k")+" IN (9, 3, 17, 4)", c("k")+" BETWEEN 3 AND 20", c("id")+" % 2 = 0", c("id")+" > 100", c("at")+" > '2020-01-03'",
		c("s")+" LIKE '%a%' = 0", c("u")+" || "+c("s")+" LIKE 'k%'", c("s")+" NOT LIKE "+c("u"), c("s")+" LIKE '%a%' IS NULL",
		"CASE WHEN "+c("b")+" AND "+c("n")+" THEN 1 ELSE "+c("s")+" LIKE '%o%' END", "CAST("+c("n")+" AS TEXT) = '1'",
		c("n")+" = NOT "+c("b"), "("+c("n")+", "+c("b")+") <> (1, 1)", c("s")+` NOT LIKE "%a%"`, "1", "NULL IS NULL")
}

func (g *generator) pattern(many, one string) string {
	word := g.word(2)
	if g.chance(6) {
		return g.bind([]any{nil, 3, many, "", one + many, []byte(many + word + many), many + "a" + many}[g.IntN(7)])
	}
	switch g.IntN(8) {
	case 0:
		return "'" + many + "' || " + g.bind(word) + " || '" + many + "'"
	case 1:
		return "lower(" + g.bind(many+word+many) + ")"
	}
	return g.bind(g.oneOf(many+word+many, many+word+many, word+many, many+word, one+word+many, word+many+g.word(1)+many))
}

func (g *generator) patternTerm(labels []string) string {
	subject := g.column(labels, g.oneOf("s", "s", "s", "u", "u", "x"))
	subject = g.oneOf(subject, subject, subject, "("+subject+")", "lower("+subject+")", "UPPER("+subject+")", "trim( "+g.column(labels, "title")+" )")
	not := g.maybe(6, " NOT")
	switch g.IntN(10) {
	case 0, 1:
		return subject + not + " GLOB " + g.pattern("*", g.oneOf("?", "[a-m]"))
	case 2:
		return subject + not + " LIKE " + g.pattern("%", "_") + " ESCAPE " + g.bind(g.oneOf(`\`, `\`, "k", "%", "_", "é"))
	case 3:
		return subject + g.oneOf(" = "+g.bind(g.word(1)), not+" IN ("+g.bind(g.word(1))+", "+g.bind(g.valueOf("x"))+")")
	}
	return subject + not + g.oneOf(" LIKE ", " like ") + g.pattern("%", "_")
}

func (g *generator) valueTerm(labels []string) string {
	name := g.oneOf("status", "tag", "pad", "n", "r", "x", "b")
	subject := g.column(labels, name)
	if g.chance(15) {
		subject = fmt.Sprintf(g.oneOf("lower(%s)", "+%s", "%s COLLATE NOCASE", "coalesce(%s, 0)", "coalesce(%s, 0)"), subject)
	}
	value := func() string {
		v := g.bind(g.valueOf(g.oneOf(name, name, name, "x")))
		if g.chance(15) {
			return g.oneOf(v+" COLLATE NOCASE", "CAST("+v+" AS TEXT)", "-"+v, "("+v+")", v+" || ''", "TRUE", "false")
		}
		return v
	}
	compare := g.oneOf(" = ", " == ", " <> ", " != ", " IS ", " IS NOT ", " IS DISTINCT FROM ", " IS NOT DISTINCT FROM ")
	switch g.IntN(6) {
	case 0:
		return subject + g.oneOf("", "", " IS NULL", " IS NOT NULL", " ISNULL", " NOTNULL", " NOT NULL", " IS TRUE", " IS NOT FALSE", " IS FALSE", " IS NOT TRUE")
	case 1, 2:
		return subject + g.oneOf(" IN (", " NOT IN (") + g.oneOf("", value(), value()+", "+value(), value()+", "+value()+", "+value()) + ")"
	case 3:
		return value() + compare + subject
	}
	return subject + compare + value()
}

var generatedPlaceholder = regexp.MustCompile(`«\d+»`)

// spell writes the values of a statement in one of the styles of parameter, and
// some as literals.
func (g *generator) spell(st generated) generated {
	style := g.oneOf("", "?", "?", "?n", "$", ":p", "@p")
	st.text = generatedPlaceholder.ReplaceAllStringFunc(st.text, func(mark string) string {
		i, _ := strconv.Atoi(strings.Trim(mark, "«»"))
		v, n := g.values[i], strconv.Itoa(len(st.args)+1)
		if style == "" || g.chance(15) {
			return generatedLiteral(v)
		}
		if strings.HasSuffix(style, "p") {
			v = sql.Named("p"+n, v)
		}
		st.args = append(st.args, v)
		switch style {
		case "?":
			return "?"
		case "?n":
			return g.oneOf("?", "?"+n)
		case "$":
			return "$" + strconv.Itoa(99-len(st.args)) // Only their order counts.
		}
		return style + n
	})
	if strings.HasSuffix(style, "p") {
		slices.Reverse(st.args)
	}
	g.values = nil
	return st
}

func generatedLiteral(v any) string {
	switch v := v.(type) {
	case nil:
		return "NULL"
	case string:
		return "'" + strings.NewReplacer("'", "''", "\x00", "").Replace(v) + "'" // A NUL would end the statement.
	case []byte:
		return fmt.Sprintf("x'%x'", v)
	case float64:
		return strings.Replace(fmt.Sprintf("(%#g)", v), "Inf", "9e999", 1)
	}
	return fmt.Sprintf("(%v)", v)
}
