package rowset

import (
	"context"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// Blame returns the key of one of the set's rows that gives an error with that message.
func (s *Set) Blame(ctx context.Context, column *catalog.Column, blamer method.Blamer, message string) (heap.Key, bool) {
	for i, part := range s.parts {
		rows, err := s.all(ctx, i)
		if err != nil {
			break
		}
		if slot, found := blamer.Blame(method.Segment{Column: part.Column(column), Rows: rows}, message); found {
			return part.Key(slot), true
		}
	}
	return heap.Key{}, false
}
