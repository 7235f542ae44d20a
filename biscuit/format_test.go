package biscuit

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/text/cases"
)

func store(t testing.TB, ix *Index) []byte {
	var stored bytes.Buffer
	if _, err := ix.WriteTo(&stored); err != nil {
		t.Fatal(err)
	}
	return stored.Bytes()
}

func reload(t *testing.T, ix *Index) *Index {
	loaded, err := Load(store(t, ix))
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// The samples hold random text of casedLetters: short values that repeat, short
// ones that do not, and long ones.
func TestFormat1Loads(t *testing.T) {
	for _, name := range []string{"repeated", "distinct", "long"} {
		data, err := os.ReadFile("testdata/format1-" + name + ".bin")
		if err != nil {
			t.Fatal(err)
		}
		if binary.NativeEndian.Uint32(data[8:]) != 1 || !bytes.Contains(data[:40], []byte(cases.UnicodeVersion)) {
			t.Skip("the samples are of another byte order or Unicode version")
		}
		ix, err := Load(data)
		if err != nil {
			t.Fatal(name, err)
		}
		// A checkpoint keeps a loaded segment's checksum, so its bytes must not change.
		if !bytes.Equal(store(t, ix), data) {
			t.Errorf("%s is not written as it was read", name)
		}
		rows := make([][]byte, ix.Len())
		for row := range rows {
			rows[row], _ = ix.Text(uint32(row))
		}
		rng := rand.New(rand.NewPCG(9, 9))
		for i := range 400 {
			pattern, options := cutPattern(rng, rows, Syntax(i%4))
			if err := checkIndex(t, rng, ix, rows, roaring.New(), compile(t, pattern, options)); err != nil {
				t.Fatalf("%s, pattern %q %+v: %v", name, pattern, options, err)
			}
		}
	}
}

func TestLaterFormatIsRefused(t *testing.T) {
	data := store(t, build(t, [][]byte{[]byte("a")}))
	binary.NativeEndian.PutUint32(data[8:], formatVersion+1)
	if _, err := Load(data); !errors.Is(err, errOtherFormat) {
		t.Errorf("got %v", err)
	}
}

// storedSamples are of each layout.
func storedSamples(t testing.TB) (samples [][]byte) {
	for _, shape := range []struct{ rows, longest int }{{60, 2}, {60, 9}, {40, 1200}, {3, 20_000}} {
		ix := build(t, randomRows(rand.New(rand.NewPCG(8, 8)), plainLetters, shape.rows, shape.longest))
		if signed := ix.blocks[0].signatures.exist(); signed != (shape.longest > longValue) {
			t.Fatalf("%+v has signatures: %v", shape, signed)
		}
		samples = append(samples, store(t, ix.Without(roaring.BitmapOf(3))))
	}
	return samples
}

// checkLoad requires that whatever loads can be searched.
func checkLoad(t *testing.T, data []byte) {
	ix, err := Load(data)
	if err != nil {
		return
	}
	target := newTarget(t, "abcab", measures[int(crc32.ChecksumIEEE(data)>>1)%len(measures)])
	if _, err := ix.Nearest(t.Context(), target, nil, 3); err != nil {
		t.Fatal(err)
	}
	patterns := []*Pattern{target.Within(1), compile(t, "a[bc]+a|^cc", Options{Syntax: Regexp})}
	for _, pattern := range []string{"%", "a%", "%ab%", "%abc%", "%a_b%", "_a%b", "%abcab", "a%abcabcabcab%cc%b"} {
		patterns = append(patterns, compile(t, pattern, Options{}))
	}
	for _, p := range patterns {
		ix.Estimate(p)
		ix.EstimateBytes(p)
		_, countErr := ix.Count(t.Context(), p.Not())
		rows, err := ix.Search(t.Context(), p)
		if err != nil || countErr != nil || !rows.IsEmpty() && int(rows.Maximum()) >= ix.Len() {
			t.Fatalf("%+v: rows %v of %d: %v, %v", p, rows, ix.Len(), err, countErr)
		}
	}
}

func TestDamagedDataIsRefusedOrSearchable(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for _, sample := range storedSamples(t) {
		for range 1500 {
			data := bytes.Clone(sample)
			for range 1 + rng.IntN(4) {
				data[rng.IntN(len(data))] = byte(rng.Uint32() >> rng.IntN(32))
			}
			checkLoad(t, data)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, sample := range storedSamples(f) {
		f.Add(sample)
	}
	f.Fuzz(checkLoad)
}
