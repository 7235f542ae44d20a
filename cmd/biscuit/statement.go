package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
	sqltext "github.com/biscuitsql/biscuitsql/sql"
)

// A statement is one statement of a script.
type statement string

var (
	// leadingSpace matches what SQLite passes over before a statement's keyword.
	leadingSpace = regexp.MustCompile(`^(?:[\s;]|--.*|/\*(?s:.*?)\*/)*`)
	leadingWord  = regexp.MustCompile(`^\w*`)
)

func splitScript(script string) []statement {
	var statements []statement
	for _, text := range sqltext.Split(strings.TrimPrefix(script, "\ufeff")) {
		if !isBlankSQL(text) {
			statements = append(statements, cutAtSemicolon(text))
		}
	}
	return statements
}

// isBlankSQL reports whether text holds only space and finished comments.
func isBlankSQL(text string) bool {
	return leadingSpace.FindString(text) == text
}

// cutAtSemicolon drops a comment that follows the statement. Query would take
// it for a last statement, and return its rows, which are none.
func cutAtSemicolon(text string) statement {
	end := len(text)
	for i := strings.LastIndexByte(text, ';'); i >= 0; i = strings.LastIndexByte(text[:i], ';') {
		if isBlankSQL(text[i+1:]) && sqltext.Complete(text[:i+1]) {
			end = i + 1
		}
	}
	return statement(text[:end])
}

func (s statement) keyword() string {
	rest := string(s[len(leadingSpace.FindString(string(s))):])
	return strings.ToUpper(leadingWord.FindString(rest))
}

func (s statement) changesRows() bool {
	switch s.keyword() {
	case "INSERT", "REPLACE", "UPDATE", "DELETE":
		return true
	default:
		return false
	}
}

// mayReturnRows errs towards yes: a query that has no columns is run all the same.
func (s statement) mayReturnRows() bool {
	switch s.keyword() {
	case "SELECT", "VALUES", "WITH", "PRAGMA", "EXPLAIN":
		return true
	default:
		return strings.Contains(strings.ToUpper(string(s)), "RETURNING")
	}
}

// run executes s and writes its result. It returns what to tell a person about it.
func (s statement) run(ctx context.Context, conn *sql.Conn, out io.Writer, format render.Format) (string, error) {
	if s.mayReturnRows() {
		return query(ctx, conn, out, format, string(s))
	}
	result, err := conn.ExecContext(ctx, string(s))
	if err != nil || !s.changesRows() {
		return "Done", err
	}
	n, err := result.RowsAffected()
	return count(n, "row") + " changed", err
}

// query goes below database/sql, where values can be had as they are stored.
func query(ctx context.Context, conn *sql.Conn, out io.Writer, format render.Format, text string, args ...string) (outcome string, err error) {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	err = conn.Raw(func(raw any) (err error) {
		queryer, ok := raw.(driver.QueryerContext)
		if !ok {
			return errors.New("the driver cannot run queries")
		}
		rows, err := queryer.QueryContext(ctx, text, named)
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, rows.Close()) }()
		outcome, err = writeRows(rows, out, format)
		return err
	})
	return outcome, err
}

func writeRows(rows driver.Rows, out io.Writer, format render.Format) (string, error) {
	columns := rows.Columns()
	if len(columns) == 0 {
		_, err := eachRow(rows, func([]any) error { return nil })
		return "Done", err
	}
	keepStoredValues(rows)
	w := render.New(out, format, columns)
	n, err := eachRow(rows, w.Row)
	if err != nil {
		return "", err
	}
	return count(n, "row"), w.Close()
}

// keepStoredValues stops go-sqlite3 from converting by declared type, which would
// show "soon" in a DATE column as the year 1, and 2 in a BOOLEAN column as true.
// The driver has no option for it, but it converts by the slice that it hands out.
func keepStoredValues(rows driver.Rows) {
	if typed, ok := rows.(interface{ DeclTypes() []string }); ok {
		clear(typed.DeclTypes())
	}
}

func eachRow(rows driver.Rows, visit func([]any) error) (int64, error) {
	row := make([]driver.Value, len(rows.Columns()))
	values := make([]any, len(row))
	for n := int64(0); ; n++ {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return n, nil
		} else if err != nil {
			return n, err
		}
		for i, v := range row {
			values[i] = v
		}
		if err := visit(values); err != nil {
			return n, err
		}
	}
}
