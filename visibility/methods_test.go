package visibility_test

import (
	"context"
	"errors"
	"hash/fnv"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/bitmap"
)

// Two methods exist only here. Each counts its work in the tally that its option names.
func init() {
	options := []method.Option{{Name: "tally", Check: func(string) error { return nil }}}
	method.Register(
		&method.Method{Name: "counted", Options: options, New: newCounted},
		&method.Method{Name: "digest", Options: options, New: newDigest},
	)
}

// tally is the work done for one index, in rows.
type tally struct {
	name                           string
	added, loaded, merged, refined atomic.Int64
	// gate, if set, holds up Refine until it is closed.
	gate atomic.Pointer[chan struct{}]
}

var tallies sync.Map

func newTally(t *testing.T, index string) *tally {
	counts := &tally{name: t.Name() + " " + index}
	tallies.Store(counts.name, counts)
	return counts
}

func tallyOf(d method.Definition) *tally {
	found, _ := tallies.Load(d.Options["tally"])
	counts, _ := found.(*tally)
	return counts
}

// with returns the clause that has an index count its work here.
func (c *tally) with() string { return " WITH (tally = '" + c.name + "')" }

// counted is a bitmap index.
type counted struct {
	method.Indexer
	method.Filterer
	*tally
}

func newCounted(d method.Definition) (method.Indexer, error) {
	indexer, err := bitmap.Method.New(d)
	filterer, _ := indexer.(method.Filterer)
	return counted{indexer, filterer, tallyOf(d)}, err
}

func (x counted) NewBuilder() method.Builder { return countedBuilder{x.Indexer.NewBuilder(), x.tally} }

func (x counted) Load(data []byte) (method.Column, error) {
	column, err := x.Indexer.Load(data)
	if err == nil {
		x.loaded.Add(int64(column.Len()))
	}
	return column, err
}

type countedBuilder struct {
	method.Builder
	*tally
}

func (b countedBuilder) Add(entry []byte) {
	b.added.Add(1)
	b.Builder.Add(entry)
}

// digest keeps no values, merges its own columns, and pretends to be slow to build.
// It answers no term, so biscuit_check is what loads and tests it.
type digest struct {
	method.Indexer
	*tally
}

// worthRefining is the least number of rows in a rough column.
const worthRefining = 100

func newDigest(d method.Definition) (method.Indexer, error) {
	indexer, err := bitmap.Method.New(d)
	return digest{indexer, tallyOf(d)}, err
}

func (x digest) NewBuilder() method.Builder { return countedBuilder{&digests{}, x.tally} }

func (x digest) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	c := &digests{hashes: arrays.Get[uint64](r), refined: arrays.Get[byte](r)}
	x.loaded.Add(int64(c.Len()))
	return c, r.Close()
}

func (x digest) Merge(_ context.Context, sources []method.Column, rows []method.Origin) (method.Column, error) {
	merged := &digests{}
	for _, origin := range rows {
		merged.hashes = append(merged.hashes, asDigests(sources[origin.Source]).hashes[origin.Row])
	}
	x.merged.Add(int64(len(rows)))
	return merged, nil
}

func (digest) IsRough(c method.Column) bool {
	return c.Len() >= worthRefining && asDigests(c).refined == nil
}

func (x digest) Refine(ctx context.Context, rough method.Column, work method.Work) (method.Column, error) {
	if gate := x.gate.Load(); gate != nil {
		select {
		case <-*gate:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	if work.Room < rough.Size() {
		return nil, method.ErrNoRoom
	}
	for range rough.Len() {
		work.Advance(1)
	}
	x.refined.Add(int64(rough.Len()))
	return &digests{hashes: slices.Clone(asDigests(rough).hashes), refined: []byte{1}}, ctx.Err()
}

// digests is both the builder and the column.
type digests struct {
	hashes  []uint64
	refined []byte
}

func asDigests(c method.Column) *digests {
	d, _ := c.(*digests)
	return d
}

func hashOf(entry []byte) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(entry) // A hash takes any bytes.
	return hash.Sum64()
}

func (d *digests) Add(entry []byte)                             { d.hashes = append(d.hashes, hashOf(entry)) }
func (d *digests) Build(context.Context) (method.Column, error) { return d, nil }
func (d *digests) Len() int                                     { return len(d.hashes) }
func (d *digests) Size() int                                    { return arrays.Size(d.hashes) }
func (d *digests) Holds(row uint32, entry []byte) bool          { return d.hashes[row] == hashOf(entry) }
func (*digests) Check() string                                  { return "" }
func (*digests) Entry(uint32) []byte                            { panic(errors.New("a Verifier was asked for an entry")) }

func (d *digests) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.Put(w, d.hashes)
	arrays.Put(w, d.refined)
	return w.Written, w.Err
}
