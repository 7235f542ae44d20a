package render

import (
	"bufio"
	"io"
	"strings"
)

// linesWriter writes "name = value" for each value, whole, and a blank line between rows.
type linesWriter struct {
	Options
	out     *bufio.Writer
	columns []string
	labels  []string
	indent  string // of a value's later lines
	started bool
}

func newLines(w io.Writer, o Options, columns []string) *linesWriter {
	l := &linesWriter{Options: o, out: bufio.NewWriter(w), columns: columns}
	widest := 0
	for _, name := range columns {
		label := strings.ReplaceAll(Printable(name), "\n", " ") + " = "
		l.labels, widest = append(l.labels, label), max(widest, widthOf(label))
	}
	for i, label := range l.labels {
		l.labels[i] = strings.Repeat(" ", widest-widthOf(label)) + label
	}
	l.indent = strings.Repeat(" ", widest)
	return l
}

func (l *linesWriter) Row(values []any) error {
	var row strings.Builder
	if l.started {
		row.WriteByte('\n')
	}
	l.started = true
	for i, value := range values {
		row.WriteString(l.labels[i])
		row.WriteString(strings.ReplaceAll(colour(l.eachGlyph(l.columns[i], value)), "\n", "\n"+l.indent))
		row.WriteByte('\n')
	}
	_, err := l.out.WriteString(row.String())
	return err
}

func (l *linesWriter) Close() error { return l.out.Flush() }
