package fulltext

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/inverted"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Scores implements method.Scorer.
func (x indexer) Scores(function string, args []sql.Expr, in method.Scope) bool {
	return function == sql.TextRankFunction && x.serves(function, args, in)
}

// Scoring implements method.Scorer.
func (x indexer) Scoring(ctx context.Context, corpus method.Corpus, b method.Binder) method.Scoring {
	var scores recent[method.Score]
	return func(args []value.Value) (method.Score, error) {
		if len(scores.made) == maxRecent {
			b = nil // The query varies by row, so the execution must not keep each search.
		}
		return scores.get(args, func() (method.Score, error) {
			s, err := x.bind(b, args)
			if s == nil {
				return nil, err
			}
			return newScore(ctx, s, corpus)
		})
	}
}

type score struct{ *inverted.Scorer }

func newScore(ctx context.Context, s *search, corpus method.Corpus) (method.Score, error) {
	parts := make([]inverted.Part, len(corpus.Columns))
	for i, c := range corpus.Columns {
		parts[i] = inverted.Part{Search: s.of(c), Dead: corpus.Dead[i]}
	}
	scorer, err := inverted.NewScorer(ctx, s.query, parts, corpus.Rows)
	if err != nil {
		return nil, err
	}
	return score{scorer}, nil
}

// OfValue gives NULL the score of an empty text, so that a sum over columns survives it.
func (s score) OfValue(key value.Value) float64 { return s.OfText(key.Bytes) }

func (score) Highest(addends []method.Addend) method.Ranker {
	sum := make(inverted.Sum, len(addends))
	for i, addend := range addends {
		ours, _ := addend.Score.(score)
		sum[i] = inverted.Addend{Weight: addend.Weight, Scorer: ours.Scorer}
	}
	return ranker{sum}
}

type ranker struct{ sum inverted.Sum }

// Measure implements method.Measurer.
func (r ranker) Measure(segment int, _ method.Column, row uint32) float64 {
	return r.sum.OfRow(segment, row)
}

// Split implements method.Splitter.
func (r ranker) Split(ctx context.Context, segments []method.Segment, k int) (ahead, tied []*roaring.Bitmap, err error) {
	rows := make([]*roaring.Bitmap, len(segments))
	for i, segment := range segments {
		rows[i] = segment.Rows
	}
	return r.sum.Split(ctx, rows, k)
}

func (r ranker) Best(ctx context.Context, segments []method.Segment, k int) ([]*roaring.Bitmap, error) {
	return method.BestOf(ctx, r, segments, k)
}
