package gin

import (
	"cmp"
	"slices"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/method/compare"
)

// span is a run of terms, by their numbers.
type span = compare.Span

// spans ascend, and none is empty or touches the next.
type spans []span

// with appends a span that starts no sooner than the last one does.
func (s spans) with(next span) spans {
	switch last := len(s) - 1; {
	case next.From >= next.To:
	case last >= 0 && s[last].To >= next.From:
		s[last].To = max(s[last].To, next.To)
	default:
		s = append(s, next)
	}
	return s
}

func (s spans) or(other spans) (either spans) {
	all := slices.Concat(s, other)
	slices.SortFunc(all, func(a, b span) int { return cmp.Compare(a.From, b.From) })
	for _, next := range all {
		either = either.with(next)
	}
	return either
}

func (s spans) and(other spans) (both spans) {
	for len(s) > 0 && len(other) > 0 {
		if s[0].To > other[0].To {
			s, other = other, s
		}
		both = both.with(span{From: max(s[0].From, other[0].From), To: s[0].To})
		s = s[1:]
	}
	return both
}

func (s spans) has(term int) bool {
	if len(s) == 1 {
		return s[0].From <= term && term < s[0].To
	}
	i := sort.Search(len(s), func(i int) bool { return s[i].To > term })
	return i < len(s) && s[i].From <= term
}

func (s spans) count() (terms int) {
	for _, run := range s {
		terms += run.To - run.From
	}
	return terms
}

// each is an iterator over the terms.
func (s spans) each(yield func(term int) bool) {
	for _, run := range s {
		for term := run.From; term < run.To; term++ {
			if !yield(term) {
				return
			}
		}
	}
}

// at returns the nth term.
func (s spans) at(n int) int {
	for ; n >= s[0].To-s[0].From; s = s[1:] {
		n -= s[0].To - s[0].From
	}
	return s[0].From + n
}
