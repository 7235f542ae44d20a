package visibility

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// A table this small loads in a millisecond or two, so a statement does it.
const smallTable = 2000

// Reader is one connection's access to one table's indexes.
type Reader struct {
	conn       *heap.Conn
	table      *catalog.Table
	shared     *shared
	options    Options
	background bool

	// private is a version that only this connection's transaction is likely to want.
	private *Version
	// patience is how many more changes than usual a statement may apply, for the
	// scans that have run in the meantime.
	patience int64
	// suspects are the ids of columns that may have been dropped.
	suspects []int64

	// feed reads the columns in fed.
	feed *heap.Feed
	fed  columnList

	vetted  int64 // the identity whose checkpoint has been looked at
	stored  int64 // the sequence number of that checkpoint
	excused bool  // the last write left the log too long
}

// NewReader returns a Reader, which must be closed.
func NewReader(conn *heap.Conn, table *catalog.Table, options Options) *Reader {
	return newReader(conn, table, options, identify(conn, table.Heap.Schema, options.File))
}

// Beside is NewReader for another table of a new Reader's database. It does not look
// at the file again.
func (r *Reader) Beside(table *catalog.Table) *Reader {
	return newReader(r.conn, table, r.options, r.shared.file)
}

func newReader(conn *heap.Conn, table *catalog.Table, options Options, f file) *Reader {
	return &Reader{conn: conn, table: table, options: options, shared: acquire(f, table.ID)}
}

// Rebind follows the table into a newly loaded catalog. That may be of a copy of the
// database, which has been attached under the same name.
func (r *Reader) Rebind(table *catalog.Table, options Options) {
	for _, c := range r.table.Columns {
		r.suspect(c.ID)
	}
	r.table, r.options, r.feed = table, options, nil
	f, old := identify(r.conn, table.Heap.Schema, options.File), r.shared.file
	isAnotherFile := f.path != old.path || f.info != nil && !f.is(old)
	if isAnotherFile {
		r.Close()
		*r = *NewReader(r.conn, table, options)
	}
	r.freeDropped()
}

// Table returns the table as it was last bound.
func (r *Reader) Table() *catalog.Table { return r.table }

// Close frees the indexes and stops the background if this is their last Reader.
func (r *Reader) Close() {
	r.private = nil
	r.shared.release()
}

// Discard frees indexes that have been dropped, without waiting for the Readers
// of idle connections to learn of it.
func (r *Reader) Discard() { r.shared.head.Store(nil) }

// Searches returns the process's count of the searches that an index has served.
func (r *Reader) Searches(index string) *atomic.Int64 {
	counter, ok := r.shared.searches.Load(index)
	if !ok {
		counter, _ = r.shared.searches.LoadOrStore(index, new(atomic.Int64))
	}
	n, _ := counter.(*atomic.Int64)
	return n
}

// Current returns a version of the pinned snapshot that has the indexes, or nil if
// getting it would take much longer than a scan. In that case it sets the work going.
func (r *Reader) Current(ctx context.Context, indexes []*catalog.Index) (*Version, error) {
	if !r.canRead() {
		return nil, nil
	}
	head := r.shared.head.Load()
	end, err := r.readLogEnd(head)
	if err != nil || end.Seq == 0 {
		return nil, err
	}
	wanted := r.columnsOf(indexes...)
	if r.isAt(head, end.Position, wanted) {
		r.private = nil
		return head, nil
	}
	if r.isPaused(indexes...) {
		return nil, nil
	}
	v, err := r.follow(ctx, end, wanted, r.worthAScan)
	switch {
	case !needsLoading(ctx, err, indexes):
		return v, r.note(ctx, indexes, err)
	case !isTooFar(err) && (!r.hasBackground() || r.isSmall(smallTable)):
		return r.inTime(ctx, indexes, r.refresh)
	}
	r.wake(indexes)
	return nil, nil
}

// needsLoading reports whether following the log has failed in a way that refresh can
// mend. Of several indexes, that finds out which are to blame for an error.
func needsLoading(ctx context.Context, err error, indexes []*catalog.Index) bool {
	return isOutOfReach(err) || len(indexes) > 1 && isLasting(ctx, err)
}

// Await is Current, however long it takes.
func (r *Reader) Await(ctx context.Context, indexes []*catalog.Index) (*Version, error) {
	if err := r.refusal(); err != nil {
		return nil, err
	}
	if !r.table.Untracked {
		at, err := r.table.Feed.Position()
		if err != nil {
			return nil, err
		}
		if at.Seq > 0 {
			return r.refresh(ctx, indexes)
		}
	}
	// With no log to go by, it serves this once.
	return r.scan(ctx, &Version{}, r.columnsOf(indexes...), heap.Position{})
}

// EndTransaction drops the version that was private to a transaction. If that has
// an index which the shared version lacks, it is shared instead.
func (r *Reader) EndTransaction() {
	v := r.private
	r.private = nil
	if v.has(r.table.Identity) && !r.shared.head.Load().serves(v.identity, r.loadedIn(v)) {
		r.shared.update(v.adopting)
		r.startRefining()
	}
	r.freeDropped()
}

func (r *Reader) suspect(column int64) {
	if !slices.Contains(r.suspects, column) {
		r.suspects = append(r.suspects, column)
	}
}

// freeDropped frees the columns that this connection has seen go for good. It leaves
// alone those that it has never seen, since they may be newer than its catalog.
func (r *Reader) freeDropped() {
	if len(r.suspects) == 0 || r.conn.IsWriting() {
		return
	}
	dropped := slices.DeleteFunc(r.suspects, r.allColumns().has)
	r.suspects = nil
	r.shared.edit(func(head *Version) *Version {
		return head.keeping(func(c *column) bool { return !slices.Contains(dropped, c.id) })
	})
}

// Memory returns the bytes that an index takes in a version, with its share of what
// the loaded indexes have in common.
func (r *Reader) Memory(v *Version, index *catalog.Index) int {
	common := v.Memory()
	for _, c := range v.columns {
		common -= c.memory
	}
	return v.memoryOf(r.columnsOf(index)) + common/max(1, len(r.loadedIn(v).indexes()))
}

func (r *Reader) isAt(v *Version, at heap.Position, wanted columnList) bool {
	return v.serves(r.table.Identity, wanted) && v.history.last() == at
}

// room returns the memory that the table's indexes may take.
func (r *Reader) room() int { return r.shared.room(r.options.MemoryLimit) }

func (s *shared) room(limit int) int {
	if limit == 0 {
		return math.MaxInt / 2 // Sums with it do not overflow.
	}
	return limit - s.othersMemory()
}

func (r *Reader) isSmall(rows int) bool {
	more, err := r.table.Feed.HasMoreRows(rows)
	return err == nil && !more
}
