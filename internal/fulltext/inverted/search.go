package inverted

import (
	"cmp"
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
)

// Span is the rows From <= row < To.
type Span struct{ From, To uint32 }

// Search is a query over one index. It knows nothing of dead rows. It keeps the lists
// that it has had to compute, since scoring needs those that matching did.
type Search struct {
	index *Index
	query *query.Query
	terms []termSet // of each word
	// These are of all rows, and nil until they are needed.
	words, phrases []*list
}

// termSet is the terms that a word matches: a range, and some outside it.
type termSet struct {
	from, to int
	others   []int
}

func (t termSet) len() int { return t.to - t.from + len(t.others) }

func (t termSet) at(i int) int {
	if i < len(t.others) {
		return t.others[i]
	}
	return t.from + i - len(t.others)
}

// Search looks a query's words up. Only one goroutine may use the result at a time.
func (x *Index) Search(q *query.Query) *Search {
	s := &Search{x, q, make([]termSet, len(q.Words)), make([]*list, len(q.Words)), make([]*list, len(q.Phrases))}
	for i, word := range q.Words {
		set := &s.terms[i]
		if word.Prefix != "" {
			set.from, set.to = x.withPrefix(word.Prefix)
		}
		for _, text := range word.Terms {
			if term, found := x.find(text); found && (term < set.from || term >= set.to) {
				set.others = append(set.others, term)
			}
		}
	}
	return s
}

// All returns the span of every row.
func (s *Search) All() Span { return Span{0, uint32(s.index.Len())} }

// postings guesses the total length of a word's lists.
func (s *Search) postings(word int) (n int) {
	const bytesPerPosting = 4
	x, set := s.index, s.terms[word]
	for _, term := range set.others {
		n += x.list(term).len()
	}
	if first, end := x.firsts[set.from], x.firsts[set.to]; first < end {
		n += int(x.blocks.starts[end-1]-x.blocks.starts[first])/bytesPerPosting + x.list(set.to-1).len()
	}
	return n
}

// share guesses the share of rows that have a phrase. Words that people search for
// together go together, so it takes the rarest, and a half for each other.
func (s *Search) share(phrase int) float64 {
	share := 1.0
	for _, place := range s.query.Phrases[phrase] {
		share = min(share, float64(s.postings(place.Word))/float64(max(1, s.index.Len())))
	}
	return share / float64(len(s.query.Phrases[phrase]))
}

// Estimate guesses the number of rows that match.
func (s *Search) Estimate() int {
	total := 0.0
	for _, group := range s.query.Groups {
		share := 1.0
		for _, phrase := range group.Wanted {
			share = min(share, s.share(phrase))
		}
		share /= float64(max(1, len(group.Wanted)))
		for _, phrase := range group.Unwanted {
			share *= 1 - s.share(phrase)
		}
		total += share
	}
	return int(min(1, total)*float64(s.index.Len()) + 0.5)
}

// Postings guesses how many the search reads.
func (s *Search) Postings() (n int) {
	for word := range s.terms {
		n += s.postings(word)
	}
	return n
}

// Present is like Rows, for those that are not NULL.
func (s *Search) Present(in Span, among *roaring.Bitmap) *roaring.Bitmap {
	return within(s.index.rowsOfBits(s.index.present, in), among)
}

// Rows returns those that match. Among, unless it is nil, has the only ones of interest,
// and is not changed.
func (s *Search) Rows(ctx context.Context, in Span, among *roaring.Bitmap) (*roaring.Bitmap, error) {
	all := roaring.New()
	for i, group := range s.query.Groups {
		rows, err := s.rowsOfGroup(ctx, group, in, among)
		switch {
		case err != nil:
			return nil, err
		case i == 0:
			all = rows
		default:
			all.Or(rows)
		}
	}
	return all, nil
}

func (s *Search) rowsOfGroup(ctx context.Context, group query.Group, in Span, among *roaring.Bitmap) (rows *roaring.Bitmap, err error) {
	if len(group.Wanted) == 0 {
		rows = s.Present(in, among)
	}
	rarestFirst := slices.Clone(group.Wanted)
	slices.SortFunc(rarestFirst, func(a, b int) int { return cmp.Or(cmp.Compare(s.share(a), s.share(b)), a-b) })
	for _, phrase := range slices.Compact(rarestFirst) {
		rows, err = s.rowsOfPhrase(ctx, phrase, in, cmp.Or(rows, among))
		if err != nil || rows.IsEmpty() {
			return rows, err
		}
	}
	for _, phrase := range group.Unwanted {
		unwanted, err := s.rowsOfPhrase(ctx, phrase, in, rows)
		if err != nil {
			return nil, err
		}
		rows.AndNot(unwanted)
	}
	return rows, nil
}

func (s *Search) rowsOfPhrase(ctx context.Context, phrase int, in Span, among *roaring.Bitmap) (*roaring.Bitmap, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	places := s.query.Phrases[phrase]
	if set := s.terms[places[0].Word]; len(places) == 1 && set.len() > 1 && s.phrases[phrase] == nil {
		return within(s.index.rowsOfTerms(set, in), among), nil // This needs no positions.
	}
	l, err := s.phraseList(ctx, phrase, in)
	if err != nil {
		return nil, err
	}
	return s.index.rowsOfList(l, in, among), nil
}
