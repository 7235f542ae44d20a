package driver

import (
	"context"

	"github.com/biscuitsql/biscuitsql/internal/progress"
)

// Progress is how far the build of an index has come.
type Progress struct {
	// Index is the index's name. Indexes that are built in one pass are named
	// together, with commas between them.
	Index string
	// Phase is "indexing" while the table is read. A method with a slow structure,
	// such as a graph of vectors, then goes through "refining".
	Phase string
	// Done and Total count the rows of this phase. Done equals Total when it ends.
	Done, Total int64
}

// WithProgress returns a context that has watch called while a statement builds an
// index, as CREATE INDEX and REINDEX do. To stop the build, cancel the context.
//
// The calls come one at a time, perhaps on other goroutines, and all before the
// statement returns. The build waits for each, so watch should be quick, and it
// must not use the database.
func WithProgress(ctx context.Context, watch func(Progress)) context.Context {
	if watch == nil {
		return ctx
	}
	return progress.Watch(ctx, func(r progress.Report) {
		watch(Progress{Index: r.Index, Phase: string(r.Phase), Done: r.Done, Total: r.Total})
	})
}
