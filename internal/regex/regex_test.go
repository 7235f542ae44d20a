package regex

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/random"
)

var expressions = flag.Int("expressions", 800, "how many random expressions to try for each alphabet")

func compile(t testing.TB, source string) *Regexp {
	t.Helper()
	re, err := Compile(source)
	if err != nil {
		t.Fatal(err)
	}
	return re
}

func (r Run) isIn(text []rune) bool {
	for start := 0; start+len(r.Classes) <= len(text); start++ {
		holds := (!r.AtStart || start == 0) && (!r.AtEnd || start+len(r.Classes) == len(text))
		for i, class := range r.Classes {
			holds = holds && slices.ContainsFunc(class, func(r Range) bool { return r.First <= text[start+i] && text[start+i] <= r.Last })
		}
		if holds {
			return true
		}
	}
	return false
}

func (t *Tree) holds(text []rune) bool {
	switch t.Op {
	case Has:
		return t.Run.isIn(text)
	case Or:
		return slices.ContainsFunc(t.Subs, func(sub *Tree) bool { return sub.holds(text) })
	}
	return !slices.ContainsFunc(t.Subs, func(sub *Tree) bool { return !sub.holds(text) })
}

// check holds the matcher and the tree against Go's regexp, and returns its answer.
func check(t *testing.T, re *Regexp, theirs *regexp.Regexp, text string) bool {
	t.Helper()
	want := theirs.MatchString(text)
	padded := []byte(text + text + strings.Repeat("a", 64))[:len(text)]
	for _, bytes := range [][]byte{padded, slices.Clip(padded)} {
		if re.Match(bytes) != want {
			t.Fatalf("%#q on %q with capacity %d: want %v", theirs, text, cap(bytes), want)
		}
	}
	if want && !re.Needs.holds([]rune(text)) {
		t.Fatalf("%#q matches %q, but needs %s", theirs, text, re.Needs)
	}
	if re.Plain != nil && re.Plain.isIn([]rune(text)) != want {
		t.Fatalf("%#q on %q is %v, unlike its run %s", theirs, text, want, re.Plain)
	}
	return want
}

func TestAgreesWithGo(t *testing.T) {
	for name, alphabet := range random.Alphabets {
		rng := rand.New(rand.NewPCG(uint64(len(alphabet)), 1))
		tried, matches := 0, 0
		for range *expressions {
			source := alphabet.Regexp(rng)
			re, theirs := compile(t, source), regexp.MustCompile(source)
			for i := range 20 {
				text := alphabet.Text(rng, 10)
				if i%5 == 0 { // Gaps make the matcher skip, and start in the middle.
					gap := strings.Repeat([]string{"z", "ж", "=", "\x80"}[rng.IntN(4)], rng.IntN(120))
					text += gap + alphabet.Text(rng, 30) + gap + alphabet.Text(rng, 5)
				}
				tried++
				if check(t, re, theirs, text) {
					matches++
				}
			}
		}
		if matches < tried/20 || matches > tried*3/4 {
			t.Errorf("%s: %d of %d texts match", name, matches, tried)
		}
	}
}

func FuzzAgreesWithGo(f *testing.F) {
	f.Add(`(?i)dead(lock|line)\b`, "a DEADLOC\u212a.")
	f.Add(`^\d{1,3}(\.\d+)+$`, "10.0.1")
	f.Add(`(?m)^[^a]?\x{fffd}$`, "a\n\xff\n")
	f.Fuzz(func(t *testing.T, source, text string) {
		theirs, theirErr := regexp.Compile(source)
		re, err := Compile(source)
		switch {
		case theirErr != nil && err == nil:
			t.Fatalf("%#q compiles, but Go says: %v", source, theirErr)
		case theirErr == nil && err != nil && !strings.Contains(err.Error(), " than "):
			t.Fatal(err)
		case err == nil:
			check(t, re, theirs, text)
		}
	})
}

func (t *Tree) String() string {
	if t.Op == Has {
		return t.Run.String()
	}
	subs := make([]string, len(t.Subs))
	for i, sub := range t.Subs {
		subs[i] = sub.String()
	}
	return "(" + strings.Join(slices.Compact(subs), map[Op]string{And: " & ", Or: " | "}[t.Op]) + ")"
}

// String gives a class of several characters as its size.
func (r Run) String() string {
	text := map[bool]string{true: "^"}[r.AtStart]
	for _, class := range r.Classes {
		if class.Size() == 1 {
			text += string(class[0].First)
		} else {
			text += fmt.Sprintf("[%d]", class.Size())
		}
	}
	return text + map[bool]string{true: "$"}[r.AtEnd]
}

func TestNeeds(t *testing.T) {
	for source, want := range map[string]string{
		`dead(lock|line)`:    "(deadlock | deadline)",
		`colou?r`:            "(colour | color)",
		`ab+c`:               "(ab & bc)",
		`^foo.*bar$`:         "(^foo & bar$)",
		`\bx\d\d\b`:          "x[10][10]",
		`\w+@\w+\.org`:       "([63]@[63] & [63].org)",
		`(?i)ask`:            "[2][3][3]",
		`one.*two|three`:     "((one | three) & ((one & two) | three) & (two | three))",
		`a*|b`:               "()",
		`x(ab){2}y(cd){2,}z`: "(xababycdcd & cdcdz)",
	} {
		if got := compile(t, source).Needs.String(); got != want {
			t.Errorf("%#q needs %s, want %s", source, got, want)
		}
	}
}

func TestErrorsNameTheExpression(t *testing.T) {
	for source, want := range map[string]string{
		`a(b`:                          "regular expression `a(b`: missing closing )",
		`x(?=y)`:                       "regular expression `x(?=y)`: invalid or unsupported Perl syntax: `(?=`",
		`a{1001}`:                      "regular expression `a{1001}`: invalid repeat count: `{1001}`",
		"a\xff":                        "invalid UTF-8",
		strings.Repeat("a", 50_001):    "aaa`...: it is longer than 50000 bytes",
		strings.Repeat("a{1000}", 101): "more than 100000 parts",
	} {
		if _, err := Compile(source); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 300 {
			t.Errorf("%.20q: got %v, want %s", source, err, want)
		}
	}
}

// The DFA of this expression has a million states.
func TestMemoryIsBounded(t *testing.T) {
	const source = `^[ab]*a[ab]{20}$`
	rng := rand.New(rand.NewPCG(2, 2))
	m, theirs := compile(t, source).Matcher(), regexp.MustCompile(source)
	forgot := false
	for range 300 {
		text, before := random.Alphabet{"a", "b"}.Text(rng, 500), m.memory
		if m.Match([]byte(text)) != theirs.MatchString(text) || m.memory > maxDFAMemory+1000 {
			t.Fatalf("wrong on %q, or %d bytes", text, m.memory)
		}
		forgot = forgot || m.memory < before
	}
	if !forgot {
		t.Error("the DFA never filled")
	}
}

func TestThePrefilterSparesTheDFA(t *testing.T) {
	text := []byte(strings.Repeat("The quick brown fox, 12 of them. ", 100))
	for _, source := range []string{`(?i)dead(lock|line)`, `\d{4}-\d\d`, `\w+@\w+`, `[A-Z]{3,}`, `\p{Cyrillic}+`} {
		m := compile(t, source).Matcher()
		if m.Match(text) || slices.ContainsFunc(m.table, func(s state) bool { return s != unbuilt }) {
			t.Errorf("%#q: the DFA ran", source)
		}
	}
}

func TestVectorsAgreeWithThePortablePrefilter(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	alphabet := random.Alphabets["scripts"]
	for range 2000 {
		f := compile(t, alphabet.Regexp(rng)).Matcher().re.prefilter
		if f == nil {
			continue
		}
		text := []byte(alphabet.Text(rng, 100))
		from := rng.IntN(len(text) + 1)
		got, want := f.find(text, from), f.findPortable(text, from)
		if isCutShort := want+len(f.places) > len(text); got != want && (want < 0 || !isCutShort) {
			t.Fatalf("in %q from %d: found %d, want %d", text, from, got, want)
		}
	}
}
