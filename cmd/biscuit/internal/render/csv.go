package render

import (
	"bufio"
	"encoding/csv"
	"io"
)

type csvWriter struct {
	out    *bufio.Writer
	csv    *csv.Writer
	fields []string
}

func newCSV(w io.Writer, columns []string) *csvWriter {
	out := bufio.NewWriter(w)
	c := &csvWriter{out: out, csv: csv.NewWriter(out)}
	_ = c.write(columns) // out keeps the error, and Close returns it
	return c
}

func (c *csvWriter) Row(values []any) error {
	c.fields = c.fields[:0]
	for _, v := range values {
		c.fields = append(c.fields, plain(v))
	}
	return c.write(c.fields)
}

func (c *csvWriter) write(fields []string) error {
	if len(fields) > 1 || fields[0] != "" {
		return c.csv.Write(fields)
	}
	// encoding/csv would write a blank line, which readers drop.
	c.csv.Flush()
	_, err := c.out.WriteString("\"\"\n")
	return err
}

func (c *csvWriter) Close() error {
	c.csv.Flush()
	return c.out.Flush()
}
