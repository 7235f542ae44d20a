package schema

import (
	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Schemas returns the names of main, temp and the attached databases, in that order.
func (c *Cache) Schemas() []string { return c.current().schemas }

// Named returns the connection's spelling of a database's name, or "".
func (c *Cache) Named(name string) string {
	for _, schema := range c.Schemas() {
		if sql.SameName(schema, name) {
			return schema
		}
	}
	return ""
}

// SearchPath returns the databases in which SQLite looks for a name that has the
// given qualifier, or none.
func (c *Cache) SearchPath(qualifier string) []string {
	if qualifier == "" {
		return append([]string{"temp", "main"}, c.Schemas()[2:]...)
	}
	if schema := c.Named(qualifier); schema != "" {
		return []string{schema}
	}
	return nil
}

// HasIndexes starts no transaction that was not open.
func (c *Cache) HasIndexes(schema string) bool {
	return catalog.Exists(c.conn, schema) || c.HasReaders(schema)
}

// FindIndex returns the catalog that has one of our indexes, or nil.
func (c *Cache) FindIndex(qualifier, name string) (*catalog.Catalog, error) {
	for _, schema := range c.SearchPath(qualifier) {
		if c.conn.InTransaction() && !c.HasIndexes(schema) {
			continue
		}
		found, err := c.Fresh(schema)
		if err != nil {
			return nil, err
		}
		if t, _ := found.Find(name); t != nil {
			return found, nil
		}
	}
	return nil, nil
}
