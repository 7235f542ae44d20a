package records

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// guessingDecoder reads a file with no mark as UTF-8 or as Windows-1252. The
// first line that is not ASCII decides, wherever it is, so the file is read once.
type guessingDecoder struct {
	western  codePage
	firstUTF int // the line that decided for UTF-8, or 0

	// Nearly any bytes are valid Windows-1252, so count the lines that do not read like it.
	westernLines int
	oddLines     int
	firstOdd     line
}

func newGuessingDecoder() *guessingDecoder {
	return &guessingDecoder{western: codePage{"Windows-1252", charmap.Windows1252.NewDecoder()}}
}

func (d *guessingDecoder) name() string {
	if d.westernLines > 0 {
		return d.western.name()
	}
	return "UTF-8"
}

func (d *guessingDecoder) decode(raw []byte, number int) (string, error) {
	if !slices.ContainsFunc(raw, func(b byte) bool { return b >= utf8.RuneSelf }) {
		return string(raw), nil
	}
	valid := utf8.Valid(raw)
	switch {
	case valid && d.westernLines == 0:
		if d.firstUTF == 0 {
			d.firstUTF = number
		}
		return string(raw), nil
	case d.firstUTF != 0:
		return "", errorAt(number, "the text is not valid UTF-8, though line %d is: "+
			"mend the line, or name the encoding with --encoding", d.firstUTF)
	}
	s, err := d.western.decode(raw, number)
	d.westernLines++
	if valid || !readsAsWestern(s) {
		if d.oddLines++; d.oddLines == 1 {
			d.firstOdd = line{number, s}
		}
	}
	return s, err
}

// finish allows one odd line in ten, since large real files have a few garbled cells.
func (d *guessingDecoder) finish() error {
	if d.oddLines*10 <= d.westernLines {
		return nil
	}
	return errorAt(d.firstOdd.number, "the file is neither all UTF-8 nor all Windows-1252, in which this line reads %.60q: "+
		"mend the line, or pass --encoding with a name such as windows-1251 or shift_jis", d.firstOdd.text)
}

// readsAsWestern looks for what other code pages turn into under Windows-1252:
// long runs of accented letters, and signs such as ³ or ¹ inside a word.
func readsAsWestern(s string) bool {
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
			return false
		}
	}
	return true
}

func fitsInWord(r rune) bool {
	return unicode.IsLetter(r) || slices.Contains([]rune("‘’´–—…·°\u00ad"), r)
}
