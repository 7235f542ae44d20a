package biscuit

import (
	"fmt"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/fuzzy"
)

// Measure is a way to score how near a text is to a target.
type Measure uint8

const (
	// Similarity is the share of their trigrams that two texts have in common, from
	// 0 to 1, as in PostgreSQL's pg_trgm. It ignores case and punctuation.
	Similarity Measure = iota
	// WordSimilarity is the target's Similarity to the best stretch of a text.
	WordSimilarity
	// Levenshtein is the least number of characters to insert, delete or replace.
	Levenshtein
	// DamerauLevenshtein is Levenshtein in which swapping two neighbours is one edit.
	DamerauLevenshtein
)

// Target is a text that may be misspelt, ready to be compared with others.
type Target struct {
	scale scale
	// sign turns a score into a distance, and back.
	sign float64
}

// scale is a Measure on which less is nearer: a similarity is negated.
//
// The lists know which parts of the target a value lacks. That sorts values into
// levels, such that a near value is always on a low level.
type scale interface {
	// distance may return any number above limit in place of another.
	distance(text []byte, limit float64) float64
	// level returns the highest level of a value that is within a distance, or -1.
	level(distance float64) int
	// top returns the level that has all values.
	top() int
	survey(s *sieve) levels
}

// levels are those of the values in a sieve's span, the odd ones aside.
type levels interface {
	// upTo makes dst the values up to a level, which is below the top.
	upTo(dst *bitset, level int)
	release()
}

// NewTarget prepares a text for one measure.
func NewTarget(text string, measure Measure) (*Target, error) {
	switch measure {
	case Similarity, WordSimilarity:
		return &Target{&trigramScale{fuzzy.NewPhrase([]byte(text)), measure == WordSimilarity}, -1}, nil
	case Levenshtein, DamerauLevenshtein:
		return &Target{newEditScale([]byte(text), measure == DamerauLevenshtein), 1}, nil
	}
	return nil, fmt.Errorf("biscuit: unknown measure %d", measure)
}

// Score returns the similarity or the distance of a text. It needs no index.
func (t *Target) Score(text []byte) float64 { return t.sign * t.scale.distance(text, math.Inf(1)) }

// Within returns the pattern that matches the texts whose score is limit or
// nearer: at least that similarity, or at most that distance.
func (t *Target) Within(limit float64) *Pattern {
	if math.IsNaN(limit) {
		return newRulePattern(&typoRule{t.scale, math.Inf(-1)})
	}
	return newRulePattern(&typoRule{t.scale, t.sign * limit})
}

// typoRule is the rule of a greatest distance, and its own matcher.
type typoRule struct {
	scale scale
	limit float64
}

func (r *typoRule) wildcards() *Pattern { return nil }

func (r *typoRule) sift(s *sieve, dst *bitset) {
	switch level := r.scale.level(r.limit); {
	case level < 0:
		dst.load(list{}, s.span)
	case level >= r.scale.top():
		s.load(dst, &presentValues)
	default:
		levels := r.scale.survey(s)
		defer levels.release()
		levels.upTo(dst, level)
	}
}

func (r *typoRule) matcher() textMatcher { return r }

func (r *typoRule) Match(text []byte) bool { return r.scale.distance(text, r.limit) <= r.limit }

func (r *typoRule) Release() {}
