package visibility

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// How long an index that has failed is left alone. Finding out that one does not fit
// takes most of a build.
const (
	shortPause = time.Second
	longPause  = time.Minute
)

// failure keeps statements from trying again and again an index that has just failed.
type failure struct {
	err      error
	identity int64
	limit    int
	until    time.Time
}

// refusal returns why the connection may not make a version, or nil. Other
// connections and processes will trust a version, so it must not come from values
// that a replaced function has computed.
func (r *Reader) refusal() error {
	if r.table.Unusable != "" {
		return errors.New(r.table.Unusable)
	}
	return nil
}

// canRead reports whether the connection can follow the table through its log.
func (r *Reader) canRead() bool { return !r.table.Untracked && r.refusal() == nil }

// isTransient reports whether an error came of the moment, such as of a lock.
func isTransient(err error) bool {
	code := heap.Code(err)
	return code == sqlite3.ErrBusy || code == sqlite3.ErrLocked || code == sqlite3.ErrInterrupt || errors.Is(err, errSchemaChanged)
}

// isLasting reports whether there is an error that another try would meet too.
func isLasting(ctx context.Context, err error) bool {
	return err != nil && ctx.Err() == nil && !isTransient(err)
}

// note remembers how an attempt to get the indexes ended, and returns its error.
func (r *Reader) note(ctx context.Context, indexes []*catalog.Index, err error) error {
	switch {
	case err == nil:
		for _, index := range indexes {
			r.shared.failures.Delete(index.ID)
		}
	case !isLasting(ctx, err):
	case errors.Is(err, ErrOverLimit):
		r.fail(indexes, err, longPause)
		r.unload(r.columnsOf(indexes...))
	default:
		r.fail(indexes, err, shortPause)
	}
	return err
}

func (r *Reader) fail(indexes []*catalog.Index, err error, pause time.Duration) {
	for _, index := range indexes {
		r.shared.failures.Store(index.ID, &failure{err, r.table.Identity, r.options.MemoryLimit, time.Now().Add(pause)})
	}
}

// unload frees columns that no longer fit, unless a rollback may yet make them fit.
func (r *Reader) unload(columns columnList) {
	if r.conn.IsWriting() {
		return
	}
	r.shared.edit(func(head *Version) *Version {
		if rest := head.unloading(columns); rest.memoryOf(r.allColumns()) > 0 {
			return rest
		}
		return nil
	})
}

func (r *Reader) failureOf(index *catalog.Index) *failure {
	found, _ := r.shared.failures.Load(index.ID)
	f, _ := found.(*failure)
	if f == nil || f.identity != r.table.Identity || f.limit != r.options.MemoryLimit {
		return nil
	}
	return f
}

// Failure returns why one of the indexes last failed to load, if that still stands.
func (r *Reader) Failure(indexes []*catalog.Index) error {
	for _, index := range indexes {
		if f := r.failureOf(index); f != nil {
			return f.err
		}
	}
	return nil
}

// isPaused reports whether one of the indexes has failed too lately to be tried again.
func (r *Reader) isPaused(indexes ...*catalog.Index) bool {
	return slices.ContainsFunc(indexes, func(index *catalog.Index) bool {
		f := r.failureOf(index)
		return f != nil && time.Now().Before(f.until)
	})
}

// unpaused returns those of the indexes that may be tried now.
func (r *Reader) unpaused(indexes []*catalog.Index) []*catalog.Index {
	return slices.DeleteFunc(slices.Clone(indexes), func(index *catalog.Index) bool { return r.isPaused(index) })
}

// healthy returns those of the indexes that have not failed when last tried.
func (r *Reader) healthy(indexes []*catalog.Index) []*catalog.Index {
	return slices.DeleteFunc(slices.Clone(indexes), func(index *catalog.Index) bool { return r.failureOf(index) != nil })
}
