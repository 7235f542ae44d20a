package records

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// The letters beyond ASCII, one language to a string. Text in the wrong code page
// mixes the letters of several languages in one word, as "Èástka" does.
var (
	western = []string{
		"àâæçéèêëîïôœùûüÿ", // French
		"äöüßé",            // German
		"áéíñóúüªº",        // Spanish
		"áàâãçéêíóôõúüªº",  // Portuguese
		"àèéìíîòóùú",       // Italian
		"àçèéíïòóúü",       // Catalan
		"áéëíïóöúü",        // Dutch
		"åæøé",             // Danish and Norwegian
		"åäöéõüšž",         // Swedish, Finnish and Estonian
		"áæðéíóöúýþ",       // Icelandic
		"µƒ",               // units
	}
	central = []string{
		"áčďéěíňóřšťúůýž",   // Czech
		"áäčďéíĺľňóôŕšťúýž", // Slovak
		"ąćęłńóśźż",         // Polish
		"áéíóöőúüű",         // Hungarian
		"čćđšž",             // Croatian and Slovene
		"ăâîşţ",             // Romanian
	}
	turkish = []string{"âçğıîöşûü"}
	baltic  = []string{"ąčęėįšųūž", "āčēģīķļņšūž"}
)

// rivals are the code pages that can pass for Windows-1252.
var rivals = []struct {
	label     string
	page      *charmap.Charmap
	alphabets []string
}{
	{"windows-1250", charmap.Windows1250, central},
	{"windows-1254", charmap.Windows1254, turkish},
	{"windows-1257", charmap.Windows1257, baltic},
	{"macintosh", charmap.Macintosh, western},
	{"cp850", charmap.CodePage850, western},
}

// A rivalReading is a word as Windows-1252 has it, and as another code page does.
type rivalReading struct{ label, western, word string }

// findRival looks for a code page in which the words read differently, and as one language.
func findRival(words []string) (rivalReading, bool) {
	raw, err := charmap.Windows1252.NewEncoder().String(strings.Join(words, " "))
	if err != nil {
		return rivalReading{}, false
	}
	for _, r := range rivals {
		text, err := r.page.NewDecoder().String(raw)
		if err != nil || !inOneAlphabet(text, r.alphabets) || !readsAs(text, r.alphabets) {
			continue
		}
		for i, word := range strings.Split(text, " ") {
			if i < len(words) && word != words[i] {
				return rivalReading{r.label, words[i], word}, true
			}
		}
	}
	return rivalReading{}, false
}

// foreignWords yields the words of s that are not ASCII.
func foreignWords(s string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return !unicode.IsLetter(r) }) {
			if !isASCII(word) && !yield(word) {
				return
			}
		}
	}
}

// readsAs reports whether each word of s could be of one of the languages.
func readsAs(s string, alphabets []string) bool {
	for word := range foreignWords(s) {
		if !inOneAlphabet(word, alphabets) || hasInnerCapital(word) {
			return false
		}
	}
	return !hasOddSigns(s)
}

func inOneAlphabet(s string, alphabets []string) bool {
	return slices.ContainsFunc(alphabets, func(alphabet string) bool {
		return !strings.ContainsFunc(strings.ToLower(s), func(r rune) bool {
			return r >= utf8.RuneSelf && !strings.ContainsRune(alphabet, r)
		})
	})
}

// hasInnerCapital finds the likes of "cafŽ" and "MŸller".
func hasInnerCapital(word string) bool {
	_, first := utf8.DecodeRuneInString(word)
	return strings.ContainsFunc(word, func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLower(r) }) &&
		strings.ContainsFunc(word[first:], func(r rune) bool { return r >= utf8.RuneSelf && unicode.IsUpper(r) })
}

// hasOddSigns looks for long runs of accented letters, and for signs such as ³ or ¹ inside a word.
func hasOddSigns(s string) bool {
	runes := []rune(s)
	run := 0
	for i, r := range runes {
		if r < utf8.RuneSelf || unicode.IsSpace(r) {
			run = 0
			continue
		}
		run++
		inWord := i > 0 && i+1 < len(runes) && unicode.IsLetter(runes[i-1]) && unicode.IsLower(runes[i+1])
		if run >= 4 || inWord && !fitsInWord(r) {
			return true
		}
	}
	return false
}

func fitsInWord(r rune) bool {
	return unicode.IsLetter(r) || strings.ContainsRune("‘’´–—…·°\u00ad", r)
}
