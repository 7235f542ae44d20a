package records

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
)

// readAll returns the columns and then the rows, as "a|b / 1|2".
func readAll(r io.Reader, name string, opts Options) (string, error) {
	reader, err := NewReader(r, name, opts)
	if err != nil {
		return "", err
	}
	return readRows(reader)
}

func readRows(reader *Reader) (string, error) {
	var rows []string
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return strings.Join(slices.Insert(rows, 0, strings.Join(reader.Columns(), "|")), " / "), nil
		} else if err != nil {
			return "", err
		}
		values := make([]string, len(row.Values))
		for i, v := range row.Values {
			if values[i] = v.String; !v.Valid {
				values[i] = "NULL"
			}
		}
		rows = append(rows, strings.Join(values, "|"))
	}
}

func encode(t *testing.T, enc encoding.Encoding, s string) string {
	t.Helper()
	encoded, err := enc.NewEncoder().String(s)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestSavedFormsGiveOneTable(t *testing.T) {
	const (
		clean = "id,name,note\n007,Zoë,\"a, \"\"b\"\"\nc\"\n08E100,Köln €,\n"
		want  = "id|name|note / 007|Zoë|a, \"b\"\nc / 08E100|Köln €|"
	)
	delimitedBy := func(d string) string {
		return strings.ReplaceAll(strings.ReplaceAll(clean, ",", d), "a"+d, "a,")
	}
	forms := map[string]string{
		"clean":             clean,
		"mark":              byteOrderMark + clean,
		"UTF-16LE":          encode(t, utf16LE, clean),
		"UTF-16BE":          encode(t, utf16BE, clean),
		"UTF-16LE, no mark": encode(t, utf16LE, clean)[2:],
		"UTF-16BE, no mark": encode(t, utf16BE, clean)[2:],
		"UTF-32":            encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":      encode(t, charmap.Windows1252, clean),
		"semicolons":        delimitedBy(";"),
		"tabs":              delimitedBy("\t"),
		"bars":              delimitedBy("|"),
		"comma and space":   delimitedBy(", "),
		"sep line":          "sep=:\n" + delimitedBy(":"),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"CR CR LF":          strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"no last break":     strings.TrimSuffix(clean, "\n"),
		"DOS end of file":   clean + dosEndOfFile,
		"empty rows":        "\n,,\n" + strings.Replace(clean, "\n", "\n\n  \n,,\n", 1) + ",,\n\n",
		"title":             "Customers\n" + clean,
		"padded title":      "Customers,,\n,,\n" + clean,
		"title with comma":  "Customers, March\n\n" + clean,
		"export details":    "Report,,\nExported:,2024-03-01,\n,,\n" + clean,
		"comment":           "# made by hand, in March, for Zoë\n" + clean,
		"last delimiter":    "id,name,note,\n007,Zoë,\"a, \"\"b\"\"\nc\",\n08E100,Köln €,,\n",
	}
	for name, input := range forms {
		// One byte a read puts a buffer's edge inside every character and line break.
		got, err := readAll(iotest.OneByteReader(strings.NewReader(input)), "f.csv", Options{})
		if err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestReading(t *testing.T) {
	ascii := "a,b\n" + strings.Repeat("x,y\n", 2*sampleLines)
	asciiRows := "a|b" + strings.Repeat(" / x|y", 2*sampleLines)
	tests := []struct {
		name, file, input string
		opts              Options
		want              string
	}{
		{"odd names", "f.csv", " a ,A,,a_2,\"x\ny\",select\n1,2,3,4,5,6", Options{}, "a|A_3|column_3|a_2|x y|select / 1|2|3|4|5|6"},
		{"nameless first column", "f.csv", ",name\n0,Ann\n1,Bob", Options{}, "column_1|name / 0|Ann / 1|Bob"},
		{"nameless last column", "f.csv", "a,b,\nx,y,\nx,y,z", Options{}, "a|b|column_3 / x|y / x|y|z"},
		{"title and nameless column", "f.csv", "The list,,\na,b,\nx,y,z", Options{}, "a|b|column_3 / x|y|z"},
		{"name like a comment", "f.csv", "# of items,name\nsome,Ann", Options{}, "# of items|name / some|Ann"},
		{"inch mark", "f.csv", "a,b\n5\" disk,x", Options{}, "a|b / 5\" disk|x"},
		{"decimal commas", "f.csv", "name;price\nAnn;1,5\nBob;2,5", Options{}, "name|price / Ann|1,5 / Bob|2,5"},
		{"commas in title and numbers", "f.csv", "Prices, May\n\nname;price\nAnn;1,5", Options{}, "name|price / Ann|1,5"},
		{"one column", "f.csv", "name\nAnn\na;b\nBob\nEve", Options{}, "name / Ann / a;b / Bob / Eve"},
		{"header only", "f.csv", "a,b\n", Options{}, "a|b"},
		{"no space before a quote", "f.csv", "a, b\nx, y\nx,\"y, z\"", Options{}, "a|b / x|y / x|y, z"},
		{"spaces stay", "f.csv", "a,b\n x , y ", Options{}, "a|b /  x | y "},
		{"late Windows-1252", "f.csv", ascii + "caf\xe9,y", Options{}, asciiRows + " / café|y"},
		{"pairs in UTF-16", "f.txt", encode(t, utf16LE, "smile 😀 \ufffd\n"), Options{}, "line / smile 😀 \ufffd"},

		{"text that is a table", "f.txt", "a\tb\nx\ty", Options{}, "a|b / x|y"},
		{"text that is prose", "f.txt", "Well, yes\n\nWell, no", Options{}, "line / Well, yes / Well, no"},
		{"log", "f.log", "a,b\nx,y", Options{}, "line / a,b / x,y"},
		{"JSON by content", "-", `{"a":1.50,"b":null}` + "\n{}\n" + `{"A":[1, 2],"a":"\u00e9"}`, Options{}, "a|b|A_2 / 1.50|NULL / é|NULL|[1,2]"},

		{"format", "f.csv", "a,b\nx,y", Options{Format: Lines}, "line / a,b / x,y"},
		{"format tsv", "f.csv", "a,b\nx,y", Options{Format: TSV}, "a,b / x,y"},
		{"encoding", "f.txt", "\xcc\xee\xf1\xea\xe2\xe0", Options{Encoding: "cp1251"}, "line / Москва"},
		{"encoding utf-16", "f.txt", encode(t, utf16BE, "é"), Options{Encoding: "UTF-16"}, "line / é"},
		{"delimiter", "f.csv", "a,b;c\nx,y;z", Options{Delimiter: ';'}, "a,b|c / x,y|z"},
		{"skip", "f.csv", "p,q\na,b\nx,y", Options{Skip: new(1)}, "a|b / x|y"},
		{"skip none", "f.csv", "The list,,\na,b,c", Options{Skip: new(0)}, "The list|column_2|column_3 / a|b|c"},
		{"header", "f.csv", "land,2020\nPeru,33", Options{Header: new(true)}, "land|2020 / Peru|33"},
		{"no header", "f.csv", "Ann,1\nBob,2", Options{Header: new(false)}, "column_1|column_2 / Ann|1 / Bob|2"},
		{"no quotes", "f.tsv", "a\tb\n\"x\" y\t\"", Options{NoQuotes: true}, "a|b / \"x\" y|\""},
		{"ragged", "f.csv", "a,b,c\nx,y,z\nx", Options{Ragged: true}, "a|b|c / x|y|z / x||"},
		{"trim", "f.csv", "a,b\n x , y ", Options{Trim: true}, "a|b / x|y"},
	}
	for _, tt := range tests {
		if got, err := readAll(strings.NewReader(tt.input), tt.file, tt.opts); err != nil || got != tt.want {
			t.Errorf("%s: got %q, %v; want %q", tt.name, got, err, tt.want)
		}
	}
}

func TestRefusalsNameLineAndCause(t *testing.T) {
	tests := []struct{ file, input, want string }{
		{"f.csv", "", "there is nothing to import"},
		{"f.csv", ",,\n", "there is nothing to import"},
		{"f.csv", "a,b\nx,y\n\"x,y\nx,y", "line 3: a quote opens here and is never closed"},
		{"f.csv", "a,b\n\"x\ny\" z,w", "line 2: a quoted field closes on line 3"},
		{"f.csv", "a,b\n\"x\ny\",z\nx,y,z\nx,y", "line 4: the row has 3 fields, but line 1 has 2"},
		{"f.csv", "a,b\nx,y\nx", "line 3: the row has 1 field, but line 1 has 2"},
		{"f.csv", "a,b\nx,y,z\nx,y,z", "line 2: the row has 3 fields"},
		{"f.csv", "a,b;c\nx,y;z", "line 1: both ',' and ';' could be the delimiter"},
		{"f.csv", "Ann,1\nBob,2", `line 1: "1" looks like a value`},
		{"f.csv", "name\nLee,Ann\nRoe,Bob", `line 1: "name" could be a title or the header`},
		{"f.csv", "Who,,Scores\nid,name,total\n1,Ann,5", "line 2: this row and line 1 both look like the header"},
		{"f.txt", "café\ncaf\xe9", "line 2: the text is not valid UTF-8, though line 1 is"},
		{"f.txt", "caf\xe9\ncafé", "line 2: the file is neither all UTF-8 nor all Windows-1252"},
		{"f.txt", "city\n\xcc\xee\xf1\xea\xe2\xe0", "line 2: the file is neither"},
		{"f.txt", "Wroc\xb3aw", "line 1: the file is neither"},
		{"f.txt", "a\x81", "line 1: the text is not valid Windows-1252"},
		{"f.txt", byteOrderMark + "a\ncaf\xe9", "line 2: the text is not valid UTF-8"},
		{"f.txt", "\xff\xfea\x00\n\x00\x00\xd8b\x00", "line 2: the text is not valid UTF-16LE"},
		{"f.txt", "\xff\xfea\x00b", "line 1: the text is not valid UTF-16LE"},
		{"f.txt", "one\ntwo\x00", "line 2: a NUL byte"},
		{"f.xlsx", "PK\x03\x04", "the file is a zip archive or a spreadsheet"},
		{"f.jsonl", "{\"a\":1}\n{\"a\":", "line 2: broken JSON"},
		{"f.jsonl", `{"a":1} {"a":2}`, "line 1: broken JSON"},
		{"f.jsonl", `{"a":1,"a":2}`, `line 1: the key "a" appears twice`},
		{"f.jsonl", "12", `line 1: "12" is not a JSON object`},
		{"f.json", `[{"a":1},]`, "line 1: broken JSON: a comma follows the last object"},
		{"f.json", `[1, 2]`, `line 1: "1, 2]" is not a JSON object`},
		{"f.json", "[{\"a\":1}\n{\"a\":2}]", "line 2: broken JSON"},
		{"f.json", "[{\"a\":1},\n", "line 2: broken JSON: the file ends inside an array"},
	}
	for _, tt := range tests {
		got, err := readAll(strings.NewReader(tt.input), tt.file, Options{})
		if err == nil || !strings.HasPrefix(err.Error(), tt.want) {
			t.Errorf("%q: got %q, %v; want the error %q", tt.input, got, err, tt.want)
		}
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) { return copy(p, e), nil }

func TestOneRecordCannotFillMemory(t *testing.T) {
	filler := strings.Repeat("x", 1<<20)
	for want, r := range map[string]io.Reader{
		"line 2: the line is longer than 64 MiB":                     endless(filler),
		"line 2: a quote opens here and is not closed within 64 MiB": endless(filler[:1000] + "\n"),
	} {
		_, err := readAll(io.MultiReader(strings.NewReader("a,b\n\""), r), "f.csv", Options{})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
