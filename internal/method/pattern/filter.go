package pattern

import (
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

var errNotText = errors.New("the column is compared with something other than text")

// Filter implements method.Filterer.
func (x indexer) Filter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	switch {
	case term.Op.IsPattern():
		return patternFilter(term, negated, in)
	case term.Op == sql.Regexp:
		return regexpFilter(term.Subject, term.Values[0], negated, in)
	case term.Op == sql.Contains:
		return instrFilter(term.Subject, term.Values[0], nonzero(negated), in)
	}
	if filter := callFilter(term, negated, in); filter != nil {
		return filter
	}
	if (term.Op == sql.Equal || term.Op == sql.In) && !negated {
		return x.equalFilter(term, in)
	}
	return nil
}

// callFilter answers a term that tests what a function makes of the key.
func callFilter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	test, ok := comparisonIn(term, negated, in)
	if !ok {
		return nil
	}
	if name, args, _ := term.Subject.Call(); name == "instr" && len(args) == 2 && !restatesInstr(term) {
		return instrFilter(args[0], args[1], test, in)
	}
	if s, ok := scoringIn(term.Subject, in); ok {
		return thresholdFilter(s, test)
	}
	return nil
}

// filterBy makes a filter of one pattern, which is nil if no row passes.
func filterBy(exact bool, bind func(method.Binder) (*biscuit.Pattern, error)) *method.Filter {
	return &method.Filter{Exact: exact, Bind: func(b method.Binder) ([]method.Predicate, error) {
		pattern, err := bind(b)
		if pattern == nil {
			return nil, err
		}
		return []method.Predicate{predicate{pattern}}, nil
	}}
}

func notIf(negated bool, pattern *biscuit.Pattern) *biscuit.Pattern {
	if negated {
		return pattern.Not()
	}
	return pattern
}

func isKey(e sql.Expr, in method.Scope) bool {
	_, ok := in.Key(e)
	return ok
}

func allConstant(in method.Scope, exprs []sql.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e sql.Expr) bool { return !in.IsConstant(e) })
}

func patternFilter(term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	letters, ok := keyUnder(term.Subject, in)
	if !ok || !allConstant(in, term.Values) {
		return nil
	}
	syntax, ok := syntaxOf(term.Op, in)
	// The index has a blob's text. Where SQLite's patterns match no blob, it finds
	// too many rows for a pattern, and would find too few for its negation.
	exact := syntax == biscuit.ILike || in.Settings().MatchesBlobs
	if !ok || negated && !exact {
		return nil
	}
	operands := in.Constants(method.AsText, term.Values...)
	return filterBy(exact, func(b method.Binder) (*biscuit.Pattern, error) {
		values, err := operands(b)
		if err != nil {
			return nil, err
		}
		pattern, err := letters.compile(b, values, syntax)
		if pattern == nil {
			return nil, err
		}
		return notIf(negated, pattern), nil
	})
}

// syntaxOf reports false if the application has replaced the operator.
func syntaxOf(op sql.Op, in method.Scope) (biscuit.Syntax, bool) {
	switch {
	case op == sql.ILike:
		return biscuit.ILike, in.IsStandard(sql.ILikeFunction)
	case op == sql.Glob:
		return biscuit.Glob, in.IsStandard("glob")
	case in.Settings().CaseSensitiveLike:
		return biscuit.CaseSensitiveLike, in.IsStandard("like")
	}
	return biscuit.Like, in.IsStandard("like")
}

// maxEqualTexts bounds an IN list that is searched for one text at a time.
const maxEqualTexts = 64

// equalFilter serves = and IN with patterns that have no wildcard. These ignore
// case, type and what follows a NUL, so SQLite rechecks the rows.
func (x indexer) equalFilter(term *sql.Condition, in method.Scope) *method.Filter {
	letters, ok := keyUnder(term.Subject, in)
	if !ok || len(term.Values) > maxEqualTexts || !allConstant(in, term.Values) || slices.ContainsFunc(term.Values, sql.Expr.MayCoerce) {
		return nil
	}
	affinity, collation := x.key.Affinity, x.key.Collation
	if letters != asStored {
		affinity, collation = value.NoAffinity, "binary"
	}
	comparesText := affinity <= value.TextAffinity && (collation == "binary" || collation == "nocase")
	if !comparesText || !in.Settings().KnowsCollation(collation) {
		return nil
	}
	operands := in.Constants(method.For(affinity), term.Values...)
	return &method.Filter{Bind: func(b method.Binder) ([]method.Predicate, error) {
		values, err := operands(b)
		if err != nil {
			return nil, err
		}
		return equalTo(values)
	}}
}

func equalTo(values []value.Value) ([]method.Predicate, error) {
	var either []method.Predicate
	for _, v := range values {
		if v.Type == value.Null {
			continue
		}
		if v.Type != value.Text {
			return nil, errNotText
		}
		pattern, _ := biscuit.Compile(string(escapeLike(v.Bytes)), biscuit.Options{Escape: `\`}) // The escape is valid.
		either = append(either, predicate{pattern})
	}
	return either, nil
}
