package plan

import "github.com/biscuitsql/biscuitsql/sql"

// steps make a plan, in this order. Each reports whether there is more to do.
func steps() []func(*planner) bool {
	return []func(*planner) bool{
		(*planner).findTables,
		(*planner).findTarget,
		(*planner).findScorers,
		(*planner).findPaths,
		(*planner).compareWithSQLite,
		(*planner).addPageChecks,
	}
}

// A rule restates a term that no method answers as it is written.
//
// It returns a predicate that passes every row for which the term is true, or false
// if negated is set, and says whether that passes no other row. It returns nil if it
// does not apply. Its function's comment has the reason why it loses no row, and
// testdata/ has a script under its name, which EXPLAIN QUERY PLAN also shows.
type rule struct {
	name  string
	apply func(t *translator, term *sql.Condition, negated bool) (n *Predicate, exact bool)
}

// termRules are tried in this order, until one narrows.
func termRules() []rule {
	return []rule{
		// Other spellings of a condition: rule_condition.go.
		{"truth", (*translator).unwrapTruth},
		{"function", (*translator).unwrapFunction},
		{"instr", (*translator).unwrapInstr},
		{"case", (*translator).splitCase},
		// Other spellings of a key: rule_subject.go.
		{"alias", (*translator).expandAlias},
		{"json-path", (*translator).respellJSONPath},
		{"same-text", (*translator).unwrapText},
		{"one-of", (*translator).splitOneOf},
		// What only an execution can know: rule_runtime.go and rule_union.go.
		{"run-time", (*translator).searchEachValue},
		{"exists", (*translator).joinExists},
		// Text of which a key is a part, or that is a part of a key: rule_joint.go.
		{"joined-text", (*translator).splitJoinedText},
		{"trim", (*translator).widenTrimmed},
	}
}

// These rules are about more than one term.
const (
	unionRule    = "union"     // rule_union.go
	pushDownRule = "push-down" // pushdown.go
	elementsRule = "elements"  // rule_elements.go
	leftJoinRule = "left-join" // render.go
)

// RuleNames lists every rule.
func RuleNames() []string {
	names := []string{unionRule, pushDownRule, elementsRule, leftJoinRule}
	for _, rule := range termRules() {
		names = append(names, rule.name)
	}
	return names
}
