package visibility

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// Reader is one connection's access to one table's indexes.
type Reader struct {
	conn       *heap.Conn
	table      *catalog.Table
	shared     *shared
	options    Options
	background bool

	// own is a version that only this connection's transaction is likely to want.
	own *Version
	// patience is how many more changes than usual a statement may apply, for the
	// scans that have run in the meantime.
	patience int64

	vetted  int64 // the identity whose checkpoint has been looked at
	stored  int64 // the sequence number of that checkpoint
	excused bool  // the last write left the log too long
}

// NewReader returns a Reader, which must be closed.
func NewReader(conn *heap.Conn, table *catalog.Table, options Options) *Reader {
	f := identify(conn, table.Heap.Schema, options.File)
	return &Reader{conn: conn, table: table, options: options, shared: acquire(f, table.ID)}
}

// Rebind follows the table into a newly loaded catalog. That may be of a copy of the
// database, which has been attached under the same name.
func (r *Reader) Rebind(table *catalog.Table, options Options) {
	r.table, r.options = table, options
	f, old := identify(r.conn, table.Heap.Schema, options.File), r.shared.file
	if f.path != old.path || f.info != nil && !f.is(old) {
		r.Close()
		*r = *NewReader(r.conn, table, options)
	}
}

// Table returns the table as it was last bound.
func (r *Reader) Table() *catalog.Table { return r.table }

// Close frees the indexes and stops the background if this is their last Reader.
func (r *Reader) Close() {
	r.own = nil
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

func (r *Reader) room() int {
	if r.options.MemoryLimit == 0 {
		return math.MaxInt
	}
	return r.options.MemoryLimit - r.shared.othersMemory()
}

const (
	// A table this small loads in a millisecond or two, so a statement does it.
	smallTable = 2000
	// Applying a change costs what scanning about this many rows does.
	changeCost = 64
)

// Current returns the version of the pinned snapshot, or nil if getting it would
// take much longer than a scan. In that case it sets the work going.
func (r *Reader) Current(ctx context.Context, _ []*catalog.Index) (*Version, error) {
	if !r.canRead() {
		return nil, nil
	}
	at, err := r.table.Feed.Position()
	if err != nil || at.Seq == 0 {
		return nil, err
	}
	if head := r.shared.head.Load(); head.isAt(r.table.Identity, at) {
		r.own = nil
		return head, nil
	}
	if r.isPaused() {
		return nil, nil
	}
	v, err := r.follow(ctx, at, true)
	if errors.Is(err, errUnrelated) && (!r.hasBackground() || r.isSmall(smallTable)) {
		return r.refreshInTime(ctx)
	}
	if errors.Is(err, errUnrelated) || errors.Is(err, errTooFar) {
		r.wake()
		return nil, nil
	}
	return v, r.note(ctx, err)
}

var errAuthorizer = errors.New("the connection has an authorizer")

// refusal returns why the connection may not make a version, or nil. Other
// connections and processes will trust a version, so it must not come from values
// that an authorizer has hidden or a replaced function has computed.
func (r *Reader) refusal() error {
	switch {
	case r.conn.HasAuthorizer():
		return errAuthorizer
	case r.table.Unusable != "":
		return errors.New(r.table.Unusable)
	}
	return nil
}

// canRead reports whether the connection can follow the table through its log.
func (r *Reader) canRead() bool { return !r.table.Untracked && r.refusal() == nil }

func (r *Reader) isSmall(rows int) bool {
	more, err := r.table.Feed.HasMoreRows(rows)
	return err == nil && !more
}

// note remembers an error that another try would meet too.
func (r *Reader) note(ctx context.Context, err error) error {
	if err == nil {
		r.shared.failure.Store(nil)
	} else if ctx.Err() == nil && !isPassing(err) {
		r.fail(err)
	}
	return err
}

func isPassing(err error) bool {
	code := heap.Code(err)
	return code == sqlite3.ErrBusy || code == sqlite3.ErrLocked || code == sqlite3.ErrInterrupt || errors.Is(err, errSchemaChanged)
}

// follow derives the version at a position from the shared one or its own. If it
// is hurried, it gives up on more changes than a scan is worth.
func (r *Reader) follow(ctx context.Context, at heap.Position, hurried bool) (*Version, error) {
	head := r.shared.head.Load()
	bases := [2]*Version{head, r.own}
	if r.own.isAt(r.table.Identity, at) && r.conn.InTransaction() {
		return r.own, nil
	} else if r.conn.IsWriting() {
		bases = [2]*Version{r.own, head}
	}
	failure := errUnrelated
	for _, base := range bases {
		if !base.has(r.table.Identity) {
			continue
		}
		limit := rebuildAfter(base)
		if hurried {
			limit = int64(256+base.Rows()/changeCost) + r.patience
		}
		switch v, err := r.advance(ctx, base, limit); {
		case errors.Is(err, errTooFar):
			r.patience, failure = limit, err
		case errors.Is(err, errUnrelated), errors.Is(err, ErrOverLimit): // A new build has no dead rows, and may fit.
		default:
			return r.keep(ctx, head, v, err)
		}
	}
	return nil, failure
}

// rebuildAfter is how many changes take longer to apply than a new build does.
func rebuildAfter(v *Version) int64 { return int64(min(max(v.Rows()/2, 1<<16), 1<<20)) }

// advance derives the version of the latest snapshot, or of the pinned one.
func (r *Reader) advance(ctx context.Context, base *Version, limit int64) (*Version, error) {
	var d *draft
	err := r.step(ctx, func() error {
		at, err := r.table.Feed.Position()
		if d = nil; err == nil && at != base.history.last() {
			d, err = r.derive(ctx, base, at, limit)
		}
		return err
	})
	if err != nil || d == nil {
		return base, err
	}
	return d.finish(ctx)
}

// keep shares v, unless it is uncommitted or older than head, which was the
// shared version when work on v began.
func (r *Reader) keep(ctx context.Context, head, v *Version, err error) (*Version, error) {
	if err != nil {
		return nil, err
	}
	v, untidy, err := r.tidy(ctx, v)
	if err != nil {
		return nil, err
	}
	r.patience, r.own = 0, nil
	r.shared.rows.Store(int64(v.Rows()))
	related := head.has(v.identity)
	behind := related && v.Seq() < head.Seq() && head.history.includes(v.history.last())
	newer := head == nil || related && v.Seq() > head.Seq() || !behind && !r.conn.InTransaction()
	if !newer || r.conn.IsWriting() {
		if r.conn.InTransaction() && r.hasRandomTokens() {
			r.own = v
		}
	} else if r.shared.head.CompareAndSwap(head, v) && untidy {
		r.wake()
	}
	return v, nil
}

// hasRandomTokens is false if the application has replaced random(), which the
// triggers call. Its uncommitted positions may then repeat after a rollback.
func (r *Reader) hasRandomTokens() bool { return r.conn.Trust("random") != heap.Foreign }

// Await returns the version of the pinned snapshot, however long that takes.
func (r *Reader) Await(ctx context.Context, _ []*catalog.Index) (*Version, error) {
	if err := r.refusal(); err != nil {
		return nil, err
	}
	if !r.table.Untracked {
		if at, err := r.table.Feed.Position(); err != nil {
			return nil, err
		} else if at.Seq > 0 {
			return r.refresh(ctx)
		}
	}
	return r.scan(ctx, heap.Position{}) // With no log to go by, it serves this once.
}

// EndTransaction drops what was kept for a transaction. If that is the first
// version of the table's identity, it is shared instead.
func (r *Reader) EndTransaction() {
	if head := r.shared.head.Load(); r.own.has(r.table.Identity) && !head.has(r.table.Identity) {
		r.shared.head.CompareAndSwap(head, r.own)
	}
	r.own = nil
}
