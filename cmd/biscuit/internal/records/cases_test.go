package records

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding/charmap"
)

// TestFilesThatPeopleHave reads each input as a named file and as standard input.
func TestFilesThatPeopleHave(t *testing.T) {
	const (
		three = "column_1|column_2|column_3 / "
		four  = "column_1|column_2|column_3|column_4 / "
		years = "Region,2020,2021,2022\nNorth,10,11,12"
		table = "Region|2020|2021|2022 / North|10|11|12"
		films = "title\tyear\n\"Blue\t1983\nGreen\t1985\nDisc 12\"\t1990\nPlain\t1991"
		czech = "Částka;Město;Jméno\n12;Plzeň;Dvořák"
	)
	tests := []struct {
		name, input string
		opts        Options
		want        string // the table, or the start of the error
	}{
		{"bank export", "2024-01-02,Corner shop,,12.50\n2024-01-03,Salary,900.00,\n2024-01-04,Bus,,2.10", Options{},
			four + "2024-01-02|Corner shop||12.50 / 2024-01-03|Salary|900.00| / 2024-01-04|Bus||2.10"},
		{"pounds", "Shop,Card,-£12.50\nBus,Cash,-£2.10", Options{}, three + "Shop|Card|-£12.50 / Bus|Cash|-£2.10"},
		{"exponents", "1.0e+00,2.0e+00\n3.0e+00,4.0e+00", Options{}, `line 1: "1.0e+00" looks like a value`},
		{"one row alone", "2024-01-02,Corner shop,,12.50", Options{}, `line 1: "2024-01-02" looks like a value`},
		{"padded title", "Population by year,,,\n" + years, Options{}, table},
		{"title in the middle", ",Population,,\n" + years, Options{}, table},
		{"account on top", "Account:,12345,\ndate,text,amount\n2024-01-02,Shop,1.50", Options{}, "date|text|amount / 2024-01-02|Shop|1.50"},
		{"sparse header", "name,,\nLamp,red,big\nDesk,blue,small", Options{}, `line 1: "name" could be a title or the header`},
		{"sparse header, --skip 0", "name,,\nLamp,red,big", Options{Skip: new(0)}, "name|column_2|column_3 / Lamp|red|big"},
		{"years as names", "Region,2020,2021\nNorth,10,11\nSouth,20,21", Options{}, "Region|2020|2021 / North|10|11 / South|20|21"},
		{"stray quotes", films, Options{}, "line 2: a quote opens here and closes on line 4"},
		{"stray quotes, --no-quotes", films, Options{NoQuotes: true}, `title|year / "Blue|1983 / Green|1985 / Disc 12"|1990 / Plain|1991`},
		{"Windows-1250", encode(t, charmap.Windows1250, czech), Options{}, "line 1: the file is neither all UTF-8 nor all Windows-1252"},
		{"Windows-1250, named", encode(t, charmap.Windows1250, czech), Options{Encoding: "windows-1250"}, "Částka|Město|Jméno / 12|Plzeň|Dvořák"},
		{"JSON array", `[{"a":1},{"a":"}","b":[2]}]`, Options{}, "a|b / 1 / }|[2]"},
		{"indented JSON", "[\n  {\n    \"a\": 1\n  }\n]\n", Options{}, "a / 1"},
		{"R's row names", "\"a\",\"b\"\n\"x\",1,2\n\"y\",3,4", Options{}, "column_1|a|b / x|1|2 / y|3|4"},
		{"header one short", "a,b\nx,1,2\ny,3,4", Options{}, "line 2: the row has 3 fields, but line 1 has 2: pass --row-names"},
		{"header one short, --row-names", "a,b\nx,1,2", Options{RowNames: true}, "column_1|a|b / x|1|2"},
		{"backslashes", "a,b\n\"say \\\"hi\\\", twice\",1", Options{}, `a|b / say "hi", twice|1`},
		{"--quote and --escape", "a,b\n~x,^~~,y^,z", Options{Quote: '~', Escape: '^'}, "a|b / x,~|y,z"},
		{"European bank export", "1;02/01/2024;Shop;-12,50\n2;03/01/2024;Bus;-2,10", Options{},
			four + "1|02/01/2024|Shop|-12,50 / 2|03/01/2024|Bus|-2,10"},
		{"one European row", "1;02/01/2024;Shop;-12,50", Options{Header: new(false)}, four + "1|02/01/2024|Shop|-12,50"},
	}
	for _, tt := range tests {
		for _, file := range []string{"f.csv", "-"} {
			if strings.Contains(tt.name, "JSON") {
				file = strings.Replace(file, "csv", "json", 1)
			}
			got, err := readAll(strings.NewReader(tt.input), file, tt.opts)
			if got != tt.want && (err == nil || !strings.HasPrefix(err.Error(), tt.want)) {
				t.Errorf("%s, as %s: got %q, %v; want %q", tt.name, file, got, err, tt.want)
			}
		}
	}
}

func compressedForms(t *testing.T, text string) map[string][]byte {
	t.Helper()
	forms := map[string][]byte{}
	for name, open := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
	} {
		var packed bytes.Buffer
		w, err := open(&packed)
		if err == nil {
			_, err = io.WriteString(w, text)
		}
		if err != nil || w.Close() != nil {
			t.Fatalf("%s: %v", name, err)
		}
		forms[name] = packed.Bytes()
	}
	return forms
}

func TestCompressionIsFoundByContent(t *testing.T) {
	forms := compressedForms(t, "a,b\nx,1\n")
	var err error
	// Go has no writer for bzip2.
	forms["bzip2"], err = base64.StdEncoding.DecodeString("QlpoOTFBWSZTWTn4jUQAAALZgAAQAAQgADAAAEAgACIYaDAHQBLC7kinChIHPxGogA==")
	if err != nil {
		t.Fatal(err)
	}
	for name, packed := range forms {
		if got, err := readAll(bytes.NewReader(packed), "-", Options{}); err != nil || got != "a|b / x|1" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		_, err := readAll(bytes.NewReader(packed[:len(packed)-3]), "-", Options{})
		if err == nil || !strings.Contains(err.Error(), "the "+name+" data cannot be read") {
			t.Errorf("%s, cut short: got %v", name, err)
		}
	}
}

func TestWideInputIsRefusedByItsLimit(t *testing.T) {
	for name, input := range map[string]string{
		"commas":       "a,b\n1,2\n" + strings.Repeat(",", 1<<17) + "x",
		"commas first": strings.Repeat(",", 1<<17) + "x",
		"equal names":  strings.Repeat("name,", 20_000) + "\n" + strings.Repeat("1,", 20_000),
	} {
		_, err := readAll(strings.NewReader(input), "-", Options{})
		if err == nil || !strings.Contains(err.Error(), "more than 2000 columns") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// Each bad line here opens a quote that the next ones keep open. Reading on from each in turn would take hours.
func TestSettingAsideTakesLinearTimeAndLosesNothing(t *testing.T) {
	bad := strings.Repeat("x\",\"y\n", 100_000)
	var aside strings.Builder
	options := Options{Header: new(true), Delimiter: ',', SetAside: func(lines string, _ error) error {
		aside.WriteString(lines)
		return nil
	}}
	got, err := readAll(strings.NewReader("a,b\n"+strings.Repeat("\n", sampleLines)+bad), "f.csv", options)
	if err != nil || got != "a|b" || aside.String() != bad {
		t.Errorf("got %.40q, %v, and %d of %d bytes aside", got, err, aside.Len(), len(bad))
	}
}
