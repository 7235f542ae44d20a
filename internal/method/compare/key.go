// Package compare is what the methods that compare values share: how SQLite reads
// a comparison with a key, by the key's affinity and collation.
//
// Key.Filter turns a term into a Test, which is a list of ranges in SQLite's order
// of values. A method only has to find the rows whose values lie in those ranges.
package compare

import (
	"errors"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Key is an indexed expression whose way of comparing is known.
type Key struct {
	value.Collation
	described method.Key
}

// NewKey returns why an index of the named method cannot have the key, if it cannot.
func NewKey(methodName string, key method.Key) (Key, error) {
	collation, known := value.CollationNamed(key.Collation)
	switch {
	case key.Collation == "":
		return Key{}, fmt.Errorf("a %s index cannot have a key that sets a type or collation", methodName)
	case !known:
		return Key{}, fmt.Errorf("a %s index cannot follow the collation %s", methodName, key.Collation)
	}
	return Key{collation, key}, nil
}

// Select implements part of method.Indexer.
func (Key) Select(expr string) string { return expr }

// KnowsEquality reports whether the key's idea of equal is the connection's.
func (k Key) KnowsEquality(settings *method.Settings) bool {
	return settings.KnowsCollation(k.described.Collation)
}

// KnowsOrder is KnowsEquality for the order of text. In a UTF-16 database BINARY
// compares UTF-16, and the other collations UTF-8.
func (k Key) KnowsOrder(settings *method.Settings) bool {
	return k.KnowsEquality(settings) && (settings.UTF8 || k.Collation != value.Binary)
}

// Terms is a set of kinds of term.
type Terms uint8

// Every method answers =, IN, IS and IS NULL. Some answer these too.
const (
	// Negations are the NOT of whatever else the method answers.
	Negations Terms = 1 << iota
	// Inequalities are <, <=, > and >=.
	Inequalities
	// Truths are a bare operand, IS TRUE and IS FALSE.
	Truths
)

// Searcher is how a method finds the rows that pass a test.
type Searcher struct {
	Answers Terms
	// Exact says that it finds no other rows.
	Exact bool
	// Search is method.Predicate's Over.
	Search func(test Test, column method.Column, dead *roaring.Bitmap) method.Search
}

// Filter implements method.Filterer for a method with that searcher.
func (k Key) Filter(by *Searcher, term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	exact := by.Exact
	if implied := firstOfRows(term, negated); implied != nil {
		term, negated, exact = implied, false, false
	}
	if _, isKey := in.Key(term.Subject); !isKey || negated && by.Answers&Negations == 0 {
		return nil
	}
	bind := k.Tester(by.Answers, term, negated, in)
	if bind == nil {
		return nil
	}
	return &method.Filter{
		Exact:      exact,
		PassesNull: MayPassNull(term),
		Bind: func(b method.Binder) ([]method.Predicate, error) {
			test, err := bind(b)
			return []method.Predicate{predicate{test, by}}, err
		},
	}
}

// MayPassNull is method.Filter's PassesNull for a comparison or its negation.
func MayPassNull(term *sql.Condition) bool {
	return term.Op == sql.Is || term.Op == sql.IsNull || term.Op == sql.In && len(term.Values) == 0
}

// Tester gives a term's Test in one execution. After an error SQLite does the work.
type Tester func(method.Binder) (Test, error)

// Tester returns nil unless the term is of a kind that is answered, and compares
// its subject with constants. The caller sees to it that the subject is the key.
func (k Key) Tester(answers Terms, term *sql.Condition, negated bool, in method.Scope) Tester {
	if !isAnswered(answers, term.Op) || !k.KnowsEquality(in.Settings()) || !hasPlainConstants(term, in) {
		return nil
	}
	if test, ok := k.truthTest(term, negated); ok {
		// SQLite reads a blob's number in the database's encoding.
		if answers&Truths == 0 || !in.Settings().UTF8 {
			return nil
		}
		return func(method.Binder) (Test, error) { return test, nil }
	}
	op, operands := term.Op, in.Constants(method.For(k.described.Affinity), term.Values...)
	knowsOrder := k.KnowsOrder(in.Settings())
	return func(b method.Binder) (Test, error) {
		values, err := operands(b)
		switch {
		case err != nil:
			return Test{}, err
		case slices.ContainsFunc(values, k.isInexactReal):
			return Test{}, errInexactReal
		case !op.IsRange():
			return k.equalityTest(op, values, negated), nil
		case values[0].Type == value.Text && !knowsOrder:
			return Test{}, errUTF16
		}
		return k.inequalityTest(op, values[0], negated), nil
	}
}

var (
	errInexactReal = errors.New("a REAL column is compared with an integer that no real equals")
	errUTF16       = errors.New("text has another order in UTF-16")
)

func isAnswered(answers Terms, op sql.Op) bool {
	if op.IsRange() {
		return answers&Inequalities != 0
	}
	return slices.Contains([]sql.Op{sql.Equal, sql.In, sql.Is, sql.IsNull, sql.Truth}, op)
}

func hasPlainConstants(term *sql.Condition, in method.Scope) bool {
	if term.Op == sql.Is && term.Values[0].Has("in") {
		return false // SQLite reads "IS (1 NOT IN ())" as IS TRUE.
	}
	return !slices.ContainsFunc(term.Values, func(e sql.Expr) bool { return !in.IsConstant(e) || e.MayCoerce() })
}

// isInexactReal finds the integers about which = and IN disagree in a REAL column.
func (k Key) isInexactReal(v value.Value) bool {
	const exact = 1 << 53
	return k.described.Affinity == value.RealAffinity && v.Type == value.Integer && (v.Int > exact || v.Int < -exact)
}

// predicate implements method.Predicate.
type predicate struct {
	test Test
	by   *Searcher
}

func (p predicate) Over(column method.Column, dead *roaring.Bitmap) method.Search {
	return p.by.Search(p.test, column, dead)
}

// And implements method.Conjoiner.
func (p predicate) And(other method.Predicate) (method.Predicate, bool) {
	q, ok := other.(predicate)
	if !ok {
		return nil, false
	}
	both, ok := p.test.And(q.test)
	return predicate{both, p.by}, ok
}
