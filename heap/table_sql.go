package heap

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/biscuitsql/biscuitsql/sql"
)

// This file writes the SQL with which a rewritten statement reads a table.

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
