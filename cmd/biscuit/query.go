package main

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/script"
)

// lookAhead is how much of a script is read before its first statement runs.
const lookAhead = 4 << 20

var errOpenTransaction = errors.New("the transaction had no COMMIT, and was rolled back")

// querier is one run of the query command.
type querier struct {
	db     database
	format render.Format
	binder script.Binder
}

func queryCommand() *cobra.Command {
	q := querier{binder: script.Binder{Named: map[string]string{}}}
	cmd := &cobra.Command{
		Use:   "query DB [SQL]",
		Short: "Run SQL and print the results",
		Long: `Run SQL and print the results. With no SQL, read it from standard input.
The statements run in order, and the first error stops them.

The formats table and line are for people. csv and json are for programs, and keep
every value exact. spreadsheet is CSV to open in Excel and the like: no cell of it
can be a formula, so it puts an apostrophe before text such as =1+1.`,
		Example: `  biscuit query shop.db "SELECT * FROM products WHERE name ILIKE '%lamp%'"
  biscuit query shop.db "SELECT * FROM products WHERE name = ?" --arg "$name"
  biscuit query shop.db --format spreadsheet < report.sql > report.csv`,
		Args: operands(1, "DB"),
		RunE: action(func(cmd *cobra.Command, args []string) error {
			q.db.name = args[0]
			p := newPrinter(cmd.OutOrStdout(), cmd.ErrOrStderr(), q.format, "--format line shows all")
			return interruptible(func(ctx context.Context) error { return q.run(ctx, scriptInput(ctx, cmd, args[1:]), p) })
		}),
	}
	flags := cmd.Flags()
	flags.VarP(newChoice(&q.format, outputFormats...), "format", "f", "how to print the results")
	flags.StringArrayVarP(&q.binder.Args, "arg", "a", nil, "`value` for the next ?; may be repeated")
	flags.FuncP("param", "p", "`name=value` for :name; may be repeated", q.addParam)
	flags.BoolVar(&q.db.readOnly, "readonly", false, "refuse every write to the file")
	return cmd
}

func (q *querier) addParam(s string) error {
	name, value, found := strings.Cut(s, "=")
	if !found {
		return errors.New("give a name and a value, as in city=Oslo, or pass --arg for a ?")
	}
	q.binder.Named[strings.TrimLeft(name, ":@$")] = value
	return nil
}

func scriptInput(ctx context.Context, cmd *cobra.Command, args []string) io.Reader {
	if len(args) > 0 && args[0] != "-" {
		return strings.NewReader(args[0])
	}
	if progress.IsTerminal(cmd.InOrStdin()) {
		cmd.PrintErrln("Type SQL, then Ctrl-D.")
	}
	return cancellable(ctx, io.NopCloser(cmd.InOrStdin()))
}

func (q *querier) run(ctx context.Context, input io.Reader, p printer) error {
	head, err := io.ReadAll(io.LimitReader(input, lookAhead))
	if err != nil {
		return err
	}
	several, err := q.survey(head)
	if err != nil {
		return err
	}
	return q.db.use(ctx, func(conn *sql.Conn) error {
		number := 0
		for s, err := range script.Statements(io.MultiReader(bytes.NewReader(head), input)) {
			number++
			if err == nil {
				_, err = p.run(ctx, conn, s, &q.binder)
			}
			if err != nil && several {
				return fmt.Errorf("statement %d: %w", number, err)
			} else if err != nil {
				return err
			}
		}
		if rollBack(conn) {
			return errOpenTransaction
		}
		return q.binder.CheckAllUsed()
	})
}

// survey reads the start of the script, to find mistakes before anything is written.
func (q *querier) survey(head []byte) (several bool, err error) {
	if len(head) == lookAhead {
		q.db.create = true // a CREATE may be yet to come, and a file that stays empty is removed
		return true, nil
	}
	trial := script.Binder{Args: q.binder.Args, Named: q.binder.Named}
	statements := 0
	for s, err := range script.Statements(bytes.NewReader(head)) {
		if err == nil {
			_, err = trial.Bind(s)
		}
		if err != nil {
			return false, err
		}
		statements++
		// Without a CREATE, a missing file is a mistyped name.
		q.db.create = q.db.create || s.Keyword() == "CREATE"
	}
	if statements == 0 {
		return false, errors.New("there is no SQL to run")
	}
	return statements > 1, trial.CheckAllUsed()
}
