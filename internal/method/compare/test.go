package compare

import (
	"cmp"
	"regexp"
	"sort"
	"strconv"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Side says where a Cut lies.
type Side uint8

// A cut lies just before its value and all that equal it, just after them, or past
// every value.
const (
	Before Side = iota
	After
	End
)

// Cut is a place between values, in SQLite's order. NULL comes first there.
type Cut struct {
	Value value.Value
	Side  Side
}

var (
	start     = Cut{Side: Before}
	afterNull = Cut{Side: After}
	end       = Cut{Side: End}
)

// Range is the values between two cuts.
type Range struct{ From, To Cut }

// Test is the values for which a term is true.
type Test struct {
	Collation value.Collation
	// Ranges ascend and do not overlap.
	Ranges []Range
	// strings passes more text and blobs. It is set only for Truths, and only Spans
	// takes it into account.
	strings truth
}

type truth uint8

const (
	noStrings truth = iota
	trueStrings
	falseStrings
)

// isBelow reports whether a value comes before a cut.
func (t Test) isBelow(v value.Value, cut Cut) bool {
	return cut.Side == End || cut.Side.follows(t.Collation.Compare(v, cut.Value))
}

// follows takes the comparison of some value with the cut's.
func (s Side) follows(order int) bool { return s == End || order < 0 || order == 0 && s == After }

func (t Test) compareCuts(a, b Cut) int {
	if a.Side == End || b.Side == End {
		return cmp.Compare(a.Side, b.Side)
	}
	return cmp.Or(t.Collation.Compare(a.Value, b.Value), cmp.Compare(a.Side, b.Side))
}

// others returns the test that passes what t's ranges do not.
func (t Test) others() Test {
	others, from := Test{Collation: t.Collation}, start
	for _, r := range t.Ranges {
		others.add(from, r.From)
		from = r.To
	}
	others.add(from, end)
	return others
}

func (t *Test) add(from, to Cut) {
	if t.compareCuts(from, to) < 0 {
		t.Ranges = append(t.Ranges, Range{from, to})
	}
}

// And returns the test that passes what both do, unless one is a test of truth.
func (t Test) And(other Test) (both Test, ok bool) {
	both.Collation = t.Collation
	for a, b := t.Ranges, other.Ranges; len(a) > 0 && len(b) > 0; {
		if t.compareCuts(a[0].To, b[0].To) > 0 {
			a, b = b, a
		}
		from := a[0].From
		if t.compareCuts(from, b[0].From) < 0 {
			from = b[0].From
		}
		both.add(from, a[0].To)
		a = a[1:]
	}
	return both, t.strings == noStrings && other.strings == noStrings
}

// Span is the places From <= i < To of a list.
type Span struct{ From, To int }

// Spans returns where the passing values are in a sorted list of n. They ascend,
// and none is empty or touches the next.
func (t Test) Spans(n int, at func(i int) value.Value) (spans []Span) {
	place := func(cut Cut, from, to int) int {
		return from + sort.Search(to-from, func(i int) bool { return !t.isBelow(at(from+i), cut) })
	}
	for _, r := range t.Ranges {
		// Most ranges are narrow, and the values near their start are in the cache by then.
		const near = 512
		from, bound := place(r.From, 0, n), n
		if from+near < n && !t.isBelow(at(from+near), r.To) {
			bound = from + near
		}
		spans = appendSpan(spans, from, place(r.To, from, bound))
	}
	if t.strings == noStrings {
		return spans
	}
	for i := place(Cut{value.String(""), Before}, 0, n); i < n; i++ {
		if isTrue(at(i).Bytes) == (t.strings == trueStrings) {
			spans = appendSpan(spans, i, i+1)
		}
	}
	return spans
}

func appendSpan(spans []Span, from, to int) []Span {
	switch last := len(spans) - 1; {
	case from >= to:
	case last >= 0 && spans[last].To == from:
		spans[last].To = to
	default:
		spans = append(spans, Span{from, to})
	}
	return spans
}

var leadingNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[ \t-\r]*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`)
})

// isTrue follows SQLite, which reads a string as the number that it starts with.
func isTrue(text []byte) bool {
	number := leadingNumber().FindSubmatch(text)
	if number == nil {
		return false
	}
	f, _ := strconv.ParseFloat(string(number[1]), 64) // Out of range gives infinity.
	return f != 0
}
