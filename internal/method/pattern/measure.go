package pattern

import (
	"fmt"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// maxCompared bounds the shorter text, in characters, for a measure whose time is
// the product of two lengths. A function cannot be interrupted.
const maxCompared = 10_000

// measure is an SQL function that scores how near two texts are.
type measure struct {
	biscuit.Measure
	name string
}

var measures = []measure{
	{biscuit.Similarity, "similarity"},
	{biscuit.WordSimilarity, "word_similarity"},
	{biscuit.Levenshtein, "levenshtein"},
	{biscuit.DamerauLevenshtein, "damerau_levenshtein"},
}

// isSimilarity reports whether a greater score is nearer.
func (m measure) isSimilarity() bool {
	return m.Measure == biscuit.Similarity || m.Measure == biscuit.WordSimilarity
}

// isSymmetric reports whether either argument may be the target. Otherwise the first is.
func (m measure) isSymmetric() bool { return m.Measure != biscuit.WordSimilarity }

func (m measure) target(text []byte) *biscuit.Target {
	target, _ := biscuit.NewTarget(string(text), m.Measure) // The measure is known.
	return target
}

// checkLengths fails for texts that would take too long to compare.
func (m measure) checkLengths(a, b []byte) error {
	if m.Measure != biscuit.Similarity && isLong(a) && isLong(b) {
		return fmt.Errorf("%s: both texts are longer than %d characters", m.name, maxCompared)
	}
	return nil
}

func isLong(text []byte) bool { return len(text) > maxCompared && utf8.RuneCount(text) > maxCompared }

// scorer is a measure where no index answers it.
type scorer struct {
	measure
	targets recent[*biscuit.Target]
}

func (s *scorer) call(args []value.Value) (value.Value, error) {
	if args[0].Type == value.Null || args[1].Type == value.Null {
		return value.Value{}, nil
	}
	if err := s.checkLengths(args[0].Bytes, args[1].Bytes); err != nil {
		return value.Value{}, err
	}
	score := s.score(args[0].Bytes, args[1].Bytes)
	if s.isSimilarity() {
		return value.Float(score), nil
	}
	return value.Int(int64(score)), nil
}

// score cannot tell which text the next row will have too. So if it knows
// neither, it prepares both.
func (s *scorer) score(a, b []byte) float64 {
	if !s.isSymmetric() {
		return s.prepared(a).Score(b)
	}
	if len(a) > len(b) {
		a, b = b, a
	}
	if target := s.targets[string(a)]; target != nil {
		return target.Score(b)
	}
	if len(b) <= maxCompared {
		if target := s.targets[string(b)]; target != nil {
			return target.Score(a)
		}
		s.prepared(b)
	}
	return s.prepared(a).Score(b)
}

func (s *scorer) prepared(text []byte) *biscuit.Target {
	target := s.targets[string(text)]
	if target == nil {
		target = s.target(text)
		if !isLong(text) {
			s.targets.keep(text, target)
		}
	}
	return target
}
