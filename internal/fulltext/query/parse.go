package query

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/internal/fulltext/words"
)

// MaxBytes is the length of the longest query.
const MaxBytes = 4096

// Parse fails only for a text that is too long.
func Parse(text string, language *words.Language) (*Query, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("the full-text query has %d bytes, and the limit is %d", len(text), MaxBytes)
	}
	q := &Query{Language: language}
	items := split(text)
	startsGroup := true
	for i, it := range items {
		// An "or" with nothing on one side is a word like any other.
		if it.isOr() && !startsGroup && i+1 < len(items) {
			startsGroup = true
			continue
		}
		if startsGroup {
			q.Groups, startsGroup = append(q.Groups, Group{}), false
		}
		q.add(it, &q.Groups[len(q.Groups)-1])
	}
	return q, nil
}

// item is what stands between spaces, or in quotes. Its words are a phrase, which
// is how "don't", "e-mail" and "20.04" find themselves.
type item struct {
	text                      string
	quoted, negated, isPrefix bool
}

func (it item) isOr() bool { return !it.quoted && !it.negated && strings.EqualFold(it.text, "or") }

func isQuote(r rune) bool { return strings.ContainsRune(`"“”„«»「」`, r) }

// isSpace includes the punctuation that takes the place of a space in Chinese and Japanese.
func isSpace(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("、，。；", r) }

// split returns the items that have a word.
func split(text string) (items []item) {
	for {
		text = strings.TrimLeftFunc(text, isSpace)
		if text == "" {
			return items
		}
		var it item
		it, text = cutItem(text)
		if scanner := words.Scan([]byte(it.text)); scanner.Next() {
			items = append(items, it)
		}
	}
}

func cutItem(text string) (it item, rest string) {
	text, it.negated = strings.CutPrefix(text, "-")
	first, size := utf8.DecodeRuneInString(text)
	if isQuote(first) {
		it.quoted = true
		it.text, rest = cutBefore(text[size:], isQuote)
		_, size = utf8.DecodeRuneInString(rest) // An open quote ends with the text.
		rest, it.isPrefix = strings.CutPrefix(rest[size:], "*")
		return it, rest
	}
	// Two hyphens start a command's option or a dash, and exclude nothing.
	it.negated = it.negated && first != '-'
	it.text, rest = cutBefore(text, func(r rune) bool { return isSpace(r) || isQuote(r) })
	return it, rest
}

func cutBefore(text string, ends func(rune) bool) (before, rest string) {
	if at := strings.IndexFunc(text, ends); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

func (q *Query) add(it item, to *Group) {
	phrase := q.phraseOf(it)
	number := intern(&q.Phrases, phrase, func(other Phrase) bool { return slices.Equal(phrase, other) })
	if it.negated {
		to.Unwanted = append(to.Unwanted, number)
	} else {
		to.Wanted = append(to.Wanted, number)
	}
}

func (q *Query) phraseOf(it item) (phrase Phrase) {
	scanner := words.Scan([]byte(it.text))
	for more := scanner.Next(); more; {
		written, offset := scanner.Word(), scanner.Position
		hasStar := strings.HasPrefix(it.text[scanner.End:], "*")
		more = scanner.Next()
		word := Word{Terms: q.Language.AppendStems(nil, written)}
		if hasStar || it.isPrefix && !more {
			word.Prefix = q.Language.Fold(written)
		}
		isSame := func(other Word) bool { return word.Prefix == other.Prefix && slices.Equal(word.Terms, other.Terms) }
		phrase = append(phrase, Place{intern(&q.Words, word, isSame), offset})
	}
	return phrase
}

// intern returns an element's place in a list, to which it adds it if need be.
func intern[T any](list *[]T, element T, isSame func(T) bool) int {
	if at := slices.IndexFunc(*list, isSame); at >= 0 {
		return at
	}
	*list = append(*list, element)
	return len(*list) - 1
}
