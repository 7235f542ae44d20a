package visibility

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"strings"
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
	m := manifest{identity: 7, position: heap.Position{Seq: 3, Token: -5}}
	m.segments = []storedSegment{
		{keys: extent{id: 1, size: 80, checksum: 9}},
		{keys: extent{id: 2, size: 8}, columns: []storedColumn{{11, extent{id: 3, size: partSize + 8}}}, dead: roaring.BitmapOf(1, 5, 70_000)},
	}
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
		if err != nil || again.position != m.position || len(again.segments) != len(m.segments) {
			t.Fatalf("%+v came back as %+v, %v", m, again, err)
		}
		for i, s := range m.segments {
			if s.dead != nil && (!s.dead.Equals(again.segments[i].dead) || !s.dead.Contains(s.dead.Maximum())) {
				t.Fatalf("segment %d has unsound tombstones", i)
			}
		}
	})
}

func sampleKeys(rows int, key func(i int) heap.Key) (*keys, []byte) {
	k := &keys{}
	for i := range rows {
		k.add(key(i))
	}
	k.seal()
	var blob bytes.Buffer
	_, _ = k.WriteTo(&blob) // A buffer takes any bytes.
	return k, blob.Bytes()
}

var keyShapes = map[string]func(i int) heap.Key{
	"dense":     func(i int) heap.Key { return heap.Key{Rowid: int64(i)} },
	"scattered": func(i int) heap.Key { return heap.Key{Rowid: int64(i*i - 9)} },
	"runs":      func(i int) heap.Key { return heap.Key{Rowid: int64(i + i/100*3 - 150)} },
	"far runs":  func(i int) heap.Key { return heap.Key{Rowid: int64(i/300-1)*math.MaxInt64 + int64(i)} },
	"encoded":   func(i int) heap.Key { return heap.Key{Encoded: string(value.Append(nil, value.Int(int64(-i))))} },
}

func TestKeysFindJustTheirOwnRows(t *testing.T) {
	const rows = 600
	for name, shape := range keyShapes {
		_, blob := sampleKeys(rows, shape)
		k, err := decodeKeys(blob, name == "encoded")
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		slots := map[heap.Key]uint32{}
		for slot := range uint32(rows) {
			slots[shape(int(slot))] = slot
		}
		for key, slot := range slots {
			if k.Key(slot) != key {
				t.Fatalf("%s: slot %d has %v, want %v", name, slot, k.Key(slot), key)
			}
			for _, near := range []int64{-1, 0, 1} {
				probe := heap.Key{Rowid: key.Rowid + near}
				if key.Encoded != "" {
					probe = heap.Key{Encoded: key.Encoded + strings.Repeat("x", int(near+1))}
				}
				want, exists := slots[probe]
				if got, found := k.find(probe); found != exists || found && got != want {
					t.Fatalf("%s: %v leads to %d, %v", name, probe, got, found)
				}
			}
		}
	}
}

func TestRowidsWithFewGapsTakeLittleMemory(t *testing.T) {
	const rows = 100_000
	for shape, most := range map[string]int{"dense": 0, "runs": rows / 8} {
		if k, _ := sampleKeys(rows, keyShapes[shape]); k.size() > most {
			t.Errorf("%s: %d bytes, want at most %d", shape, k.size(), most)
		}
	}
}

// FuzzKeys requires that each slot of whatever is accepted is found by its key, on
// which catching up and merging rely.
func FuzzKeys(f *testing.F) {
	for name, shape := range keyShapes {
		for _, rows := range []int{4, 600} {
			_, blob := sampleKeys(rows, shape)
			f.Add(blob, name == "encoded")
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, withoutRowid bool) {
		k, err := decodeKeys(data, withoutRowid)
		if err != nil {
			return
		}
		for slot := range uint32(k.Len()) {
			if found, ok := k.find(k.Key(slot)); !ok || found != slot {
				t.Fatalf("the key of slot %d leads to %d, %v", slot, found, ok)
			}
		}
	})
}

func TestUnsoundKeysAreRejected(t *testing.T) {
	for name, keys := range map[string][]heap.Key{
		"descending rowids": {{Rowid: 5}, {Rowid: 3}},
		"repeated rowid":    {{Rowid: 5}, {Rowid: 5}},
		"repeated key":      {{Encoded: "a"}, {Encoded: "a"}},
	} {
		_, blob := sampleKeys(len(keys), func(i int) heap.Key { return keys[i] })
		if _, err := decodeKeys(blob, keys[0].Encoded != ""); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func sampleColumn(m *method.Method) *catalog.Column {
	indexer, _ := m.New(method.Definition{Keys: []method.Key{{Collation: "binary"}}}) // Both methods take such a key.
	return &catalog.Column{ID: 1, Indexer: indexer, Keys: make([]catalog.Key, 1)}
}

// FuzzColumn requires that whatever is accepted can be merged and searched.
func FuzzColumn(f *testing.F) {
	columns := map[bool]*catalog.Column{false: sampleColumn(pattern.Method), true: sampleColumn(bitmap.Method)}
	for isBitmap, c := range columns {
		for _, rows := range []int{4, 600} {
			builder := c.Indexer.NewBuilder()
			for i := range rows {
				builder.Add(c.Indexer.Entry(nil, []value.Value{value.String(fmt.Sprint("é", i*i%401))}))
			}
			built, err := builder.Build(f.Context())
			if err != nil {
				f.Fatal(err)
			}
			var blob bytes.Buffer
			_, _ = built.WriteTo(&blob) // A buffer takes any bytes.
			f.Add(blob.Bytes(), rows, isBitmap)
		}
	}
	f.Fuzz(func(_ *testing.T, data []byte, rows int, isBitmap bool) {
		c, err := decodeColumn(data, extent{id: 1}, columns[isBitmap], rows)
		if err != nil {
			return
		}
		for slot := range uint32(rows) {
			c.data.Entry(slot)
		}
		c.data.Check() // Only the checksum vouches for the answers, but no search may panic.
	})
}
