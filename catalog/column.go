package catalog

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Column is one thing that an index holds of each row: a key, several keys that
// belong together, or whether the row is in a partial index.
type Column struct {
	// ID stays the same for as long as the index's does, whatever its neighbours do.
	ID      int64
	Index   *Index
	Indexer method.Indexer
	Keys    []Key
	// Membership says that the column is not NULL for just the rows that a partial
	// index has. No statement names its key.
	Membership bool
}

// Key is an indexed expression.
type Key struct {
	method.Key
	// Canonical is equal for the spellings of one expression.
	Canonical string

	expr string // what reads it from a row
}

// columns returns what the index holds of a table, or why it cannot be on it.
func (index *Index) columns(table *heap.Table) ([]*Column, error) {
	if err := index.checkNames(table); err != nil {
		return nil, err
	}
	keys, err := index.describeKeys(table)
	if err != nil {
		return nil, err
	}
	m, keysEach := method.Named(index.Method), 1
	if m.MaxKeys > 0 {
		keysEach = max(1, len(keys))
	}
	var columns []*Column
	for group := range slices.Chunk(keys, keysEach) {
		column, err := index.column(m, group, index.Options)
		if err != nil {
			return nil, err
		}
		columns = append(columns, column)
	}
	if index.Where == "" {
		return columns, nil
	}
	member, err := index.column(method.RowMarker(), []Key{{Key: method.Key{Collation: "binary"}, expr: index.guarded("1")}}, nil)
	member.Membership = true
	return append(columns, member), err
}

func (index *Index) column(m *method.Method, keys []Key, options map[string]string) (*Column, error) {
	definition := method.Definition{Options: options}
	for _, key := range keys {
		definition.Keys = append(definition.Keys, key.Key)
	}
	indexer, err := m.New(definition)
	if err != nil {
		err = heap.NewError("index %s: %v", index.Name, err)
	}
	return &Column{Index: index, Indexer: indexer, Keys: keys}, err
}

// identify sets the ID of the column that has a place in its index. How a key
// compares is part of it, since a table that is replaced may change that.
func (c *Column) identify(place int) {
	c.ID = hashOf(c.Index.ID, place)
	for _, key := range c.Keys {
		c.ID = hashOf(c.ID, uint8(key.Affinity), key.Collation)
	}
}

func (index *Index) describeKeys(table *heap.Table) ([]Key, error) {
	var keys []Key
	for i, text := range index.Keys {
		e := sql.ParseExpr(text)
		key := Key{Key: method.Key{Collation: "binary"}, Canonical: e.Canonical(), expr: index.guarded("(" + text + ")")}
		switch ref, plain := e.Column(); {
		case len(e.Refs()) == 0:
			return nil, heap.NewError("index %s: %s names no column", index.Name, text)
		case e.Has("collate"):
			return nil, heap.NewError("index %s: a %s index cannot have the key %s, which sets a type or collation", index.Name, index.Method, text)
		case plain:
			base := table.Column(ref.Column)
			key.Plain, key.Affinity, key.Collation = true, base.Affinity, base.Collation
		case e.MayCoerce():
			key.Collation = ""
		}
		if len(index.Classes) > 0 {
			key.Class = index.Classes[i]
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// guarded makes an expression NULL for the rows that a partial index leaves out.
func (index *Index) guarded(expr string) string {
	if index.Where == "" {
		return expr
	}
	return "CASE WHEN (" + index.Where + ") THEN " + expr + " END"
}

// Selection returns the SQL that reads each key of each column.
func Selection(columns []*Column) (exprs []string) {
	for _, column := range columns {
		for _, key := range column.Keys {
			exprs = append(exprs, column.Indexer.Select(key.expr))
		}
	}
	return exprs
}

// refs returns the table's columns that the keys read.
func (c *Column) refs() (refs []sql.Ref) {
	for _, key := range c.Keys {
		refs = append(refs, sql.ParseExpr(key.expr).Refs()...)
	}
	return refs
}
