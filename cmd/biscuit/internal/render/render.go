// Package render writes the results of statements as tables, CSV or JSON.
package render

import (
	"encoding/hex"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

// Format is a way to write results.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// A Writer writes one result. Its values are those of database/sql/driver.
type Writer interface {
	Row(values []any) error
	// Close writes what is still held back. Without it the result is visibly unfinished.
	Close() error
}

// New starts a result that has the given columns.
func New(w io.Writer, format Format, columns []string) Writer {
	switch format {
	case CSV:
		return newCSV(w, columns)
	case JSON:
		return newJSON(w, columns)
	default:
		return &tableWriter{out: w, columns: columns}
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
