package render

import (
	"math"
	"strings"
	"testing"
)

func write(t *testing.T, format Format, columns []string, rows ...[]any) string {
	t.Helper()
	return writeWith(t, Options{Format: format}, columns, rows...)
}

func writeWith(t *testing.T, options Options, columns []string, rows ...[]any) string {
	t.Helper()
	var out strings.Builder
	w := New(&out, options, columns)
	for _, row := range rows {
		if err := w.Row(row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFormats(t *testing.T) {
	rows := [][]any{{"東京", int64(7)}, {"<a,\x1b\n\"", 2.0}, {[]byte{1, 255}, nil}}
	for format, want := range map[Format]string{
		Table: `
+---------+------+
| v       |    v |
+---------+------+
| 東京    |    7 |
| <a,\x1b |  2.0 |
| "       |      |
| x'01ff' | NULL |
+---------+------+
`,
		CSV: "\nv,v\n東京,7\n\"<a,\x1b\n\"\"\",2.0\n01ff,\n",
		JSON: `
[
{"v":"東京","v_2":7},
{"v":"<a,\u001b\n\"","v_2":2.0},
{"v":"01ff","v_2":null}
]
`,
	} {
		if got := write(t, format, []string{"v", "v"}, rows...); got != want[1:] {
			t.Errorf("%s: got\n%s\nwant%s", format, got, want)
		}
	}
}

func TestEmptiness(t *testing.T) {
	if got := write(t, JSON, []string{"a"}); got != "[]\n" {
		t.Errorf("JSON of no rows: %q", got)
	}
	if got := write(t, CSV, []string{"a"}, []any{""}, []any{"x"}); got != "a\n\"\"\nx\n" {
		t.Errorf("CSV of an empty value: %q", got)
	}
}

func TestLongResultKeepsEveryRow(t *testing.T) {
	rows := make([][]any, pageRows+1)
	for i := range rows {
		rows[i] = []any{"value"}
	}
	got := write(t, Table, []string{"name"}, rows...)
	if headers, values := strings.Count(got, "name"), strings.Count(got, "value"); headers != 2 || values != len(rows) {
		t.Errorf("%d headers and %d values", headers, values)
	}
}

func TestReals(t *testing.T) {
	for f, want := range map[float64]string{
		0: "0.0", 0.1: "0.1", -2.5e7: "-25000000.0", 1e300: "1e+300", math.Inf(1): "9e999", math.Inf(-1): "-9e999",
	} {
		if got := formatReal(f); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSpreadsheetHasNoFormulas(t *testing.T) {
	for value, want := range map[any]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1+1": "'-1+1", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "＝1": "'＝1", "a;=1": "a;'=1",
		"a\t=1": "a\t'=1", "a\n=1": "\"a\n'=1\"", "-12.50": "-12.50", int64(-3): "-3", "a=1": "a=1",
	} {
		if got := write(t, Spreadsheet, []string{"=h"}, []any{value}); got != "\ufeff'=h\n"+want+"\n" {
			t.Errorf("%q: got %q", value, got)
		}
	}
	if got := write(t, CSV, []string{"=h"}, []any{"=1+1"}); got != "=h\n=1+1\n" {
		t.Errorf("CSV is not exact: %q", got)
	}
}

func TestPrintable(t *testing.T) {
	if got, want := Printable("a\u202eb\u2066\u009b\x9b\t\n👩\u200d🔬"), `a\u202eb\u2066\u009b`+"\ufffd\\t\n👩\u200d🔬"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
