package inverted

import (
	"context"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/query"
)

// The constants of BM25, as FTS5 has them.
const (
	k1 = 1.2
	b  = 0.75
	// leastIDF is that of a phrase that half of the rows have, or more.
	leastIDF = 1e-6
)

// penalty restates BM25: a phrase adds idf × (k1+1) / (1 + penalty) to a row's score.
//
// Blocks store their least penalty at their own index's average length. At another
// average no penalty falls by more than the ratio of the two, so the bounds stay true,
// and nearly tight, as other rows come and go.
func penalty(count, length uint32, average float64) float64 {
	return (k1*(1-b) + k1*b*float64(length)/average) / float64(count)
}

// Part is a search of one of the indexes that make up a table.
type Part struct {
	*Search
	Dead *roaring.Bitmap // nil for none
}

// Scorer gives a query's BM25 by the statistics of the live rows of some parts. A row's
// score is the sum over the groups that it matches, so it is 0 if it does not match.
type Scorer struct {
	query   *query.Query
	idf     []float64 // of each phrase
	average float64
	parts   []scoredPart

	counts  []uint32
	matcher *query.Matcher
}

type scoredPart struct {
	index   *Index
	cursors []cursor // of each phrase
	last    uint32   // the row that they were last moved to
}

// NewScorer takes the number of live rows, which counts those that are NULL.
func NewScorer(ctx context.Context, q *query.Query, parts []Part, rows int) (*Scorer, error) {
	s := &Scorer{query: q, idf: make([]float64, len(q.Phrases)), counts: make([]uint32, len(q.Phrases))}
	var words uint64
	hits := make([]int, len(q.Phrases))
	for _, part := range parts {
		words += part.index.liveWords(part.Dead)
		cursors := make([]cursor, len(q.Phrases))
		for phrase := range q.Phrases {
			l, err := part.phraseList(ctx, phrase, part.All())
			if err != nil {
				return nil, err
			}
			cursors[phrase] = l.cursor()
			hits[phrase] += part.liveRows(l)
		}
		s.parts = append(s.parts, scoredPart{index: part.index, cursors: cursors})
	}
	s.average = average(words, rows)
	for phrase, n := range hits {
		s.idf[phrase] = leastIDF
		if idf := math.Log((float64(rows-n) + 0.5) / (float64(n) + 0.5)); idf > 0 {
			s.idf[phrase] = idf
		}
	}
	return s, nil
}

func (p Part) liveRows(l list) int {
	if p.Dead == nil || l.len() == 0 {
		return l.len()
	}
	return l.len() - int(p.index.rowsOfList(l, p.All(), p.Dead).GetCardinality())
}

// OfText scores a text, which need not be a row's.
func (s *Scorer) OfText(text []byte) float64 {
	if s.matcher == nil {
		s.matcher = query.NewMatcher(s.query)
	}
	return s.score(s.matcher.Count(text))
}

// OfRow gives just what OfText does for the row's text. It is quickest for rows that ascend.
func (s *Scorer) OfRow(part int, row uint32) float64 {
	p := &s.parts[part]
	for phrase := range p.cursors {
		c := &p.cursors[phrase]
		if row < p.last {
			c.open(c.list.first)
		}
		s.counts[phrase] = 0
		if c.seek(row) == row {
			s.counts[phrase] = c.count()
		}
	}
	p.last = row
	return s.score(s.counts, p.index.lengths[row])
}

// score rounds each product, so that no processor fuses it with the sum.
func (s *Scorer) score(counts []uint32, length uint32) (score float64) {
	damping := float64(k1 * (1 - b + b*float64(length)/s.average))
	for _, group := range s.query.Groups {
		if !group.Matches(counts) {
			continue
		}
		for _, phrase := range group.Wanted {
			count := float64(counts[phrase])
			score += float64(s.idf[phrase] * (count * (k1 + 1) / (count + damping)))
		}
	}
	return score
}
