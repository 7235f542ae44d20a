package plan

import (
	"regexp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// casing is the lower() or upper() around a subject, or "". These change ASCII
// letters one by one, so they commute with each wrapper that a rule takes off, and
// the outermost of several decides.
type casing string

// uncased takes lower() and upper() off an expression.
func (p *planner) uncased(e sql.Expr) (inner sql.Expr, outermost casing) {
	for {
		name, args, _ := e.Call()
		if name != "lower" && name != "upper" || len(args) != 1 || !p.isStandard(name) {
			return e, outermost
		}
		if outermost == "" {
			outermost = casing(name)
		}
		e = args[0]
	}
}

func (c casing) around(e sql.Expr) sql.Expr {
	if c == "" {
		return e
	}
	return sql.ParseExpr(string(c) + "(" + e.Numbered() + ")")
}

// expandAlias puts a result's expression in the place of its alias, as SQLite does.
//
// A subquery's computed column has its expression's text too, though perhaps another
// affinity, so there only a search of text is restated.
func (t *translator) expandAlias(term *sql.Condition, negated bool) (*Predicate, bool) {
	if expanded, ok := t.withoutAliases(term.Subject, t.scope); ok {
		return t.translate(term.With(expanded), negated)
	}
	if !term.Op.ReadsText() || !t.allConstant(term.Values) {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	computed, in, ok := t.computed(subject)
	if !ok {
		return nil, false
	}
	inner := *t
	inner.scope, inner.canonicals, inner.isWhere = in, map[sql.Expr]string{}, false
	return inner.translate(term.With(casing.around(computed)), negated)
}

// respellJSONPath reads x ->> path as json_extract(x, path), and the reverse. With
// one path they give the same value.
func (t *translator) respellJSONPath(term *sql.Condition, negated bool) (*Predicate, bool) {
	if !t.hasExpressionKeys() || !t.isStandard("->>") || !t.isStandard("json_extract") {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	for _, spelling := range jsonSpellings(sql.ParseOperand(subject)) {
		if n, exact := t.offer(term.With(casing.around(sql.ParseExpr(spelling))), negated); n != nil {
			return n, exact
		}
	}
	return nil, false
}

func (t *translator) hasExpressionKeys() bool { return hasExpressions(t.table) }

// jsonLabel is a key that ->> accepts in place of a whole path.
var jsonLabel = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*$`)

func jsonSpellings(o sql.Operand) []string {
	isArrow := o.Is(sql.Binary, "->>")
	if !isArrow && !o.Is(sql.Call, "json_extract") || len(o.Args) != 2 {
		return nil
	}
	path, isLiteral := o.Args[1].Literal()
	if isArrow && jsonLabel.MatchString(path) {
		path = "$." + path
	}
	if _, isColumn := o.Args[0].Column(); !isColumn || !isLiteral || !strings.HasPrefix(path, "$") {
		return nil
	}
	document, quoted := o.Args[0].Text(), "'"+strings.ReplaceAll(path, "'", "''")+"'"
	spellings := []string{"json_extract(" + document + ", " + quoted + ")", document + " ->> " + quoted}
	if label := strings.TrimPrefix(path, "$."); jsonLabel.MatchString(label) {
		spellings = append(spellings, document+" ->> '"+label+"'")
	}
	return spellings
}

// unwrapText takes off what leaves a value's text as it is.
//
// A search of text is a function, so it ignores COLLATE. (SELECT x) is x. CAST AS TEXT
// is how such a function reads its argument, but for a blob, which some builds of
// SQLite do not match and instr() reads by bytes: an index passes a blob whose text
// matches, and SQLite rechecks.
func (t *translator) unwrapText(term *sql.Condition, negated bool) (*Predicate, bool) {
	if !term.Op.ReadsText() {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	switch o := sql.ParseOperand(subject); {
	case o.Kind == sql.Collate, o.Kind == sql.Selected:
		return t.translate(term.With(casing.around(o.Args[0])), negated)
	case isCastToText(o) && !negated:
		return t.implied(term.With(casing.around(o.Args[0])))
	case casing != "" && casing.around(subject).Canonical() != term.Subject.Canonical():
		return t.translate(term.With(casing.around(subject)), negated)
	}
	return nil, false
}

// isCastToText goes by SQLite's rules for the affinity of a type's name.
func isCastToText(o sql.Operand) bool {
	has := func(word string) bool { return strings.Contains(o.Name, word) }
	return o.Kind == sql.Cast && !has("int") && !has("/*") && !has("--") && slices.ContainsFunc([]string{"char", "clob", "text"}, has)
}

// splitOneOf searches each value that coalesce(), ifnull(), nullif(), CASE or iif()
// may give. The subject is one of them or NULL, and NULL neither matches nor fails to.
func (t *translator) splitOneOf(term *sql.Condition, negated bool) (*Predicate, bool) {
	if !term.Op.ReadsText() {
		return nil, false
	}
	subject, casing := t.uncased(term.Subject)
	either := &sql.Condition{Op: sql.Or}
	for _, arm := range t.choicesOf(sql.ParseOperand(subject)) {
		either.Args = append(either.Args, arm.requires(not(term.With(casing.around(arm.value)), negated)))
	}
	if len(either.Args) == 0 {
		return nil, false
	}
	return t.implied(either)
}

func (p *planner) choicesOf(o sql.Operand) (arms []arm) {
	switch {
	case p.isCall(o, 2, "nullif"):
		return []arm{{value: o.Args[0]}}
	case p.isCall(o, 2, "coalesce", "ifnull"):
		for _, arg := range o.Args {
			arms = append(arms, arm{value: arg})
		}
		return arms
	}
	return p.armsOf(o)
}
