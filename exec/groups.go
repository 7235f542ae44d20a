package exec

import (
	"cmp"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/aggregate"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// computeGroups computes those of a Grouped or Tallied path. Should it fail or decline, it has the
// path's standby decided on, and reports that.
func (e *execution) computeGroups() (changed bool, err error) {
	i := slices.IndexFunc(e.plan.Paths, func(path *plan.Path) bool { return (path.Groups != nil || path.Tally != nil) && e.active.Has(path) })
	if i < 0 {
		return false, nil
	}
	path, u := e.plan.Paths[i], &e.uses[i]
	if path.Tally != nil {
		e.tally, err = e.countElements(path, u)
	} else {
		e.groups, err = e.aggregate(path.Groups, u)
	}
	if err == nil || e.ctx.Err() != nil {
		return false, e.ctx.Err()
	}
	u.passedOver = err.Error() // SQLite raises the error, if it is one.
	if standby := path.Standby; standby != nil {
		if err := e.bindPath(standby, &e.uses[standby.Number]); err != nil {
			return false, err
		}
	}
	e.weighAll()
	return true, nil
}

func (e *execution) aggregate(groups *plan.Groups, u *use) (*aggregate.Result, error) {
	inputs := make([]rowset.Input, len(groups.Aggregates))
	for i, a := range groups.Aggregates {
		inputs[i].Column = a.Column
		if a.Filter == nil {
			continue
		}
		filter, err := e.binder.bind(a.Filter)
		if err != nil {
			return nil, err
		}
		if e.plan.MayDoubt && rowset.New(u.version, filter).HasDoubts() {
			return nil, errDoubts
		}
		inputs[i].Filter = filter
	}
	segments, err := u.set.Segments(e.ctx, groups.Keys, inputs)
	if err != nil {
		return nil, err
	}
	rows := 0
	for _, segment := range segments {
		rows += int(segment.Rows.GetCardinality())
	}
	query := groups.Query()
	query.MaxGroups, query.Room = plan.MaxGroups(rows), cmp.Or(e.session.pool.MemoryLimit, math.MaxInt)
	return aggregate.Run(e.ctx, query, segments)
}

// groupReader lists the first row of each group, with the group's number as its weight.
type groupReader struct {
	rowids []int64
	groups []int // those that are left, by their rowids
}

func newGroupReader(groups *plan.Groups, result *aggregate.Result) *groupReader {
	if len(groups.Keys) == 0 {
		return &groupReader{} // SQLite makes the one row of the result out of none.
	}
	r := &groupReader{rowids: result.Rowids, groups: make([]int, len(result.Rowids))}
	for group := range r.groups {
		r.groups[group] = group
	}
	slices.SortFunc(r.groups, func(a, b int) int { return cmp.Compare(r.rowids[a], r.rowids[b]) })
	return r
}

// Read implements heap.RowReader.
func (r *groupReader) Read(ids, weights []int64) (int, error) {
	n := min(len(ids), len(r.groups))
	for i, group := range r.groups[:n] {
		ids[i], weights[i] = r.rowids[group], int64(group)
	}
	r.groups = r.groups[n:]
	return n, nil
}

// Aggregate implements heap.Aggregates.
func (e *execution) Aggregate(group, number int) value.Value { return e.groups.Value(group, number) }

// weighCount is weigh for a path that only counts, where SQLite has a b-tree.
func (e *execution) weighCount(path *plan.Path, u *use) (budget int) {
	budget = path.CountBudget(u.estimate)
	if budget > 0 && e.trial() == nil {
		u.passedOver = "a b-tree may be quicker"
	}
	return budget
}
