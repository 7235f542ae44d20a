package records

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var randomTables = flag.Int("tables", 1500, "how many random tables to write and read back")

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// cellMakers each fill a column. The first ones make values, which no header is like.
var cellMakers = []func(*rand.Rand) string{
	func(r *rand.Rand) string { return fmt.Sprint(r.IntN(900)) },
	func(r *rand.Rand) string { return fmt.Sprintf("%.2f", r.NormFloat64()*100) },
	func(r *rand.Rand) string { return fmt.Sprintf("-%d,%02d", r.IntN(99), r.IntN(99)) },
	func(r *rand.Rand) string { return fmt.Sprintf("£%d.50", r.IntN(99)) },
	func(r *rand.Rand) string { return fmt.Sprintf("2024-%02d-%02d", 1+r.IntN(12), 1+r.IntN(28)) },
	func(r *rand.Rand) string { return pick(r, "Lamp", "Zoë", "Köln", "Corner shop", "O'Neil", "") },
	func(r *rand.Rand) string {
		return pick(r, "Lee, Ann", `5" disk`, `say "hi" twice`, "two\nlines", "a;b", "x|y", "tab\there", "plain", "")
	},
}

const valueMakers = 5

// randomTable has a column of values if it has no header. Without one, nothing could tell.
func randomTable(r *rand.Rand, hasHeader bool) (names []string, rows [][]string) {
	names = []string{"id", "Name", "unit price", "Größe", "note", "when"}
	r.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	names = names[:2+r.IntN(len(names)-1)]
	rows = make([][]string, 1+r.IntN(12))
	anchor := r.IntN(len(names))
	for i := range names {
		maker := pick(r, cellMakers...)
		switch {
		case i == anchor && !hasHeader:
			maker = pick(r, cellMakers[:valueMakers]...)
		case i == anchor || i == len(names)-1: // empty rows, and a nameless empty last column, are left out
			maker = pick(r, cellMakers[0], cellMakers[4], func(r *rand.Rand) string { return pick(r, "Ann", "Bob Roe", "café") })
		}
		for j := range rows {
			rows[j] = append(rows[j], maker(r))
		}
	}
	if !hasHeader {
		names = UniqueNames(make([]string, len(names)))
	}
	return names, rows
}

// A saver is one way to write a table.
type saver struct {
	delimiter, lineEnd, escapedQuote string
	quotesAll                        bool
	encoding                         encoding.Encoding
}

func randomSaver(r *rand.Rand) saver {
	return saver{
		delimiter: pick(r, ",", ";", "\t", "|"), lineEnd: pick(r, "\n", "\r\n", "\r"),
		escapedQuote: pick(r, `""`, `""`, `\"`), quotesAll: r.IntN(4) == 0,
		encoding: pick[encoding.Encoding](r, unicode.UTF8, unicode.UTF8BOM, utf16LE, utf16BE, charmap.Windows1252),
	}
}

func (s saver) text(rows [][]string) string {
	var file strings.Builder
	for _, row := range rows {
		fields := slices.Clone(row)
		for i, f := range fields {
			if s.quotesAll || strings.ContainsAny(f, s.delimiter+"\"\n") {
				fields[i] = `"` + strings.ReplaceAll(f, `"`, s.escapedQuote) + `"`
			}
		}
		file.WriteString(strings.Join(fields, s.delimiter) + "\n")
	}
	return strings.ReplaceAll(file.String(), "\n", s.lineEnd)
}

// readWithMessage returns the error, or the notes on what was read.
func readWithMessage(input, file string) (table, message string) {
	reader, err := NewReader(strings.NewReader(input), file, Options{})
	if err == nil {
		table, err = readRows(reader)
	}
	if err != nil {
		return "", err.Error()
	}
	return table, strings.Join(reader.Notes(), " ")
}

func TestRandomTablesAreReadBackOrRefused(t *testing.T) {
	refused := 0
	for seed := range uint64(*randomTables) {
		r := rand.New(rand.NewPCG(seed, 0))
		hasHeader, s := r.IntN(4) > 0, randomSaver(r)
		names, rows := randomTable(r, hasHeader)
		want, saved := strings.Join(names, "|"), rows
		for _, row := range rows {
			want += " / " + strings.Join(row, "|")
		}
		if hasHeader {
			title := pick(r, nil, nil, [][]string{{"Sales by month"}, {""}}, [][]string{append([]string{"Sales by month"}, make([]string, len(names)-1)...)})
			saved = slices.Concat(title, [][]string{names}, rows)
		}
		file := pick(r, "f.csv", "-")
		got, message := readWithMessage(encode(t, s.encoding, s.text(saved)), file)
		switch {
		case got == want:
		case strings.Contains(message, " --"):
			refused++
		default:
			t.Errorf("seed %d, %s: %q\ngot  %q, %v\nwant %q", seed, file, s.text(saved), got, message, want)
		}
	}
	t.Logf("%d of %d got a message with a flag to pass", refused, *randomTables)
	if refused > *randomTables/5 {
		t.Error("that is too many")
	}
}
