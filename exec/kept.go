package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// keptWrite is a write that no index narrows, prepared by the engine. Triggers
// make a write dearer both to prepare and to run. Keeping it prepared, and running
// it in one crossing into C, wins some of that back.
type keptWrite struct {
	stmt       *heap.Stmt
	generation int
	args       []value.Value
}

// maxKeptArgument bounds the values that are worth the extra copy.
const maxKeptArgument = 4 << 10

func (k *keptWrite) close() {
	k.stmt.Close()
	*k = keptWrite{}
}

// plainWrite has no outcome if go-sqlite3 should run the statement.
func (s *Session) plainWrite(c *call) (outcome, error) {
	st, k := c.st, &c.st.kept
	if st.Kind != sql.Write || c.query || len(s.readers) == 0 || st.holders == 0 || len(c.args) != st.Params ||
		st.Trailing || st.Explain || st.Opcodes || s.conn.HasAuthorizer() {
		return outcome{}, nil
	}
	defer func() { clear(k.args) }()
	k.args = slices.Grow(k.args[:0], len(c.args))[:len(c.args)]
	for i, arg := range c.args {
		v, ok := heap.Argument(arg.Value)
		if k.args[i] = v; !ok || arg.Name != "" || arg.Ordinal != i+1 || len(v.Bytes) > maxKeptArgument {
			return outcome{}, nil
		}
	}
	if k.stmt == nil || k.generation != s.conn.Generation() {
		stmt, err := s.conn.Prepare(st.Text)
		if err != nil {
			return outcome{}, err
		}
		k.stmt.Close()
		k.stmt, k.generation = stmt, s.conn.Generation()
	}
	if k.stmt.HasRows() {
		return outcome{}, nil
	}
	counters, err := k.stmt.Exec(c.ctx, k.args)
	if err != nil {
		return outcome{}, err
	}
	return outcome{result: counters}, nil
}
