package screens

import (
	"fmt"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
)

// A shape is a statement that applications send, with the arguments left open.
type shape struct {
	name         string
	sql          string
	args         []argument
	frequency    frequency // of its words, unless the trial sets another
	firstRowOnly bool
	inlined      bool // the arguments are written into the text, so every text is new
}

func newShape(name, sql string, args ...argument) shape {
	return shape{name: name, sql: sql, args: args}
}

func (s shape) with(f frequency) shape {
	s.frequency = f
	return s
}

func (s shape) asQueryRow() shape {
	s.firstRowOnly = true
	return s
}

func (s shape) withLiterals() shape {
	s.inlined = true
	return s
}

// writes reports whether the shape changes a table.
func (s shape) writes() bool { return strings.Contains(s.sql, " RETURNING ") }

func (s shape) statement(d draw) answer.Statement {
	bound := answer.Statement{Text: s.sql, FirstRowOnly: s.firstRowOnly}
	for _, arg := range s.args {
		if s.inlined {
			bound.Text = strings.Replace(bound.Text, "?", literal(arg(d)), 1)
		} else {
			bound.Args = append(bound.Args, arg(d))
		}
	}
	return bound
}

// literal spells an argument in SQL. No word has a quote in it.
func literal(value any) string {
	if text, ok := value.(string); ok {
		return "'" + text + "'"
	}
	return fmt.Sprint(value)
}

// A selection holds names of shapes, or starts of names. An empty one chooses all.
type selection []string

func (chosen selection) of(shapes []shape) []shape {
	return slices.DeleteFunc(slices.Clone(shapes), func(s shape) bool {
		starts := func(prefix string) bool { return strings.HasPrefix(s.name, prefix) }
		return len(chosen) > 0 && !slices.ContainsFunc(chosen, starts)
	})
}

// check refuses an item that chooses nothing, and lists the names.
func (chosen selection) check(all []shape) error {
	for _, item := range chosen {
		if len(selection{item}.of(all)) > 0 {
			continue
		}
		var names []string
		for _, s := range all {
			names = append(names, s.name)
		}
		return fmt.Errorf("-shapes: %q starts none of %s", item, strings.Join(names, ", "))
	}
	return nil
}
