package catalog

import (
	"maps"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Index is the definition of an index.
type Index struct {
	// ID is new whenever the index is to be built from its table.
	ID     int64    `json:"id"`
	Name   string   `json:"name"`
	Method string   `json:"method"`
	Keys   []string `json:"keys"`
	// Classes is empty, or has each key's operator class or "".
	Classes []string          `json:"classes,omitempty"`
	Options map[string]string `json:"options,omitempty"`
	Where   string            `json:"where,omitempty"`
	// Revived says that it came back by itself after its table was replaced. The
	// migration that did so may go on to create it again.
	Revived bool `json:"revived,omitempty"`
	// Dormant says that its table or one of its columns does not now exist.
	Dormant bool `json:"dormant,omitempty"`
}

func (index *Index) clone() *Index {
	clone := *index
	clone.Keys = slices.Clone(index.Keys) // Renaming changes them.
	return &clone
}

// mapNames drops the tables that qualify columns, and renames the columns in from.
func mapNames(e sql.Expr, from, to []string) string {
	return e.MapColumns(func(ref sql.Ref) string {
		if i := slices.IndexFunc(from, func(name string) bool { return sql.SameName(name, ref.Column) }); i >= 0 {
			return sql.Spell(to[i])
		}
		return sql.Spell(ref.Column)
	})
}

func (index *Index) rename(from, to []string) {
	for i, key := range index.Keys {
		index.Keys[i] = mapNames(sql.ParseExpr(key), from, to)
	}
	index.Where = mapNames(sql.ParseExpr(index.Where), from, to)
}

// SameAs reports whether two indexes hold the same.
func (index *Index) SameAs(other *Index) bool {
	return index.Method == other.Method && index.Where == other.Where && slices.Equal(index.Keys, other.Keys) &&
		slices.Equal(index.Classes, other.Classes) && maps.Equal(index.Options, other.Options)
}

func (index *Index) exprs() []string { return append(slices.Clone(index.Keys), index.Where) }

func (index *Index) checkNames(table *heap.Table) error {
	switch {
	case table == nil:
		return heap.NewError("index %s needs an ordinary table", index.Name)
	case !table.WithoutRowid && table.Rowid == "":
		return heap.NewError("cannot index %s: its columns hide the rowid", table.Name)
	}
	for _, expr := range index.exprs() {
		for _, ref := range sql.ParseExpr(expr).Refs() {
			if table.Column(ref.Column) == nil {
				return heap.NewError("no such column: %s", ref.Column)
			}
		}
	}
	return nil
}

// checkFunctions insists on functions that every connection computes alike,
// since all of them share the index.
func (index *Index) checkFunctions(conn *heap.Conn, table *heap.Table) error {
	for _, expr := range index.exprs() {
		for _, name := range sql.ParseExpr(expr).Functions() {
			if conn.Trust(name) != heap.Pure {
				return heap.NewError("index %s cannot use %s(), whose result may differ between connections or calls", index.Name, name)
			}
		}
		for _, ref := range sql.ParseExpr(expr).Refs() {
			calls := table.Calls(ref.Column)
			if i := slices.IndexFunc(calls, conn.VariesByConnection); i >= 0 {
				return heap.NewError("index %s cannot use the virtual column %s, since %s() may differ between connections", index.Name, ref.Column, calls[i])
			}
		}
	}
	return nil
}
