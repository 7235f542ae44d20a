package heap

// #include "bridge.h"
import "C"

import (
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Describe returns nil if there is no ordinary table of that name. Objects must
// have the table and its indexes.
func (c *Conn) Describe(schema, name string, objects Objects) (*Table, error) {
	object := objects.Find(name, "table")
	if object == nil || object.Root == 0 {
		return nil, nil
	}
	listed, err := c.pragma(schema, "table_list", object.Name)
	if err != nil || len(listed) == 0 {
		return nil, err
	}
	withoutRowid, strict := listed[0][4].Int != 0, listed[0][5].Int != 0
	t := &Table{Schema: schema, Name: object.Name, WithoutRowid: withoutRowid, definition: object.SQL, root: uint32(object.Root)}
	if err := c.describeColumns(t, strict); err != nil {
		return nil, err
	}
	if err := c.describeIndexes(t, objects); err != nil {
		return nil, err
	}
	t.nameRowid()
	t.findInputs()
	return t, nil
}

// hiddenVirtual is how PRAGMA table_xinfo marks a generated column that is not stored.
const hiddenVirtual = 2

func (c *Conn) describeColumns(t *Table, strict bool) error {
	rows, err := c.pragma(t.Schema, "table_xinfo", t.Name)
	if err != nil {
		return err
	}
	for _, row := range rows {
		notNull, inKey := row[3].Int != 0, row[5].Int != 0
		column := Column{Name: row[1].String(), Affinity: affinityOf(row[2].String(), strict), generated: row[6].Int != 0}
		column.virtual = row[6].Int == hiddenVirtual
		if notNull {
			column.fallback = row[4].String()
		}
		if inKey && !t.WithoutRowid {
			t.Rowid = column.Name // unless the primary key turns out to have an index
		}
		column.Collation, err = c.collationOf(t, column.Name)
		if err != nil {
			return err
		}
		t.Columns = append(t.Columns, column)
	}
	return nil
}

func (c *Conn) collationOf(t *Table, column string) (string, error) {
	var collation *C.char
	rc := C.sqlite3_table_column_metadata(c.db, cString(t.Schema), cString(t.Name), cString(column), nil, &collation, nil, nil, nil) //nolint:gocritic // It reads cgo's own code.
	return sql.Fold(C.GoString(collation)), c.check(rc)
}

func affinityOf(declared string, strict bool) value.Affinity {
	declared = sql.Fold(declared)
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(declared, word) })
	}
	switch {
	case has("int"):
		return value.NumericAffinity
	case has("char", "clob", "text"):
		return value.TextAffinity
	case has("blob"), declared == "", strict && declared == "any":
		return value.NoAffinity
	case has("real", "floa", "doub"):
		return value.RealAffinity
	}
	return value.NumericAffinity
}

// describeIndexes notes the unique indexes, the primary key's among them.
func (c *Conn) describeIndexes(t *Table, objects Objects) error {
	rows, err := c.pragma(t.Schema, "index_list", t.Name)
	if err != nil {
		return err
	}
	for _, row := range rows {
		name, isUnique, origin := row[1].String(), row[2].Int != 0, row[3].String()
		if !isUnique {
			continue
		}
		var definition sql.DDL
		if object := objects.Find(name, "index"); object != nil {
			definition = sql.ParseDDL(object.SQL)
		}
		terms, err := c.indexTerms(t.Schema, name, definition.Keys)
		if err != nil {
			return err
		}
		t.uniques = append(t.uniques, unique{terms, definition.Where.Text()})
		if origin == "pk" {
			t.Rowid, t.key = "", terms
		}
	}
	return nil
}

// indexTerms takes expressions from keys, since the PRAGMA names only columns.
func (c *Conn) indexTerms(schema, index string, keys []sql.Expr) ([]term, error) {
	rows, err := c.pragma(schema, "index_xinfo", index)
	var terms []term
	for i, row := range rows {
		if isKey := row[5].Int != 0; !isKey {
			break
		}
		t := term{expr: sql.Quote(row[2].String()), collation: row[4].String(), descending: row[3].Int != 0}
		if row[2].Type == value.Null && i < len(keys) {
			expr, _ := keys[i].Direction()
			t.expr = "(" + expr.Text() + ")"
		}
		terms = append(terms, t)
	}
	return terms, err
}

// nameRowid makes the rowid the key of a table that has one.
func (t *Table) nameRowid() {
	t.StableKey = t.WithoutRowid || t.Rowid != ""
	if t.WithoutRowid {
		return
	}
	free := slices.IndexFunc(rowidNames, func(name string) bool { return t.Column(name) == nil })
	if t.Rowid == "" && free >= 0 {
		t.Rowid = rowidNames[free]
	}
	t.key = []term{{expr: sql.Quote(t.Rowid)}}
}

// findInputs notes what each generated column reads.
func (t *Table) findInputs() {
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.generated }) {
		return
	}
	expressions := sql.GeneratedColumns(t.definition)
	for i, column := range t.Columns {
		if !column.generated {
			continue
		}
		text := expressions[sql.Fold(column.Name)].Text()
		if text == "" { // The definition was not understood, so any column in it may be read.
			text = t.definition
		}
		t.Columns[i].inputs, t.Columns[i].calls = t.mentioned(text), sql.ParseExpr(text).Functions()
	}
}
