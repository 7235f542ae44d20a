package records

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// A decoder turns the lines of one file into UTF-8.
type decoder interface {
	decode(raw string, number int) (string, error)
	// finish reports a doubt that only the whole file can settle.
	finish() error
	name() string
	notes() []string
}

type signature struct{ prefix, name string }

// UTF-32LE stands before UTF-16LE, whose mark is a prefix of its own.
var marks = []signature{
	{"\xef\xbb\xbf", "utf-8"},
	{"\xff\xfe\x00\x00", "utf-32le"},
	{"\x00\x00\xfe\xff", "utf-32be"},
	{"\xff\xfe", "utf-16le"},
	{"\xfe\xff", "utf-16be"},
}

var binaryFormats = []signature{
	{"PK\x03\x04", "a zip archive or a spreadsheet: unpack it, or save it as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook: save it as CSV"},
	{"PAR1\x15", "a Parquet file: save it as CSV"},
	{"SQLite format 3\x00", "a SQLite database: the database comes first, then the file to import"},
}

const tarMarkAt = 257

func identify(head []byte, signatures []signature) string {
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.prefix)) {
			return s.name
		}
	}
	return ""
}

// newDecoder returns a stream in which line breaks are single bytes, and the decoder of its lines.
func newDecoder(r *bufio.Reader, opts Options) (io.Reader, decoder, error) {
	head, err := peek(r, bufferSize)
	if err != nil {
		return nil, nil, err
	}
	if what := identify(head, binaryFormats); what != "" {
		return nil, nil, fmt.Errorf("the file is %s", what)
	}
	if len(head) > tarMarkAt && bytes.HasPrefix(head[tarMarkAt:], []byte("ustar")) && head[tarMarkAt-1] == 0 {
		return nil, nil, errors.New("the file is a tar archive: unpack it, and name the files in it")
	}
	label := chooseEncoding(head[:min(len(head), 1024)], strings.ToLower(opts.Encoding))
	switch label {
	case "":
		return r, newGuessingDecoder(head, opts.SetAside != nil), nil
	case "utf-8", "utf8":
		return r, unicodeDecoder("UTF-8"), nil
	case "utf-16", "utf-16le":
		return transform.NewReader(r, strictUTF16{order: binary.LittleEndian}), unicodeDecoder("UTF-16LE"), nil
	case "utf-16be":
		return transform.NewReader(r, strictUTF16{order: binary.BigEndian}), unicodeDecoder("UTF-16BE"), nil
	case "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder().Reader(r), unicodeDecoder("UTF-32LE"), nil
	case "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder().Reader(r), unicodeDecoder("UTF-32BE"), nil
	}
	enc, err := htmlindex.Get(label)
	if err != nil {
		enc, err = ianaindex.IANA.Encoding(label) // the code pages of DOS
	}
	if err != nil || enc == nil {
		return nil, nil, fmt.Errorf("unknown encoding %q: use a name such as utf-8, utf-16le, windows-1252 or shift_jis", label)
	}
	return r, codePage{label, enc.NewDecoder()}, nil
}

// chooseEncoding returns "" when the start of the file does not tell.
func chooseEncoding(head []byte, label string) string {
	found := identify(head, marks)
	if found == "" {
		found = unmarkedUTF16(head)
	}
	if label == "" || label == "utf-16" && strings.HasPrefix(found, label) {
		return found
	}
	return label
}

// unmarkedUTF16 relies on delimiters and line breaks being ASCII, whose high byte is zero.
func unmarkedUTF16(head []byte) string {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	enough := max(len(head)/16, 1)
	switch {
	case zeros[1] > enough && zeros[1] > 8*zeros[0]:
		return "utf-16le"
	case zeros[0] > enough && zeros[0] > 8*zeros[1]:
		return "utf-16be"
	default:
		return ""
	}
}

// unicodeDecoder checks text that is UTF-8 already. Its value is the file's own encoding.
type unicodeDecoder string

func (d unicodeDecoder) name() string { return string(d) }

func (unicodeDecoder) finish() error { return nil }

func (unicodeDecoder) notes() []string { return nil }

func (d unicodeDecoder) decode(raw string, number int) (string, error) {
	if !utf8.ValidString(raw) {
		return "", badRowAt(number, "the text is not valid %s: mend the line, or name the encoding with --encoding", d)
	}
	return raw, nil
}

// codePage decodes a legacy encoding.
type codePage struct {
	label   string
	decoder *encoding.Decoder
}

func (d codePage) name() string { return d.label }

func (codePage) finish() error { return nil }

func (codePage) notes() []string { return nil }

func (d codePage) decode(raw string, number int) (string, error) {
	decoded, err := d.decoder.String(raw)
	if err != nil || strings.ContainsRune(decoded, utf8.RuneError) {
		return "", badRowAt(number, "the text is not valid %s: name the encoding with --encoding", d.label)
	}
	return decoded, nil
}
