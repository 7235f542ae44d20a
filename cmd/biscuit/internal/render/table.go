package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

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
	Options
	out     io.Writer
	columns []string
	rows    [][]any
	cut     bool // some value of this page was shortened
}

func (t *tableWriter) Row(values []any) error {
	if len(t.rows) == pageRows {
		if err := t.Close(); err != nil {
			return err
		}
	}
	t.rows = append(t.rows, slices.Clone(values))
	return nil
}

func (t *tableWriter) Close() error {
	widths := t.columnWidths()
	w := table.NewWriter()
	w.Style().Format.Header = text.FormatDefault
	header := make(table.Row, len(widths))
	configs := make([]table.ColumnConfig, len(widths))
	for i, width := range widths {
		header[i] = t.cellText("", t.columns[i], width)
		align := text.AlignRight
		if t.hasText(i) {
			align = text.AlignLeft
		}
		configs[i] = table.ColumnConfig{Number: i + 1, Align: align, AlignHeader: align}
		if t.Width == 0 {
			configs[i].WidthMax = width
		}
	}
	w.SetColumnConfigs(configs)
	if !t.NoHeader {
		w.AppendHeader(header)
	}
	for _, values := range t.rows {
		row := make(table.Row, len(widths))
		for i, width := range widths {
			row[i] = t.cellText(t.columns[i], values[i], width)
		}
		w.AppendRow(row)
	}
	_, err := fmt.Fprintln(t.out, w.Render()+t.note(len(widths)))
	t.rows, t.cut = nil, false
	return err
}

func (t *tableWriter) hasText(column int) bool {
	return slices.ContainsFunc(t.rows, func(row []any) bool {
		switch row[column].(type) {
		case nil, int64, float64, Number:
			return false
		default:
			return true
		}
	})
}

// columnWidths returns the most room for each column that is shown.
func (t *tableWriter) columnWidths() []int {
	if t.Width == 0 {
		return slices.Repeat([]int{maxCellWidth}, len(t.columns))
	}
	needs := make([]need, len(t.columns))
	for i, name := range t.columns {
		widest := 1
		for _, row := range t.rows {
			widest = max(widest, widestLine(row[i], t.Width))
		}
		needs[i] = need{least: min(widest, narrowColumn), most: max(widest, widestLine(name, t.Width))}
		if !t.hasText(i) {
			needs[i].least = widest // half a number would mislead
		}
		needs[i].least = max(needs[i].least, min(needs[i].most, narrowColumn))
	}
	return shareWidth(needs, t.Width)
}

func (t *tableWriter) cellText(column string, value any, width int) string {
	if t.Width == 0 {
		return cell(value)
	}
	lines, cut := fitCell(t.glyphs(column, value), width)
	t.cut = t.cut || cut
	return strings.Join(lines, "\n")
}

func (t *tableWriter) note(shown int) string {
	var what string
	switch {
	case shown < len(t.columns):
		what = fmt.Sprintf("%d of %d columns fit", shown, len(t.columns))
	case t.cut:
		what = "Some values are cut"
	default:
		return ""
	}
	if t.Advice != "" {
		what += ": " + t.Advice
	}
	return "\n" + what + "."
}

func cell(value any) string { return Printable(display(value)) }

// display is a value's text for people, who must tell NULL and blobs from text.
func display(value any) string {
	switch value.(type) {
	case nil:
		return "NULL"
	case []byte:
		return "x'" + plain(value) + "'"
	default:
		return plain(value)
	}
}
