package rowset

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Conjoined returns the arguments of an AND, with those that one search of a column
// can answer made into one.
func Conjoined(args []*Filter) []*Filter {
	joined := args[:0]
	for _, arg := range args {
		if !slices.ContainsFunc(joined, arg.joinInto) {
			joined = append(joined, arg)
		}
	}
	return joined
}

// joinInto has an earlier term take f in, and reports whether it could.
func (f *Filter) joinInto(earlier *Filter) bool {
	conjoiner, ok := earlier.Predicate.(method.Conjoiner)
	if !ok || f.Predicate == nil || f.Column != earlier.Column {
		return false
	}
	both, ok := conjoiner.And(f.Predicate)
	if ok {
		earlier.Predicate, earlier.Label = both, joinLabels(earlier.Label, f.Label)
	}
	return ok
}

// joinLabels takes two that name one index, each with its term in brackets.
func joinLabels(first, second string) string {
	_, term, ok := strings.Cut(second, " (")
	if !ok || first == second {
		return first
	}
	return strings.TrimSuffix(first, ")") + " AND " + term
}
