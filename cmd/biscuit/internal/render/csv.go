package render

import (
	"bufio"
	"encoding/csv"
	"io"
	"regexp"
	"strings"
)

var (
	// formulaStart also looks behind semicolons, tabs and line breaks. A spreadsheet
	// that expects another separator starts a cell there, whatever the quotes say.
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])[\pZ\pC"]*[-=+@＝＋－＠]`)
	signedNumber = regexp.MustCompile(`^-\d+([.,]\d+)*([eE][-+]?\d+)?$`)
)

type csvWriter struct {
	Options
	out    *bufio.Writer
	csv    *csv.Writer
	fields []string
}

// newCSV drops the errors of its writes: out keeps them, and Close returns them.
func newCSV(w io.Writer, o Options, columns []string) *csvWriter {
	out := bufio.NewWriter(w)
	c := &csvWriter{Options: o, out: out, csv: csv.NewWriter(out)}
	if o.Format == Spreadsheet && !o.Terminal {
		_, _ = out.WriteString("\ufeff") // without it, Excel reads the local code page
	}
	if !o.NoHeader {
		for _, name := range columns {
			c.add(name)
		}
		_ = c.write(c.fields)
	}
	return c
}

func (c *csvWriter) Row(values []any) error {
	c.fields = c.fields[:0]
	for _, v := range values {
		c.add(plain(v))
	}
	return c.write(c.fields)
}

func (c *csvWriter) add(field string) {
	if c.Format == Spreadsheet && !signedNumber.MatchString(field) {
		field = withoutFormulas(field)
	}
	if c.Terminal {
		field = Printable(field)
	}
	c.fields = append(c.fields, field)
}

// withoutFormulas puts an apostrophe, the mark of text, wherever a formula could start.
func withoutFormulas(field string) string {
	return formulaStart.ReplaceAllStringFunc(field, func(match string) string {
		if last := strings.LastIndexAny(match, ";\t\r\n"); last >= 0 {
			return match[:last+1] + "'" + match[last+1:]
		}
		return "'" + match
	})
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
