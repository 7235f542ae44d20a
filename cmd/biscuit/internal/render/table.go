package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"
)

const (
	// Aligning needs the rows in memory, so a long result becomes several tables.
	pageRows = 5000

	// Cells wrap here. Otherwise one huge value would pad every row to its width.
	maxCellWidth = 200
)

// Number is text that a table aligns to the right, as it does numbers.
type Number string

type tableWriter struct {
	out     io.Writer
	columns []string
	rows    []table.Row
	hasText map[int]bool // by column, in this page
}

func (t *tableWriter) Row(values []any) error {
	if len(t.rows) == pageRows {
		if err := t.Close(); err != nil {
			return err
		}
	}
	if len(t.rows) == 0 {
		t.hasText = map[int]bool{}
	}
	row := make(table.Row, len(values))
	for i, v := range values {
		row[i] = cell(v)
		switch v.(type) {
		case nil, int64, float64, Number:
		default:
			t.hasText[i] = true
		}
	}
	t.rows = append(t.rows, row)
	return nil
}

func (t *tableWriter) Close() error {
	header := make(table.Row, len(t.columns))
	configs := make([]table.ColumnConfig, len(t.columns))
	for i, name := range t.columns {
		header[i] = cell(name)
		align := text.AlignRight
		if t.hasText[i] {
			align = text.AlignLeft
		}
		configs[i] = table.ColumnConfig{Number: i + 1, WidthMax: maxCellWidth, Align: align, AlignHeader: align}
	}
	w := table.NewWriter()
	w.Style().Format.Header = text.FormatDefault
	w.SetColumnConfigs(configs)
	w.AppendHeader(header)
	w.AppendRows(t.rows)
	t.rows = nil
	_, err := fmt.Fprintln(t.out, w.Render())
	return err
}

func cell(value any) string {
	switch value.(type) {
	case nil:
		return "NULL"
	case []byte:
		return "x'" + plain(value) + "'"
	default:
		return Printable(plain(value))
	}
}

// Printable spells out the control characters of s, other than line feeds, so
// that stored text can neither break a layout nor command the terminal.
func Printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) && r != '\n' {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
