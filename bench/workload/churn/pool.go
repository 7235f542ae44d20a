package churn

import (
	"fmt"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

var poolTask = child.NewTask("pool", measurePool)

// A poolHeap is the growth of the heap once one connection has searched, and
// once all have.
type poolHeap struct{ One, All int64 }

func reportPool(r *report.Report, indexed child.Search) error {
	heap, err := poolTask.Run(indexed)
	if err != nil {
		return err
	}
	r.Table([]string{"connections", "measured heap"},
		[][]string{{"1", report.Bytes(heap.One)}, {fmt.Sprint(pooledConns), report.Bytes(heap.All)}})
	r.AtMost(fmt.Sprintf("one copy: heap of %d connections over that of one", pooledConns), clock.Ratio(heap.All, heap.One), poolTolerance)
	return nil
}

func measurePool(s child.Search) (heap poolHeap, err error) {
	before := child.LiveHeap()
	db, err := engine.OpenSQLite(engine.OursDriver, s.Path)
	if err != nil {
		return heap, err
	}
	defer closing.Into(&err, db)
	if err := answer.Expect(db, engine.CountIndexed(s.Pattern), s.Want); err != nil {
		return heap, err
	}
	heap.One = child.LiveHeap() - before
	conns, err := engine.Hold(db, pooledConns)
	if err != nil {
		return heap, err
	}
	defer closing.Into(&err, conns)
	for _, conn := range conns {
		if err := answer.Expect(conn, engine.CountIndexed(s.Pattern), s.Want); err != nil {
			return heap, err
		}
	}
	heap.All = child.LiveHeap() - before
	return heap, nil
}
