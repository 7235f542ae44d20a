package regex

import (
	"regexp/syntax"
	"slices"
)

// These keep a Tree small. Longer runs, or more of them, would narrow no further.
const (
	maxRuns    = 16
	maxRun     = 32
	maxRepeats = 8
)

// facts are what is known of all matches of a part of an expression. Parts that
// are next to each other make longer runs: ab+c needs both ab and bc.
type facts struct {
	// Each match starts with one of the prefixes, and ends with one of the suffixes.
	prefixes, suffixes []Run
	// exact says that each match is one of the prefixes, which are the suffixes too.
	exact bool
	inner *Tree // what a match needs besides
}

var (
	emptyRun = []Run{{}}
	unknown  = facts{prefixes: emptyRun, suffixes: emptyRun, inner: always}
)

func exactly(runs ...Run) facts {
	return facts{prefixes: runs, suffixes: runs, exact: true, inner: always}
}

func (f facts) tree() *Tree {
	if f.exact {
		return hasOneOf(f.prefixes)
	}
	return allOf(hasOneOf(f.prefixes), f.inner, hasOneOf(f.suffixes))
}

func analyze(re *syntax.Regexp) facts {
	switch re.Op {
	case syntax.OpLiteral, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return exactly(Run{Classes: classesOf(re)})
	case syntax.OpBeginText:
		return exactly(Run{AtStart: true})
	case syntax.OpEndText:
		return exactly(Run{AtEnd: true})
	case syntax.OpEmptyMatch, syntax.OpBeginLine, syntax.OpEndLine, syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return exactly(Run{})
	case syntax.OpCapture:
		return analyze(re.Sub[0])
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		return analyze(re.Sub[0]).repeated(repeats(re))
	case syntax.OpConcat:
		return sequence(analyzeEach(re.Sub))
	case syntax.OpAlternate:
		return choice(analyzeEach(re.Sub))
	}
	return unknown
}

func analyzeEach(subs []*syntax.Regexp) []facts {
	parts := make([]facts, len(subs))
	for i, sub := range subs {
		parts[i] = analyze(sub)
	}
	return parts
}

// repeated relies on a match both starting and ending with the least number of repeats.
func (f facts) repeated(least, most int) facts {
	switch {
	case least == 0 && most == 1:
		return choice([]facts{f, exactly(Run{})})
	case least == 0:
		return unknown
	}
	times := min(least, maxRepeats)
	if !f.exact {
		times = 1
	}
	all := sequence(slices.Repeat([]facts{f}, times))
	all.exact = all.exact && times == most
	return all
}

func sequence(parts []facts) facts {
	all := parts[0]
	inner := []*Tree{all.inner}
	for _, next := range parts[1:] {
		// The runs that reach up to the seam, and those that go on from it.
		before, after := all.suffixes, next.prefixes
		joined := join(before, after)
		if joined != nil {
			before, after = joined, joined
		}
		// Each is kept once: as the prefixes, as the suffixes, or else as an inner need.
		if all.exact {
			all.prefixes = before
		}
		all.suffixes = next.suffixes
		if next.exact {
			all.suffixes = after
		}
		switch {
		case joined == nil:
			inner = append(inner, unless(all.exact, before), unless(next.exact, after))
		case !all.exact && !next.exact:
			inner = append(inner, hasOneOf(joined))
		}
		inner = append(inner, next.inner)
		all.exact = all.exact && next.exact && joined != nil
	}
	all.inner = allOf(inner...)
	return all
}

func unless(kept bool, runs []Run) *Tree {
	if kept {
		return always
	}
	return hasOneOf(runs)
}

// join returns each of the first runs followed by each of the second, or nil if
// those would be too many or too long.
func join(first, second []Run) []Run {
	if len(first)*len(second) > maxRuns {
		return nil
	}
	joined := make([]Run, 0, len(first)*len(second))
	for _, a := range first {
		for _, b := range second {
			if len(a.Classes)+len(b.Classes) > maxRun {
				return nil
			}
			joined = append(joined, a.then(b))
		}
	}
	return joined
}

func choice(parts []facts) facts {
	one := facts{exact: true}
	trees := make([]*Tree, len(parts))
	for i, part := range parts {
		one.prefixes = append(one.prefixes, part.prefixes...)
		one.suffixes = append(one.suffixes, part.suffixes...)
		one.exact = one.exact && part.exact
		trees[i] = part.tree()
	}
	if one.exact && len(one.prefixes) <= maxRuns {
		return exactly(one.prefixes...)
	}
	return facts{prefixes: ifTelling(one.prefixes), suffixes: ifTelling(one.suffixes), inner: oneOf(trees)}
}

// ifTelling forgets runs that are too many, or of which one says nothing.
func ifTelling(runs []Run) []Run {
	saysNothing := func(r Run) bool { return len(r.Classes) == 0 }
	if len(runs) > maxRuns || slices.ContainsFunc(runs, saysNothing) {
		return emptyRun
	}
	return runs
}
