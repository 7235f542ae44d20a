package exec

import (
	"bytes"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// query is a part of a filter that needs a SELECT of its own. That may take long, so
// it waits until the rest of the filter, and a trial, have shown that it may pay.
type query struct {
	predicate *plan.Predicate
	args      []value.Value
	filter    *rowset.Filter
}

// maxValues bounds the searches for a pattern that is known only at run time.
const maxValues = 1024

// errNotWorthIt ends a query. Its filter then passes every row.
var errNotWorthIt = errors.New("the query does not pay")

// runQueries completes the filters, and reports whether any had queries.
func (e *execution) runQueries() (ran bool) {
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		if !e.active.Has(path) || len(u.queries) == 0 {
			continue
		}
		ran = true
		if err := e.complete(path, u); err != nil {
			u.passedOver = err.Error() // SQLite raises the error, if it is one.
		}
		u.setFilter(path, u.filter)
	}
	return ran
}

func (e *execution) complete(path *plan.Path, u *use) error {
	passAll(u.queries)
	widest, budget := estimateOf(rowset.New(u.version, u.filter), u.version), 0
	if path.Forced == nil && widest.IsTrivial() && !u.filter.PassesAll() {
		return nil
	}
	if path.Forced == nil {
		budget = widest.QueryBudget()
	}
	for len(u.queries) > 0 {
		q := u.queries[0]
		b := binder{host: e.binder.host, args: q.args}
		filter, err := e.runQuery(q, &b, u, budget)
		switch {
		case errors.Is(err, errNotWorthIt), errors.Is(err, heap.ErrOverBudget):
			budget = 1 // The queries have had their share.
			u.queries = u.queries[1:]
		case err != nil:
			return err
		default:
			*q.filter = *filter
			q.filter.Label = q.predicate.Label
			passAll(b.queries)
			u.queries = append(u.queries[1:], b.queries...)
		}
	}
	return nil
}

func passAll(queries []query) {
	for _, q := range queries {
		q.filter.Or = false
	}
}

func (e *execution) runQuery(q query, b *binder, u *use, budget int) (*rowset.Filter, error) {
	if q.predicate.Rows != nil {
		var rowids []int64
		err := e.subquery(q.predicate.Rows, q.args, budget, func(v value.Value) error {
			if v.Type == value.Integer { // An outer join may give NULL.
				rowids = append(rowids, v.Int)
			}
			return nil
		})
		return rowset.Listed(u.version, rowids), err
	}
	var choices []plan.Choice
	seen := map[string]bool{}
	err := e.subquery(q.predicate.Values, q.args, budget, func(v value.Value) error {
		key := string(value.Append(nil, v))
		switch {
		case seen[key]:
		case len(seen) == maxValues:
			return errNotWorthIt
		default:
			seen[key], v.Bytes = true, bytes.Clone(v.Bytes)
			choices = append(choices, plan.Choice{{Value: v}})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return b.bindChoices(q.predicate, choices)
}

// subquery runs a subplan in this execution's snapshot, and yields the first value of
// each row. A budget of 0 is none.
func (e *execution) subquery(p *plan.Plan, args []value.Value, budget int, each func(value.Value) error) error {
	st := &Statement{Statement: sql.Statement{Kind: sql.Read}, hasRun: true}
	inner := &execution{call: &call{ctx: e.ctx, st: st}, session: e.session, conn: e.conn, plan: e.plan.subplan(p)}
	inner.binder = binder{host: e.binder.host, args: args}
	if !inner.effects().Deterministic {
		return errNotWorthIt
	}
	if err := inner.decide(); err != nil {
		return err
	}
	if inner.runQueries() {
		inner.weighAll()
	}
	mayScan := slices.ContainsFunc(p.Paths, func(path *plan.Path) bool { return path.Unused == "" && !path.NeedsTrial && !inner.active.Has(path) })
	switch {
	case budget > 0 && mayScan:
		return errNotWorthIt
	case !inner.effects().Pure:
		budget = 0 // It must not be interrupted.
	}
	inner.countSearches()
	return inner.each(inner.plan.rewrite(inner.active), budget, each)
}

// each runs a SELECT with this execution's sets, and yields the first value of each row.
func (e *execution) each(c *compiled, budget int, each func(value.Value) error) error {
	stmt, err := e.start(c, budget)
	if err != nil {
		return err
	}
	defer c.put(stmt)
	defer stmt.Reset()
	for {
		row, err := stmt.Next()
		if row == nil {
			return err
		}
		if err := each(row[0]); err != nil {
			return err
		}
	}
}
