// Package regex tells whether a text has a match of a regular expression, with
// exactly the answers of Go's regexp, whose parser and compiler it uses.
//
// Since it need not say where the match is, it can be much faster. An index
// gets a [Tree] of what every matching text contains. In a text, a prefilter
// looks for the rarest of those parts, 32 bytes at a time, and a lazy DFA reads
// only around what that finds.
package regex

import (
	"errors"
	"fmt"
	"regexp/syntax"
	"sync"
)

// A text takes time in proportion to its length times, at worst, the size of
// the expression, and cannot be interrupted. So the size has limits.
const (
	maxSource = 50_000 // bytes, which is SQLite's limit for LIKE
	maxSize   = 100_000
)

// Regexp is a compiled expression. Any number of goroutines may share it.
type Regexp struct {
	// Needs is true of every text that has a match.
	Needs *Tree
	Shape Shape
	// Plain is set if having this one run is all that it takes to match.
	Plain *Run

	prog *syntax.Prog
	// These are made for the first Matcher, since an index often needs none.
	prepared  sync.Once
	alphabet  *alphabet
	prefilter *prefilter // nil where none would help
	matchers  sync.Pool
}

// Compile reads an expression in Go's syntax.
func Compile(source string) (*Regexp, error) {
	if len(source) > maxSource {
		return nil, refuse(source, fmt.Errorf("it is longer than %d bytes", maxSource))
	}
	parsed, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, refuse(source, err)
	}
	if size(parsed) > maxSize {
		return nil, refuse(source, fmt.Errorf("it has more than %d parts once its repeats are written out", maxSize))
	}
	parsed = trim(trim(parsed, front), back)
	prog, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return nil, refuse(source, err)
	}
	return &Regexp{Needs: analyze(parsed).tree(), Shape: shapeOf(parsed), Plain: plainRun(parsed), prog: prog}, nil
}

func (re *Regexp) prepare() {
	re.alphabet = newAlphabet(re.prog)
	if !re.Shape.staysNearAnEnd() {
		re.prefilter = newPrefilter(re.Needs)
	}
}

// refuse names the expression, and the part of it that is at fault.
func refuse(source string, cause error) error {
	var bad *syntax.Error
	switch {
	case !errors.As(cause, &bad):
		return fmt.Errorf("regular expression %s: %w", quote(source), cause)
	case bad.Expr == source:
		return fmt.Errorf("regular expression %s: %s", quote(source), bad.Code)
	}
	return fmt.Errorf("regular expression %s: %s: %s", quote(source), bad.Code, quote(bad.Expr))
}

func quote(source string) string {
	const shown = 100
	if len(source) > shown {
		return fmt.Sprintf("%#q...", source[:shown])
	}
	return fmt.Sprintf("%#q", source)
}

// size counts characters, classes and operators. The parser has seen to it that
// nested repeats multiply to at most a thousand.
func size(re *syntax.Regexp) int {
	if re.Op == syntax.OpLiteral {
		return len(re.Rune)
	}
	inside := 0
	for _, sub := range re.Sub {
		inside += size(sub)
	}
	if re.Op == syntax.OpRepeat {
		inside *= max(1, re.Min, re.Max)
	}
	return 1 + inside
}

// Match reports whether text has a match.
func (re *Regexp) Match(text []byte) bool {
	m := re.Matcher()
	defer m.Release()
	return m.Match(text)
}
