package main

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// In these queries, ?1 is the name of a table, or empty for all.
const (
	// userObjects leaves out what SQLite and the driver keep for themselves.
	userObjects = `(SELECT * FROM sqlite_schema WHERE name NOT GLOB 'sqlite_*' AND name NOT GLOB '` + helperPrefix + `*')`

	objectsOfTable = `(SELECT * FROM ` + userObjects + ` WHERE ?1 = '' OR tbl_name = ?1 COLLATE NOCASE)`

	indexStatementsQuery = `SELECT sql FROM biscuit_indexes WHERE ?1 = '' OR table_name = ?1 COLLATE NOCASE ORDER BY name`

	indexesQuery = `
		SELECT * FROM (
			SELECT name, table_name, method, columns, state FROM biscuit_indexes
			UNION ALL
			SELECT o.name, tbl_name, 'btree',
				(SELECT group_concat(coalesce(c.name, '<expression>'), ', ') FROM pragma_index_info(o.name) c), 'ready'
			FROM ` + userObjects + ` o WHERE type = 'index'
		) WHERE ?1 = '' OR table_name = ?1 COLLATE NOCASE ORDER BY table_name, name`
)

func (sh *shell) tableNames(ctx context.Context, pattern string) ([]string, error) {
	return queryStrings(ctx, sh.conn, `SELECT name FROM `+userObjects+` WHERE type IN ('table', 'view') AND name LIKE ? ORDER BY name`, pattern)
}

func (sh *shell) tables(ctx context.Context, arg string) error {
	names, err := sh.tableNames(ctx, cmp.Or(unquote(arg), "%"))
	if err != nil {
		return err
	}
	return sh.printAll(names)
}

func (sh *shell) indexes(ctx context.Context, arg string) error {
	_, err := sh.query(ctx, sh.conn, indexesQuery, unquote(arg))
	return err
}

func (sh *shell) schema(ctx context.Context, arg string) error {
	table := unquote(arg)
	if err := sh.checkTable(ctx, table); err != nil {
		return err
	}
	for _, query := range []string{`SELECT sql FROM ` + objectsOfTable, indexStatementsQuery} {
		statements, err := queryStrings(ctx, sh.conn, query, table)
		if err != nil {
			return err
		}
		for i, s := range statements {
			statements[i] = terminated(s)
		}
		if err := sh.printAll(statements); err != nil {
			return err
		}
	}
	return nil
}

// checkTable has SQLite report a table that does not exist. The empty name stands for all.
func (sh *shell) checkTable(ctx context.Context, table string) error {
	if table == "" {
		return nil
	}
	_, err := queryStrings(ctx, sh.conn, "SELECT 1 FROM "+sqltext.Quote(table)+" LIMIT 0")
	return err
}

// terminated adds the semicolon to a stored statement, which may end inside a comment.
func terminated(statement string) string {
	for _, end := range []string{";", "\n;", "*/;"} {
		if sqltext.Complete(statement + end) {
			return statement + end
		}
	}
	return statement + ";"
}

func (sh *shell) printAll(lines []string) error {
	if len(lines) == 0 {
		return nil
	}
	text := strings.NewReplacer("\t", "    ", "\r\n", "\n").Replace(strings.Join(lines, "\n"))
	_, err := fmt.Fprintln(sh.out, render.Printable(text))
	return err
}
