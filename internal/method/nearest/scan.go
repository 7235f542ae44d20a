package nearest

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// batch is rows whose records are in one table.
type batch struct {
	table       *codes.Table
	rows, nodes [codes.BatchSize]uint32
	count       int
}

// scan yields every one of the rows that has a record and may lie within *limit, which
// yield may lower.
func (c *column) scan(ctx context.Context, q *codes.Query, rows *roaring.Bitmap, limit *float64, yield func(row uint32, bounds codes.Bounds)) error {
	var buffer [4 * codes.BatchSize]uint32
	batches, indexed := [2]batch{{table: c.loose}}, c.indexed()
	if c.structure != nil {
		batches[1].table = c.structure.Points()
	}
	iterator := rows.ManyIterator()
	for n := iterator.NextMany(buffer[:]); n > 0 && ctx.Err() == nil; n = iterator.NextMany(buffer[:]) {
		for _, row := range buffer[:n] {
			b, node := &batches[1], c.places[row]
			if node >= oddPlace {
				continue
			}
			if node >= indexed {
				b, node = &batches[0], node-indexed
			}
			b.rows[b.count], b.nodes[b.count] = row, node
			b.count++
			if b.count == codes.BatchSize {
				b.flush(q, limit, yield)
			}
		}
	}
	batches[0].flush(q, limit, yield)
	batches[1].flush(q, limit, yield)
	return ctx.Err()
}

func (b *batch) flush(q *codes.Query, limit *float64, yield func(uint32, codes.Bounds)) {
	if b.count == 0 {
		return
	}
	nodes, cutoff := b.nodes[:b.count], q.Cutoff(b.table, *limit)
	for i, score := range q.Scores(b.table, nodes) {
		if score > cutoff {
			continue
		}
		if bounds := q.Certain(b.table, nodes, i); bounds.Low <= *limit {
			yield(b.rows[i], bounds)
		}
	}
	b.count = 0
}
