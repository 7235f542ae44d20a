package heap

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Column describes a column.
type Column struct {
	Name      string
	Affinity  value.Affinity
	Collation string // folded
	generated bool
	virtual   bool     // it is computed by whoever reads it
	inputs    []string // the columns from which it is generated
	calls     []string // the functions by which it is
	fallback  string   // what REPLACE stores for a NULL, if the column is NOT NULL
}

// Table describes an ordinary table.
type Table struct {
	Schema, Name string
	Columns      []Column
	WithoutRowid bool
	// Rowid is a name for the rowid, and is empty if columns have taken them all.
	Rowid string
	// StableKey reports that VACUUM keeps the rows' keys.
	StableKey bool

	definition string // its CREATE TABLE
	root       uint32 // its first page, which is only ever a hint
	key        []term
	uniques    []unique
}

// term is one key of a b-tree index.
type term struct {
	expr       string
	collation  string
	descending bool
}

func (k term) collate() string {
	if k.collation == "" {
		return ""
	}
	return " COLLATE " + sql.Quote(k.collation)
}

type unique struct {
	terms []term
	where string
}

var rowidNames = []string{"_rowid_", "rowid", "oid"}

// Column returns the column with that name, or nil.
func (t *Table) Column(name string) *Column {
	for i := range t.Columns {
		if sql.SameName(t.Columns[i].Name, name) {
			return &t.Columns[i]
		}
	}
	return nil
}

// Calls returns the functions that reading a column calls, which only a virtual one does.
func (t *Table) Calls(name string) (functions []string) {
	seen := map[*Column]bool{}
	for names := []string{name}; len(names) > 0; names = names[1:] {
		column := t.Column(names[0])
		if column == nil || !column.virtual || seen[column] {
			continue
		}
		seen[column] = true
		functions, names = append(functions, column.calls...), append(names, column.inputs...)
	}
	return functions
}

// IsRowid reports whether a name means the rowid.
func (t *Table) IsRowid(name string) bool {
	switch {
	case t.WithoutRowid:
		return false
	case t.Column(name) != nil:
		return sql.SameName(name, t.Rowid)
	}
	return slices.Contains(rowidNames, sql.Fold(name))
}

// IsUnique reports whether one value of a column picks at most one row.
func (t *Table) IsUnique(name string) bool {
	return t.IsRowid(name) || slices.ContainsFunc(t.uniques, func(u unique) bool {
		return len(u.terms) == 1 && u.where == "" && sql.SameName(u.terms[0].expr, sql.Quote(name))
	})
}
