package regex

import (
	"regexp/syntax"
	"slices"
	"unicode"
)

// Range is the characters from First to Last.
type Range struct{ First, Last rune }

// Class is a set of characters, in ascending order. As in Go's regexp, each
// byte of invalid UTF-8 counts as U+FFFD.
type Class []Range

// Size returns the number of characters.
func (c Class) Size() int {
	size := 0
	for _, r := range c {
		size += int(r.Last-r.First) + 1
	}
	return size
}

// Run is characters in a row, one of each class. A literal is a Run, and so is \d\d:\d\d.
type Run struct {
	Classes []Class
	// AtStart and AtEnd say that it touches that end of the text.
	AtStart, AtEnd bool
}

func (r Run) then(next Run) Run {
	return Run{
		Classes: slices.Concat(r.Classes, next.Classes),
		AtStart: r.AtStart || len(r.Classes) == 0 && next.AtStart,
		AtEnd:   next.AtEnd || len(next.Classes) == 0 && r.AtEnd,
	}
}

// Op is a kind of Tree.
type Op uint8

const (
	// And holds if all its Subs do, and so always if it has none.
	And Op = iota
	// Or holds if one of its Subs does.
	Or
	// Has holds if the text contains its Run.
	Has
)

// Tree is a condition on a text.
type Tree struct {
	Op   Op
	Subs []*Tree
	Run  Run
}

var always = &Tree{Op: And}

func allOf(trees ...*Tree) *Tree {
	var subs []*Tree
	for _, t := range trees {
		if t.Op == And {
			subs = append(subs, t.Subs...)
		} else {
			subs = append(subs, t)
		}
	}
	switch len(subs) {
	case 0:
		return always
	case 1:
		return subs[0]
	}
	return &Tree{Op: And, Subs: subs}
}

func oneOf(trees []*Tree) *Tree {
	switch {
	case slices.Contains(trees, always):
		return always
	case len(trees) == 1:
		return trees[0]
	}
	return &Tree{Op: Or, Subs: trees}
}

func hasOneOf(runs []Run) *Tree {
	trees := make([]*Tree, len(runs))
	for i, run := range runs {
		if len(run.Classes) == 0 {
			return always
		}
		trees[i] = &Tree{Op: Has, Run: run}
	}
	return oneOf(trees)
}

// classesOf returns the characters of a literal, a class or a dot.
func classesOf(re *syntax.Regexp) []Class {
	switch re.Op {
	case syntax.OpAnyChar:
		return []Class{{{0, unicode.MaxRune}}}
	case syntax.OpAnyCharNotNL:
		return []Class{{{0, '\n' - 1}, {'\n' + 1, unicode.MaxRune}}}
	case syntax.OpCharClass:
		return []Class{classOfPairs(re.Rune)}
	}
	classes := make([]Class, len(re.Rune))
	for i, r := range re.Rune {
		classes[i] = classOfLiteral(r, re.Flags)
	}
	return classes
}

func classOfPairs(bounds []rune) Class {
	class := make(Class, len(bounds)/2)
	for i := range class {
		class[i] = Range{bounds[2*i], bounds[2*i+1]}
	}
	return class
}

func classOfLiteral(r rune, flags syntax.Flags) Class {
	class := Class{{r, r}}
	if flags&syntax.FoldCase == 0 {
		return class
	}
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		class = append(class, Range{other, other})
	}
	slices.SortFunc(class, func(a, b Range) int { return int(a.First - b.First) })
	return class
}
