package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/bitmap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// The methods.
const (
	Biscuit = "biscuit"
	Bitmap  = "bitmap"
)

// methods makes each method for a key with a given collation.
var methods = map[string]func(collation string) (method.Method, error){
	Biscuit: func(string) (method.Method, error) { return method.Biscuit{}, nil },
	Bitmap: func(collation string) (method.Method, error) {
		known, ok := map[string]bitmap.Collation{"binary": bitmap.Binary, "nocase": bitmap.NoCase, "rtrim": bitmap.RTrim}[collation]
		if !ok {
			return nil, heap.NewError("a bitmap index cannot follow the collation %s", collation)
		}
		return bitmap.Method{Collation: known}, nil
	},
}

// IsMethod reports whether USING may name a method.
func IsMethod(name string) bool { return methods[name] != nil }

// Index is the definition of an index.
type Index struct {
	// ID is new whenever the index is to be built from its table.
	ID     int64    `json:"id"`
	Name   string   `json:"name"`
	Method string   `json:"method"`
	Keys   []string `json:"keys"`
	Where  string   `json:"where,omitempty"`
	// Revived says that it came back by itself after its table was replaced. The
	// migration that did so may go on to create it again.
	Revived bool `json:"revived,omitempty"`
	// Dormant says that its table or one of its columns does not now exist.
	Dormant bool `json:"-"`
}

// NewIndex returns the index that a CREATE INDEX defines.
func NewIndex(ddl sql.DDL) *Index {
	index := &Index{Name: ddl.Name, Method: ddl.Method, Where: mapNames(ddl.Where, nil, nil)}
	for _, key := range ddl.Keys {
		key, _ = key.Direction()
		index.Keys = append(index.Keys, mapNames(key, nil, nil))
	}
	return index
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
	return index.Method == other.Method && index.Where == other.Where && slices.Equal(index.Keys, other.Keys)
}

// Column is one thing that an index holds of each row.
type Column struct {
	// ID stays the same for as long as the index's does, whatever its neighbours do.
	ID     int64
	Index  *Index
	Method method.Method
	// Key is the canonical text of the indexed expression. It is empty for the
	// column that tells which rows are in a partial index.
	Key string
	// Affinity and Collation say how the expression compares. Collation is empty
	// if that is not known.
	Affinity  heap.Affinity
	Collation string
	// Plain says that the expression is just a column.
	Plain bool

	expr string
}

func (index *Index) exprs() []string { return append(slices.Clone(index.Keys), index.Where) }

// columns returns what the index holds of a table, or why it cannot be on it.
func (index *Index) columns(table *heap.Table) ([]*Column, error) {
	if err := index.checkNames(table); err != nil {
		return nil, err
	}
	var columns []*Column
	for _, key := range index.Keys {
		column, err := index.column(table, key)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	if index.Where != "" {
		columns = append(columns, &Column{Index: index, Method: bitmap.Method{}, expr: "1"})
		for _, column := range columns {
			column.expr = "CASE WHEN (" + index.Where + ") THEN " + column.expr + " END"
		}
	}
	return columns, nil
}

func (index *Index) checkNames(table *heap.Table) error {
	switch {
	case table == nil:
		return heap.NewError("index %s needs an ordinary table", index.Name)
	case !table.WithoutRowid && table.Rowid == "":
		return heap.NewError("cannot index %s: its columns hide the rowid", table.Name)
	case !IsMethod(index.Method):
		return heap.NewError("no such index method: %s", index.Method)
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

func (index *Index) column(table *heap.Table, key string) (column *Column, err error) {
	e := sql.ParseExpr(key)
	column = &Column{Index: index, Key: e.Canonical(), expr: "(" + key + ")", Collation: "binary"}
	if ref, plain := e.Column(); plain {
		base := table.Column(ref.Column)
		column.Plain, column.Affinity, column.Collation = true, base.Affinity, base.Collation
	} else if e.MayCoerce() {
		column.Collation = ""
	}
	switch {
	case len(e.Refs()) == 0:
		return nil, heap.NewError("index %s: %s names no column", index.Name, key)
	case e.Has("collate") || column.Collation == "" && index.Method == Bitmap:
		return nil, heap.NewError("index %s: a %s index cannot have the key %s, which sets a type or collation", index.Name, index.Method, key)
	}
	column.Method, err = methods[index.Method](column.Collation)
	return column, err
}

// checkFunctions insists on functions that every connection computes alike,
// since all of them share the index.
func (index *Index) checkFunctions(conn *heap.Conn) error {
	for _, expr := range index.exprs() {
		for _, name := range sql.ParseExpr(expr).Functions() {
			if conn.Trust(name) != heap.Pure {
				return heap.NewError("index %s cannot use %s(), whose result may differ between connections or calls", index.Name, name)
			}
		}
	}
	return nil
}
