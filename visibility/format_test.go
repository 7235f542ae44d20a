package visibility

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/method/pattern"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

func sampleManifest(t testing.TB) []byte {
	m := manifest{version: Version{identity: 7, history: newHistory(heap.Position{Seq: 3, Token: -5})}}
	m.segments = []storedSegment{{id: 1, size: 80, checksum: 9}, {id: 2, size: partSize + 8, dead: roaring.BitmapOf(1, 5, 70_000)}}
	data, err := m.encode()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestManifestNoticesAnyFlippedBit(t *testing.T) {
	for bit := range 8 * len(sampleManifest(t)) {
		data := sampleManifest(t)
		data[bit/8] ^= 1 << (bit % 8)
		if _, err := decodeManifest(data); err == nil {
			t.Fatalf("bit %d went unnoticed", bit)
		}
	}
}

// FuzzManifest supplies the checksum, so as to reach what lies behind it.
func FuzzManifest(f *testing.F) {
	sample := sampleManifest(f)
	f.Add(sample[:len(sample)-crc32.Size])
	f.Fuzz(func(t *testing.T, body []byte) {
		m, err := decodeManifest(binary.LittleEndian.AppendUint32(bytes.Clone(body), crc32.Checksum(body, castagnoli)))
		if err != nil {
			return
		}
		data, err := m.encode()
		if err != nil {
			t.Fatal(err)
		}
		again, err := decodeManifest(data)
		if err != nil || again.version.history.last() != m.version.history.last() || len(again.segments) != len(m.segments) {
			t.Fatalf("%+v came back as %+v, %v", m, again, err)
		}
		for i, s := range m.segments {
			if s.dead != nil && (!s.dead.Equals(again.segments[i].dead) || !s.dead.Contains(s.dead.Maximum())) {
				t.Fatalf("segment %d has unsound tombstones", i)
			}
		}
	})
}

var sampleMethods = []method.Indexer{sampleIndexer(pattern.Method), sampleIndexer(bitmap.Method)}

func sampleIndexer(m *method.Method) method.Indexer {
	indexer, _ := m.New(method.Definition{Keys: []method.Key{{Collation: "binary"}}}) // Every method takes such a key.
	return indexer
}

func sampleSegment(t testing.TB, rows int, key func(i int) heap.Key) []byte {
	keys := make([]catalog.Key, 1)
	w := writer{columns: []*catalog.Column{{Indexer: sampleMethods[0], Keys: keys}, {Indexer: sampleMethods[1], Keys: keys}}, room: 1 << 30}
	entries := newEntries(w.columns)
	for i := range rows {
		w.add(key(i), entries.of([]value.Value{value.String(fmt.Sprint("é", i*i%401)), value.Int(int64(i % 3))}))
	}
	if err := w.seal(t.Context()); err != nil {
		t.Fatal(err)
	}
	return bytes.Join(w.parts[0].encode(), nil)
}

// FuzzSegment requires that whatever is accepted can be searched, and that each
// slot is found by its key, on which catching up and merging rely.
func FuzzSegment(f *testing.F) {
	for _, rows := range []int{4, 600} {
		f.Add(sampleSegment(f, rows, func(i int) heap.Key { return heap.Key{Rowid: int64(i)} }), false)
		f.Add(sampleSegment(f, rows, func(i int) heap.Key { return heap.Key{Rowid: int64(i*i - 9)} }), false)
		f.Add(sampleSegment(f, rows, func(i int) heap.Key { return heap.Key{Encoded: string(value.Append(nil, value.Int(int64(-i))))} }), true)
	}
	f.Fuzz(func(t *testing.T, data []byte, withoutRowid bool) {
		s, err := decodeSegment(data, storedSegment{id: 1}, sampleMethods, withoutRowid)
		if err != nil {
			return
		}
		for slot := range uint32(s.Len()) {
			if found, ok := s.find(s.key(slot)); !ok || found != slot {
				t.Fatalf("the key of slot %d leads to %d, %v", slot, found, ok)
			}
			for _, column := range s.Columns {
				column.Entry(slot)
			}
		}
		for _, column := range s.Columns {
			column.Check() // Only the checksum vouches for the answers, but no search may panic.
		}
	})
}

func TestSegmentWithUnsoundKeysIsRejected(t *testing.T) {
	for name, keys := range map[string][]heap.Key{
		"descending rowids": {{Rowid: 5}, {Rowid: 3}},
		"repeated rowid":    {{Rowid: 5}, {Rowid: 5}},
		"repeated key":      {{Encoded: "a"}, {Encoded: "a"}},
	} {
		data := sampleSegment(t, len(keys), func(i int) heap.Key { return keys[i] })
		if _, err := decodeSegment(data, storedSegment{id: 1}, sampleMethods, keys[0].Encoded != ""); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
