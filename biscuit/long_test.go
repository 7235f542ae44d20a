package biscuit

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

var longPatterns = flag.Int("long-patterns", 120, "how many patterns to try on each shape of long values")

var manyLetters = strings.Split("abcdefghijklmnopqrstuvwxyzABC .", "")

// randomDocuments are of many letters, so that signatures narrow, with runs of
// another alphabet, so that the chunks of one value differ in class.
func randomDocuments(rng *rand.Rand, alphabet []string, n, longest int) [][]byte {
	alphabet = slices.DeleteFunc(slices.Clone(alphabet), func(c string) bool { return c == "\x00" })
	rows := make([][]byte, n)
	for i := range rows {
		if i%10 == 9 { // a NULL
			continue
		}
		rows[i] = []byte{}
		for size := rng.IntN(longest); len(rows[i]) < size; {
			rows[i] = append(rows[i], randomText(rng, manyLetters, rng.IntN(400))+randomText(rng, alphabet, rng.IntN(40))...)
		}
	}
	return rows
}

func TestLongValuesAgreeWithScan(t *testing.T) {
	giant := []string{"\xc3" + strings.Repeat("\xa9", 150), strings.Repeat("\x80", 7), "a", "b", "c", "d", "e", "f", "😀"}
	shapes := []struct{ rows, longest, copies int }{{6, 20_000, 1}, {60, 1200, 1}, {40, 1500, 2}}
	for a, alphabet := range append(alphabets[:len(alphabets):len(alphabets)], giant) {
		for _, shape := range shapes {
			rng := rand.New(rand.NewPCG(uint64(a), uint64(shape.rows)))
			rows := slices.Repeat(randomDocuments(rng, alphabet, shape.rows, shape.longest), shape.copies)
			ix := reload(t, build(t, rows))
			if !ix.blocks[0].signatures.exist() {
				t.Fatalf("%+v has no signatures", shape)
			}
			for i := range *longPatterns {
				pattern, options := cutPattern(rng, rows, Syntax(i%4))
				if i%5 == 0 {
					pattern, options = randomPattern(rng, alphabet, Syntax(i%4))
				}
				p := compile(t, pattern, options)
				if rng.IntN(4) == 0 {
					p = p.Not()
				}
				if err := checkIndex(t, rng, ix, rows, roaring.BitmapOf(uint32(rng.IntN(4*len(rows)))), p); err != nil {
					t.Fatalf("%+v, pattern %q %+v, negated %v: %v", shape, pattern, options, p.negated, err)
				}
			}
		}
	}
}

func TestMatchesAcrossEveryJoint(t *testing.T) {
	alphabet := "abcdefghijklmnopqrstuvwxyz0123456789"
	for _, c := range []struct {
		needle, pattern string
		syntax          Syntax
	}{
		{"needle", "%NEEDLE%", Like},
		{"needle", "%ne%ed%le%", Like},
		{"néédlé", "%n__dl_%", Like},
		{"needle", "*n[a-f][^x]dle*", Glob},
		{alphabet, "%" + alphabet + "%", Like},
		{strings.Repeat("😀", 70) + "end", "%" + strings.Repeat("_", 69) + "😀end%", Like},
		{"Straße", "%STRAS%SE%", ILike},
		{strings.Repeat("\u212a", 12) + "x", "%kkkkkkkkkkkkx%", ILike},
		{"x\xc3" + strings.Repeat("\xa9", 700) + alphabet, "%x_" + alphabet + "%", Like},
	} {
		var rows [][]byte
		for before := range 2 * chunkSize { // Each row fills whole chunks, so the needle moves a byte a row.
			row := strings.Repeat("-", before) + c.needle
			rows = append(rows, []byte(row+strings.Repeat("-", 8*chunkSize-len(row))))
		}
		ix := build(t, rows)
		n, err := ix.Count(t.Context(), compile(t, c.pattern, Options{Syntax: c.syntax}))
		if n != len(rows) || err != nil || !ix.blocks[0].signatures.exist() {
			t.Errorf("%q matches %d of %d: %v", c.pattern, n, len(rows), err)
		}
	}
}

// The values fill several tasks and groups, and a second block.
func TestManyLongValuesAgreeWithScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	rows := randomRows(rng, manyLetters, blockSize+2000, 60)
	for i, document := range randomDocuments(rng, []string{"é"}, 600, 40_000) {
		rows[i*len(rows)/600] = document
	}
	ix := reload(t, build(t, rows))
	if len(ix.blocks) != 2 || !ix.blocks[1].signatures.exist() || len(ix.text) < 2*groupBytes {
		t.Fatalf("%d bytes in %d blocks", len(ix.text), len(ix.blocks))
	}
	for _, pattern := range []string{"%abc%", "%abcd%", "%a_bcd%", "%éab%xyz%"} {
		if err := checkIndex(t, rng, ix, rows, roaring.BitmapOf(0), compile(t, pattern, Options{})); err != nil {
			t.Errorf("%q: %v", pattern, err)
		}
	}
}

// bytesRead searches the values before end, and returns the matches and their cost.
func bytesRead(t *testing.T, ix *Index, pattern string, syntax Syntax, end int) (matches, read int) {
	s := newSearcher(t.Context(), ix, compile(t, pattern, Options{Syntax: syntax}))
	defer s.release()
	s.search(&ix.blocks[0], span{0, end})
	return s.count(), s.bytesRead
}

func TestLongValuesAreReadOnlyWhereTheyMayMatch(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	rows := make([][]byte, 100)
	for i := range rows {
		for len(rows[i]) < 20_000 {
			rows[i] = append(rows[i], randomText(rng, manyLetters, 2000)+" common "...)
		}
	}
	rows[50] = append(rows[50], "a needle in the Straße."...)
	ix := build(t, rows)
	for _, c := range []struct {
		pattern              string
		syntax               Syntax
		end, matches, chunks int
	}{
		{"%needle%", Like, 100, 1, 5},
		{"%nee_le i_ the%", Like, 100, 1, 5},
		{"%common%needle%", Like, 100, 1, 10},
		{"%STRASSE%", ILike, 100, 1, 5},
		{"*[mn]eedle*", Glob, 100, 1, 10},
		{"%common%", Like, 100, 100, 300},
		{"%common%", Like, 1, 1, 2},
	} {
		matches, read := bytesRead(t, ix, c.pattern, c.syntax, c.end)
		if matches != c.matches || read == 0 || read > c.chunks*chunkSize {
			t.Errorf("%+v: %d matches, %d chunks read", c, matches, read/chunkSize)
		}
	}
	if size := len(bytes.Join(rows, nil)); ix.TextSize() != size || ix.Size() > 2*size {
		t.Errorf("%d bytes of text are counted as %d, and take %d", size, ix.TextSize(), ix.Size())
	}
	for pattern, want := range map[string][2]int{"%ab%": {0, 25_000}, "%needle%": {1, 20_000}, "%e_a%": {1 << 20, 3 << 20}} {
		if n := ix.EstimateBytes(compile(t, pattern, Options{})); n < want[0] || n > want[1] {
			t.Errorf("EstimateBytes(%q) = %d, want within %v", pattern, n, want)
		}
	}
}

var hugeValue = flag.Int("huge-value", 10<<20, "the bytes in the largest value")

func TestHugeValue(t *testing.T) {
	rows := [][]byte{[]byte("small"), []byte("Größe " + strings.Repeat("hay ", *hugeValue/4) + "needle.")}
	ix := build(t, rows)
	if ix.Size() > 2*len(rows[1]) {
		t.Errorf("%d bytes take %d", len(rows[1]), ix.Size())
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, pattern := range []string{"%NEEDLE%", "%grösse%hay%n_edle%.", strings.Repeat("%hay", 200) + "%needle%"} {
		matches, read := bytesRead(t, ix, pattern, ILike, 2)
		if matches != 1 || read > (2+strings.Count(pattern, "%"))*2*chunkSize {
			t.Errorf("%.30q: %d matches, %d bytes read", pattern, matches, read)
		}
	}
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
		t.Errorf("the searches allocated %d bytes", allocated)
	}
}
