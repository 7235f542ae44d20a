// Package aggregate computes GROUP BY and aggregate functions from columns that keep
// their values, without the table.
//
// The rows are cut into tasks, which run on all processors. A task works on its
// segment's codes, a batch at a time (task.go). Codes mean nothing outside a segment,
// so the tasks' groups are then merged by value (merge.go).
//
// The result is SQLite's in whatever order it would meet the rows, but for the
// rounding of a sum of reals. Where the order could decide more than that, such as
// whether a sum overflows, the result is a Declined error.
package aggregate

import (
	"context"
	"runtime"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Function is an aggregate function.
type Function uint8

// The functions. CountRows has no argument, and CountDistinct takes any method.Values.
// The others need method.StoredValues.
const (
	CountRows Function = iota
	CountDistinct
	Count
	Sum
	Total
	Avg
	Min
	Max
)

// IsExtreme reports whether the function is Min or Max. With one of those, the keys of a
// query must give their values as they are stored.
func (f Function) IsExtreme() bool { return f == Min || f == Max }

// Aggregate is a function, with the collation of its argument.
type Aggregate struct {
	Function  Function
	Collation value.Collation
}

// Query is what to compute.
type Query struct {
	// Keys has the collation of each term of GROUP BY.
	Keys       []value.Collation
	Aggregates []Aggregate
	// MaxGroups and Room, in bytes, are limits past which the work is declined.
	MaxGroups, Room int
}

// Segment is the rows of one segment, and the columns that a Query needs.
type Segment struct {
	Len   int
	Rows  *roaring.Bitmap
	Rowid func(row uint32) int64
	Keys  []method.Values
	// Inputs has one for each aggregate.
	Inputs []Input
}

// Input is an aggregate's argument.
type Input struct {
	Values method.Values
	// Filter, if set, is those of the segment's Rows that the aggregate takes.
	Filter *roaring.Bitmap
}

// Declined says why SQLite should compute the aggregates.
type Declined string

func (d Declined) Error() string { return string(d) }

const (
	errManyGroups   Declined = "there are nearly as many groups as rows"
	errNoRoom       Declined = "the groups do not fit in the memory limit"
	errOverflow     Declined = "a sum may overflow"
	errNumericText  Declined = "a sum meets text that may be a number"
	errSpellings    Declined = "the least or greatest value is spelled in several ways"
	errKeySpellings Declined = "the key of a group is spelled in several ways"
)

// Result has a row for each group. Without GROUP BY there is one group, or none if
// there is no row.
type Result struct {
	// Rowids has the least rowid in each group.
	Rowids []int64
	// values has each group's aggregates, and last those of no rows.
	values []value.Value
	width  int
}

// Value returns an aggregate of a group. The group len(Rowids) has no rows.
func (r *Result) Value(group, aggregate int) value.Value { return r.values[group*r.width+aggregate] }

// Run computes a query.
func Run(ctx context.Context, q *Query, segments []Segment) (*Result, error) {
	tasks, workers := plan(q, segments)
	if err := parallel.Do(ctx, workers, len(tasks), func(_, i int) { tasks[i].run() }); err != nil {
		return nil, err
	}
	if err := q.checkSize(tasks); err != nil {
		return nil, err
	}
	m := newMerger(q)
	for _, t := range tasks {
		if err := m.add(ctx, t); err != nil {
			return nil, err
		}
	}
	return m.result()
}

// leastShare is the fewest rows that are worth waking a goroutine for.
const leastShare = 1 << 16

// plan cuts the work into few tasks, since each has its own groups to merge.
func plan(q *Query, segments []Segment) (tasks []*task, workers int) {
	rows := 0
	for _, segment := range segments {
		rows += int(segment.Rows.GetCardinality())
	}
	workers = min(runtime.GOMAXPROCS(0), 1+rows/leastShare)
	share := max(leastShare, rows/(2*workers))
	for i := range segments {
		tasks = append(tasks, newTasks(q, &segments[i], share)...)
	}
	return tasks, workers
}

// checkSize precedes the merge, which costs far more for a group than a task does for a row.
func (q *Query) checkSize(tasks []*task) error {
	const groupBytes, totalBytes, distinctBytes = 64, 160, 64
	most, bytes := 0, 0
	for _, t := range tasks {
		if t.err != nil {
			return t.err
		}
		most = max(most, len(t.groups.slots))
		bytes += len(t.groups.slots)*(groupBytes+totalBytes*len(q.Aggregates)) + t.distinctValues()*distinctBytes
	}
	switch {
	case most > q.MaxGroups:
		return errManyGroups
	case bytes > q.Room:
		return errNoRoom
	}
	return nil
}
