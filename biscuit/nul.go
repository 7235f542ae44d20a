package biscuit

import (
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// nulRows has the whole text of the rows that have a NUL byte. Their values end
// there, as LIKE and GLOB want. A rule sees all of a text, so it tests these rows
// one by one, whatever their values say.
type nulRows struct {
	rows  []uint32 // in order
	texts arrays.Strings
}

// keepWhole keeps the text of the row that is about to be added.
func (b *Builder) keepWhole(text []byte) {
	n := &b.withNUL
	b.full = b.full || len(text) > offsetMask-len(n.texts.Data)
	if !b.full {
		n.rows = append(n.rows, uint32(len(b.dictionary.Codes)))
		n.texts.Add(text)
	}
}

// find returns the place of a row, or of the next one.
func (n *nulRows) find(row uint32) (int, bool) { return slices.BinarySearch(n.rows, row) }

func (n *nulRows) size() int { return arrays.Size(n.rows) + n.texts.Size() }

func (n *nulRows) trimmed() nulRows { return nulRows{arrays.Trim(n.rows), n.texts.Trimmed()} }

func (n *nulRows) write(w *arrays.Writer) {
	arrays.Put(w, n.rows)
	arrays.PutStrings(w, n.texts)
}

func (n *nulRows) load(r *arrays.Reader, rows int) {
	n.rows, n.texts = arrays.Get[uint32](r), arrays.GetStrings(r)
	r.Require(len(n.rows) == n.texts.Len() && slices.IsSorted(n.rows) && arrays.Below(n.rows, rows))
}

// WholeText is like Text, but does not end at a NUL byte.
func (ix *Index) WholeText(row uint32) (text []byte, ok bool) {
	if i, found := ix.withNUL.find(row); found {
		return slices.Clip(ix.withNUL.texts.At(i)), true
	}
	return ix.Text(row)
}

// seesPastNUL reports whether some rows' values cannot answer p.
func (ix *Index) seesPastNUL(p *Pattern) bool { return p.rule != nil && len(ix.withNUL.rows) > 0 }

// amend corrects matches on the rows from <= row < to that have a NUL, and are
// among the given rows unless that is nil.
func (ix *Index) amend(ctx context.Context, p *Pattern, matches, among *roaring.Bitmap, from, to int) (*roaring.Bitmap, error) {
	if !ix.seesPastNUL(p) {
		return ix.bury(matches), nil
	}
	first, _ := ix.withNUL.find(uint32(from))
	end, _ := ix.withNUL.find(uint32(to))
	for i := first; i < end; i++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		switch row := ix.withNUL.rows[i]; {
		case among != nil && !among.Contains(row):
		case p.Match(ix.withNUL.texts.At(i)):
			matches.Add(row)
		default:
			matches.Remove(row)
		}
	}
	return ix.bury(matches), nil
}
