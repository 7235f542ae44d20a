package regex

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// column is a place in a row of the DFA's table.
type column = int32

const (
	// notASCII is the column of a byte that starts a longer character. It is never filled.
	notASCII column = iota
	endOfText
	firstGroup
)

// Characters of one or two bytes, which is most alphabets, are found in a table.
const tabled = 0x800

// alphabet groups the characters that a program cannot tell apart, and gives
// each group a column.
type alphabet struct {
	ofByte [256]column
	ofRune [tabled]column
	// The characters from starts[i] up to starts[i+1] have columns[i].
	starts  []rune
	columns []column
	// examples has a character of each column.
	examples []rune
	// inMatch has the bytes that may be part of a match.
	inMatch [256]bool
}

func newAlphabet(prog *syntax.Prog) *alphabet {
	classes := classesIn(prog)
	a := &alphabet{}
	a.markBytes(classes)
	// Anchors and \b tell these apart.
	classes = append(classes, Class{{'\n', '\n'}}, Class{{'0', '9'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}})
	a.divide(classes)
	a.number(a.group(classes))
	for i, start := range a.starts[:len(a.columns)] {
		for r := start; r < min(a.starts[i+1], tabled); r++ {
			a.ofRune[r] = a.columns[i]
		}
	}
	copy(a.ofByte[:], a.ofRune[:utf8.RuneSelf])
	return a
}

// classesIn returns what the instructions read, and a repeat's class only once.
func classesIn(prog *syntax.Prog) []Class {
	var classes []Class
	seen := map[*rune]bool{}
	for _, inst := range prog.Inst {
		switch {
		case len(inst.Rune) == 1:
			classes = append(classes, classOfLiteral(inst.Rune[0], syntax.Flags(inst.Arg)))
		case len(inst.Rune) > 1 && !seen[&inst.Rune[0]]:
			seen[&inst.Rune[0]] = true
			classes = append(classes, classOfPairs(inst.Rune))
		}
	}
	return classes
}

func (a *alphabet) markBytes(classes []Class) {
	for _, class := range classes {
		for _, r := range class {
			for c := r.First; c <= min(r.Last, utf8.RuneSelf-1); c++ {
				a.inMatch[c] = true
			}
		}
	}
	for b := utf8.RuneSelf; b < len(a.inMatch); b++ {
		a.inMatch[b] = true
	}
}

// divide cuts the characters into stretches at the edges of every class.
func (a *alphabet) divide(classes []Class) {
	a.starts = []rune{0, unicode.MaxRune + 1}
	for _, class := range classes {
		for _, r := range class {
			a.starts = append(a.starts, r.First, r.Last+1)
		}
	}
	slices.Sort(a.starts)
	a.starts = slices.Compact(a.starts)
}

// group gives two stretches one number if no class has just one of them. Each
// class in turn moves its part of every group into a new group.
func (a *alphabet) group(classes []Class) []int {
	groups, last := make([]int, len(a.starts)-1), 0
	moved := map[int]int{}
	for _, class := range classes {
		clear(moved)
		for _, r := range class {
			for i := a.stretch(r.First); a.starts[i] <= r.Last; i++ {
				if moved[groups[i]] == 0 {
					last++
					moved[groups[i]] = last
				}
				groups[i] = moved[groups[i]]
			}
		}
	}
	return groups
}

func (a *alphabet) number(groups []int) {
	a.examples = []rune{notASCII: 0, endOfText: -1}
	a.columns = make([]column, len(groups))
	columnOf := map[int]column{}
	for i, group := range groups {
		if columnOf[group] < firstGroup {
			columnOf[group] = column(len(a.examples))
			a.examples = append(a.examples, a.starts[i])
		}
		a.columns[i] = columnOf[group]
	}
}

func (a *alphabet) stretch(r rune) int {
	i, found := slices.BinarySearch(a.starts, r)
	if !found {
		i--
	}
	return i
}

// first returns the column and the size of the first character of text.
func (a *alphabet) first(text []byte) (column, int) {
	r, size := utf8.DecodeRune(text)
	if r < tabled {
		return a.ofRune[r], size
	}
	return a.columns[a.stretch(r)], size
}
