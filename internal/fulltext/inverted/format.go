package inverted

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
)

// An index is stored as the arrays that WriteTo lists, and is searched in place. The
// first has magic, whose last digit counts changes to the layout, and the second has the
// language's version.
const magic uint32 = 0xf7e5_0001

// WriteTo implements io.WriterTo.
func (x *Index) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.Put(w, []uint32{magic})
	arrays.Put(w, []byte(x.version))
	arrays.Put(w, x.lengths)
	arrays.Put(w, x.digests)
	arrays.PutStrings(w, x.terms)
	arrays.Put(w, x.firsts)
	arrays.Put(w, x.blocks.lasts)
	arrays.Put(w, x.blocks.starts)
	arrays.Put(w, x.blocks.floors)
	arrays.Put(w, x.blocks.data)
	arrays.Put(w, x.common)
	arrays.Put(w, x.dense)
	return w.Written, w.Err
}

// Load opens what WriteTo wrote, which may be damaged. It fails if the text was analyzed
// by another version of its language.
func Load(data []byte, version string) (*Index, error) {
	r := arrays.NewReader(data)
	r.Require(slices.Equal(arrays.Get[uint32](r), []uint32{magic}))
	x := &Index{
		version: string(arrays.Get[byte](r)),
		lengths: arrays.Get[uint32](r),
		digests: arrays.Get[uint64](r),
		terms:   arrays.GetStrings(r),
		firsts:  arrays.Get[uint32](r),
		blocks:  blocks{arrays.Get[uint32](r), arrays.Get[uint32](r), arrays.Get[floor](r), arrays.Get[byte](r)},
		common:  arrays.Get[uint32](r),
		dense:   arrays.Get[uint64](r),
	}
	if r.Close() != nil || len(x.digests) != x.Len() {
		return nil, arrays.ErrMalformed
	}
	if x.version != version {
		return nil, fmt.Errorf("the text was analyzed by %q, and is now by %q", x.version, version)
	}
	x.summarize()
	if !x.isSafe() {
		return nil, arrays.ErrMalformed
	}
	return x, nil
}

// isSafe reports whether a search or a merge stays within the arrays, and ends.
func (x *Index) isSafe() bool {
	n := len(x.blocks.lasts)
	isShaped := len(x.blocks.starts) == n && len(x.blocks.floors) == n && len(x.firsts) == x.terms.Len()+1 &&
		arrays.Below(x.firsts, n+1) && slices.IsSorted(x.firsts) && slices.IsSorted(x.blocks.starts)
	if !isShaped || !x.isDenseSafe() {
		return false
	}
	for term := range x.terms.Len() {
		if term > 0 && bytes.Compare(x.terms.At(term-1), x.terms.At(term)) >= 0 {
			return false
		}
		c := cursor{list: x.list(term)}
		for block := c.list.first; block < c.list.end; block++ {
			if !x.isBlockSafe(&c, block) {
				return false
			}
		}
	}
	return true
}

func (x *Index) isDenseSafe() bool {
	if len(x.dense) != len(x.common)*len(x.present) {
		return false
	}
	for i, bits := range x.dense {
		if bits&^x.present[i%len(x.present)] != 0 {
			return false
		}
	}
	return true
}

func (x *Index) isBlockSafe(c *cursor, block int) bool {
	b := &x.blocks
	start, end := uint64(b.starts[block]), uint64(max(0, len(b.data)-padding))
	if block+1 < len(b.starts) {
		end = min(end, uint64(b.starts[block+1]))
	}
	if start+headerBytes > end || int64(b.lasts[block]) >= int64(x.Len()) {
		return false
	}
	header, room := b.data[start:], 8*(end-start-headerBytes)
	rows, rowAndEndBits := uint64(header[0])+1, uint64(header[1])+uint64(header[2])
	if max(header[1], header[2], header[3]) > 32 || rows*rowAndEndBits > room {
		return false
	}
	c.open(block)
	positions, ok := c.checkRows()
	return ok && rows*rowAndEndBits+positions*uint64(c.positionBits) <= room
}

// checkRows reports whether a block's rows ascend to its last, and each has as many
// positions as can differ. It returns their total.
func (c *cursor) checkRows() (positions uint64, ok bool) {
	least := uint64(c.base)
	for i := range c.n {
		row := uint64(c.base) + uint64(i) + uint64(c.number(i*c.rowBits, c.rowBits))
		end := uint64(i) + 1 + uint64(c.number(c.n*c.rowBits+i*c.endBits, c.endBits))
		if row < least || end <= positions || end-positions > 1<<c.positionBits {
			return 0, false
		}
		least, positions = row+1, end
	}
	return positions, least == uint64(c.last)+1
}
