package heap

// #include "bridge.h"
import "C"

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Column describes a column.
type Column struct {
	Name      string
	Affinity  value.Affinity
	Collation string // folded
	generated bool
	feeds     bool   // a generated column may be computed from it
	fallback  string // what REPLACE stores for a NULL, if the column is NOT NULL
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

	key     []term
	uniques []unique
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

// Object is a row of sqlite_schema.
type Object struct {
	Type, Name, Table, SQL string
	Root                   int64
}

// Objects is a database's schema, oldest object first.
type Objects []Object

// Objects reads a database's schema.
func (c *Conn) Objects(schema string) (Objects, error) {
	var objects Objects
	query := "SELECT type, name, tbl_name, sql, rootpage FROM " + Qualified(schema, "sqlite_master") + " ORDER BY rowid"
	err := c.Query(query, nil, func(row []value.Value) error {
		objects = append(objects, Object{row[0].String(), row[1].String(), row[2].String(), row[3].String(), row[4].Int})
		return nil
	})
	return objects, err
}

// Find returns the object that has the name and one of the types, or nil.
func (objects Objects) Find(name string, types ...string) *Object {
	for i := range objects {
		if sql.SameName(objects[i].Name, name) && slices.Contains(types, objects[i].Type) {
			return &objects[i]
		}
	}
	return nil
}

// Describe returns nil if there is no ordinary table of that name.
func (c *Conn) Describe(schema, name string, objects Objects) (*Table, error) {
	object := objects.Find(name, "table")
	if object == nil || object.Root == 0 {
		return nil, nil
	}
	t := &Table{Schema: schema, Name: object.Name}
	strict := false
	err := c.pragma(schema, "table_list", t.Name, func(row []value.Value) error {
		t.WithoutRowid, strict = row[4].Int != 0, row[5].Int != 0
		return nil
	})
	if err == nil {
		err = c.describeColumns(t, strict)
	}
	if err == nil {
		err = c.describeIndexes(t, objects)
	}
	t.nameRowid()
	t.findInputs(object.SQL)
	return t, err
}

// findInputs marks the columns that the table's definition names more than once,
// among which are all that a generated column reads.
func (t *Table) findInputs(definition string) {
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.generated }) {
		return
	}
	text := sql.ParseExpr(definition)
	for i, column := range t.Columns {
		t.Columns[i].feeds = !column.generated && text.Mentions(column.Name) > 1
	}
}

func (c *Conn) pragma(schema, pragma, of string, each func(row []value.Value) error) error {
	return c.QueryOnce("PRAGMA "+sql.Quote(schema)+"."+pragma+"("+sql.Quote(of)+")", nil, each)
}

func (c *Conn) describeColumns(t *Table, strict bool) error {
	return c.pragma(t.Schema, "table_xinfo", t.Name, func(row []value.Value) error {
		column := Column{Name: row[1].String(), Affinity: affinityOf(row[2].String(), strict), generated: row[6].Int != 0}
		if row[3].Int != 0 {
			column.fallback = row[4].String()
		}
		if row[5].Int != 0 && !t.WithoutRowid {
			t.Rowid = column.Name // unless the primary key turns out to have an index
		}
		var collation *C.char
		rc := C.sqlite3_table_column_metadata(c.db, cString(t.Schema), cString(t.Name), cString(column.Name), nil, &collation, nil, nil, nil) //nolint:gocritic // It reads cgo's own code.
		column.Collation = sql.Fold(C.GoString(collation))
		t.Columns = append(t.Columns, column)
		return c.check(rc)
	})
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

func (c *Conn) describeIndexes(t *Table, objects Objects) error {
	return c.pragma(t.Schema, "index_list", t.Name, func(row []value.Value) error {
		if row[2].Int == 0 {
			return nil
		}
		var definition sql.DDL
		if object := objects.Find(row[1].String(), "index"); object != nil {
			definition = sql.ParseDDL(object.SQL)
		}
		terms, err := c.indexTerms(t.Schema, row[1].String(), definition.Keys)
		t.uniques = append(t.uniques, unique{terms, definition.Where.Text()})
		if row[3].String() == "pk" {
			t.Rowid, t.key = "", terms
		}
		return err
	})
}

func (c *Conn) indexTerms(schema, index string, keys []sql.Expr) ([]term, error) {
	var terms []term
	err := c.pragma(schema, "index_xinfo", index, func(row []value.Value) error {
		if row[5].Int == 0 {
			return Stop
		}
		t := term{sql.Quote(row[2].String()), row[4].String(), row[3].Int != 0}
		if row[2].Type == value.Null && len(terms) < len(keys) {
			expr, _ := keys[len(terms)].Direction()
			t.expr = "(" + expr.Text() + ")"
		}
		terms = append(terms, t)
		return nil
	})
	return terms, err
}

var rowidNames = []string{"_rowid_", "rowid", "oid"}

func (t *Table) nameRowid() {
	if t.StableKey = t.WithoutRowid || t.Rowid != ""; t.WithoutRowid {
		return
	}
	if i := slices.IndexFunc(rowidNames, func(name string) bool { return t.Column(name) == nil }); i >= 0 && t.Rowid == "" {
		t.Rowid = rowidNames[i]
	}
	t.key = []term{{expr: sql.Quote(t.Rowid)}}
}

// Column returns the column with that name, or nil.
func (t *Table) Column(name string) *Column {
	for i := range t.Columns {
		if sql.SameName(t.Columns[i].Name, name) {
			return &t.Columns[i]
		}
	}
	return nil
}

// IsRowid reports whether a name means the rowid.
func (t *Table) IsRowid(name string) bool {
	return !t.WithoutRowid && (sql.SameName(name, t.Rowid) || t.Column(name) == nil && slices.Contains(rowidNames, sql.Fold(name)))
}

// IsUnique reports whether one value of a column picks at most one row.
func (t *Table) IsUnique(name string) bool {
	return t.IsRowid(name) || slices.ContainsFunc(t.uniques, func(u unique) bool {
		return len(u.terms) == 1 && u.where == "" && sql.SameName(u.terms[0].expr, sql.Quote(name))
	})
}

// RowSet returns the FROM item that lists a site's row set.
func RowSet(site int) string {
	return "_biscuit_rows(" + strconv.Itoa(site) + ") AS " + RowSetLabel(site)
}

// RowSetLabel returns the alias in RowSet.
func RowSetLabel(site int) string { return "_biscuit_set" + strconv.Itoa(site) }

// InSet returns the condition that the row of label is in a site's row set.
func (t *Table) InSet(label string, site int) string {
	if !t.WithoutRowid {
		return t.keyList(sql.Quote(label)+".") + " IN (SELECT _biscuit_id FROM " + RowSet(site) + ")"
	}
	var columns, values []string
	for i, k := range t.key {
		columns = append(columns, sql.Quote(label)+"."+k.expr)
		values = append(values, fmt.Sprintf("_biscuit_key(%d, _biscuit_id, %d)", site, i))
		if column := t.Column(t.mentioned(k.expr)[0]); column.Collation != sql.Fold(k.collation) {
			columns[i] += k.collate()
		}
	}
	return "(" + strings.Join(columns, ", ") + ") IN (SELECT " + strings.Join(values, ", ") + " FROM " + RowSet(site) + ")"
}

// IndexOrder returns the ORDER BY terms that list rows as a b-tree index of
// their table does, ties aside.
func (c *Conn) IndexOrder(t *Table, label string, index *Object) ([]string, error) {
	terms, err := c.indexTerms(t.Schema, index.Name, sql.ParseDDL(index.SQL).Keys)
	order := make([]string, len(terms))
	for i, k := range terms {
		order[i] = sql.ParseExpr(k.expr).MapColumns(func(ref sql.Ref) string { return Qualified(label, ref.Column) }) + k.collate()
		if k.descending {
			order[i] += " DESC"
		}
	}
	return order, err
}
