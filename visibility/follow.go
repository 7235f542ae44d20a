package visibility

import (
	"context"
	"errors"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

const (
	// Applying a change costs what scanning about this many rows does.
	changeCost = 64
	// A statement applies this many changes however small the table is.
	minStatementChanges = 256
	// The bounds of how many changes are applied before reading the table is quicker.
	minBuildChanges = 1 << 16
	maxBuildChanges = 1 << 20
)

// changeLimit returns how many changes are worth applying to a version.
type changeLimit func(base *Version) int64

// worthAScan is the limit for a statement, which could scan the table instead.
func (r *Reader) worthAScan(base *Version) int64 {
	return int64(minStatementChanges+base.Rows()/changeCost) + r.patience
}

// worthABuild is the limit for whoever would otherwise index the whole table.
func worthABuild(base *Version) int64 {
	return int64(min(max(base.Rows()/2, minBuildChanges), maxBuildChanges))
}

// follow derives the version at a position from one in memory that has the wanted
// columns. The zero logEnd stands for that of the latest snapshot, or the pinned one.
func (r *Reader) follow(ctx context.Context, at logEnd, wanted columnList, limit changeLimit) (*Version, error) {
	if r.isAt(r.private, at.Position, wanted) && r.conn.InTransaction() {
		return r.private, nil
	}
	head := r.shared.head.Load()
	bases := [...]*Version{head, r.private}
	if r.conn.IsWriting() {
		bases = [...]*Version{r.private, head}
	}
	failure := errUnrelated
	for _, base := range bases {
		if !base.serves(r.table.Identity, wanted) {
			continue
		}
		v, err := r.advance(ctx, base, r.loadedIn(base), at, limit(base))
		if isLasting(ctx, err) && !isOutOfReach(err) {
			v, err = r.advanceAlone(ctx, base, wanted, limit(base), err)
		}
		switch {
		case err == nil:
			return r.publish(ctx, v, wanted, head)
		case isTooFar(err):
			r.patience, failure = limit(base), err
		case isOutOfReach(err):
		case errors.Is(err, ErrOverLimit): // A new build has no dead rows, and may fit.
		default:
			return nil, err
		}
	}
	return nil, failure
}

// advanceAlone tries again after a failure, without the columns that are not wanted:
// one of those may be to blame. They are loaded again when they are next needed.
func (r *Reader) advanceAlone(ctx context.Context, base *Version, wanted columnList, limit int64, failure error) (*Version, error) {
	others := r.loadedIn(base).where(func(c *catalog.Column) bool { return !wanted.has(c.ID) })
	if len(others) == 0 {
		return nil, failure
	}
	return r.advance(ctx, base.unloading(others), wanted.where(base.hasLoaded), logEnd{}, limit)
}

// advance derives the version at a position, as follow takes it. New rows get just
// the given columns, which base must have loaded.
func (r *Reader) advance(ctx context.Context, base *Version, columns columnList, at logEnd, limit int64) (*Version, error) {
	var d *draft
	err := r.step(ctx, func() (err error) {
		if at.Seq == 0 {
			at, err = r.readLogEnd(base)
		}
		if err == nil && at.Position != base.history.last() {
			d, err = r.derive(ctx, base, columns, at, limit)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if d == nil {
		return base, nil
	}
	return d.finish(ctx)
}

// publish tidies a version that has just been made, and shares it or else keeps it
// for the transaction. Since is the shared version that the work began with.
func (r *Reader) publish(ctx context.Context, v *Version, wanted columnList, since *Version) (*Version, error) {
	v, needsMerging, err := r.tidy(ctx, v)
	if err != nil {
		return nil, err
	}
	r.patience, r.private = 0, nil
	r.shared.rows.Store(int64(v.Rows()))
	switch {
	case r.share(v, wanted, since):
		if needsMerging {
			r.wake(nil)
		}
		r.startRefining()
	case r.conn.InTransaction() && r.hasRandomTokens() && !r.conn.IsInWrite():
		r.private = v
	}
	return v, nil
}

// hasRandomTokens is false if the application has replaced random(), which the
// triggers call. Its uncommitted positions may then repeat after a rollback.
func (r *Reader) hasRandomTokens() bool { return r.conn.Trust("random") != heap.Foreign }

// share makes v the shared version if it is committed, and either newer than that or
// richer by a wanted column. Being a little older then costs others only a derivation.
func (r *Reader) share(v *Version, wanted columnList, since *Version) bool {
	if r.conn.IsWriting() {
		return false
	}
	for {
		head, next := r.shared.head.Load(), v
		switch {
		case head == since && r.isNewer(v, head):
		case head.has(v.identity) && !head.serves(v.identity, wanted):
			next = v.adopting(head)
		default:
			return false
		}
		if r.shared.head.CompareAndSwap(head, next) {
			return true
		}
	}
}

func (r *Reader) isNewer(v, head *Version) bool {
	switch {
	case head == nil:
		return true
	case head.has(v.identity) && v.Seq() > head.Seq():
		return true
	case head.has(v.identity) && v.Seq() < head.Seq() && head.history.includes(v.history.last()):
		return false
	}
	// Their histories have parted. Outside a transaction, a snapshot is the latest.
	return !r.conn.InTransaction()
}
