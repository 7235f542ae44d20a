package rtree

import (
	"context"
	"math/rand/v2"

	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

type builder struct {
	keys    []compare.Key
	columns []domain.Builder
}

// NewBuilder implements method.Indexer.
func (x indexer) NewBuilder() method.Builder {
	b := &builder{keys: x.keys}
	for _, key := range x.keys {
		b.columns = append(b.columns, domain.Builder{Collation: key.Collation})
	}
	return b
}

func (b *builder) Add(entry []byte) {
	for key := range b.columns {
		v, rest := value.Decode(entry)
		if v.Type == value.Null {
			b.columns[key].Add(nil)
		} else {
			b.columns[key].Add(entry[:len(entry)-len(rest)])
		}
		entry = rest
	}
}

func (b *builder) Size() (size int) {
	for key := range b.columns {
		size += b.columns[key].Size()
	}
	return size
}

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	p := packer{tree: tree{keys: b.keys}, Rand: rand.New(rand.NewPCG(1, 2))}
	for key := range b.columns {
		values, codes := b.columns[key].Number()
		p.addKey(values, codes)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	p.pack(ctx, rootOf(p.Len()))
	return newTree(b.keys, p.domains, p.points, p.rows), ctx.Err()
}

// packer puts the points in the tree's order.
type packer struct {
	tree
	*rand.Rand // for pivots, so that no order of rows is slow
}

func (p *packer) addKey(values domain.Domain, codes []uint32) {
	if p.domains == nil {
		p.points, p.rows = make([]uint32, len(codes)*len(p.keys)), make([]uint32, len(codes))
	}
	for row, code := range codes {
		p.point(row)[len(p.domains)], p.rows[row] = code, uint32(row)
	}
	p.domains = append(p.domains, values)
}

// pack halves each node at the median of its widest key.
func (p *packer) pack(ctx context.Context, n node) {
	if n.isLeaf() || ctx.Err() != nil {
		return
	}
	first, second := n.children()
	p.partition(n, second.from, p.widestKey(n))
	p.pack(ctx, first)
	p.pack(ctx, second)
}

// widestKey returns the key of whose codes a sample of the node covers the greatest share.
func (p *packer) widestKey(n node) (widest int) {
	const sampleSize = 64
	var low, high [maxKeys]uint32
	p.measure(n, 1+n.len()/sampleSize, low[:len(p.keys)], high[:len(p.keys)])
	share := func(key int) float64 { return float64(high[key]-low[key]) / float64(p.domains[key].Codes()) }
	for key := range p.keys {
		if share(key) > share(widest) {
			widest = key
		}
	}
	return widest
}

// partition is Hoare's selection: it leaves no code before the middle place that is
// greater than one from there on.
func (p *packer) partition(n node, middle, key int) {
	code := func(place int) uint32 { return p.points[place*len(p.keys)+key] }
	for first, last := n.from, n.to-1; first < last; {
		pivot, i, j := code(first+p.IntN(last-first+1)), first, last
		for i <= j {
			switch {
			case code(i) < pivot:
				i++
			case code(j) > pivot:
				j--
			default:
				p.swap(i, j)
				i, j = i+1, j-1
			}
		}
		if j < middle {
			first = i
		}
		if middle < i {
			last = j
		}
	}
}

func (p *packer) swap(i, j int) {
	a, b := p.point(i), p.point(j)
	for key := range a {
		a[key], b[key] = b[key], a[key]
	}
	p.rows[i], p.rows[j] = p.rows[j], p.rows[i]
}
