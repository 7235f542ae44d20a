package heap

import (
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Object is a row of sqlite_schema.
type Object struct {
	Type, Name, Table, SQL string
	Root                   int64
}

// Objects is a database's schema, or a part of it, oldest object first.
type Objects []Object

// ObjectsAfter reads the rows of a database's schema that follow a rowid, and returns
// the last rowid of the schema. With BeforeAll, it reads them all.
func (c *Conn) ObjectsAfter(schema string, rowid int64) (objects Objects, last int64, err error) {
	query := "SELECT type, name, tbl_name, sql, rootpage, rowid FROM " + Qualified(schema, "sqlite_master") + " WHERE rowid > ? ORDER BY rowid"
	last = rowid
	err = c.Query(query, []value.Value{value.Int(rowid)}, func(row []value.Value) error {
		objects = append(objects, objectOf(row))
		last = row[5].Int
		return nil
	})
	return objects, last, err
}

// objectOf gives the four texts one allocation, since each new connection reads them all.
func objectOf(row []value.Value) Object {
	o := Object{Root: row[4].Int}
	texts := string(row[0].Bytes) + string(row[1].Bytes) + string(row[2].Bytes) + string(row[3].Bytes)
	for i, field := range [...]*string{&o.Type, &o.Name, &o.Table, &o.SQL} {
		size := len(row[i].Bytes)
		*field, texts = texts[:size], texts[size:]
	}
	return o
}

// BeforeAll is less than the rowid of any object.
const BeforeAll = math.MinInt64

// Find returns the object that has the name and one of the types, or nil.
func (objects Objects) Find(name string, types ...string) *Object {
	for i := range objects {
		if sql.SameName(objects[i].Name, name) && slices.Contains(types, objects[i].Type) {
			return &objects[i]
		}
	}
	return nil
}
