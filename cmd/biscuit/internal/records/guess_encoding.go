package records

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// keptWords is how many different words are held against the rival code pages.
const keptWords = 100

// guessingDecoder reads a file with no mark as UTF-8 or as Windows-1252. The
// first line that is not ASCII decides, wherever it is, so the file is read once.
type guessingDecoder struct {
	western  codePage
	firstUTF int  // the line that decided for UTF-8, or 0
	strict   bool // an odd line is a bad row, and not a doubt about the file

	// Nearly any bytes are valid Windows-1252, so count the lines that do not read like it.
	westernLines int
	oddLines     int
	firstOdd     line
	words        []string // that are not ASCII
}

// newGuessingDecoder is strict when bad rows can be set aside. One bad byte near
// the top must then not decide against the lines of UTF-8 that follow it.
func newGuessingDecoder(head []byte, strict bool) decoder {
	if strict && mostlyUTF8(head) {
		return unicodeDecoder("UTF-8")
	}
	return &guessingDecoder{western: codePage{"Windows-1252", charmap.Windows1252.NewDecoder()}, strict: strict}
}

func mostlyUTF8(head []byte) bool {
	valid, invalid := 0, 0
	for l := range bytes.Lines(head) {
		if !utf8.Valid(l) {
			invalid++
		} else if !isASCII(string(l)) {
			valid++
		}
	}
	return valid > 0 && valid >= invalid
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func (d *guessingDecoder) name() string {
	if d.westernLines > 0 {
		return d.western.name()
	}
	return "UTF-8"
}

func (d *guessingDecoder) decode(raw string, number int) (string, error) {
	if isASCII(raw) {
		return raw, nil
	}
	valid := utf8.ValidString(raw)
	switch {
	case valid && d.westernLines == 0:
		if d.firstUTF == 0 {
			d.firstUTF = number
		}
		return raw, nil
	case d.firstUTF != 0:
		return "", badRowAt(number, "the text is not valid UTF-8, though line %d is: "+
			"mend the line, or name the encoding with --encoding", d.firstUTF)
	}
	return d.decodeWestern(raw, number, valid)
}

func (d *guessingDecoder) decodeWestern(raw string, number int, alsoUTF8 bool) (string, error) {
	s, err := d.western.decode(raw, number)
	if err != nil {
		return "", err
	}
	start := s[:min(len(s), bufferSize)] // tells as much as the whole of a long line
	d.keepWords(start)
	if alsoUTF8 || !readsAs(start, western) {
		odd := line{number: number, text: s}
		if d.strict {
			return "", badRow{d.oddError(odd)}
		}
		d.oddLines++
		if d.oddLines == 1 {
			d.firstOdd = odd
		}
	}
	d.westernLines++
	return s, nil
}

func (d *guessingDecoder) keepWords(s string) {
	for word := range foreignWords(s) {
		if len(d.words) < keptWords && !slices.Contains(d.words, word) {
			d.words = append(d.words, strings.Clone(word))
		}
	}
}

// finish allows one odd line in ten, since large real files have a few garbled cells.
func (d *guessingDecoder) finish() error {
	if d.oddLines*10 <= d.westernLines {
		return nil
	}
	return fmt.Errorf("%w; --rejects FILE sets such lines aside", d.oddError(d.firstOdd))
}

func (d *guessingDecoder) oddError(odd line) error {
	advice := "with a name such as windows-1250, windows-1251 or shift_jis"
	if r, ok := findRival(d.words); ok {
		advice = fmt.Sprintf("%s if %.40q should be %.40q", r.label, r.western, r.word)
	}
	return errorAt(odd.number, "the file is neither all UTF-8 nor all Windows-1252, in which this line reads %.60q: "+
		"mend the line, or pass --encoding %s", odd.text, advice)
}

func (d *guessingDecoder) notes() []string {
	if r, ok := findRival(d.words); ok && d.westernLines > 0 {
		return []string{fmt.Sprintf("The encoding is a guess: pass --encoding %s if %.40q should be %.40q.", r.label, r.western, r.word)}
	}
	if d.oddLines > 0 {
		return []string{fmt.Sprintf("The encoding is a guess: pass --encoding if line %d should not read %.60q.", d.firstOdd.number, d.firstOdd.text)}
	}
	return nil
}
