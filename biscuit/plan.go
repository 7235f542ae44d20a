package biscuit

import (
	"slices"
	"unicode/utf8"
)

// maxKeys bounds the look-ups for a long literal. More would narrow nothing.
const maxKeys = 12

// plan says which lists every match is in, and how far they can be trusted.
type plan struct {
	keys    []key
	triples []uint32
	// exact says that a value in the lists of the first deciding keys matches,
	// unless it is also in the doubtful list.
	exact    bool
	deciding int
	doubtful key
	// faithful says that, doubtful values aside, equal keys mean equal
	// characters under the pattern's case rule.
	faithful bool
	// counts says that the keys count characters across a hole. Folding
	// lengthens some odd values, so those may match without being in the lists.
	counts bool
}

// isOneList reports whether the first key's list is the answer, doubtful values aside.
func (p *Pattern) isOneList() bool {
	return p.plan.exact && len(p.plan.keys) == 1 && !p.plan.counts && !p.never
}

func newPlan(p *Pattern) plan {
	pl := plan{keys: make([]key, 0, maxKeys), faithful: len(p.sets) == 0, doubtful: numberKey(classKey, int(classOdd))}
	parts := pl.keyParts(p)
	switch {
	case len(parts) <= 2:
		pl.exact = pl.addEdges(parts) && pl.addLength(parts)
	case len(parts) == 3 && len(parts[0])+len(parts[2]) == 0 && len(parts[1]) <= 2 && !slices.Contains(parts[1], 0):
		pl.addLiteral(parts[1])
		pl.exact = true
	default:
		pl.addEdges(parts)
	}
	if pl.exact = pl.exact && pl.faithful; pl.exact {
		pl.deciding = max(1, len(pl.keys))
	}
	if pl.deciding != 1 { // A rare literal may narrow for less than the deciding lists do.
		pl.addLiterals(parts)
	}
	if len(pl.keys) == 0 {
		pl.keys = append(pl.keys, notNull)
	}
	return pl
}

// keyParts returns the parts in the index's folding, with zero for a character
// that may be anything.
func (pl *plan) keyParts(p *Pattern) [][]rune {
	parts := make([][]rune, len(p.parts))
	chars := make([]rune, 0, 16)
	for i, part := range p.parts {
		chars = chars[len(chars):]
		for _, a := range part {
			if a.kind != literalAtom {
				chars = append(chars, 0)
				continue
			}
			pl.weighCase(p, a.char)
			for _, c := range foldKey(a.char) {
				if c != 0 {
					chars = append(chars, c)
				}
			}
		}
		parts[i] = chars
	}
	return parts
}

// weighCase notes which values could share c's key and yet not match c.
func (pl *plan) weighCase(p *Pattern, c rune) {
	exactCase := p.syntax == Glob || p.syntax == CaseSensitiveLike
	switch {
	case foldKey(c) != folding{c} || !utf8.ValidRune(c) || p.turkish && c == 'i':
		if pl.faithful && exactCase && 'A' <= c && c <= 'Z' {
			pl.keys = append(pl.keys, numberKey(upperKey, 0))
		}
		pl.faithful = false
	case exactCase && 'a' <= c && c <= 'z':
		pl.doubtful = numberKey(upperKey, 0)
	case c >= utf8.RuneSelf && p.syntax != ILike && pl.doubtful.kind() != upperKey:
		pl.doubtful = numberKey(classKey, int(classCased))
	}
}

// addEdges adds the positions of the prefix and suffix, and reports whether
// they cover every literal character there.
func (pl *plan) addEdges(parts [][]rune) bool {
	covered := pl.addEdge(fromStartKey, parts[0])
	if len(parts) > 1 || !covered {
		suffix := slices.Clone(parts[len(parts)-1])
		slices.Reverse(suffix)
		covered = pl.addEdge(fromEndKey, suffix) && covered
	}
	return covered
}

func (pl *plan) addEdge(kind keyKind, chars []rune) bool {
	pastHole := false
	for position, c := range chars {
		switch {
		case c == 0:
			pastHole = true
		case position >= edgePositions:
			return false
		default:
			pl.keys = append(pl.keys, newKey(kind, rune(position), c))
			pl.counts = pl.counts || pastHole
		}
	}
	return true
}

// addLength completes a pattern with no unanchored part, if a list can.
func (pl *plan) addLength(parts [][]rune) bool {
	prefix := parts[0]
	if len(parts) == 1 {
		pl.keys = append(pl.keys, numberKey(lengthKey, min(len(prefix), maxLength)))
		pl.counts = pl.counts || slices.Contains(prefix, 0)
		return len(prefix) < maxLength
	}
	suffix := parts[1]
	length := len(prefix) + len(suffix)
	if length == 0 || len(suffix) == 0 && prefix[length-1] != 0 || len(prefix) == 0 && suffix[0] != 0 {
		return true // The last position implies the length.
	}
	pl.keys = append(pl.keys, numberKey(atLeastKey, min(length, maxAtLeast)))
	return length <= maxAtLeast
}

func (pl *plan) addLiterals(parts [][]rune) {
	for _, part := range parts {
		for len(part) > 0 {
			end := slices.Index(part, 0)
			if end < 0 {
				end = len(part)
			}
			pl.addLiteral(part[:end])
			part = part[min(end+1, len(part)):]
		}
	}
}

// addLiteral samples a long literal evenly.
func (pl *plan) addLiteral(chars []rune) {
	if len(chars) == 1 {
		pl.addKey(newKey(charKey, chars[0], 0))
	}
	for i := 0; i+1 < len(chars); i += 1 + len(chars)/maxKeys {
		pl.addKey(newKey(pairKey, chars[i], chars[i+1]))
		if i+2 < len(chars) && len(pl.triples) < maxKeys {
			pl.triples = append(pl.triples, tripleHash(chars[i], chars[i+1], chars[i+2]))
		}
	}
}

func (pl *plan) addKey(k key) {
	if len(pl.keys) < 2*maxKeys && !slices.Contains(pl.keys, k) {
		pl.keys = append(pl.keys, k)
	}
}
