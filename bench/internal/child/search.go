package child

import (
	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// A Search is the usual order: the file of a SearchTable, and a count on it.
type Search struct {
	Path    string
	Pattern string
	Want    answer.Answer // the count of Pattern, when the task is done
}

// NewSearch copies t's file for a child, and has go-sqlite3 answer a search on it.
func NewSearch(w *engine.Workspace, t engine.Table, values []string) (s Search, err error) {
	patterns, err := corpus.Infix.Draw(values, 1)
	if err != nil {
		return s, err
	}
	file, err := w.CopyOf(t)
	if err != nil {
		return s, err
	}
	db, err := engine.OpenSQLite(engine.BaselineDriver, string(file))
	if err != nil {
		return s, err
	}
	defer closing.Into(&err, db)
	s = Search{Path: string(file), Pattern: patterns[0]}
	s.Want, err = answer.Ask(db, engine.CountPlain(s.Pattern))
	return s, err
}

// Close removes the file.
func (s Search) Close() error { return engine.ScratchFile(s.Path).Close() }
