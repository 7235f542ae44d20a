package main

import (
	"context"
	"database/sql"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check DB",
		Short: "Check the file, and compare each index with its table",
		Long: `Run SQLite's quick_check on the file, and compare each index with its table.
The exit code is 1 if anything is wrong. REINDEX rebuilds an index that differs.`,
		Args: operands(0, "DB"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			return interruptible(func(ctx context.Context) error {
				return database{name: args[0]}.use(ctx, func(conn *sql.Conn) error {
					c := checker{conn: conn, out: cmd.OutOrStdout(), terminal: cmd.ErrOrStderr()}
					return c.checkAll(ctx)
				})
			})
		}),
	}
}

type checker struct {
	conn          *sql.Conn
	out, terminal io.Writer
	failed        int64
}

func (c *checker) checkAll(ctx context.Context) error {
	if err := c.check(ctx, "file", "PRAGMA quick_check"); err != nil {
		return err
	}
	names, err := queryStrings(ctx, c.conn, "SELECT name FROM biscuit_indexes ORDER BY name")
	if err != nil {
		return fmt.Errorf("list the indexes: %w", err)
	}
	for _, name := range names {
		if err := c.check(ctx, "index "+name, "SELECT biscuit_check(?)", name); err != nil {
			return err
		}
	}
	if c.failed > 0 {
		return fmt.Errorf("%s failed", count(c.failed, "check"))
	}
	return nil
}

// check prints one verdict. A query that fails is a verdict too, so that damage
// in one place does not hide the state of the rest.
func (c *checker) check(ctx context.Context, subject, query string, args ...any) error {
	var findings []string
	err := progress.Spin(c.terminal, "Checking", func() (err error) {
		findings, err = queryStrings(ctx, c.conn, query, args...)
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		findings = append(findings, err.Error())
	}
	verdict := strings.Join(findings, "\n")
	if verdict != "ok" {
		c.failed++
	}
	_, err = fmt.Fprintln(c.out, render.Printable(subject+": "+verdict))
	return err
}
