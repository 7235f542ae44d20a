package corpus

import (
	"math/rand/v2"
	"regexp"
)

// The classes that people type to search a document.
var (
	WholeWord = Class{"word", cutWord}     // %deadline%
	Phrase    = Class{"phrase", cutPhrase} // %returns nil%
)

var (
	longWord = regexp.MustCompile(`[A-Za-z]{6,}`)
	twoWords = regexp.MustCompile(`[A-Za-z]{3,} [A-Za-z]{3,}`)
)

func cutWord(rng *rand.Rand, value []rune) (string, bool) { return cutMatch(rng, value, longWord) }

func cutPhrase(rng *rand.Rand, value []rune) (string, bool) { return cutMatch(rng, value, twoWords) }

func cutMatch(rng *rand.Rand, value []rune, shape *regexp.Regexp) (string, bool) {
	matches := shape.FindAllString(string(value), -1)
	if len(matches) == 0 {
		return "", false
	}
	return "%" + Choose(rng, matches) + "%", true
}
