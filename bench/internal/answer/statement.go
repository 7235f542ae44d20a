package answer

import (
	"fmt"
	"strings"
)

// A Statement is SQL with its arguments.
type Statement struct {
	Text         string
	Args         []any
	FirstRowOnly bool // the rest is left unread, as by QueryRow
}

// Bind makes a statement whose every row is read.
func Bind(text string, args ...any) Statement { return Statement{Text: text, Args: args} }

func (s Statement) String() string { return fmt.Sprintf("%s %#v", s.Text, s.Args) }

// ordered reports whether the order of the rows is part of the answer.
func (s Statement) ordered() bool { return strings.Contains(s.Text, "ORDER BY") }
