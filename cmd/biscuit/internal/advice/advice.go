// Package advice finds the indexes that would serve a statement.
//
// It asks the planner itself. An empty copy of the schema gets every index that might
// help, and then loses each one without which as much of the statement is served.
package advice

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/exec"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Database is what advice needs to know of a file.
type Database struct {
	// Schema has the statements that make its tables, views and indexes.
	Schema []string
	Tables []Table
	// HasFewValues reports whether a column's values repeat so much that a b-tree is of no use.
	HasFewValues func(table, column string) (bool, error)
}

// Table is a table that can be indexed.
type Table struct {
	Name    string
	Columns []string
}

// Advise returns a script: the indexes to create, with the reasons as comments.
func Advise(ctx context.Context, db Database, statement string) (string, error) {
	m, err := newModel(ctx, db.Schema, statement)
	if err != nil {
		return "", err
	}
	defer m.close()
	before, err := m.examine()
	if err != nil {
		return "", err
	}
	columns, err := mentionedColumns(db, statement)
	if err != nil {
		return "", err
	}
	btrees, err := m.chooseBtrees(ctx, columns)
	if err != nil {
		return "", err
	}
	chosen, err := m.choose(ctx, candidates(before, columns, statement))
	if err != nil {
		return "", err
	}
	after, err := m.examine()
	return script(slices.Concat(btrees, chosen), after), err
}

// chooseBtrees keeps those by which SQLite would look up a value. Nothing does that better.
func (m *model) chooseBtrees(ctx context.Context, columns []*column) (kept []*candidate, err error) {
	for _, c := range columns {
		btree := c.btree()
		if c.hasFewValues || !m.create(ctx, btree) {
			continue
		}
		now, err := m.examine()
		if err != nil {
			return nil, err
		}
		c.isLookedUp = looksUp(now, "INDEX "+btree.name+" (", "=?")
		if c.isLookedUp && !looksUp(m.first, "USING", "("+c.name+"=?") {
			kept = append(kept, btree)
		} else if err := m.drop(ctx, btree); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

// looksUp reports whether SQLite seeks by a lasting index, in a line that has both texts.
func looksUp(e exec.Examination, index, term string) bool {
	for _, line := range e.Own {
		if strings.Contains(line.Detail, index) && strings.Contains(line.Detail, term) && !strings.Contains(line.Detail, "AUTOMATIC") {
			return true
		}
	}
	return false
}

// choose creates the candidates, and drops those that add nothing, the last first.
func (m *model) choose(ctx context.Context, all []*candidate) (kept []*candidate, err error) {
	all = slices.DeleteFunc(all, func(c *candidate) bool { return !m.create(ctx, c) })
	served, err := m.served()
	if err != nil {
		return nil, err
	}
	for _, c := range slices.Backward(all) {
		if err := m.drop(ctx, c); err != nil {
			return nil, err
		}
		without, err := m.served()
		if err != nil {
			return nil, err
		}
		if without.includes(served) {
			served = without
		} else if m.create(ctx, c) {
			kept = slices.Insert(kept, 0, c)
		}
	}
	return kept, nil
}

func script(advised []*candidate, e exec.Examination) string {
	var lines []string
	for _, s := range e.Plan.Services() {
		if !slices.ContainsFunc(advised, func(c *candidate) bool { return c.name == s.Column.Index.Name }) {
			lines = append(lines, fmt.Sprintf("-- The index %s already serves %s.", s.Column.Index.Name, s.Part))
		}
	}
	for _, c := range advised {
		lines = append(lines, "-- For "+c.purpose(e)+":", c.statement("")+";")
	}
	for _, note := range e.Notes {
		lines = append(lines, fmt.Sprintf("-- No index can serve %s: %s.", note.Term, note.Cure))
	}
	if lines == nil {
		lines = []string{"-- No index would help: " + whyNone(e) + "."}
	}
	return strings.Join(lines, "\n")
}

func (c *candidate) purpose(e exec.Examination) string {
	var parts []string
	for _, s := range e.Plan.Services() {
		if s.Column.Index.Name == c.name {
			parts = append(parts, s.Part)
		}
	}
	if parts == nil {
		return "looking up rows by " + c.keys
	}
	return strings.Join(slices.Compact(parts), " and ")
}

func whyNone(e exec.Examination) string {
	for _, line := range e.Own {
		if strings.HasPrefix(line.Detail, "SCAN ") {
			return "no method answers its conditions, its order or its aggregates"
		}
	}
	return "SQLite's own indexes already find its rows"
}

// literals returns the strings that a statement has.
func literals(statement string) (values []string) {
	for token := range sql.Tokens(statement) {
		if token.IsString() && !slices.Contains(values, token.Value()) {
			values = append(values, token.Value())
		}
	}
	return values
}
