package biscuit

import "slices"

// need is an AND/OR tree of lists, which every match of a rule satisfies unless
// it is odd. The zero need always holds.
type need struct {
	op   needOp
	key  key
	hash uint32 // of a triple
	subs []need // of an AND, those with fewer lists first
	// lists is how many it names in all.
	lists int
}

type needOp uint8

const (
	needAll needOp = iota
	needAny
	needKey
	needTriple
)

func inList(k key) need { return need{op: needKey, key: k, lists: 1} }

func hasChar(c rune) need { return inList(newKey(charKey, c, 0)) }

func hasPair(a, b rune) need { return inList(newKey(pairKey, a, b)) }

func hasTriple(a, b, c rune) need { return need{op: needTriple, hash: tripleHash(a, b, c), lists: 1} }

// hasAt takes fromStartKey or fromEndKey.
func hasAt(edge keyKind, position int, c rune) need { return inList(newKey(edge, rune(position), c)) }

// filedAs returns the character in the keys of a value that has c and is not odd.
func filedAs(c rune) rune { return foldKey(c)[0] }

func (n *need) alwaysHolds() bool { return n.op == needAll && len(n.subs) == 0 }

func (n *need) equals(other *need) bool {
	if n.op != other.op || n.key != other.key || n.hash != other.hash || len(n.subs) != len(other.subs) {
		return false
	}
	for i := range n.subs {
		if !n.subs[i].equals(&other.subs[i]) {
			return false
		}
	}
	return true
}

// allOf drops repeats, which a sieve would expect to narrow twice.
func allOf(needs ...need) need {
	all := need{op: needAll, subs: make([]need, 0, len(needs))}
	for i := range needs {
		subs := needs[i : i+1]
		if needs[i].op == needAll {
			subs = needs[i].subs
		}
		for _, sub := range subs {
			if !slices.ContainsFunc(all.subs, func(other need) bool { return sub.equals(&other) }) {
				all.subs, all.lists = append(all.subs, sub), all.lists+sub.lists
			}
		}
	}
	if len(all.subs) == 1 {
		return all.subs[0]
	}
	slices.SortStableFunc(all.subs, func(a, b need) int { return a.lists - b.lists })
	return all
}

// anyOf never holds if it is given no needs.
func anyOf(needs ...need) need {
	if len(needs) == 1 {
		return needs[0]
	}
	one := need{op: needAny, subs: needs}
	for i := range needs {
		if needs[i].alwaysHolds() {
			return need{}
		}
		one.lists += needs[i].lists
	}
	return one
}
