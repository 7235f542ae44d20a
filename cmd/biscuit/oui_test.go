package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// The IEEE's list of network card makers: 32,000 real rows with quotes, line
// breaks, many scripts, and codes such as 98E743 that look like numbers.
const ouiPath = "/usr/share/ieee-data/oui.csv"

func readOUI(t *testing.T) [][]string {
	t.Helper()
	content, err := os.ReadFile(ouiPath)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skipf("%s is missing: install Debian's ieee-data", ouiPath)
	}
	must(t, err)
	return parseCSV(t, string(content))
}

func parseCSV(t *testing.T, content string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(content)).ReadAll()
	must(t, err)
	return rows
}

func wantTable(t *testing.T, db string, want [][]string) {
	t.Helper()
	got := parseCSV(t, succeed(t, "query", db, "SELECT * FROM oui", "-f", "csv"))
	if len(got) != len(want) {
		t.Fatalf("got %d rows, want %d", len(got), len(want))
	}
	for i := range want {
		if !slices.Equal(got[i], want[i]) {
			t.Fatalf("row %d: got %q, want %q", i, got[i], want[i])
		}
	}
}

func TestOUIIsImportedAndSearched(t *testing.T) {
	rows := readOUI(t)
	db := filepath.Join(t.TempDir(), "a.db")
	succeed(t, "import", db, ouiPath, "--table", "oui", "--index", "Organization Name")
	wantTable(t, db, rows)
	matches := 0
	for _, row := range rows {
		if strings.Contains(strings.ToLower(row[2]), "cisco") {
			matches++
		}
	}
	wantCSV(t, db, `SELECT count(*) n FROM oui INDEXED BY "oui_Organization Name_biscuit"
		WHERE "Organization Name" LIKE '%cisco%'`, fmt.Sprintf("n\n%d\n", matches))
}

type savedForm struct {
	name      string
	encoding  encoding.Encoding
	delimiter rune
	crlf      bool
	above     string // text before the header
	gaps      bool   // empty rows among the others
}

// save leaves out the rows that the encoding cannot hold, and returns the rest.
func (f savedForm) save(t *testing.T, path string, rows [][]string) [][]string {
	t.Helper()
	rows = slices.DeleteFunc(slices.Clone(rows), func(row []string) bool {
		_, err := f.encoding.NewEncoder().String(strings.Join(row, ""))
		return err != nil
	})
	var content strings.Builder
	w := csv.NewWriter(&content)
	w.Comma, w.UseCRLF = f.delimiter, f.crlf
	for i, row := range rows {
		must(t, w.Write(row))
		if f.gaps && i%7 == 0 {
			must(t, w.Write(make([]string, i%5)))
		}
	}
	w.Flush()
	encoded, err := f.encoding.NewEncoder().String(f.above + content.String())
	must(t, err)
	writeFile(t, path, encoded)
	return rows
}

func TestOUIInEachSavedForm(t *testing.T) {
	rows := readOUI(t)
	for _, form := range []savedForm{
		{name: "mark.csv", encoding: unicode.UTF8BOM, delimiter: ',', crlf: true},
		{name: "utf16le-tabs.txt", encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), delimiter: '\t', crlf: true},
		{name: "utf16be.csv", encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM), delimiter: ','},
		{name: "windows-1252.csv", encoding: charmap.Windows1252, delimiter: ',', crlf: true},
		{name: "semicolons.csv", encoding: unicode.UTF8, delimiter: ';'},
		{name: "tabs.tsv", encoding: unicode.UTF8, delimiter: '\t'},
		{name: "empty-rows.csv", encoding: unicode.UTF8, delimiter: ',', gaps: true},
		{name: "title.csv", encoding: unicode.UTF8, delimiter: ',', above: "IEEE registry\n"},
		{name: "spreadsheet.csv", encoding: charmap.Windows1252, delimiter: ';', crlf: true, above: "IEEE, 2022;;;\r\n;;;\r\n", gaps: true},
	} {
		t.Run(form.name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			file, db := filepath.Join(dir, form.name), filepath.Join(dir, "a.db")
			want := form.save(t, file, rows)
			succeed(t, "import", db, file, "--table", "oui")
			wantTable(t, db, want)
		})
	}
}
