package biscuit

import (
	"context"
	"errors"
	"math"
	"runtime"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

var errTooLarge = errors.New("biscuit: one index holds at most 1 GiB of distinct text and 2^31 rows")

// nullText stands for NULL. No other value has a NUL byte.
var nullText = []byte{0}

func isNull(text []byte) bool { return len(text) == 1 && text[0] == 0 }

// Builder gathers the rows of an Index, which are numbered from zero in the
// order of adding. The zero value is ready to use.
type Builder struct {
	dictionary dictionary.Dictionary
	withNUL    nulRows
	allText    int64
	full       bool
}

// Add appends a row with a copy of text.
func (b *Builder) Add(text []byte) {
	value := untilNUL(text)
	if len(value) < len(text) {
		b.keepWhole(text)
	}
	b.add(value)
}

// AddNull appends a row that matches no pattern, negated or not.
func (b *Builder) AddNull() { b.add(nullText) }

func (b *Builder) add(text []byte) {
	d := &b.dictionary
	if b.full = b.full || len(text) > offsetMask-len(d.Values.Data) || len(d.Codes) == math.MaxInt32; !b.full {
		d.Add(text)
		b.allText += int64(len(text))
	}
}

// Size returns the bytes that the Builder holds.
func (b *Builder) Size() int { return b.dictionary.Size() + b.withNUL.size() }

// Build indexes the rows on all processors, and empties the Builder.
func (b *Builder) Build(ctx context.Context) (*Index, error) {
	if b.full {
		*b = Builder{}
		return nil, errTooLarge
	}
	ix := b.layOut()
	*b = Builder{}
	filers := make([]filer, min(runtime.GOMAXPROCS(0), len(ix.blocks)))
	err := parallel.Do(ctx, len(filers), len(ix.blocks), func(worker, i int) {
		filers[worker].build(ix, &ix.blocks[i])
	})
	for i := 0; err == nil && i < len(ix.blocks); i++ {
		if ix.needsSignatures(&ix.blocks[i]) {
			err = ix.sign(ctx, &ix.blocks[i])
		}
	}
	if err != nil {
		return nil, err
	}
	ix.gather()
	return ix, nil
}

// gather moves the arrays that a search jumps about in into one allocation, so
// that they have huge pages, as those of a loaded index do.
func (ix *Index) gather() {
	maps := []*[]uint32{&ix.offsets, &ix.starts, &ix.rows}
	bytes := arrays.Size(ix.offsets) + arrays.Size(ix.starts) + arrays.Size(ix.rows)
	for i := range ix.blocks {
		bytes += ix.blocks[i].memory() - ix.blocks[i].signatures.memory()
	}
	if bytes < 2*arrays.HugePage {
		return
	}
	const arraysPerBlock = 4
	arena := arrays.NewArena(len(maps)+arraysPerBlock*len(ix.blocks), bytes)
	for _, a := range maps {
		arrays.Move(arena, a)
	}
	for i := range ix.blocks {
		b := &ix.blocks[i]
		arrays.Move(arena, &b.table)
		arrays.Move(arena, &b.triples)
		arrays.Move(arena, &b.arrays)
		arrays.Move(arena, &b.bitmaps)
	}
}

// layOut indexes distinct values, unless so few repeat that the maps between
// values and rows would cost more than they save.
func (b *Builder) layOut() *Index {
	d := &b.dictionary
	ix := &Index{format: formatVersion, withNUL: b.withNUL.trimmed()}
	values, size := d.Values.Len(), len(d.Values.Data)
	valueAt := d.Values.At
	if rows := len(d.Codes); values >= rows-rows/8 && b.allText <= min(offsetMask, int64(size+size/4)) {
		values, size = rows, int(b.allText)
		valueAt = func(row int) []byte { return d.Values.At(int(d.Codes[row])) }
	} else {
		ix.starts, ix.rows = dictionary.Invert(d.Codes, values)
	}
	ix.text = arrays.Make[byte](size + textPadding)
	ix.offsets = make([]uint32, values+1)
	end := 0
	for v := range values {
		text := valueAt(v)
		end += copy(ix.text[end:], text)
		ix.offsets[v+1] = uint32(classOf(text))<<offsetBits | uint32(end)
	}
	if ix.rows != nil {
		ix.packCodes(d.Codes)
	}
	ix.divide()
	return ix
}

func (ix *Index) divide() {
	ix.measureText()
	ix.findDebuts()
	for first := 0; first < ix.values(); first += blockSize {
		ix.blocks = append(ix.blocks, block{first: first, size: min(blockSize, ix.values()-first), unpacked: ix.format == unsignedFormat})
	}
}
