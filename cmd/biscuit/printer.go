package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/highlight"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/script"
)

var outputFormats = []render.Format{render.Table, render.CSV, render.JSON, render.Line, render.Spreadsheet}

// A printer runs statements and writes their results.
type printer struct {
	render.Options
	out, stderr io.Writer
	maxRows     int64 // of a table or of lines; 0 for all
	drawsPlans  bool
	isPlan      bool // of the statement in hand
}

func newPrinter(out, stderr io.Writer, format render.Format, advice string) printer {
	onTerminal := progress.IsTerminal(out)
	options := render.Options{Format: format, Terminal: onTerminal, Advice: advice}
	return printer{Options: options, out: out, stderr: stderr, drawsPlans: onTerminal}
}

// terminalWidth is 0 for a file or a pipe.
func terminalWidth(out io.Writer) int {
	const usual = 80
	f, isFile := out.(*os.File)
	if !isFile || !progress.IsTerminal(f) {
		return 0
	}
	if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
		return width
	}
	return usual
}

func (p printer) usesColour() bool {
	return p.Terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
}

// run executes s and writes its result. It returns what to tell a person about it.
func (p printer) run(ctx context.Context, conn *sql.Conn, s script.Statement, binder *script.Binder) (outcome string, err error) {
	binding, err := binder.Bind(s)
	if err != nil {
		return "", err
	}
	if s.MayReturnRows() {
		if p.usesColour() {
			p.Patterns = highlight.Find(string(s), binding.At)
		}
		p.isPlan = s.AsksForPlan()
		outcome, err = p.query(ctx, conn, string(s), binding.Values...)
	} else {
		outcome, err = p.exec(ctx, conn, s, binding.Values)
	}
	return outcome, withPlace(ctx, conn, s, err)
}

func (p printer) exec(ctx context.Context, conn *sql.Conn, s script.Statement, args []any) (string, error) {
	var result sql.Result
	err := progress.Build(ctx, p.stderr, func(ctx context.Context) (err error) {
		result, err = conn.ExecContext(ctx, string(s), args...)
		return err
	})
	if err != nil || !s.ChangesRows() {
		return "Done", err
	}
	n, err := result.RowsAffected()
	return count(n, "row") + " changed", err
}

func (p printer) query(ctx context.Context, conn *sql.Conn, text string, args ...any) (outcome string, err error) {
	if p.Terminal {
		p.Width = terminalWidth(p.out) // the window may have changed
	}
	err = withRows(ctx, conn, text, args, func(rows driver.Rows) (err error) {
		outcome, err = p.writeRows(rows)
		return err
	})
	return outcome, err
}

func (p printer) writeRows(rows driver.Rows) (string, error) {
	if len(rows.Columns()) == 0 {
		return "Done", eachRow(rows, func([]any) error { return nil })
	}
	w, limit := p.writerFor(rows.Columns())
	var n int64
	err := eachRow(rows, func(values []any) error {
		n++
		if limit > 0 && n > limit {
			return nil // the rest are only counted
		}
		return w.Row(values)
	})
	if err == nil {
		err = w.Close()
	}
	if err == nil && limit > 0 && n > limit {
		_, err = fmt.Fprintf(p.out, "The first %s of %s: .maxrows 0 shows all.\n", humanize.Comma(limit), count(n, "row"))
	}
	return count(n, "row"), err
}

// writerFor also returns how many rows to write, or 0 for all.
func (p printer) writerFor(columns []string) (render.Writer, int64) {
	forPeople := p.Format == render.Table || p.Format == render.Line
	switch {
	case forPeople && p.isPlan && p.drawsPlans:
		return render.NewPlan(p.out), 0
	case forPeople:
		return render.New(p.out, p.Options, columns), p.maxRows
	default:
		return render.New(p.out, p.Options, columns), 0
	}
}

// withPlace adds to an error the line of the statement that it is about, if that can be told.
func withPlace(ctx context.Context, conn *sql.Conn, s script.Statement, failure error) error {
	if failure == nil {
		return nil
	}
	offset, found := s.Place(failure, func(text string) error {
		stmt, err := conn.PrepareContext(ctx, text)
		if err != nil {
			return err
		}
		return stmt.Close()
	})
	if !found {
		return failure
	}
	return fmt.Errorf("%w\n%s", failure, render.Pointer(string(s), offset))
}
