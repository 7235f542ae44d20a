package biscuit

import (
	"bytes"
	"fmt"

	"golang.org/x/text/language"
)

// Syntax selects a pattern language and its case rule.
type Syntax uint8

const (
	// Like has the wildcards % and _, and ignores the case of ASCII letters.
	Like Syntax = iota
	// CaseSensitiveLike is Like with exact case.
	CaseSensitiveLike
	// ILike is Like under full Unicode case folding, with İ folded to i. The
	// wildcard _ stands for one stored character, even one that folds to two.
	ILike
	// Glob has the wildcards *, ? and [...], and exact case.
	Glob
	// Regexp is the syntax of Go's regexp package, and gives its answers. A match
	// may be anywhere in the text.
	Regexp
)

// Options says how to read a pattern. The zero value is SQLite's plain LIKE.
type Options struct {
	Syntax Syntax
	// Escape is empty, or one character that makes the next one literal. Glob
	// and Regexp take none.
	Escape string
	// Locale tailors ILike: in Turkish and Azerbaijani, I folds to ı.
	Locale language.Tag
}

// Pattern is a compiled pattern.
type Pattern struct {
	// parts are the stretches between many-character wildcards. The first is
	// anchored at the start and the last at the end; either may be empty.
	parts   [][]atom
	sets    []charSet
	syntax  Syntax
	turkish bool
	never   bool // malformed in a way that SQLite answers with "no match"
	negated bool
	probes  byteMatcher
	plan    plan
	rule    rule // if set, it stands in for all of those but negated
}

type atomKind uint8

const (
	literalAtom atomKind = iota
	holeAtom
	setAtom
)

// atom matches one character. char is the literal, folded by the pattern's
// case rule, or an index into Pattern.sets.
type atom struct {
	char rune
	kind atomKind
}

// Compile reads a pattern. As in SQLite, a LIKE or GLOB pattern that ends in its
// escape character or inside [...] is no error, and matches nothing.
func Compile(pattern string, options Options) (*Pattern, error) {
	escape, err := options.escapeRune()
	if err != nil {
		return nil, err
	}
	if options.Syntax == Regexp {
		return compileRegexp(pattern)
	}
	p := &Pattern{syntax: options.Syntax}
	if p.syntax == ILike && !options.Locale.IsRoot() {
		base, _ := options.Locale.Base()
		p.turkish = base.String() == "tr" || base.String() == "az"
	}
	p.parse(untilNUL([]byte(pattern)), escape)
	p.probes = newByteMatcher(p)
	p.plan = newPlan(p)
	return p, nil
}

func (o Options) escapeRune() (rune, error) {
	switch {
	case o.Syntax > Regexp:
		return 0, fmt.Errorf("biscuit: unknown syntax %d", o.Syntax)
	case o.Escape == "":
		return 0, nil
	case o.Syntax == Glob:
		return 0, fmt.Errorf("biscuit: GLOB takes no escape, got %q", o.Escape)
	case o.Syntax == Regexp:
		return 0, fmt.Errorf("biscuit: REGEXP takes no escape, got %q", o.Escape)
	}
	r, size := decode([]byte(o.Escape))
	if size != len(o.Escape) || r == 0 {
		return 0, fmt.Errorf("biscuit: escape %q is not a single character", o.Escape)
	}
	return r, nil
}

// Not returns the pattern that matches what p does not. Neither matches NULL.
func (p *Pattern) Not() *Pattern {
	negation := *p
	negation.negated = !p.negated
	return &negation
}

// middle returns the parts that are anchored at neither end.
func (p *Pattern) middle() [][]atom { return p.parts[1:max(1, len(p.parts)-1)] }

// reader yields the characters of a pattern, then zeros.
type reader []byte

func (r *reader) next() rune {
	if len(*r) == 0 {
		return 0
	}
	c, size := decode(*r)
	*r = (*r)[size:]
	return c
}

func (p *Pattern) parse(text reader, escape rune) {
	many, one := '%', '_'
	if p.syntax == Glob {
		many, one = '*', '?'
	}
	p.parts = make([][]atom, 0, 4)
	part := make([]atom, 0, len(text))
	for c := text.next(); c != 0; c = text.next() {
		switch {
		case c == escape:
			c = text.next()
			p.never = c == 0
			part = p.appendLiteral(part, c)
		case c == many:
			p.endPart(part)
			part = part[len(part):]
		case c == one:
			part = append(part, atom{kind: holeAtom})
		case c == '[' && p.syntax == Glob:
			part = append(part, atom{rune(len(p.sets)), setAtom})
			p.parseSet(&text)
		default:
			part = p.appendLiteral(part, c)
		}
	}
	p.parts = append(p.parts, part)
}

// endPart closes the part before a many-character wildcard. It drops what
// "%%" would add, and reads a leading "%__%" as "__%", which is a length test.
func (p *Pattern) endPart(part []atom) {
	switch {
	case len(p.parts) == 1 && onlyHoles(part) && onlyHoles(p.parts[0]):
		p.parts[0] = p.parts[0][:len(p.parts[0])+len(part)] // The two lie end to end.
	case len(p.parts) == 0 || len(part) > 0:
		p.parts = append(p.parts, part)
	}
}

func onlyHoles(part []atom) bool {
	for _, a := range part {
		if a.kind != holeAtom {
			return false
		}
	}
	return true
}

func (p *Pattern) appendLiteral(part []atom, c rune) []atom {
	for _, folded := range p.fold(c) {
		if folded != 0 {
			part = append(part, atom{char: folded})
		}
	}
	return part
}

// fold applies the pattern's case rule to one character.
func (p *Pattern) fold(c rune) folding {
	switch {
	case p.syntax == Like:
		return folding{lowerASCII(c)}
	case p.syntax != ILike:
		return folding{c}
	case p.turkish && c == 'I':
		return folding{dotlessI}
	}
	return fold(c)
}

// charSet is GLOB's [...]. Bounds are unsigned because SQLite's are.
type charSet struct {
	ranges   [][2]uint32
	inverted bool
}

func (s *charSet) has(c rune) bool {
	for _, r := range s.ranges {
		if r[0] <= uint32(c) && uint32(c) <= r[1] {
			return !s.inverted
		}
	}
	return s.inverted
}

func (p *Pattern) parseSet(text *reader) {
	var set charSet
	add := func(low, high rune) { set.ranges = append(set.ranges, [2]uint32{uint32(low), uint32(high)}) }
	c := text.next()
	if c == '^' {
		set.inverted, c = true, text.next()
	}
	if c == ']' {
		add(c, c)
		c = text.next()
	}
	for low := rune(0); c != 0 && c != ']'; c = text.next() {
		if c == '-' && low != 0 && len(*text) > 0 && (*text)[0] != ']' {
			add(low, text.next())
			low = 0
		} else {
			add(c, c)
			low = c
		}
	}
	p.never = c == 0
	p.sets = append(p.sets, set)
}

func untilNUL(text []byte) []byte {
	if nul := bytes.IndexByte(text, 0); nul >= 0 {
		return text[:nul]
	}
	return text
}
