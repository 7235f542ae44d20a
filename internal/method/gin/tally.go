package gin

import (
	"context"
	"errors"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Unnest implements method.Unnester.
func (indexer) Unnest(subquery sql.Expr, in method.Scope) *method.Elements {
	w, ok := parseWalk(subquery)
	if !ok || w.selected() != valueFacet && w.selected() != atomFacet && w.results[0].Expr.Text() != "1" {
		return nil
	}
	n, exact := w.nodes(in)
	if !exact {
		return nil
	}
	return &method.Elements{Bind: func(b method.Binder) (method.Tallier, error) {
		s, err := n.bind(b)
		return tallier{s, w.selected()}, err
	}}
}

type tallier struct {
	selection
	of facet // or "" if only the number of elements is wanted
}

var (
	errDoubtful = errors.New("some values need a recheck")
	// A group shows its first value, so which of 1 and 1.0 comes first would matter.
	errNotPlain = errors.New("some elements are arrays, objects or whole reals")
)

// Tally implements method.Tallier.
func (t tallier) Tally(ctx context.Context, segment method.Segment, yield func(value.Value, int)) error {
	c, _ := segment.Column.(*column)
	chosen := t.choose(c)
	if opaque := c.opaqueRows(nil); len(chosen.unsure) > 0 || opaque != nil && opaque.Intersects(segment.Rows) {
		return errDoubtful
	}
	if len(chosen.spans) == 0 {
		return nil
	}
	terms := span{From: chosen.spans[0].From, To: chosen.spans[len(chosen.spans)-1].To}
	counts, err := t.count(ctx, c, terms, segment.Rows)
	if err != nil {
		return err
	}
	total := 0
	for i, count := range counts {
		if count == 0 || !chosen.has(terms.From+i) {
			continue
		}
		node := c.node(terms.From + i)
		switch v := node.Value(); {
		case t.of == "":
			total += int(count)
		case node.Kind.IsContainer() && t.of == valueFacet, value.Binary.Canonical(nil, v).Type != v.Type:
			return errNotPlain
		default:
			yield(v, int(count))
		}
	}
	if total > 0 {
		yield(value.Int(1), total)
	}
	return nil
}

// count returns how often some rows have each term of a span.
func (t tallier) count(ctx context.Context, c *column, terms span, rows *roaring.Bitmap) ([]int32, error) {
	first := terms.From
	counts, step := make([]int32, terms.To-first), int32(1)
	if int(rows.GetCardinality()) > c.Len()/2 && !hasIndex(t.path) {
		// It is less work to take the other rows from the totals.
		for i := range counts {
			counts[i] = int32(c.occurrences(span{From: first + i, To: first + i + 1}))
		}
		rows, step = roaring.Flip(rows, 0, uint64(c.Len())), -1
	}
	err := t.eachRow(ctx, c, rows, func(own []uint32) {
		for _, term := range own {
			if i := uint(term) - uint(first); i < uint(len(counts)) {
				counts[i] += step
			}
		}
	})
	return counts, err
}

// eachRow visits the terms that the walk may meet in each row.
func (t tallier) eachRow(ctx context.Context, c *column, rows *roaring.Bitmap, visit func(terms []uint32)) error {
	var d jsondoc.Document
	batch, byPlace := make([]uint32, min(checkEvery, rows.GetCardinality())), hasIndex(t.path)
	for each := rows.ManyIterator(); ctx.Err() == nil; {
		n := each.NextMany(batch)
		if n == 0 {
			break
		}
		for _, row := range batch[:n] {
			terms := c.termsOf(row)
			if byPlace {
				d = c.document(row, d)
				terms = t.within(d, terms)
			}
			visit(terms)
		}
	}
	return ctx.Err()
}
