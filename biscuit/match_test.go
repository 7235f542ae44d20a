package biscuit

import (
	"database/sql"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	_ "github.com/mattn/go-sqlite3"
	"golang.org/x/text/language"

	"github.com/biscuitsql/biscuitsql/internal/testkit/reference"
)

// oracle answers as SQLite does, or for ILIKE as package reference does.
type oracle map[Syntax]*sql.DB

func newOracle(t testing.TB) oracle {
	o := oracle{}
	for syntax, dsn := range map[Syntax]string{Like: ":memory:", Glob: ":memory:", CaseSensitiveLike: ":memory:?_cslike=1"} {
		db, err := sql.Open("sqlite3", dsn)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = db.Close() })
		o[syntax] = db
	}
	return o
}

func (o oracle) check(t *testing.T, text, pattern string, options Options) {
	t.Helper()
	var want bool
	query, args := "SELECT ? LIKE ?", []any{text, pattern}
	if options.Syntax == Glob {
		query = "SELECT ? GLOB ?"
	} else if options.Escape != "" {
		query, args = query+" ESCAPE ?", append(args, options.Escape)
	}
	if options.Syntax == ILike {
		if !utf8.ValidString(text) || !utf8.ValidString(pattern) {
			return
		}
		want = reference.ILike(text, pattern, []rune(options.Escape + "\x00")[0], options.Locale == language.Turkish)
	} else if err := o[options.Syntax].QueryRow(query, args...).Scan(&want); err != nil {
		t.Fatal(err)
	}
	p := compile(t, pattern, options)
	if got := p.Match([]byte(text)); got != want {
		t.Fatalf("%q against %q %+v: got %v, want %v", text, pattern, options, got, want)
	}
	if got := build(t, [][]byte{append([]byte{}, text...)}).accepts(p, 0); got != want {
		t.Fatalf("stored %q against %q %+v: got %v, want %v", text, pattern, options, got, want)
	}
}

func TestMatchAgreesWithOracle(t *testing.T) {
	o, rng := newOracle(t), rand.New(rand.NewPCG(1, 1))
	for i := range 40_000 {
		alphabet := alphabets[rng.IntN(len(alphabets))]
		pattern, options := randomPattern(rng, alphabet, Syntax(i%4))
		o.check(t, randomText(rng, alphabet, 6), pattern, options)
	}
}

func FuzzPattern(f *testing.F) {
	f.Add("café", "caf_", uint8(Like), false)
	f.Add("a]", "?[]x]", uint8(Glob), false)
	f.Add("a_b", `%a\_b`, uint8(CaseSensitiveLike), true)
	f.Add("Straße", "stras%", uint8(ILike), false)
	o := newOracle(f)
	f.Fuzz(func(t *testing.T, text, pattern string, syntax uint8, escape bool) {
		options := Options{Syntax: Syntax(syntax % 4)}
		if escape && options.Syntax != Glob {
			options.Escape = `\`
		}
		if len(pattern) > 1000 || options.Syntax == ILike && strings.Count(pattern, "%") > 4 {
			t.Skip("too much for the oracle")
		}
		o.check(t, text, pattern, options)
	})
}

func TestILike(t *testing.T) {
	for _, c := range []struct {
		text, pattern string
		locale        language.Tag
		want          bool
	}{
		{"Straße", "STRASSE", language.Und, true},
		{"Straße", "stra_e", language.Und, true},
		{"Straße", "stras%", language.Und, true},
		{"Straße", "stra__e", language.Und, false},
		{"Тест", "тест", language.Und, true},
		{"İnşaat", "_nşaat", language.Und, true},
		{"İnşaat", "inş%", language.Und, true},
		{"abc", "a％", language.Und, false},
		{"café", "CAFE", language.Und, false},
		{"\u13a0", "\uab70", language.Und, true},
		{"ISPARTA", "ısparta", language.Und, false},
		{"ISPARTA", "ısparta", language.Turkish, true},
		{"ISPARTA", "isparta", language.Turkish, false},
	} {
		p := compile(t, c.pattern, Options{Syntax: ILike, Locale: c.locale})
		if got := p.Match([]byte(c.text)); got != c.want {
			t.Errorf("%q ILIKE %q in %v = %v", c.text, c.pattern, c.locale, got)
		}
	}
}

func TestCompileNamesTheFault(t *testing.T) {
	for want, options := range map[string]Options{
		"single character": {Escape: "xx"},
		"takes no escape":  {Syntax: Glob, Escape: `\`},
		"unknown syntax":   {Syntax: 9},
	} {
		if _, err := Compile("a", options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", options, err, want)
		}
	}
}

func TestKernelsAgreeWithPortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20_000 {
		part := compile(t, "a"+randomText(rng, []string{"a", "a", "b", "_", "_"}, 20), Options{}).probes.parts[0]
		text := []byte(randomText(rng, []string{"a", "A", "b", "a"}, 100) + strings.Repeat("a", part.width+textPadding))
		starts := len(text) - part.width - textPadding + 1
		if got, want := find(text, starts, part.probes), findPortable(text, starts, part.probes); got != want {
			t.Fatalf("find(%q, %v) = %d, want %d", text, part.probes, got, want)
		}
	}
	for n := range 40 {
		checkBitKernels(t, rng, n)
		var got, want, other [41]uint64
		for i := range got {
			got[i], other[i] = rng.Uint64(), rng.Uint64()
		}
		want = got
		and(got[:n], other[:n])
		if andPortable(want[:n], other[:n]); got != want {
			t.Fatalf("and differs over %d words", n)
		}
	}
}

func checkBitKernels(t *testing.T, rng *rand.Rand, n int) {
	words := make([]uint64, n+1)
	for i := range words {
		words[i] = []uint64{0, 0, ^uint64(0), rng.Uint64(), 1 << rng.IntN(64)}[rng.IntN(1+n%5)]
	}
	got, want := make([]uint16, 64*len(words)+4), make([]uint16, 64*len(words))
	got, want = got[:members(got, words, 128)], want[:membersPortable(want, words, 128)]
	if !slices.Equal(got, want) {
		t.Fatalf("members(%x) = %v, want %v", words, got, want)
	}
	got = got[:0]
	for v := 0; v < 64*len(words); v += 1 + rng.IntN(9) {
		got = append(got, uint16(v))
	}
	want = slices.Clone(got)
	if got, want = got[:keep(got, words)], want[:keepPortable(want, words)]; !slices.Equal(got, want) {
		t.Fatalf("keep(%x) = %v, want %v", words, got, want)
	}
}
