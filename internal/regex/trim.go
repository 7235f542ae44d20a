package regex

import (
	"regexp/syntax"
	"slices"
)

// side is one end of an expression.
type side bool

const (
	front side = false
	back  side = true
)

// trim drops from one end what cannot change whether a text has a match: a text
// has one of \w+@x.* just when it has one of \w@x. What is left often has a
// greatest length, which tells the matcher where to start. It changes re.
func trim(re *syntax.Regexp, end side) *syntax.Regexp {
	switch re.Op {
	case syntax.OpStar, syntax.OpQuest:
		return &syntax.Regexp{Op: syntax.OpEmptyMatch}
	case syntax.OpPlus, syntax.OpCapture:
		return trim(re.Sub[0], end)
	case syntax.OpRepeat:
		return trimRepeat(re, end)
	case syntax.OpConcat:
		return trimConcat(re, end)
	case syntax.OpAlternate:
		for i, sub := range re.Sub {
			re.Sub[i] = trim(sub, end)
		}
	}
	return re
}

func trimRepeat(re *syntax.Regexp, end side) *syntax.Regexp {
	switch re.Min {
	case 0:
		return &syntax.Regexp{Op: syntax.OpEmptyMatch}
	case 1:
		return trim(re.Sub[0], end)
	}
	re.Max = re.Min
	return re
}

func trimConcat(re *syntax.Regexp, end side) *syntax.Regexp {
	for len(re.Sub) > 0 {
		i := 0
		if end == back {
			i = len(re.Sub) - 1
		}
		re.Sub[i] = trim(re.Sub[i], end)
		if re.Sub[i].Op != syntax.OpEmptyMatch {
			return re
		}
		re.Sub = slices.Delete(re.Sub, i, i+1)
	}
	return &syntax.Regexp{Op: syntax.OpEmptyMatch}
}
