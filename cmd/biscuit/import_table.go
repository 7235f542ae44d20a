package main

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/coltype"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// stagingTable holds the rows under --infer-types. The types are known only after
// the last row, and standard input cannot be read twice.
const stagingTable = `temp."rows being imported"`

// A table is where an import's rows go.
type table struct {
	conn    *sql.Conn
	name    string
	flags   *importFlags
	existed bool // so its columns and types are not ours to choose
	columns []*column

	lastListed []string // the columns that the summary named last
}

func openTable(ctx context.Context, conn *sql.Conn, name string, flags *importFlags) (*table, error) {
	t := &table{conn: conn, name: name, flags: flags}
	err := eachValues(ctx, conn, "SELECT name, type FROM pragma_table_info(?)", []any{name}, func(row []any) error {
		t.columns = append(t.columns, &column{name: fmt.Sprint(row[0]), typ: coltype.Declared(fmt.Sprint(row[1])), origin: declared})
		return nil
	})
	t.existed = len(t.columns) > 0
	if t.existed && !flags.appending {
		return nil, fmt.Errorf("table %q exists: pass --append to add to it, or choose another name with --table", name)
	}
	return t, err
}

func (t *table) isStaged() bool { return t.flags.inferTypes && !t.existed }

func (t *table) destination() string {
	if t.isStaged() {
		return stagingTable
	}
	return sqltext.Quote(t.name)
}

func (t *table) names() []string {
	return mapColumns(t.columns, func(c *column) string { return c.name })
}

func (t *table) find(name string) *column {
	for _, c := range t.columns {
		if sqltext.SameName(c.name, name) {
			return c
		}
	}
	return nil
}

// columnsFor returns the named columns, and adds those that a new table lacks.
// Missing is what the earlier rows hold in an added column of text.
func (t *table) columnsFor(ctx context.Context, names []string, missing sql.NullString) ([]*column, error) {
	known := len(t.columns)
	var columns []*column
	for _, name := range names {
		c := t.find(name)
		switch {
		case c == nil && t.existed:
			return nil, fmt.Errorf("table %q has %w", t.name, noColumn(name, t.names()))
		case c == nil:
			c = newColumn(name, t.flags.types)
			t.columns = append(t.columns, c)
		}
		columns = append(columns, c)
	}
	if known == 0 {
		return columns, t.create(ctx, t.destination())
	}
	return columns, t.addColumns(ctx, t.columns[known:], missing)
}

func (t *table) create(ctx context.Context, name string) error {
	return t.exec(ctx, "CREATE TABLE %s (%s)", name, strings.Join(mapColumns(t.columns, (*column).definition), ", "))
}

func (t *table) addColumns(ctx context.Context, columns []*column, missing sql.NullString) error {
	for _, c := range columns {
		definition := c.definition()
		if missing.Valid && c.typ == coltype.Text {
			definition += " DEFAULT ''"
		}
		if err := t.exec(ctx, "ALTER TABLE %s ADD COLUMN %s", t.destination(), definition); err != nil {
			return err
		}
	}
	return nil
}

// checkTypeFlags refuses a --type that could have no effect.
func (t *table) checkTypeFlags(names []string) error {
	for _, flag := range t.flags.types {
		if _, err := findColumn(names, flag.column); err != nil {
			return fmt.Errorf("--type: %w", err)
		}
		if c := t.find(flag.column); c != nil && c.typ != flag.typ {
			return fmt.Errorf("--type cannot change column %q of table %q, which exists", c.name, t.name)
		}
	}
	return nil
}

// finish moves staged rows to a table that has the types which they turned out to have.
func (t *table) finish(ctx context.Context) error {
	if err := t.checkTypeFlags(t.names()); err != nil || !t.isStaged() {
		return err
	}
	var values []string
	for _, c := range t.columns {
		value := sqltext.Quote(c.name)
		if c.origin == guessed {
			c.typ = c.guess.Type()
			value = c.typ.FromText(value)
		}
		values = append(values, value)
	}
	if err := t.create(ctx, sqltext.Quote(t.name)); err != nil {
		return err
	}
	return t.exec(ctx, "INSERT INTO %s SELECT %s FROM %[3]s; DROP TABLE %[3]s", sqltext.Quote(t.name), strings.Join(values, ", "), stagingTable)
}

func (t *table) exec(ctx context.Context, format string, args ...any) error {
	_, err := t.conn.ExecContext(ctx, fmt.Sprintf(format, args...))
	return err
}

// summary returns lines about the types.
func (t *table) summary() []string {
	var lines, typed, numeric []string
	for _, c := range t.columns {
		switch guess := c.guess.Type(); {
		case c.origin != declared && c.typ != coltype.Text:
			typed = append(typed, c.definition())
		case guess == coltype.Integer, guess == coltype.Real:
			numeric = append(numeric, c.name)
		}
		lines = append(lines, c.notes()...)
	}
	if len(typed) > 0 {
		lines = slices.Insert(lines, 0, "Types: "+strings.Join(typed, ", "))
	}
	if len(numeric) > 0 {
		lines = append(lines, "These look like numbers, but compare as text unless you pass --infer-types: "+quoteAll(numeric))
	}
	return lines
}

func findColumn(columns []string, name string) (string, error) {
	for _, column := range columns {
		if sqltext.SameName(column, name) {
			return column, nil
		}
	}
	return "", noColumn(name, columns)
}

func noColumn(name string, columns []string) error {
	return fmt.Errorf("no column %q: the columns are %s", name, quoteAll(columns))
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = sqltext.Quote(name)
	}
	return strings.Join(quoted, ", ")
}
