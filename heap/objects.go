package heap

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Object is a row of sqlite_schema. The stamp of a format 1 file is a hash of these
// fields as package fmt prints them.
type Object struct {
	Type, Name, Table, SQL string
	Root                   int64
}

// Objects is a database's schema, or a part of it, oldest object first.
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
