package main

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

var errQuit = errors.New("quit")

func shellCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "shell DB",
		Short: "Type SQL at a prompt",
		Long: "Type SQL at a prompt. When standard input is not a terminal, run it as a script\n" +
			"and stop at the first error.\n\n" + shellHelp,
		Args: operands(0, "DB"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			return database{name: args[0], create: true}.use(cmd.Context(), func(conn *sql.Conn) error {
				sh := &shell{conn: conn, out: cmd.OutOrStdout(), format: render.Table}
				return sh.run(cmd)
			})
		}),
	}
}

// shell gathers lines into statements and runs them.
type shell struct {
	conn    *sql.Conn
	out     io.Writer
	format  render.Format
	timer   bool
	pending strings.Builder // the lines of an unfinished statement
}

func (sh *shell) run(cmd *cobra.Command) (err error) {
	// Say at once, and not at the first statement, that a file is no database.
	if _, err := queryStrings(cmd.Context(), sh.conn, "SELECT count(*) FROM sqlite_schema"); err != nil {
		return err
	}
	if progress.IsTerminal(cmd.InOrStdin()) && progress.IsTerminal(sh.out) {
		sh.timer = true
		err = sh.interact(cmd)
	} else {
		err = interruptible(func(ctx context.Context) error { return sh.runLines(ctx, cmd.InOrStdin()) })
	}
	if err != nil && !errors.Is(err, errQuit) {
		return err
	}
	if rollBack(sh.conn) {
		return errOpenTransaction
	}
	return nil
}

// runLines runs a script, whose last statement needs no semicolon.
func (sh *shell) runLines(ctx context.Context, in io.Reader) error {
	lines := bufio.NewReader(in)
	for number := 1; ctx.Err() == nil; number++ {
		line, readErr := lines.ReadString('\n')
		if readErr != nil && !errors.Is(readErr, io.EOF) {
			return readErr
		}
		if number == 1 {
			line = strings.TrimPrefix(line, "\ufeff")
		}
		err := sh.feed(ctx, strings.TrimSuffix(line, "\n"))
		if err == nil && readErr != nil {
			err = sh.flush(ctx)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		if readErr != nil {
			return nil
		}
	}
	return ctx.Err()
}

// feed takes one line, and runs what it completes.
func (sh *shell) feed(ctx context.Context, line string) error {
	if sh.pending.Len() == 0 && strings.HasPrefix(strings.TrimSpace(line), ".") {
		return sh.dotCommand(ctx, line)
	}
	sh.pending.WriteString(line + "\n")
	// Only these lines can end anything. Looking at each would take quadratic time in a long INSERT.
	if len(line)+1 < sh.pending.Len() && !strings.Contains(line, ";") && !strings.Contains(line, "*/") {
		return nil
	}
	if text := sh.pending.String(); isBlankSQL(text) || sqltext.Complete(text) {
		return sh.flush(ctx)
	}
	return nil
}

func (sh *shell) flush(ctx context.Context) error {
	script := splitScript(sh.pending.String())
	sh.pending.Reset()
	for _, s := range script {
		start := time.Now()
		outcome, err := s.run(ctx, sh.conn, sh.out, sh.format)
		if err == nil && sh.timer {
			_, err = fmt.Fprintf(sh.out, "%s in %s\n", outcome, render.Duration(time.Since(start)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
