package main

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/advice"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

func adviseCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "advise DB SQL",
		Short: "Say which indexes would serve a statement",
		Long: `Print the CREATE INDEX statements that would serve one statement, or why none can.
The statement is not run, and its parameters need no values. The file is only read.`,
		Example: `  biscuit advise shop.db "SELECT * FROM products WHERE name LIKE ? ORDER BY price LIMIT 20"`,
		Args:    operands(0, "DB", "SQL"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			return interruptible(func(ctx context.Context) error {
				return database{name: args[0], readOnly: true}.use(ctx, func(conn *sql.Conn) error {
					script, err := advise(ctx, conn, args[1])
					if err == nil {
						_, err = fmt.Fprintln(cmd.OutOrStdout(), render.Printable(script))
					}
					return err
				})
			})
		}),
	}
}

func advise(ctx context.Context, conn *sql.Conn, statement string) (string, error) {
	const (
		ordinaryTables = `SELECT name FROM pragma_table_list WHERE type = 'table' AND name IN (SELECT name FROM ` + userObjects + `)`
		schema         = `SELECT sql FROM ` + userObjects + ` WHERE type <> 'trigger' AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')
			UNION ALL SELECT sql FROM biscuit_indexes`
	)
	db := advice.Database{HasFewValues: func(table, column string) (bool, error) { return hasFewValues(ctx, conn, table, column) }}
	tables, err := queryStrings(ctx, conn, ordinaryTables)
	if err != nil {
		return "", err
	}
	for _, table := range tables {
		columns, err := queryStrings(ctx, conn, "SELECT name FROM pragma_table_xinfo(?)", table)
		if err != nil {
			return "", err
		}
		db.Tables = append(db.Tables, advice.Table{Name: table, Columns: columns})
	}
	db.Schema, err = queryStrings(ctx, conn, schema)
	if err != nil {
		return "", err
	}
	return advice.Advise(ctx, db, statement)
}

// hasFewValues judges by a table's first rows.
func hasFewValues(ctx context.Context, conn *sql.Conn, table, column string) (few bool, err error) {
	const sample, rowsPerValue = 10_000, 100
	query := fmt.Sprintf("SELECT count(*) > %d * max(1, count(DISTINCT v)) FROM (SELECT %s AS v FROM %s NOT INDEXED LIMIT %d)",
		rowsPerValue, sqltext.Quote(column), sqltext.Quote(table), sample)
	err = conn.QueryRowContext(ctx, query).Scan(&few)
	return few, err
}
