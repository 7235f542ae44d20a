package biscuit

import (
	"context"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
)

// Count returns the number of rows that match.
func (ix *Index) Count(ctx context.Context, p *Pattern) (int, error) {
	if ix.seesPastNUL(p) {
		return ix.countRows(ctx, p)
	}
	deleted := 0
	if ix.tombstones != nil {
		if int(ix.tombstones.GetCardinality()) > ix.Len()/1024 {
			return ix.countRows(ctx, p)
		}
		deleted = ix.countDeleted(ctx, p)
	}
	if rows, ok := ix.countFromTables(p); ok {
		return rows - deleted, ctx.Err()
	}
	var total atomic.Int64
	err := ix.eachBlock(ctx, p, 0, ix.values(), func(s *searcher) { total.Add(int64(s.weight())) })
	if err != nil {
		return 0, err
	}
	return int(total.Load()) - deleted, nil
}

func (ix *Index) countDeleted(ctx context.Context, p *Pattern) (deleted int) {
	s := newSearcher(ctx, ix, p)
	defer s.release()
	for row := range roaring.Values(ix.tombstones) {
		if int64(row) < int64(ix.Len()) && s.accepts(ix.valueOf(row)) {
			deleted++
		}
	}
	return deleted
}

func (ix *Index) countRows(ctx context.Context, p *Pattern) (int, error) {
	rows, err := ix.Search(ctx, p)
	if err != nil {
		return 0, err
	}
	return int(rows.GetCardinality()), nil
}

// countFromTables reads no list, if one is the answer and the tables have its count.
func (ix *Index) countFromTables(p *Pattern) (rows int, ok bool) {
	if !p.isOneList() {
		return 0, false
	}
	foreseeTables(ix.blocks, &p.plan)
	for i := range ix.blocks {
		b := &ix.blocks[i]
		n, ok := b.countFromTable(ix, p)
		if !ok {
			return 0, false
		}
		rows += n
	}
	return rows, true
}

func (b *block) countFromTable(ix *Index, p *Pattern) (rows int, ok bool) {
	if b.table == nil {
		return ix.countSmall(b, p)
	}
	answer := b.slot(p.plan.keys[0])
	switch {
	case answer.values() == 0 || b.slot(p.plan.doubtful).values() == 0:
		rows = answer.rows()
	case p.syntax == Like && answer.key().kind() == pairKey && !b.unpacked:
		rows = answer.rows() - answer.folded()
	default:
		return 0, false
	}
	if p.negated {
		rows = b.slot(notNull).rows() - rows
	}
	return rows, true
}

// countSmall tests each value of a block that has no lists, unless they are long.
func (ix *Index) countSmall(b *block, p *Pattern) (rows int, ok bool) {
	if b.signatures.exist() {
		return 0, false
	}
	for v := b.first; v < b.first+b.size; v++ {
		rows += oneIf(ix.accepts(p, v)) * ix.rowCount(v)
	}
	return rows, true
}
