package visibility

import (
	"context"
	"fmt"
	"math"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Check compares a version with the pinned snapshot of its table, and then each
// column's bitmaps with its values. It returns what differs, or "".
func (r *Reader) Check(ctx context.Context, v *Version) (string, error) {
	var difference string
	rows, entries := 0, newEntries(r.table.Columns)
	_, err := r.table.Feed.Scan(ctx, nil, math.MaxInt, func(key heap.Key, values []value.Value) (stop bool) {
		rows++
		if part, slot := v.locate(key); part < 0 {
			difference = fmt.Sprintf("row %v is missing from the index", key)
		} else if !v.Parts[part].holds(slot, entries.of(values)) {
			difference = fmt.Sprintf("row %v has another value in the index", key)
		}
		return difference != ""
	})
	if err == nil && difference == "" && rows != v.Rows() {
		difference = fmt.Sprintf("the index has %d rows and the table %d", v.Rows(), rows)
	}
	for _, part := range v.Parts {
		for _, column := range part.Columns {
			if err == nil && difference == "" {
				difference = column.Check()
			}
		}
	}
	return difference, err
}
