package records

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// FuzzFields holds the parser against encoding/csv, on all that the latter accepts.
func FuzzFields(f *testing.F) {
	f.Add("a,b\n\"x,\"\"y\"\"\nz\",\n\n,\"\"")
	f.Fuzz(func(t *testing.T, input string) {
		oracle := csv.NewReader(strings.NewReader(input))
		oracle.FieldsPerRecord = -1
		all, err := oracle.ReadAll()
		if err != nil || strings.Contains(input, "\r") {
			return // the two differ on purpose about a lone CR
		}
		var sample []line
		for text := range strings.SplitSeq(input, "\n") {
			sample = append(sample, line{number: len(sample) + 1, text: text})
		}
		want := slices.DeleteFunc(all, func(fields []string) bool { return record{fields: fields}.empty() })
		got := withoutEmpty(try(sample, dialect{delimiter: ',', quote: '"'}).records)
		if !slices.EqualFunc(got, want, func(r record, fields []string) bool { return slices.Equal(r.fields, fields) }) {
			t.Errorf("got %v, want %q", got, want)
		}
	})
}

// FuzzReader checks that any bytes give an error, or rows that a table can take.
func FuzzReader(f *testing.F) {
	f.Add("Title\n\na;a;\n1;\"x\ny\";z\n", ".csv")
	f.Add("sep=;\n# a b c\na, b\n1, 2", ".txt")
	f.Add("\xff\xfea\x00\t\x00b\x00\n\x00", ".tsv")
	f.Add("{\"a\":[1],\"A\":null}\n{\"\":\"caf\xe9\"}", ".jsonl")
	f.Fuzz(func(t *testing.T, input, name string) {
		reader, err := NewReader(strings.NewReader(input), name, Options{})
		if err != nil {
			return
		}
		for last := 0; ; {
			row, err := reader.Next()
			if err != nil {
				if !errors.Is(err, io.EOF) && !strings.HasPrefix(err.Error(), "line ") {
					t.Errorf("the error names no line: %v", err)
				}
				return
			}
			if row.Line <= last {
				t.Fatalf("line %d follows line %d", row.Line, last)
			}
			last = row.Line
			checkRow(t, reader.Columns(), row)
		}
	})
}

func checkRow(t *testing.T, columns []string, row Row) {
	t.Helper()
	if len(columns) == 0 || len(row.Values) != len(columns) || !slices.Equal(columns, UniqueNames(columns)) {
		t.Fatalf("columns %q for the row %v", columns, row)
	}
	for _, v := range row.Values {
		if !utf8.ValidString(v.String) {
			t.Fatalf("%q is not UTF-8", v.String)
		}
	}
}
