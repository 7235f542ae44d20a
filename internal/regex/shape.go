package regex

import (
	"regexp/syntax"
	"unicode/utf8"
)

// Unbounded is the greatest length of a match that has none. Twice it fits an int32.
const Unbounded = 1 << 29

// Shape is what all matches of an expression have in common.
type Shape struct {
	// Least and Most bound the number of characters.
	Least, Most int
	// AtStart and AtEnd say that a match touches that end of the text.
	AtStart, AtEnd bool

	mostBytes int
}

// staysNearAnEnd reports whether only a few bytes of any text need be read.
func (s Shape) staysNearAnEnd() bool { return (s.AtStart || s.AtEnd) && s.Most < Unbounded }

// allows reports whether a text of that many bytes could have a match.
func (s Shape) allows(bytes int) bool {
	whole := s.AtStart && s.AtEnd && s.Most < Unbounded
	return bytes >= s.Least && (!whole || bytes <= s.mostBytes)
}

func shapeOf(re *syntax.Regexp) Shape {
	switch re.Op {
	case syntax.OpLiteral, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return shapeOfClasses(classesOf(re))
	case syntax.OpBeginText:
		return Shape{AtStart: true}
	case syntax.OpEndText:
		return Shape{AtEnd: true}
	case syntax.OpCapture:
		return shapeOf(re.Sub[0])
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		return shapeOf(re.Sub[0]).repeated(repeats(re))
	case syntax.OpConcat:
		return combineShapes(re.Sub, Shape.then)
	case syntax.OpAlternate:
		return combineShapes(re.Sub, Shape.or)
	}
	return Shape{}
}

// repeats returns how often a repeat's operand may occur.
func repeats(re *syntax.Regexp) (least, most int) {
	switch {
	case re.Op == syntax.OpStar:
		return 0, Unbounded
	case re.Op == syntax.OpPlus:
		return 1, Unbounded
	case re.Op == syntax.OpQuest:
		return 0, 1
	case re.Max < 0:
		return re.Min, Unbounded
	}
	return re.Min, re.Max
}

func shapeOfClasses(classes []Class) Shape {
	s := Shape{Least: len(classes), Most: len(classes)}
	for _, class := range classes {
		if len(class) > 0 {
			s.mostBytes += width(class[len(class)-1].Last)
		}
	}
	return s
}

// width is utf8.RuneLen, with surrogates as wide as their neighbours.
func width(r rune) int {
	if n := utf8.RuneLen(r); n > 0 {
		return n
	}
	return 3
}

func combineShapes(subs []*syntax.Regexp, combine func(a, b Shape) Shape) Shape {
	s := shapeOf(subs[0])
	for _, sub := range subs[1:] {
		s = combine(s, shapeOf(sub))
	}
	return s
}

// then keeps an anchor wherever it stands: nothing can match before a ^ or after a $.
func (s Shape) then(next Shape) Shape {
	return Shape{
		Least:     s.Least + next.Least,
		Most:      min(Unbounded, s.Most+next.Most),
		mostBytes: min(Unbounded, s.mostBytes+next.mostBytes),
		AtStart:   s.AtStart || next.AtStart,
		AtEnd:     s.AtEnd || next.AtEnd,
	}
}

func (s Shape) or(other Shape) Shape {
	return Shape{
		Least:     min(s.Least, other.Least),
		Most:      max(s.Most, other.Most),
		mostBytes: max(s.mostBytes, other.mostBytes),
		AtStart:   s.AtStart && other.AtStart,
		AtEnd:     s.AtEnd && other.AtEnd,
	}
}

func (s Shape) repeated(least, most int) Shape {
	times := func(n int) int { return int(min(Unbounded, int64(n)*int64(most))) }
	return Shape{
		Least:     s.Least * least,
		Most:      times(s.Most),
		mostBytes: times(s.mostBytes),
		AtStart:   s.AtStart && least > 0,
		AtEnd:     s.AtEnd && least > 0,
	}
}
