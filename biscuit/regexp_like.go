package biscuit

import (
	"slices"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/regex"
)

// likeOf returns a pattern that agrees with a run on every value that is not odd,
// or nil if there is none. Many expressions are just a word, and wildcards have
// the quicker searches: some need no text, and they skip most of a long value.
func likeOf(run *regex.Run) *Pattern {
	if run == nil {
		return nil
	}
	var text []byte
	if !run.AtStart {
		text = append(text, '%')
	}
	exactCase, eitherCase := false, false
	for _, class := range run.Classes {
		chars := evenChars(class)
		switch {
		case len(chars) == 1 && chars[0] != 0:
			exactCase = exactCase || isASCIILetter(chars[0])
		case len(chars) == 2 && lowerASCII(chars[0]) == chars[1]:
			eitherCase = true
		default:
			return nil
		}
		text = utf8.AppendRune(append(text, '\\'), chars[0])
	}
	if !run.AtEnd {
		text = append(text, '%')
	}
	options := Options{Syntax: Like, Escape: `\`}
	switch {
	case exactCase && eitherCase:
		return nil
	case exactCase:
		options.Syntax = CaseSensitiveLike
	}
	like, _ := Compile(string(text), options) // The escape is valid.
	return like
}

// evenChars lists a class, less the characters that only an odd value has. It is
// empty for a class that is more than the cases of one letter.
func evenChars(class regex.Class) (chars []rune) {
	const mostCases = 4
	if class.Size() > mostCases {
		return nil
	}
	for _, r := range class {
		for c := r.First; c <= r.Last; c++ {
			chars = append(chars, c)
		}
	}
	return slices.DeleteFunc(chars, func(c rune) bool { return classOfRune(c) == classOdd })
}

func isASCIILetter(c rune) bool { return 'a' <= lowerASCII(c) && lowerASCII(c) <= 'z' }

// searchLike finds the values that match a rule's wildcards, and then has the
// rule decide the odd ones.
func (s *searcher) searchLike(like *Pattern) {
	rule := s.pattern
	s.pattern = like
	s.search(s.block, s.span)
	s.pattern = rule
	s.addOdd()
}
