package main

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/spf13/cobra"

	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// helperPrefix starts the name of every object that the driver adds to a file.
const helperPrefix = "_biscuit_"

func uninstallCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "uninstall DB",
		Short: "Remove every biscuit index from the file",
		Long: `Drop every trigger and table whose name starts with ` + helperPrefix + `, in one transaction.
That removes all biscuit indexes. Your own tables, indexes and triggers stay as they are.`,
		Args: operands(0, "DB"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			return interruptible(func(ctx context.Context) error {
				report, err := uninstall(ctx, args[0])
				if err != nil {
					return err
				}
				_, err = fmt.Fprintln(cmd.OutOrStdout(), report)
				return err
			})
		}),
	}
}

// uninstall uses plain go-sqlite3, so that it works when the indexes cannot be read.
func uninstall(ctx context.Context, db string) (report string, err error) {
	var triggers, tables int64
	err = database{name: db, plain: true}.inTransaction(ctx, func(conn *sql.Conn) (err error) {
		// Triggers go first: they write to the tables.
		if triggers, err = dropHelpers(ctx, conn, "trigger"); err != nil {
			return err
		}
		tables, err = dropHelpers(ctx, conn, "table")
		return err
	})
	if triggers+tables == 0 {
		return "There is nothing to remove.", err
	}
	return fmt.Sprintf("Removed %s and %s.", count(triggers, "trigger"), count(tables, "table")), err
}

func dropHelpers(ctx context.Context, conn *sql.Conn, kind string) (int64, error) {
	// GLOB, because LIKE would take each _ for any character.
	names, err := queryStrings(ctx, conn, "SELECT name FROM sqlite_schema WHERE type = ? AND name GLOB ?", kind, helperPrefix+"*")
	if err != nil {
		return 0, err
	}
	for _, name := range names {
		if _, err := conn.ExecContext(ctx, "DROP "+kind+" "+sqltext.Quote(name)); err != nil {
			return 0, fmt.Errorf("drop %s %s: %w", kind, name, err)
		}
	}
	return int64(len(names)), nil
}
