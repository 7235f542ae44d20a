package joint_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/joint"
	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
	"github.com/biscuitsql/biscuitsql/internal/testkit/reference"
)

func TestWaysOfAName(t *testing.T) {
	got := joint.Ways(joint.Pattern{Text: "%n Sm%"}, []joint.Piece{{}, {Known: true, Text: " "}, {}})
	want := []joint.Way{{{0, "%n Sm%"}}, {{0, "%n"}, {2, "Sm%"}}, {{2, "%n Sm%"}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// checkNoMatchIsLost joins two columns and a separator. It reports whether they match.
func checkNoMatchIsLost(t *testing.T, pattern, first, separator, last string) bool {
	t.Helper()
	texts := []string{first, separator, last}
	if !reference.ILike(strings.Join(texts, ""), pattern, '\\', false) {
		return false
	}
	fails := func(f joint.Fragment) bool { return !reference.ILike(texts[f.Piece], f.Pattern, 0, false) }
	ways := joint.Ways(joint.Pattern{Syntax: joint.ILike, Text: pattern, Escape: '\\'}, []joint.Piece{{}, {Known: true, Text: separator}, {}})
	if !slices.ContainsFunc(ways, func(way joint.Way) bool { return !slices.ContainsFunc(way, fails) }) {
		t.Fatalf("%q matches %q, and by none of %v", texts, pattern, ways)
	}
	return true
}

func TestRandomMatchesHaveAWay(t *testing.T) {
	const trials = 3000
	for _, name := range []string{"plain", "ascii", "scripts", "folding"} {
		alphabet, rng, matches := random.Alphabets[name], rand.New(rand.NewPCG(1, 2)), 0
		for range trials {
			first, separator, last := alphabet.Text(rng, 4), alphabet.Text(rng, 2), alphabet.Text(rng, 4)
			joined := []rune(first + separator + last)
			start := rng.IntN(len(joined) + 1)
			part := string(joined[start : start+rng.IntN(len(joined)-start+1)])
			if rng.IntN(2) == 0 {
				part = strings.ToUpper(part)
			}
			if checkNoMatchIsLost(t, "%"+part+"%", first, separator, last) {
				matches++
			}
		}
		if matches < trials/2 {
			t.Errorf("%s: only %d texts matched", name, matches)
		}
	}
}

func FuzzWays(f *testing.F) {
	f.Add("%n Sm%", "John", " ", "Smith")
	f.Add("%ss_", "ß", "", "x")
	f.Add(`%a\%b`, "a", "%", "b")
	f.Fuzz(func(t *testing.T, pattern, first, separator, last string) {
		for _, text := range []string{pattern, first, separator, last} {
			if len(text) > 16 || !utf8.ValidString(text) || strings.Contains(text, "\x00") {
				t.Skip("the reference is for short, valid text")
			}
		}
		checkNoMatchIsLost(t, pattern, first, separator, last)
	})
}
