package rtree

import (
	"sort"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/sql"
)

func (x indexer) boxFilter(key int, term *sql.Condition, negated bool, in method.Scope) *method.Filter {
	bind := x.keys[key].Tester(compare.Negations|compare.Inequalities, term, negated, in)
	if bind == nil {
		return nil
	}
	return &method.Filter{
		Exact:      true,
		PassesNull: compare.MayPassNull(term),
		Bind: func(b method.Binder) ([]method.Predicate, error) {
			test, err := bind(b)
			var tests keyTests
			tests[key] = &test
			return []method.Predicate{tests}, err
		},
	}
}

// keyTests passes the rows that pass each key's test. A key may have none.
type keyTests [maxKeys]*compare.Test

// And implements method.Conjoiner, which is how the sides of a box come together.
func (tests keyTests) And(other method.Predicate) (method.Predicate, bool) {
	more, ok := other.(keyTests)
	for key, test := range more {
		switch {
		case test == nil:
		case tests[key] == nil:
			tests[key] = test
		default:
			both, joined := tests[key].And(*test)
			tests[key], ok = &both, ok && joined
		}
	}
	return tests, ok
}

// Over implements method.Predicate.
func (tests keyTests) Over(column method.Column, dead *roaring.Bitmap) method.Search {
	t := asTree(column)
	sides := make(box, 0, len(t.keys))
	for key, test := range tests {
		if test != nil {
			sides = append(sides, side{key, test.Spans(t.domains[key].Codes(), t.domains[key].At)})
		}
	}
	return t.search(sides, dead)
}

// box is the shape whose points have their codes in some spans.
type box []side

type side struct {
	key   int
	spans []compare.Span
}

// spanFrom returns the first span that ends after a code, or an empty one past all codes.
func (s *side) spanFrom(code uint32) compare.Span {
	i := 0
	if len(s.spans) > 1 {
		i = sort.Search(len(s.spans)-1, func(i int) bool { return s.spans[i].To > int(code) })
	}
	if i == len(s.spans) || s.spans[i].To <= int(code) {
		return compare.Span{From: domain.MaxCodes, To: domain.MaxCodes}
	}
	return s.spans[i]
}

func (b box) covers(low, high []uint32) cover {
	covered := all
	for i := range b {
		key := b[i].key
		switch span := b[i].spanFrom(low[key]); {
		case span.From > int(high[key]):
			return none
		case span.From > int(low[key]) || span.To <= int(high[key]):
			covered = some
		}
	}
	return covered
}

func (b box) has(point []uint32) bool {
	for i := range b {
		if code := point[b[i].key]; b[i].spanFrom(code).From > int(code) {
			return false
		}
	}
	return true
}
