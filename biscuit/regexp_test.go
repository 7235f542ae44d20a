package biscuit

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"
	"unicode"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

var ruleRounds = flag.Int("rule-rounds", 1, "multiplies the number of random regular expressions and targets")

func someDead(rng *rand.Rand, rows int) *roaring.Bitmap {
	dead := roaring.New()
	for range []int{0, 0, 1, rows / 4}[rng.IntN(4)] {
		dead.AddInt(rng.IntN(rows + 1))
	}
	return dead
}

// Package regex holds Match against Go's regexp, and this the index against Match.
func TestRegexpsAgreeWithScan(t *testing.T) {
	shapes := []struct{ rows, longest, patterns int }{{0, 1, 2}, {20, 5, 30}, {1500, 3, 50}, {1500, 20, 100}, {60, 3000, 10}, {70_000, 8, 2}}
	for name, alphabet := range random.Alphabets {
		for _, shape := range shapes {
			rng := rand.New(rand.NewPCG(uint64(len(alphabet)), uint64(shape.rows)))
			rows := randomRows(rng, alphabet, shape.rows, shape.longest)
			ix := reload(t, build(t, rows))
			for range shape.patterns * *ruleRounds {
				source := alphabet.Regexp(rng)
				p := compile(t, source, Options{Syntax: Regexp})
				if rng.IntN(4) == 0 {
					p = p.Not()
				}
				if err := checkIndex(t, rng, ix, rows, someDead(rng, len(rows)), p); err != nil {
					t.Fatalf("%s %+v, %#q, negated %v: %v", name, shape, source, p.negated, err)
				}
			}
		}
	}
}

// holds reads every list of a need, where a sieve would skip those that do not pay.
func (n *need) holds(s *sieve, v int) bool {
	if n.op == needKey || n.op == needTriple {
		var members bitset
		members.load(s.list(n), s.span)
		return members[v/64]>>(v%64)&1 == 1
	}
	for i := range n.subs {
		if n.subs[i].holds(s, v) == (n.op == needAny) {
			return n.op == needAny
		}
	}
	return n.op == needAll
}

// checkTranslation checks that a text which Go's regexp matches is in the lists.
func checkTranslation(t *testing.T, source string, texts ...string) {
	p, err := Compile(source, Options{Syntax: Regexp})
	if err != nil {
		return
	}
	var rows [][]byte
	for _, text := range texts {
		rows = append(rows, append([]byte{}, untilNUL([]byte(text))...))
	}
	for i := range 2 * minListed {
		rows = append(rows, fmt.Append(nil, i))
	}
	ix, theirs := build(t, rows), regexp.MustCompile(source)
	rule, _ := p.rule.(*regexpRule)
	s := ix.newSieve(&ix.blocks[0], ix.blocks[0].all())
	for row, text := range rows {
		switch v, matches := ix.valueOf(uint32(row)), theirs.Match(text); {
		case oddValues.holds(s, v):
		case matches && !rule.need.holds(s, v):
			t.Fatalf("%#q matches %q, which is not in its lists", source, text)
		case rule.like != nil && rule.like.Match(text) != matches:
			t.Fatalf("%#q on %q is %v, unlike its wildcards", source, text, matches)
		}
	}
}

func TestTranslationLosesNoMatch(t *testing.T) {
	for _, alphabet := range random.Alphabets {
		rng := rand.New(rand.NewPCG(uint64(len(alphabet)), 2))
		for range 100 * *ruleRounds {
			texts := make([]string, 100)
			for i := range texts {
				texts[i] = alphabet.Text(rng, 9)
			}
			checkTranslation(t, alphabet.Regexp(rng), texts...)
		}
	}
}

func FuzzRegexpTranslation(f *testing.F) {
	f.Add(`(?i)dead(lock|line)`, "DeadLine")
	f.Add(`^[A-Z]\d{2,4}(é|я+)$`, "B123яя")
	f.Add(`(?i)^.σ\b|ſ$`, "aς s")
	f.Add(`(?i)^task_1%`, "Task_1%")
	f.Fuzz(func(t *testing.T, source, text string) { checkTranslation(t, source, text) })
}

// verifiedFor returns how many values match in the first block, and how many were read.
func verifiedFor(t *testing.T, ix *Index, p *Pattern) (matches, verified int) {
	s := newSearcher(t.Context(), ix, p)
	defer s.release()
	s.search(&ix.blocks[0], ix.blocks[0].all())
	return s.count(), s.verified
}

func TestRegexpsReadFewValues(t *testing.T) {
	rows := randomRows(rand.New(rand.NewPCG(3, 3)), random.Alphabet{"a", "b", "d", "e", "l", " ", "7x", "-"}, 20_000, 30)
	ix := build(t, append(rows, []byte("Deadlock on 2024-05-17, with a line that is longer than all the others")))
	for _, source := range []string{
		`(?i)dead(lock|line)`, `\d{4}-\d\d`, `^[A-Z]`, `others?$`, `wi.h.*(long|short)er`, `^.{70}$`, `[,;]`, `\b(than|then)\b`,
	} {
		if matches, verified := verifiedFor(t, ix, compile(t, source, Options{Syntax: Regexp})); matches != 1 || verified > 100 {
			t.Errorf("%#q: %d matches, %d values verified", source, matches, verified)
		}
	}
}

func TestPlainExpressionsBecomeWildcards(t *testing.T) {
	for source, plain := range map[string]bool{
		`Lock`: true, `(?i)^task é$`: false, `(?i)^task 7$`: true, `[kK]é`: true, `.*a_b.*`: true, ``: false,
		`[aA]b`: false, `a\x00`: false, `straße`: false, `\bword`: false, `a$b`: false,
	} {
		if like := compile(t, source, Options{Syntax: Regexp}).rule.wildcards(); (like != nil) != plain {
			t.Errorf("%#q: wildcards are %v, want %v", source, like != nil, plain)
		}
	}
}

// fileClass takes a character to be odd or not whatever stands around it, and the
// list of capitals to have every character that folding changes.
func TestCapitalsAreListed(t *testing.T) {
	for c := rune(1); c <= unicode.MaxRune; c++ {
		if class := classOfRune(c); class < classCased && filedAs(c) != lowerASCII(c) {
			t.Fatalf("%U is of class %d, but filed as %U", c, class, filedAs(c))
		}
	}
}
