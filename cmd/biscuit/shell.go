package main

import (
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
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/script"
)

// screenRows is how many rows of a result the prompt shows, until .maxrows says otherwise.
const screenRows = 40

var errQuit = errors.New("quit")

func shellCommand() *cobra.Command {
	db := database{name: inMemory, create: true}
	cmd := &cobra.Command{
		Use:   "shell [DB]",
		Short: "Type SQL at a prompt",
		Long: "Type SQL at a prompt. With no DB, the database is in memory. When standard input\n" +
			"is not a terminal, run it as a script and stop at the first error.\n\n" + shellHelp(),
		Args: operands(1),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				db.name = args[0]
			}
			greeting := greetingFor(db)
			return db.use(cmd.Context(), func(conn *sql.Conn) error {
				sh := &shell{conn: conn, printer: newPrinter(cmd.OutOrStdout(), cmd.ErrOrStderr(), render.Table, ".mode line shows all")}
				sh.drawsPlans = true
				return sh.start(cmd, greeting)
			})
		}),
	}
	cmd.Flags().BoolVar(&db.readOnly, "readonly", false, "refuse every write to the file")
	return cmd
}

func greetingFor(db database) string {
	greeting := fmt.Sprintf("biscuit %s. Type .help for help.", version())
	switch path, _ := db.split(); {
	case path == inMemory:
		return greeting + "\nThe database is in memory, and is gone when you leave."
	case db.isNew():
		return greeting + "\n" + render.Printable(path) + " is a new file. It stays only if you write to it."
	default:
		return greeting
	}
}

// shell gathers lines into statements and runs them.
type shell struct {
	printer
	conn     *sql.Conn
	timer    bool
	splitter script.Splitter
	typed    string // at the prompt, since the last finished statement
	reading  int    // how many .read commands are under way
}

func (sh *shell) start(cmd *cobra.Command, greeting string) (err error) {
	// Say at once, and not at the first statement, that a file is no database.
	if _, err := queryStrings(cmd.Context(), sh.conn, "SELECT count(*) FROM sqlite_schema"); err != nil {
		return err
	}
	if progress.IsTerminal(cmd.InOrStdin()) && sh.Terminal {
		sh.timer, sh.maxRows = true, screenRows
		cmd.Println(greeting)
		err = sh.interact(cmd)
	} else {
		err = interruptible(func(ctx context.Context) error {
			return sh.runLines(ctx, cancellable(ctx, io.NopCloser(cmd.InOrStdin())))
		})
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
	defer sh.splitter.Rest() // what an error left unfinished must not run into the next line
	number := 0
	for line, err := range script.Lines(in) {
		number++
		if err == nil {
			err = errors.Join(ctx.Err(), sh.feed(ctx, line))
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	if last := sh.splitter.Rest(); last != "" {
		if err := sh.runStatement(ctx, last); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	return ctx.Err()
}

// feed takes one line, and runs what it completes.
func (sh *shell) feed(ctx context.Context, line string) error {
	if !sh.splitter.Pending() && strings.HasPrefix(strings.TrimSpace(line), ".") {
		return sh.runDotCommand(ctx, line)
	}
	for s, err := range sh.splitter.Add(line) {
		if err == nil {
			err = sh.runStatement(ctx, s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (sh *shell) runStatement(ctx context.Context, s script.Statement) error {
	start := time.Now()
	outcome, err := sh.run(ctx, sh.conn, s, new(script.Binder))
	if err == nil && sh.timer {
		_, err = fmt.Fprintf(sh.out, "%s in %s\n", outcome, render.Duration(time.Since(start)))
	}
	return err
}
