// Package render writes the results of statements as tables, lines, CSV or JSON.
package render

import (
	"encoding/hex"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/highlight"
)

// Format is a way to write results.
type Format string

// The formats.
const (
	Table       Format = "table"
	CSV         Format = "csv" // exact, for programs
	JSON        Format = "json"
	Line        Format = "line"        // a line for each value, for wide rows
	Spreadsheet Format = "spreadsheet" // CSV in which no cell is a formula
)

// Options says how to write a result. But for the format, the zero value suits a file or a pipe.
type Options struct {
	Format   Format
	NoHeader bool
	Terminal bool               // control characters are spelled out in every format
	Width    int                // that a table must fit, or 0
	Patterns highlight.Patterns // whose matches are coloured in a table or in lines
	Advice   string             // how to see what a table had no room for
}

// A Writer writes one result. Its values are those of database/sql/driver.
type Writer interface {
	Row(values []any) error
	// Close writes what is still held back. Without it the result is visibly unfinished.
	Close() error
}

// New starts a result that has the given columns.
func New(w io.Writer, o Options, columns []string) Writer {
	switch o.Format {
	case CSV, Spreadsheet:
		return newCSV(w, o, columns)
	case JSON:
		return newJSON(w, o, columns)
	case Line:
		return newLines(w, o, columns)
	default:
		return &tableWriter{Options: o, out: w, columns: columns}
	}
}

// plain is a value's text, with nothing for NULL.
func plain(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case []byte:
		return hex.EncodeToString(v)
	case float64:
		return formatReal(v)
	case time.Time:
		return v.Format(time.RFC3339Nano)
	default:
		return fmt.Sprint(v)
	}
}

// Literal writes a value as SQL that gives it back exactly, and that is safe on a terminal.
func Literal(value any) string {
	s, isText := value.(string)
	switch {
	case !isText:
		return cell(value)
	case utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return r != '\t' && isUnsafe(r) }):
		return "'" + strings.ReplaceAll(s, "'", "''") + "'"
	default:
		return "CAST(" + cell([]byte(s)) + " AS TEXT)"
	}
}

// formatReal writes the shortest text that SQLite and JSON read back as the same real.
func formatReal(f float64) string {
	s := strconv.FormatFloat(f, 'g', -1, 64)
	if sign, infinite := strings.CutSuffix(s, "Inf"); infinite {
		return strings.TrimPrefix(sign, "+") + "9e999"
	}
	if size := max(f, -f); size >= 1e-4 && size < 1e15 {
		s = strconv.FormatFloat(f, 'f', -1, 64)
	}
	if !strings.ContainsAny(s, ".e") {
		s += ".0"
	}
	return s
}

// Duration writes a time in a unit that suits it, to about three digits.
func Duration(d time.Duration) Number {
	switch ms := d.Seconds() * 1000; {
	case ms < 10:
		return Number(fmt.Sprintf("%.2f ms", ms))
	case ms < 1000:
		return Number(fmt.Sprintf("%.1f ms", ms))
	default:
		return Number(fmt.Sprintf("%.1f s", d.Seconds()))
	}
}
