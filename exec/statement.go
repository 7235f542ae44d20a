package exec

import (
	"time"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Statement is the first statement of a script.
type Statement struct {
	sql.Statement
	// Rest is the remainder of the script.
	Rest string

	plan    *preparedPlan
	holders int // the cache, and prepared statements
	hasRun  bool
	used    bool // since the cache was last swept
	// lookUpAt is when SQLite last compiled it as a look-up by key.
	lookUpAt time.Time
}

// Programs that inline their literals send no text twice, so the cache is bounded.
const (
	maxCached     = 256
	maxCachedText = 16 << 10
)

type statementCache map[string]*Statement

// Statement cuts the first statement from a script, with ILIKE and the other
// operators that SQLite lacks translated.
func (s *Session) Statement(script string) *Statement {
	s.conn.Settle()
	if st := s.statements[script]; st != nil {
		st.used = true
		return st
	}
	st := &Statement{}
	st.Statement, st.Rest = sql.Next(script)
	if st.HasOperator {
		st.Text = sql.TranslateOperators(st.Text)
	}
	if st.HasILike && !s.isPlainSQLite(st) {
		st.Text = sql.TranslateILike(st.Text)
	}
	if len(script) <= maxCachedText && st.Kind != sql.Schema {
		st.holders++
		s.statements.add(script, st)
	}
	return st
}

// Keep is Statement for a prepared statement, which keeps its plan until Release.
func (s *Session) Keep(script string) *Statement {
	st := s.Statement(script)
	if st.Trailing { // Preparing ignores what follows the semicolon.
		st = s.Statement(sql.ParseExpr(script).Text())
	}
	st.holders++
	return st
}

// Release undoes Keep.
func (st *Statement) Release() {
	st.holders--
	if st.holders == 0 {
		st.dropPlan()
	}
}

// isPlainSQLite reports whether SQLite accepts a statement as it is, in which
// case every "ilike" in it is a name.
func (s *Session) isPlainSQLite(st *Statement) bool {
	if st.Kind == sql.Setting {
		return true // Preparing a PRAGMA would run it.
	}
	stmt, err := s.conn.Prepare(st.Text)
	stmt.Close()
	return err == nil
}

// add makes room by dropping what has not been used again, or else everything.
func (c *statementCache) add(script string, st *Statement) {
	if *c == nil {
		*c = statementCache{}
	}
	for len(*c) >= maxCached {
		for text, old := range *c {
			if !old.used {
				old.Release()
				delete(*c, text)
			}
			old.used = false
		}
	}
	(*c)[script] = st
}

func (st *Statement) dropPlan() {
	if st.plan != nil {
		st.plan.close()
		st.plan = nil
	}
}

// isPlannable leaves out a statement with a comment after its semicolon, for
// which go-sqlite3 gives the rows and counts of the comment.
func (st *Statement) isPlannable() bool {
	return (st.Kind == sql.Read || st.Kind == sql.Write) && !st.Trailing && st.HasSource && !st.Opcodes
}
