package plan

import (
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/sql"
)

// unwrapTruth reads likely(c), c = 1 and c IS TRUE as the condition c.
//
// likely() returns its argument. A comparison gives 1, 0 or NULL, so testing that
// against a number is the comparison or its negation. IS also turns NULL into false,
// so its own negation passes more than the comparison's, and is left alone.
func (t *translator) unwrapTruth(term *sql.Condition, negated bool) (*Predicate, bool) {
	if term.Op == sql.Truth {
		call := sql.ParseOperand(term.Subject)
		if !t.isCall(call, 1, "likely", "unlikely", "likelihood") {
			return nil, false
		}
		return t.translate(t.condition(call.Args[0]), negated)
	}
	ifZero, okZero := comparesTo(term, 0)
	ifOne, okOne := comparesTo(term, 1)
	if !okZero || !okOne || ifZero == ifOne || term.Op == sql.Is && negated || t.mayShadowTruth(term.Values[0]) {
		return nil, false
	}
	inner := t.condition(term.Subject)
	if inner.Op == sql.Opaque || inner.Op == sql.Truth && t.asOperator(inner) == nil {
		return nil, false
	}
	return t.translate(inner, negated != ifZero)
}

// comparesTo returns the value of a comparison with an integer when its subject is n.
func comparesTo(term *sql.Condition, n int) (result, ok bool) {
	bound, ok := integerOf(term)
	switch term.Op {
	case sql.Equal, sql.Is:
		return n == bound, ok
	case sql.Less:
		return n < bound, ok
	case sql.LessEqual:
		return n <= bound, ok
	case sql.Greater:
		return n > bound, ok
	case sql.GreaterEqual:
		return n >= bound, ok
	}
	return false, false
}

// integerOf returns the literal on the right of a comparison.
func integerOf(term *sql.Condition) (int, bool) {
	switch {
	case len(term.Values) != 1:
		return 0, false
	case term.Values[0].Is("true"):
		return 1, true
	case term.Values[0].Is("false"):
		return 0, true
	}
	n, err := strconv.Atoi(term.Values[0].Text())
	return n, err == nil
}

// isCall reports whether an operand calls one of these functions, as SQLite defines
// it, with at least so many arguments.
func (p *planner) isCall(o sql.Operand, leastArgs int, names ...string) bool {
	return o.Is(sql.Call, names...) && len(o.Args) >= leastArgs && p.isStandard(o.Name)
}

// unwrapFunction reads like(p, s) as s LIKE p, which SQLite defines to be that call.
func (t *translator) unwrapFunction(term *sql.Condition, negated bool) (*Predicate, bool) {
	operator := t.asOperator(term)
	if operator == nil {
		return nil, false
	}
	return t.translate(operator, negated)
}

var operatorFunctions = map[string]sql.Op{"like": sql.Like, "glob": sql.Glob, "regexp": sql.Regexp}

func (p *planner) asOperator(term *sql.Condition) *sql.Condition {
	name, args, _ := term.Subject.Call()
	op, ok := operatorFunctions[name]
	if term.Op != sql.Truth || !ok || len(args) != 2 && (len(args) != 3 || op != sql.Like) || !p.isStandard(name) {
		return nil
	}
	return &sql.Condition{Op: op, Term: term.Term, Subject: args[1], Values: slices.Concat(args[:1], args[2:])}
}

// unwrapInstr reads a test of instr(s, x) as whether s contains x.
//
// instr gives NULL, 0, or a place from 1 up. A test that fails for 0 needs s to
// contain x, and one that treats every place alike says no more than that.
func (t *translator) unwrapInstr(term *sql.Condition, negated bool) (*Predicate, bool) {
	name, args, _ := term.Subject.Call()
	if name != "instr" || len(args) != 2 || !t.isStandard(name) {
		return nil, false
	}
	contains := &sql.Condition{Op: sql.Contains, Term: term.Term, Negative: term.Negative, Subject: args[0], Values: args[1:]}
	if term.Op == sql.Truth {
		return t.translate(contains, negated)
	}
	ifAbsent, ok := comparesTo(term, 0)
	if !ok || term.Op == sql.Is || t.mayShadowTruth(term.Values[0]) {
		return nil, false
	}
	// A test against 0 or 1 gives the same for every place from 2 up.
	bound, _ := integerOf(term)
	ifFirst, _ := comparesTo(term, 1)
	ifLater, _ := comparesTo(term, 2)
	contains.Negative = term.Negative != ifAbsent
	switch {
	case bound <= 1 && ifFirst == ifLater && ifFirst != ifAbsent:
		return t.translate(contains, negated != ifAbsent)
	case ifAbsent == negated:
		return t.implied(contains)
	}
	return nil, false
}

// implied translates a condition that holds wherever the term in hand does.
func (t *translator) implied(c *sql.Condition) (n *Predicate, exact bool) {
	n, _ = t.translate(c, false)
	return n, false
}

// splitCase reads CASE and iif() as an OR.
//
// The value is some THEN's, whose WHEN is then true, or else ELSE's. Without an
// ELSE it is NULL, which is neither true nor false.
func (t *translator) splitCase(term *sql.Condition, negated bool) (*Predicate, bool) {
	if term.Op != sql.Truth {
		return nil, false
	}
	either := &sql.Condition{Op: sql.Or}
	for _, arm := range t.armsOf(sql.ParseOperand(term.Subject)) {
		either.Args = append(either.Args, arm.requires(not(t.condition(arm.value), negated)))
	}
	if len(either.Args) == 0 {
		return nil, false
	}
	return t.implied(either)
}

// arm is a value that an expression may take, and a condition that then holds, or nil.
type arm struct {
	value sql.Expr
	when  *sql.Condition
}

func (a arm) requires(c *sql.Condition) *sql.Condition {
	if a.when == nil {
		return c
	}
	return &sql.Condition{Op: sql.And, Args: []*sql.Condition{a.when, c}}
}

// armsOf returns those of CASE or iif().
func (p *planner) armsOf(o sql.Operand) (arms []arm) {
	if o.Kind != sql.Case && !p.isCall(o, 2, "iif", "if") {
		return nil
	}
	for pair := range slices.Chunk(o.Args, 2) {
		switch {
		case len(pair) == 1:
			arms = append(arms, arm{value: pair[0]})
		case o.Base.Empty():
			arms = append(arms, arm{pair[1], p.condition(pair[0])})
		default:
			equal := sql.ParseExpr("(" + o.Base.Numbered() + ") = (" + pair[0].Numbered() + ")")
			arms = append(arms, arm{pair[1], p.condition(equal)})
		}
	}
	return arms
}

func not(c *sql.Condition, really bool) *sql.Condition {
	if !really {
		return c
	}
	return &sql.Condition{Op: sql.Not, Args: []*sql.Condition{c}}
}
