package method

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"
)

// Splitter is a Ranker that tells ties apart from what comes before them, so that
// the next term of ORDER BY can choose among just the ties.
type Splitter interface {
	// Split is Best in two parts for each segment: the rows that come before the kth
	// of all segments, and those that tie with it. With no kth, all come before.
	Split(ctx context.Context, segments []Segment, k int) (ahead, tied []*roaring.Bitmap, err error)
}

// BestOf implements Ranker for a Splitter.
func BestOf(ctx context.Context, s Splitter, segments []Segment, k int) ([]*roaring.Bitmap, error) {
	best, tied, err := s.Split(ctx, segments, k)
	for i := range best {
		best[i].Or(tied[i])
	}
	return best, err
}
