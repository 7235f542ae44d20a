package biscuit

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/regex"
)

// These bound the look-ups for a regular expression, in each block.
const (
	// smallClass has room for \w.
	smallClass = 64
	// maxPairs has room for \d\d. A triple is listed only if it is rare, and of
	// many triples one is likely not to be.
	maxPairs   = 128
	maxTriples = 16
	maxLists   = 2048
	// More of a run than this would narrow nothing.
	maxRun = 24
)

// regexpRule is the rule of a regular expression.
type regexpRule struct {
	regexp *regex.Regexp
	// Unless like is set, need gives the candidates.
	like *Pattern
	need need
}

func compileRegexp(source string) (*Pattern, error) {
	re, err := regex.Compile(source)
	if err != nil {
		return nil, err
	}
	rule := &regexpRule{regexp: re, like: likeOf(re.Plain)}
	if rule.like == nil {
		t := translator{room: maxLists}
		rule.need = allOf(t.tree(re.Needs), lengthNeed(re.Shape))
	}
	return newRulePattern(rule), nil
}

func (r *regexpRule) wildcards() *Pattern { return r.like }

func (r *regexpRule) sift(s *sieve, dst *bitset) { s.load(dst, &r.need) }

func (r *regexpRule) matcher() textMatcher { return r.regexp.Matcher() }

func lengthNeed(shape regex.Shape) need {
	if !shape.AtStart || !shape.AtEnd || shape.Most-shape.Least > smallClass {
		return inList(numberKey(atLeastKey, min(shape.Least, maxAtLeast)))
	}
	var lengths []need
	for n := min(shape.Least, maxLength); n <= min(shape.Most, maxLength); n++ {
		lengths = append(lengths, inList(numberKey(lengthKey, n)))
	}
	return anyOf(lengths...)
}

// translator restates what an expression needs as lists. To leave a need out is
// always safe, and it does so once it has no room.
type translator struct{ room int }

func (t *translator) tree(tree *regex.Tree) need {
	if t.room <= 0 {
		return need{}
	}
	if tree.Op == regex.Has {
		return t.run(tree.Run)
	}
	subs := make([]need, len(tree.Subs))
	for i, sub := range tree.Subs {
		subs[i] = t.tree(sub)
	}
	if tree.Op == regex.Or {
		return anyOf(subs...)
	}
	return allOf(subs...)
}

func (t *translator) run(run regex.Run) need {
	classes := fileClasses(run.Classes[:min(len(run.Classes), maxRun)])
	needs := make([]need, 0, 2*len(classes))
	for i, class := range classes {
		if class.upper {
			needs = append(needs, inList(numberKey(upperKey, 0)))
		}
		pairs := t.gram(classes[i:], 2, maxPairs, func(c []rune) need { return hasPair(c[0], c[1]) })
		triples := t.gram(classes[i:], 3, maxTriples, func(c []rune) need { return hasTriple(c[0], c[1], c[2]) })
		needs = append(needs, pairs, triples)
		if pairs.lists != 1 { // One pair says more than its character, for as little.
			needs = append(needs, t.gram(classes[i:], 1, smallClass, func(c []rune) need { return hasChar(c[0]) }))
		}
	}
	edge := min(len(classes), edgePositions)
	if run.AtStart {
		needs = t.appendEdge(needs, fromStartKey, classes[:edge])
	}
	if run.AtEnd {
		last := fileClasses(run.Classes[len(run.Classes)-edge:])
		slices.Reverse(last)
		needs = t.appendEdge(needs, fromEndKey, last)
	}
	return allOf(needs...)
}

func (t *translator) appendEdge(needs []need, edge keyKind, classes []filedClass) []need {
	for position := range classes {
		at := func(c []rune) need { return hasAt(edge, position, c[0]) }
		needs = append(needs, t.gram(classes[position:], 1, smallClass, at))
	}
	return needs
}

// gram needs one of the ways to take a character from each of the first size
// classes, unless there are more than most.
func (t *translator) gram(classes []filedClass, size, most int, leaf func([]rune) need) need {
	if len(classes) < size {
		return need{}
	}
	ways := 1
	for _, class := range classes[:size] {
		ways *= len(class.chars)
		if class.large || ways > min(most, t.room) {
			return need{}
		}
	}
	t.room -= ways
	needs, chars := make([]need, ways), make([]rune, size)
	for way := range needs {
		rest := way
		for i, class := range classes[:size] {
			chars[i], rest = class.chars[rest%len(class.chars)], rest/len(class.chars)
		}
		needs[way] = leaf(chars)
	}
	return anyOf(needs...)
}

// filedClass is a class as the keys have it.
type filedClass struct {
	// chars leaves out those that only an odd value has, such as ſ and U+212A.
	chars []rune
	large bool // too large to list
	upper bool // folding changes all of them
}

func fileClasses(classes []regex.Class) []filedClass {
	filed := make([]filedClass, len(classes))
	for i, class := range classes {
		filed[i] = fileClass(class)
	}
	return filed
}

func fileClass(class regex.Class) filedClass {
	if class.Size() > smallClass+2 { // (?i) adds those two to \w.
		return filedClass{large: true}
	}
	filed := filedClass{upper: true}
	for _, r := range class {
		for c := r.First; c <= r.Last; c++ {
			if classOfRune(c) != classOdd {
				filed.chars = append(filed.chars, filedAs(c))
				filed.upper = filed.upper && filedAs(c) != c
			}
		}
	}
	slices.Sort(filed.chars)
	filed.chars = slices.Compact(filed.chars)
	return filed
}
