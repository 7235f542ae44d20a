package exec

import (
	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// blame adds the row's key to an error, if a ranker knows a row that gives it.
func (e *execution) blame(err error) error {
	if heap.Code(err) != sqlite3.ErrError {
		return err
	}
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		blamer, ok := u.ranker.(method.Blamer)
		if !ok {
			continue
		}
		if key, found := u.ranked.Blame(e.ctx, path.Ranking.Column, blamer, err.Error()); found {
			return heap.NewError("%v (row %v of %s)", err, key, path.Table.Heap.Name)
		}
	}
	return err
}
