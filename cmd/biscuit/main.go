// Biscuit imports, searches and checks SQLite files that have biscuit indexes.
//
// Run "biscuit --help" for the commands; docs/tool.md is the reference.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/mattn/go-sqlite3"
	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130 // what shells report for Ctrl-C
)

func main() {
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteC()
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		root.PrintErrln("biscuit: interrupted")
		return exitInterrupted
	case errors.As(err, new(failure)):
		root.PrintErrln("biscuit:", errorText(err))
		return exitFailure
	default:
		root.PrintErrf("biscuit: %s\nUsage: %s\nRun '%s --help' for more.\n", errorText(err), cmd.UseLine(), cmd.CommandPath())
		return exitUsage
	}
}

// errorText is safe for a terminal, though an error may quote any name or value. Tabs stay, for cobra's lists.
func errorText(err error) string {
	parts := strings.Split(err.Error(), "\t")
	for i, part := range parts {
		parts[i] = render.Printable(part)
	}
	return strings.Join(parts, "\t")
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "biscuit",
		Short: "Fast LIKE, ILIKE and GLOB searches in SQLite files",
		Example: `  biscuit demo
  biscuit import shop.db products.csv --index name
  biscuit query shop.db "SELECT * FROM products WHERE name LIKE '%lamp%'"`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("biscuit {{.Version}}\n")
	root.AddCommand(demoCommand(), importCommand(), queryCommand(), shellCommand(), adviseCommand(), checkCommand(), uninstallCommand())
	return root
}

func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	sqlite, _, _ := sqlite3.Version()
	return fmt.Sprintf("%s, SQLite %s", module, sqlite)
}

// A failure is an error in a command's work. Any other error is in its arguments.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

type runFunc func(cmd *cobra.Command, args []string) error

// action marks the errors of work as failures.
func action(work runFunc) runFunc {
	return func(cmd *cobra.Command, args []string) error {
		if err := work(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

// interruptible runs work under a context that a signal cancels, so that work can
// clean up after itself. A second signal ends the process at once.
func interruptible(work func(context.Context) error) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop)
	return orCanceled(ctx, work(ctx))
}

// orCanceled replaces whatever error a cancellation caused with the cancellation.
func orCanceled(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}
