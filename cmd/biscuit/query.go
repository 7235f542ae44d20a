package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

var errOpenTransaction = errors.New("the transaction had no COMMIT, and was rolled back")

var outputFormats = []render.Format{render.Table, render.CSV, render.JSON}

func queryCommand() *cobra.Command {
	var format render.Format
	cmd := &cobra.Command{
		Use:   "query DB [SQL]",
		Short: "Run SQL and print the results",
		Long: `Run SQL and print the results. With no SQL, read it from standard input.
The statements run in order, and the first error stops them.`,
		Example: `  biscuit query shop.db "SELECT * FROM products WHERE name ILIKE '%lamp%'"
  biscuit query shop.db --format csv < report.sql > report.csv`,
		Args: operands(1, "DB"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			script, err := readScript(cmd, args[1:])
			if err != nil {
				return err
			}
			return interruptible(func(ctx context.Context) error {
				return runScript(ctx, args[0], splitScript(script), cmd.OutOrStdout(), format)
			})
		}),
	}
	cmd.Flags().VarP(newChoice(&format, outputFormats...), "format", "f", "how to print the results")
	return cmd
}

func readScript(cmd *cobra.Command, args []string) (string, error) {
	if len(args) > 0 && args[0] != "-" {
		return args[0], nil
	}
	if progress.IsTerminal(cmd.InOrStdin()) {
		cmd.PrintErrln("Type SQL, then Ctrl-D.")
	}
	script, err := io.ReadAll(cmd.InOrStdin())
	return string(script), err
}

func runScript(ctx context.Context, db string, script []statement, out io.Writer, format render.Format) error {
	if len(script) == 0 {
		return errors.New("there is no SQL to run")
	}
	// Without a CREATE, a missing file is a mistyped name.
	creates := slices.ContainsFunc(script, func(s statement) bool { return s.keyword() == "CREATE" })
	return database{name: db, create: creates}.use(ctx, func(conn *sql.Conn) error {
		for i, s := range script {
			if _, err := s.run(ctx, conn, out, format); err != nil && len(script) > 1 {
				return fmt.Errorf("statement %d: %w", i+1, err)
			} else if err != nil {
				return err
			}
		}
		if rollBack(conn) {
			return errOpenTransaction
		}
		return nil
	})
}
