package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

const (
	// maxReads stops a file that reads itself.
	maxReads = 16

	maxDotLine = 64 << 10
)

// A dotCommand is a line of the shell that is not SQL. Its function gets the rest of the line.
type dotCommand struct {
	name, operands, help string
	run                  func(sh *shell, ctx context.Context, arg string) error
}

func dotCommands() []dotCommand {
	return []dotCommand{
		{".tables", "[PATTERN]", "list the tables and views, or those LIKE the pattern", (*shell).tables},
		{".schema", "[TABLE]", "show the CREATE statements", (*shell).schema},
		{".indexes", "[TABLE]", "list the indexes, biscuit's and SQLite's", (*shell).indexes},
		{".import", "FILE [TABLE]", "load a file; takes the flags of biscuit import", (*shell).importFile},
		{".read", "FILE", "run the SQL and dot commands in a file", (*shell).read},
		{".dump", "[TABLE]", "print SQL that restores the rows and every index", (*shell).dump},
		{".mode", "FORMAT", "print as table, line, csv, json or spreadsheet", (*shell).setMode},
		{".headers", "on|off", "show the names of the columns", (*shell).setHeaders},
		{".maxrows", "N", "show at most N rows of a result; 0 for all", (*shell).setMaxRows},
		{".timer", "on|off", "show the time of each statement", (*shell).setTimer},
		{".help", "", "show this text", (*shell).help},
		{".quit", "", "leave, as Ctrl-D does", func(*shell, context.Context, string) error { return errQuit }},
	}
}

// dotSynonyms are the other names that SQLite's shell has.
var dotSynonyms = map[string]string{".indices": ".indexes", ".exit": ".quit", ".header": ".headers"}

func shellHelp() string {
	var help strings.Builder
	help.WriteString("A statement ends with a semicolon, and may span lines. Tab completes a word.\n\n")
	for _, c := range dotCommands() {
		fmt.Fprintf(&help, "  %-22s%s\n", c.name+" "+c.operands, c.help)
	}
	return help.String() + "\nCtrl-C cancels the running statement, or drops the one being typed."
}

func (sh *shell) runDotCommand(ctx context.Context, line string) error {
	if len(line) > maxDotLine {
		return fmt.Errorf("the dot command is longer than the limit of %d KiB", maxDotLine>>10)
	}
	line = strings.TrimSpace(line)
	if !strings.HasPrefix(line, ".import") { // whose last argument may be a delimiter
		line = strings.TrimRight(line, "; ")
	}
	name := strings.Fields(line)[0]
	for _, c := range dotCommands() {
		if c.name == name || c.name == dotSynonyms[name] {
			return c.run(sh, ctx, strings.TrimSpace(line[len(name):]))
		}
	}
	return fmt.Errorf("unknown command %.40q: .help lists them", name)
}

// unquote reads the argument of a command that takes one, which therefore needs no quotes.
func unquote(arg string) string { return strings.Trim(arg, `"'`) }

var shellWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)

// splitWords cuts at spaces outside quotes. A backslash is ordinary, as paths on Windows need.
func splitWords(arg string) []string {
	words := shellWord.FindAllString(arg, -1)
	for i, word := range words {
		if last := len(word) - 1; last > 0 && word[0] == word[last] && strings.ContainsAny(word[:1], `"'`) {
			words[i] = word[1:last]
		}
	}
	return words
}

func (sh *shell) help(context.Context, string) error {
	_, err := fmt.Fprintln(sh.out, shellHelp())
	return err
}

func (sh *shell) setMode(_ context.Context, arg string) error {
	return choice[render.Format]{&sh.Format, outputFormats}.Set(unquote(arg))
}

func (sh *shell) setTimer(_ context.Context, arg string) error {
	return setSwitch(&sh.timer, arg, "on")
}

func (sh *shell) setHeaders(_ context.Context, arg string) error {
	return setSwitch(&sh.NoHeader, arg, "off")
}

func setSwitch(value *bool, arg, whenTrue string) error {
	arg = unquote(arg)
	if arg != "on" && arg != "off" {
		return errors.New("choose from on|off")
	}
	*value = arg == whenTrue
	return nil
}

func (sh *shell) setMaxRows(_ context.Context, arg string) error {
	n, err := strconv.ParseInt(arg, 10, 64)
	if err != nil || n < 0 {
		return errors.New("give a number of rows, or 0 for all")
	}
	sh.maxRows = n
	return nil
}

func (sh *shell) read(ctx context.Context, arg string) error {
	file := unquote(arg)
	switch {
	case file == "" || file == "-":
		return errors.New("name a file to read")
	case sh.reading == maxReads:
		return fmt.Errorf(".read is nested deeper than the limit of %d files", maxReads)
	}
	input, _, err := openInput(ctx, file, nil)
	if err != nil {
		return err
	}
	defer func() { _ = input.Close() }() // it was only read
	sh.reading++
	defer func() { sh.reading-- }()
	if err := sh.runLines(ctx, input); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

func (sh *shell) importFile(ctx context.Context, arg string) error {
	im := importer{stdout: sh.out, stderr: sh.stderr}
	flags := pflag.NewFlagSet(".import", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	im.define(flags)
	err := flags.Parse(splitWords(arg))
	switch {
	case errors.Is(err, pflag.ErrHelp):
		_, err = io.WriteString(sh.out, flags.FlagUsages())
		return err
	case err != nil:
		return err
	case flags.NArg() == 0, flags.NArg() > 2, flags.Arg(0) == "-":
		return errors.New("give a file, and perhaps a table: .import --help lists the flags")
	case flags.NArg() == 2:
		im.table = strings.TrimSuffix(flags.Arg(1), ";")
	}
	if err := im.plan(flags.Args()[:1]); err != nil {
		return err
	}
	return im.run(ctx, func(ctx context.Context, work func(*sql.Conn) error) error {
		return inSavepoint(ctx, sh.conn, func() error { return work(sh.conn) })
	})
}
