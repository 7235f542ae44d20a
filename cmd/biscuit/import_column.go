package main

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/coltype"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// An origin is where a column's type comes from.
type origin int

const (
	guessed  origin = iota // TEXT, until --infer-types has seen every value
	flagged                // by --type, so a value of another type is a bad row
	declared               // by a table that existed, which SQLite lets hold anything
)

// A column converts the cells that go into it, and remembers what they were like.
type column struct {
	name   string
	typ    coltype.Type
	origin origin
	guess  coltype.Guess

	misfits     int64 // cells that are not of the declared type, or lose digits in it
	firstMisfit string
}

func newColumn(name string, flags []columnType) *column {
	c := &column{name: name, typ: coltype.Text}
	for _, flag := range flags {
		if sqltext.SameName(flag.column, name) {
			c.typ, c.origin = flag.typ, flagged
		}
	}
	return c
}

func (c *column) definition() string { return sqltext.Quote(c.name) + " " + string(c.typ) }

func (c *column) convert(cell sql.NullString) (any, error) {
	if !cell.Valid {
		return nil, nil
	}
	value, fits := c.typ.Convert(cell.String)
	if !fits && c.origin == flagged {
		return nil, fmt.Errorf("%.40q in column %q is not of type %s", cell.String, c.name, c.typ)
	}
	return value, nil
}

// observe takes note of a cell that was stored.
func (c *column) observe(cell string) {
	switch {
	case c.origin == guessed:
		c.guess.Add(cell)
	case c.origin == declared && c.isMisfit(cell):
		c.misfits++
		if c.misfits == 1 {
			c.firstMisfit = fmt.Sprintf("%.40q", cell)
		}
	}
}

func (c *column) isMisfit(cell string) bool {
	if c.typ == coltype.Integer || c.typ == coltype.Real {
		return strings.TrimSpace(cell) != "" && !coltype.IsPlainNumber(cell)
	}
	_, fits := c.typ.Convert(cell)
	return !fits
}

func (c *column) notes() []string {
	switch example := c.guess.MaybeThousands(); {
	case c.misfits > 0:
		return []string{fmt.Sprintf("Column %q is %s, but got %s of another form, such as %s.",
			c.name, c.typ, count(c.misfits, "value"), c.firstMisfit)}
	case c.typ == coltype.Real && example != "":
		return []string{fmt.Sprintf("The point in %s was read as a decimal point: pass --type %q if it parts thousands.",
			example, c.name+"=TEXT")}
	default:
		return nil
	}
}

func mapColumns(columns []*column, text func(*column) string) []string {
	texts := make([]string, len(columns))
	for i, c := range columns {
		texts[i] = text(c)
	}
	return texts
}
