package gin

import (
	"context"
	"encoding/binary"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/dictionary"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// NewBuilder implements method.Indexer.
func (indexer) NewBuilder() method.Builder { return &builder{rowStarts: []uint32{0}} }

type builder struct {
	terms     dictionary.Dictionary
	rowStarts []uint32
}

func (b *builder) Add(entry []byte) {
	for len(entry) > 0 {
		_, _, rest := cutTerm(entry)
		b.terms.Add(entry[:len(entry)-len(rest)])
		entry = rest
	}
	b.rowStarts = append(arrays.Grow(b.rowStarts, 1), uint32(len(b.terms.Codes)))
}

// Size counts the lists of rows too, which Build will need.
func (b *builder) Size() int {
	return b.terms.Size() + arrays.Size(b.rowStarts) + arrays.Size(b.terms.Codes)
}

// Build numbers the terms in their order.
func (b *builder) Build(ctx context.Context) (method.Column, error) {
	c := &column{rowStarts: arrays.Trim(b.rowStarts), rowTerms: make([]uint32, len(b.terms.Codes))}
	numbers := make([]uint32, b.terms.Values.Len())
	for number, code := range b.sortKeys().Order() {
		path, atom, _ := cutTerm(b.terms.Values.At(int(code)))
		if last := c.paths.Len() - 1; last < 0 || string(c.paths.At(last)) != string(path) {
			c.paths.Add(path)
			c.pathStarts = append(c.pathStarts, uint32(number))
		}
		c.atoms.Add(atom)
		numbers[code] = uint32(number)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for i, code := range b.terms.Codes {
		c.rowTerms[i] = numbers[code]
	}
	c.paths, c.atoms, c.pathStarts = c.paths.Trimmed(), c.atoms.Trimmed(), append(c.pathStarts, uint32(len(numbers)))
	c.invert()
	return c, ctx.Err()
}

// sortKeys order terms by their paths. Those of one path have the scalars first, in
// SQLite's order of values, and then the other kinds.
func (b *builder) sortKeys() *arrays.Strings {
	const afterScalars = 0xff
	var paths dictionary.Dictionary
	for code := range b.terms.Values.Len() {
		path, _, _ := cutTerm(b.terms.Values.At(code))
		paths.Add(path)
	}
	ranks := make([]uint32, paths.Values.Len())
	for rank, path := range paths.Values.Order() {
		ranks[path] = uint32(rank)
	}
	keys, key := &arrays.Strings{}, []byte(nil)
	for code, path := range paths.Codes {
		_, atom, _ := cutTerm(b.terms.Values.At(code))
		key = binary.BigEndian.AppendUint32(key[:0], ranks[path])
		if node := nodeOf(atom); node.Kind.IsContainer() {
			key = append(key, afterScalars, byte(node.Kind))
		} else {
			key = value.Binary.AppendKey(key, node.Value())
		}
		keys.Add(key)
	}
	return keys
}
