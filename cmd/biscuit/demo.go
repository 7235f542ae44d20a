package main

import (
	"errors"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/demo"
)

func demoCommand() *cobra.Command {
	var d demo.Demo
	cmd := &cobra.Command{
		Use:   "demo [FILE]",
		Short: "Time searches on real text, against plain SQLite",
		Long: `Load real text into a temporary database, index it, and time searches against
plain SQLite, checking that the answers agree. The text is the lines of FILE,
or the source lines of the installed Go distribution.`,
		Args: operands(1),
		PreRunE: func(*cobra.Command, []string) error {
			if d.Rows < 1 {
				return errors.New("--rows must be at least 1")
			}
			return nil
		},
		RunE: action(func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				d.File = args[0]
			}
			d.Out, d.Terminal = cmd.OutOrStdout(), cmd.ErrOrStderr()
			// Under "| head", a write must fail and not end the process, or the database would stay.
			signal.Ignore(syscall.SIGPIPE)
			return interruptible(d.Run)
		}),
	}
	cmd.Flags().IntVar(&d.Rows, "rows", 1_000_000, "load at most `n` lines")
	cmd.Flags().StringVar(&d.Encoding, "encoding", "", "`name` of FILE's encoding, if the guess is wrong")
	return cmd
}
