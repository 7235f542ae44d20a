package exec

import (
	"strconv"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// runPragma sets or shows a method's setting. SQLite would ignore it in silence.
func (s *Session) runPragma(c *call, pragma method.Pragma) (outcome, error) {
	stmt, err := s.conn.Prepare(c.st.Text) // SQLite judges the syntax.
	stmt.Close()
	if err != nil {
		return outcome{}, err
	}
	text, given := sql.PragmaValue(c.st.Text)
	if !given {
		shape := &heap.Shape{}
		shape.Add(pragma.Name, "")
		return outcome{rows: heap.HeldRows(shape, value.Int(int64(s.pragmas[pragma.Name])))}, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 || n > pragma.Max {
		return outcome{}, heap.NewError("%s cannot be %s: it must be an integer from 1 to %d, or 0 for the default", pragma.Name, text, pragma.Max)
	}
	s.pragmas[pragma.Name] = n
	return outcome{result: s.conn.Counters()}, nil
}

// Pragma serves method.PragmaOf.
func (h host) Pragma(name string) int { return h.pragmas[name] }
