package words

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/irish"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/porter"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"
)

// Language is a way to turn words into terms.
type Language struct {
	Name        string
	stemmer     func(*snowballstem.Env) bool
	hasDotlessI bool
}

// Simple is the name of the language that does not stem.
const Simple = "simple"

var languages = [...]Language{
	{Name: Simple},
	{Name: "arabic", stemmer: arabic.Stem},
	{Name: "danish", stemmer: danish.Stem},
	{Name: "dutch", stemmer: dutch.Stem},
	{Name: "english", stemmer: english.Stem},
	{Name: "finnish", stemmer: finnish.Stem},
	{Name: "french", stemmer: french.Stem},
	{Name: "german", stemmer: german.Stem},
	{Name: "hungarian", stemmer: hungarian.Stem},
	{Name: "irish", stemmer: irish.Stem},
	{Name: "italian", stemmer: italian.Stem},
	{Name: "norwegian", stemmer: norwegian.Stem},
	{Name: "porter", stemmer: porter.Stem},
	{Name: "portuguese", stemmer: portuguese.Stem},
	{Name: "romanian", stemmer: romanian.Stem},
	{Name: "russian", stemmer: russian.Stem},
	{Name: "spanish", stemmer: spanish.Stem},
	{Name: "swedish", stemmer: swedish.Stem},
	{Name: "tamil", stemmer: tamil.Stem},
	{Name: "turkish", stemmer: turkish.Stem, hasDotlessI: true},
}

// Names lists the languages.
func Names() (names []string) {
	for i := range languages {
		names = append(names, languages[i].Name)
	}
	return names
}

// Named returns the language with a name, in any case.
func Named(name string) (*Language, error) {
	for i := range languages {
		if strings.EqualFold(languages[i].Name, name) {
			return &languages[i], nil
		}
	}
	return nil, fmt.Errorf("there is no language %.40q: the languages are %s", name, strings.Join(Names(), ", "))
}

// Stems is false of the language Simple, in which a word has just one term.
func (l *Language) Stems() bool { return l.stemmer != nil }

// Fold returns a word in lower case and without accents.
func (l *Language) Fold(word []byte) string { return l.unaccent(l.lower(string(word))) }

// AppendStems appends the terms that a word is looked up by. A stemmer goes by accents,
// which people often leave out. So a word with accents has the stem of each spelling.
func (l *Language) AppendStems(terms []string, word []byte) []string {
	lower := l.lower(string(word))
	stem := l.unaccent(l.stem(lower))
	terms = append(terms, stem)
	if bare := l.unaccent(lower); bare != lower && l.stem(bare) != stem {
		terms = append(terms, l.stem(bare))
	}
	return terms
}

// wholeWord ends a term that only a prefix finds. No word has this byte.
const wholeWord = "\x01"

// AppendTerms appends the terms that a word is indexed under: its stems, and the whole
// word if that is not one of them, so that "runn*" finds "running".
func (l *Language) AppendTerms(terms []string, word []byte) []string {
	before := len(terms)
	terms = l.AppendStems(terms, word)
	if !l.Stems() {
		return terms
	}
	if whole := l.Fold(word); !slices.Contains(terms[before:], whole) {
		terms = append(terms, whole+wholeWord)
	}
	return terms
}

// maxStemmed is more bytes than a word of any language has. Some stemmers take
// quadratic time.
const maxStemmed = 128

func (l *Language) stem(word string) string {
	if !l.Stems() || len(word) > maxStemmed {
		return word
	}
	env := snowballstem.NewEnv(word)
	l.stemmer(env)
	if env.Current() == "" {
		return word
	}
	return env.Current()
}
