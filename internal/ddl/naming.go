package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// An index with no name gets the one that PostgreSQL would give it, so that a
// later migration can drop it by that name.

// maxName is the longest name, in bytes, that PostgreSQL makes.
const maxName = 63

// defaultName returns t_a_b_idx for an index on t (a, b), with n after it unless that is 0.
func defaultName(ddl sql.DDL, n int) string {
	suffix := "_idx"
	if n > 0 {
		suffix += strconv.Itoa(n)
	}
	table, keys := ddl.Table, strings.Join(keyNames(ddl.Keys), "_")
	for len(table)+len("_")+len(keys)+len(suffix) > maxName {
		if len(table) > len(keys) {
			table = table[:len(table)-1]
		} else {
			keys = keys[:len(keys)-1]
		}
	}
	return strings.ToValidUTF8(table+"_"+keys, "") + suffix
}

// keyNames numbers a name that comes again.
func keyNames(keys []sql.Expr) (names []string) {
	for _, key := range keys {
		name := keyName(key)
		for n := 1; slices.Contains(names, name); n++ {
			name = keyName(key) + strconv.Itoa(n)
		}
		names = append(names, name)
	}
	return names
}

func keyName(key sql.Expr) string {
	key, _ = key.Direction()
	if ref, ok := key.Column(); ok {
		return ref.Column
	}
	if function, _, ok := key.Call(); ok {
		return function
	}
	return "expr"
}

// chooseName returns the first default name that is free. An index that only came
// back with its table gives way, since the same migration may be making it again.
func chooseName(c *catalog.Catalog, ddl sql.DDL) string {
	for n := 0; ; n++ {
		name := defaultName(ddl, n)
		t, old := c.Find(name)
		if c.Object(name) == nil && (old == nil || t.Replaceable(old)) {
			return name
		}
	}
}

func isNameTaken(c *catalog.Catalog, name string) bool {
	_, index := c.Find(name)
	return index != nil || c.Object(name) != nil
}

// isNameInSchema reports whether a table, a view or a b-tree has an index's name. It
// starts no transaction.
func (e *Editor) isNameInSchema(ddl sql.DDL) bool {
	name := heap.Qualified(ddl.Schema, ddl.Name)
	return e.conn.Compiles("SELECT 1 FROM "+name) || e.conn.Compiles("DROP INDEX "+name)
}

// nameBTree chooses the name of a b-tree. Under IF NOT EXISTS it is the first default
// name, which SQLite then looks for.
func (e *Editor) nameBTree(ddl *sql.DDL) error {
	if ddl.Conditional {
		return nil
	}
	if err := e.schemas.LockFirst(ddl.Schema); err != nil {
		return err
	}
	for n := 0; ; n++ {
		ddl.Name = defaultName(*ddl, n)
		owner, err := e.schemas.FindIndex(ddl.Schema, ddl.Name)
		if err != nil || owner == nil && !e.isNameInSchema(*ddl) {
			return err
		}
	}
}
