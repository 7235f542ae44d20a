package visibility

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
)

// errNothingToReuse says that the wanted columns must be built from the table alone.
var errNothingToReuse = errors.New("no version to start from")

// load returns the current version with the wanted columns, by the cheapest way that
// works: it resumes a version that the log reaches, or reconciles one that it does
// not, or builds a new one.
func (r *Reader) load(ctx context.Context, wanted columnList) (*Version, error) {
	v, err := r.reuse(ctx, wanted)
	switch {
	case errors.Is(err, errNothingToReuse):
	case errors.Is(err, ErrOverLimit) && !r.wouldEvict(wanted): // A new build has no dead rows, and may fit.
	default:
		return v, err
	}
	head := r.shared.head.Load()
	isUseless := r.background && !head.has(r.table.Identity)
	if isUseless || r.isCramped(head) {
		r.shared.head.CompareAndSwap(head, nil) // Free it before its successor is built.
	}
	return r.scanAndCatchUp(ctx, &Version{}, wanted)
}

// wouldEvict reports whether a version with just the wanted columns would take the
// place of one that serves other indexes.
func (r *Reader) wouldEvict(wanted columnList) bool {
	head := r.shared.head.Load()
	return head.has(r.table.Identity) && !head.serves(r.table.Identity, wanted) && len(r.loadedIn(head)) > 0
}

// isCramped reports whether the memory limit has no room for two such versions.
func (r *Reader) isCramped(v *Version) bool { return v.Memory() > r.room()/2 }

func (r *Reader) reuse(ctx context.Context, wanted columnList) (*Version, error) {
	inUse := r.loadedIn(r.shared.head.Load())
	bases, err := r.bases(ctx)
	if err != nil {
		return nil, err
	}
	bases = r.makeRoom(bases)
	failure := errNothingToReuse
	for _, b := range bases {
		if !b.isReachable {
			continue
		}
		v, err := r.resume(ctx, b.Version, inUse, wanted)
		switch {
		case errors.Is(err, ErrOverLimit):
			failure = err
		case !isOutOfReach(err):
			return v, err
		}
	}
	if len(bases) == 0 || errors.Is(failure, ErrOverLimit) {
		return nil, failure
	}
	return r.reconcile(ctx, bases[0].Version, wanted)
}

// makeRoom frees the versions that the log has left behind, if the checkpoint will take
// their place and the memory limit has no room for both.
func (r *Reader) makeRoom(bases []base) []base {
	head := r.shared.head.Load()
	isReachable := func(b base) bool { return b.isReachable }
	isHeadReachable := slices.ContainsFunc(bases, func(b base) bool { return b.isReachable && b.isHead })
	if isHeadReachable || !slices.ContainsFunc(bases, isReachable) || !r.isCramped(head) {
		return bases
	}
	r.shared.head.CompareAndSwap(head, nil)
	return slices.DeleteFunc(bases, func(b base) bool { return !b.isReachable })
}

// base is a version from which the current one might be made.
type base struct {
	*Version
	isHead      bool
	isReachable bool  // the log has the changes since, and they are not too many
	cost        int64 // the entries that it lacks, of all indexes
}

// bases returns the versions in memory and the checkpoint's, the cheapest first.
func (r *Reader) bases(ctx context.Context) ([]base, error) {
	head := r.shared.head.Load()
	stored, parts, err := r.readCheckpoint(ctx, r.private, head)
	if err != nil {
		return nil, err
	}
	var bases []base
	for _, v := range []*Version{r.private, head, stored} {
		if v == nil || !v.hasKeysOf(r.table.Heap) {
			continue
		}
		b, err := r.weigh(ctx, v.only(r.allColumns()).keeping(parts.canSupply))
		if err != nil {
			return nil, err
		}
		b.isHead = v == head
		bases = append(bases, b)
	}
	slices.SortStableFunc(bases, func(a, b base) int { return cmp.Compare(a.cost, b.cost) })
	return bases, nil
}

// hasKeysOf is false if the table has gained or lost its rowids since.
func (v *Version) hasKeysOf(table *heap.Table) bool {
	return len(v.Parts) == 0 || v.Parts[0].isWithoutRowid() == table.WithoutRowid
}

func (r *Reader) weigh(ctx context.Context, v *Version) (base, error) {
	b := base{Version: v}
	err := r.step(ctx, func() error {
		at, err := r.table.Feed.Position()
		if err != nil {
			return err
		}
		b.cost = max(at.Seq-v.Seq(), 0) * int64(len(r.table.Columns))
		if !v.has(r.table.Identity) {
			return errUnrelated
		}
		if at != v.history.last() {
			_, err = r.findFork(v, at, worthABuild(v))
		}
		return err
	})
	if err != nil && !isOutOfReach(err) {
		return b, err
	}
	b.isReachable = err == nil
	for _, c := range r.table.Columns {
		b.cost += int64(v.unbuilt(c))
	}
	return b, nil
}

// resume loads what the checkpoint has of the columns, applies the log, and reads
// from the table what the wanted columns still lack. Those in use get the room first.
func (r *Reader) resume(ctx context.Context, base *Version, inUse, wanted columnList) (*Version, error) {
	base, err := r.readColumns(ctx, base, slices.Concat(inUse, wanted))
	if err != nil {
		return nil, err
	}
	v, err := r.catchUp(ctx, base, wanted)
	if err != nil {
		return nil, err
	}
	return r.complete(ctx, v, wanted)
}

// complete gives a current version whatever it lacks of the wanted columns.
func (r *Reader) complete(ctx context.Context, v *Version, wanted columnList) (*Version, error) {
	if v.serves(r.table.Identity, wanted) {
		return v, nil
	}
	v, err := r.extend(ctx, v, wanted)
	if err != nil {
		return nil, err
	}
	return r.catchUp(ctx, v, wanted)
}

// catchUp applies the log, however long. It must follow any reading of the table in
// steps: those saw different snapshots, but only in rows that have been logged since.
func (r *Reader) catchUp(ctx context.Context, base *Version, wanted columnList) (*Version, error) {
	v, err := r.advance(ctx, base, r.loadedIn(base), logEnd{}, math.MaxInt64)
	if isLasting(ctx, err) && !isOutOfReach(err) && !errors.Is(err, ErrOverLimit) {
		return r.advanceAlone(ctx, base, wanted, math.MaxInt64, err)
	}
	return v, err
}

// reconcile compares a version with the whole table, and keeps what still holds. It
// loads every column that it can, since it cannot vouch for one that it leaves out.
func (r *Reader) reconcile(ctx context.Context, base *Version, wanted columnList) (*Version, error) {
	base, err := r.readColumns(ctx, base, slices.Concat(wanted, r.allColumns()))
	if err != nil {
		return nil, err
	}
	columns := r.allColumns().where(base.hasMostOf)
	if len(columns) == 0 {
		return nil, errNothingToReuse
	}
	whole := slices.DeleteFunc(slices.Clone(base.Parts), func(p Part) bool { return len(p.lacks(columns)) > 0 })
	v, err := r.scanAndCatchUp(ctx, base.withParts(whole).only(columns), columns)
	if isLasting(ctx, err) { // The wanted columns may not be to blame.
		return nil, errNothingToReuse
	}
	if err != nil {
		return nil, err
	}
	return r.complete(ctx, v, wanted)
}

// hasMostOf reports whether a column is loaded for more than half of the rows.
func (v *Version) hasMostOf(c *catalog.Column) bool {
	loaded := 0
	for _, part := range v.Parts {
		if part.column(c.ID).isLoaded() {
			loaded += part.Live()
		}
	}
	return loaded > v.Rows()/2
}
