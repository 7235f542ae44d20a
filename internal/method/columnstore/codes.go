package columnstore

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

const (
	blockRows  = method.BatchRows
	blockWords = blockRows / 64
)

// buffer holds the codes of a block.
type buffer = [blockRows]uint32

// codes is each row's code, in blocks of blockRows.
//
// A block stores each code less its least, in as many bits as its greatest needs,
// from the low bit of the first byte on. It is padded to a multiple of eight codes.
// Where that is much smaller, it stores one code for each run of equal ones, and then
// the end of each run as a little-endian uint16.
//
// So 7 7 9 8 has the bounds 7 and 9, and is 0 0 2 1 in two bits each: 0x60 0x00.
type codes struct {
	rows        int
	least, most []uint32 // of each block
	runs        []uint16 // how many each block has, or 0 if it stores every row
	data        []byte   // the blocks, and then padding

	starts []uint32 // of each block in data
}

const (
	// padding lets the kernels load whole vectors.
	padding = 32
	// A wider code may straddle five bytes, which a lane cannot hold. It takes all 32 bits.
	widestPacked = 25
	runEndBytes  = 2
)

// block is one block, opened.
type block struct {
	rows, runs  int
	least, most uint32
	width       int
	data        []byte // it goes on past the block
}

func widthOf(least, most uint32) int {
	if width := bits.Len32(most - least); width <= widestPacked {
		return width
	}
	return 32
}

func packedSize(count, width int) int { return (count + 7) / 8 * width }

func (c *codes) blocks() int { return len(c.least) }

func (c *codes) describe(i int) block {
	b := block{rows: min(blockRows, c.rows-i*blockRows), runs: int(c.runs[i]), least: c.least[i], most: c.most[i]}
	b.width = widthOf(b.least, b.most)
	return b
}

func (c *codes) block(i int) block {
	b := c.describe(i)
	b.data = c.data[c.starts[i]:]
	return b
}

func (b *block) size() int {
	if b.runs == 0 {
		return packedSize(b.rows, b.width)
	}
	return packedSize(b.runs, b.width) + b.runs*runEndBytes
}

func (b *block) runEnd(run int) int {
	return int(binary.LittleEndian.Uint16(b.data[packedSize(b.runs, b.width)+run*runEndBytes:]))
}

// at returns the code of one row.
func (b *block) at(offset int) uint32 {
	place := offset
	if b.runs > 0 {
		place = sort.Search(b.runs, func(run int) bool { return b.runEnd(run) > offset })
	}
	return b.least + unpackOne(b.data, place, b.width)
}

// fewRows is how many rows are quicker to fetch one by one than by unpacking their block.
const fewRows = 48

// read unpacks all rows.
func (b *block) read(into *buffer) []uint32 {
	if b.runs == 0 {
		unpack(into[:(b.rows+7)&^7], b.data, b.width, b.least)
		return into[:b.rows]
	}
	from := 0
	for run := range b.runs {
		code, to := b.least+unpackOne(b.data, run, b.width), b.runEnd(run)
		fill(into, from, to, code)
		from = to
	}
	return into[:b.rows]
}

// fill may also write past to. Eight at a time, it mispredicts far fewer branches.
func fill(into *buffer, from, to int, code uint32) {
	for ; from < to && from+8 <= blockRows; from += 8 {
		*(*[8]uint32)(into[from:]) = [8]uint32{code, code, code, code, code, code, code, code}
	}
	for ; from < to; from++ {
		into[from] = code
	}
}

// Code implements method.Values.
func (c *codes) Code(row uint32) uint32 {
	b := c.block(int(row / blockRows))
	return b.at(int(row % blockRows))
}

// Read implements method.Values.
func (c *codes) Read(batch method.Batch, into *buffer) []uint32 {
	b, count := c.block(int(batch.First/blockRows)), len(batch.Offsets)
	if count <= fewRows {
		for i, offset := range batch.Offsets {
			into[i] = b.at(int(offset))
		}
		return into[:count]
	}
	b.read(into)
	if count < b.rows {
		for i, offset := range batch.Offsets {
			into[i%blockRows] = into[offset%blockRows] // The remainders spare the checks of bounds.
		}
	}
	return into[:count]
}

func packCodes(all []uint32) codes {
	c := codes{rows: len(all)}
	for rows := range slices.Chunk(all, blockRows) {
		c.addBlock(rows)
	}
	c.data = arrays.Trim(append(c.data, make([]byte, padding)...))
	return c
}

func (c *codes) addBlock(rows []uint32) {
	least, most := slices.Min(rows), slices.Max(rows)
	b := block{rows: len(rows), runs: 1, width: widthOf(least, most)}
	for i := 1; i < len(rows); i++ {
		if rows[i] != rows[i-1] {
			b.runs++
		}
	}
	// Runs are slower to read, so they must save half.
	if 2*b.size() >= packedSize(b.rows, b.width) {
		b.runs = 0
	}
	c.least, c.most, c.runs = append(c.least, least), append(c.most, most), append(c.runs, uint16(b.runs))
	c.starts = append(c.starts, uint32(len(c.data)))
	c.data = arrays.Grow(c.data, b.size())
	if b.runs == 0 {
		c.data = appendPacked(c.data, rows, b.width, least)
		return
	}
	c.data = appendPacked(c.data, slices.Compact(slices.Clone(rows)), b.width, least)
	for end := 1; end <= len(rows); end++ {
		if end == len(rows) || rows[end] != rows[end-1] {
			c.data = binary.LittleEndian.AppendUint16(c.data, uint16(end))
		}
	}
}

func (c *codes) size() int {
	return arrays.Size(c.least) + arrays.Size(c.most) + arrays.Size(c.runs) + arrays.Size(c.starts) + len(c.data)
}

func (c *codes) write(w *arrays.Writer) {
	arrays.Put(w, []uint32{uint32(c.rows)})
	arrays.Put(w, c.least)
	arrays.Put(w, c.most)
	arrays.Put(w, c.runs)
	arrays.Put(w, c.data)
}

func (c *codes) read(r *arrays.Reader) {
	head := arrays.Get[uint32](r)
	c.least, c.most, c.runs, c.data = arrays.Get[uint32](r), arrays.Get[uint32](r), arrays.Get[uint16](r), arrays.Get[byte](r)
	if !r.Require(len(head) == 1 && head[0] < domain.MaxCodes-blockRows) {
		return
	}
	c.rows = int(head[0])
	blocks := (c.rows + blockRows - 1) / blockRows
	if !r.Require(len(c.least) == blocks && len(c.most) == blocks && len(c.runs) == blocks) {
		return
	}
	size := 0
	for i := range blocks {
		b := c.describe(i)
		c.starts = append(c.starts, uint32(size))
		size += b.size()
	}
	r.Require(len(c.data) == size+padding && c.areWellFormed())
}

// areWellFormed reports whether each block's runs cover it, and its bounds are its codes'.
func (c *codes) areWellFormed() bool {
	var unpacked buffer
	for i := range c.blocks() {
		b := c.block(i)
		if !b.runsCoverIt() {
			return false
		}
		rows := b.read(&unpacked)
		if slices.Min(rows) != b.least || slices.Max(rows) != b.most {
			return false
		}
	}
	return true
}

func (b *block) runsCoverIt() bool {
	end := 0
	for run := range b.runs {
		if b.runEnd(run) <= end {
			return false
		}
		end = b.runEnd(run)
	}
	return b.runs == 0 || end == b.rows
}
