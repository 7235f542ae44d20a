package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"
)

const (
	firstPrompt = "biscuit> "
	nextPrompt  = "    ...> "
)

// interact reads from the terminal until .quit or Ctrl-D.
func (sh *shell) interact(cmd *cobra.Command) (err error) {
	// Between two statements, Ctrl-C must not end the process and leave the terminal raw.
	ignored := make(chan os.Signal, 1)
	signal.Notify(ignored, os.Interrupt)
	defer signal.Stop(ignored)

	editor := newEditor(sh.complete)
	defer func() { err = errors.Join(err, editor.Close()) }()
	history := openHistory(editor, func(err error) { cmd.PrintErrln("History is not kept:", err) })
	for {
		line, err := editor.Prompt(sh.prompt())
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			sh.splitter.Rest()
			sh.typed = ""
		case errors.Is(err, io.EOF):
			cmd.Println()
			return nil
		case err != nil:
			return err
		default:
			if quit := sh.enter(cmd, line, history); quit {
				return nil
			}
		}
	}
}

func newEditor(complete liner.WordCompleter) *liner.State {
	editor := liner.NewLiner()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(complete)
	return editor
}

func (sh *shell) prompt() string {
	if sh.splitter.Pending() {
		return nextPrompt
	}
	return firstPrompt
}

// enter feeds a typed line to the shell. An error is shown, and the shell goes on.
func (sh *shell) enter(cmd *cobra.Command, line string, history *history) (quit bool) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	sh.typed += line + "\n"
	err := orCanceled(ctx, sh.feed(ctx, line+"\n"))
	if !sh.splitter.Pending() {
		history.add(strings.TrimSpace(sh.typed))
		sh.typed = ""
	}
	switch {
	case errors.Is(err, errQuit):
		return true
	case errors.Is(err, context.Canceled):
		cmd.PrintErrln("Interrupted.")
	case err != nil:
		cmd.PrintErrln("Error:", errorText(err))
	}
	return false
}
