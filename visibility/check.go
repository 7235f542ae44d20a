package visibility

import (
	"context"
	"fmt"
	"math"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Check compares an index with the pinned snapshot of its table, and then has each of
// its columns check its own structure. It returns what differs, or "".
func (r *Reader) Check(ctx context.Context, v *Version, index *catalog.Index) (string, error) {
	columns := r.columnsOf(index)
	v = v.only(columns)
	difference, err := r.checkRows(ctx, v, columns)
	if difference != "" || err != nil {
		return difference, err
	}
	for _, c := range v.columns {
		if difference := c.data.Check(); difference != "" {
			return difference, nil
		}
	}
	return "", nil
}

func (r *Reader) checkRows(ctx context.Context, v *Version, columns columnList) (difference string, err error) {
	rows, entries := 0, newEntries(columns)
	_, err = r.feedOf(columns).Scan(ctx, nil, math.MaxInt, func(key heap.Key, values []value.Value) (stop bool) {
		rows++
		part, slot := v.Locate(key)
		switch {
		case part < 0:
			difference = fmt.Sprintf("row %v is missing from the index", key)
		case !v.Parts[part].holds(slot, columns, entries.of(values)):
			difference = fmt.Sprintf("row %v has another value in the index", key)
		}
		return difference != ""
	})
	if err == nil && difference == "" && rows != v.Rows() {
		difference = fmt.Sprintf("the index has %d rows and the table %d", v.Rows(), rows)
	}
	return difference, err
}
