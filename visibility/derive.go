package visibility

import (
	"context"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

var (
	errUnrelated = errors.New("the change log no longer reaches back to the index")
	errTooFar    = errors.New("too many changes to apply")
)

func isTooFar(err error) bool     { return errors.Is(err, errTooFar) }
func isOutOfReach(err error) bool { return errors.Is(err, errUnrelated) || isTooFar(err) }

// logEnd is a snapshot's position, and perhaps the few changes that led to it from another.
type logEnd struct {
	heap.Position
	from    heap.Position
	changes []heap.Change
}

// readLogEnd takes a version, or nil, that is likely to be at most a little behind.
func (r *Reader) readLogEnd(recent *Version) (end logEnd, err error) {
	if recent == nil {
		end.Position, err = r.table.Feed.Position()
		return end, err
	}
	end.from = recent.history.last()
	end.Position, end.changes, err = r.table.Feed.Tail(end.from)
	return end, err
}

// draft is a version that is being made by comparing rows with another.
type draft struct {
	Version
	base    *Version
	columns columnList
	entries *entries
	writer  *writer
	room    int        // for the whole version
	killed  [][]uint32 // by part
}

// newDraft leaves out of base the indexes that the reader's snapshot does not have,
// since the log need not list the changes to those.
func (r *Reader) newDraft(base *Version, columns columnList) *draft {
	base = base.only(r.allColumns())
	return &draft{
		Version: *base,
		base:    base,
		columns: columns,
		entries: newEntries(columns),
		room:    r.room(),
		writer:  newWriter(recipesOf(columns), r.room()-base.Memory()),
		killed:  make([][]uint32, len(base.Parts)),
	}
}

// derive reads what differs between base and the reader's snapshot, unless that
// is more than limit changes. It needs a pin, which finish does not.
func (r *Reader) derive(ctx context.Context, base *Version, columns columnList, at logEnd, limit int64) (*draft, error) {
	fork, changes, err := r.changesSince(ctx, base, at, limit)
	if err != nil {
		return nil, err
	}
	d := r.newDraft(base, columns)
	d.history = base.history.branch(fork, changes, historySize(base.Rows()))
	return d, d.reread(ctx, r.feedOf(columns), distinctKeys(changes, base.history.after(fork)))
}

// changesSince returns where the log parts from base's history, and its rows after that.
func (r *Reader) changesSince(ctx context.Context, base *Version, at logEnd, limit int64) (fork int64, changes []heap.Change, err error) {
	if at.changes != nil && at.from == base.history.last() {
		return at.from.Seq, at.changes, nil
	}
	fork, err = r.findFork(base, at.Position, limit)
	if err != nil {
		return 0, nil, err
	}
	changes, err = r.table.Feed.ChangesAfter(ctx, fork)
	if err == nil && int64(len(changes)) != at.Seq-fork {
		err = errUnrelated
	}
	return fork, changes, err
}

// findFork returns the last sequence number that base's history shares with the log.
func (r *Reader) findFork(base *Version, at heap.Position, limit int64) (int64, error) {
	if at.Seq-base.Seq() > limit {
		return 0, errTooFar
	}
	fork, err := r.table.Feed.FindBack(base.history.first, min(at.Seq, base.Seq()), base.history.includes)
	switch {
	case err != nil:
		return 0, err
	case fork.Seq == 0:
		return 0, errUnrelated
	case at.Seq+base.Seq()-2*fork.Seq > limit:
		return 0, errTooFar
	}
	return fork.Seq, nil
}

// historySize spends about a hundredth of an index's memory on its history.
func historySize(rows int) int { return min(max(rows/64, 256), 1<<15) }

func distinctKeys(lists ...[]heap.Change) []heap.Key {
	keys := make([]heap.Key, 0, len(lists[0]))
	for _, changes := range lists {
		for _, change := range changes {
			keys = append(keys, change.Key)
		}
	}
	slices.SortFunc(keys, heap.Key.Compare)
	return slices.Compact(keys)
}

// reread compares the rows that have the keys with their entries. Under a
// collation a key may find a row that spells it otherwise, so each row goes by
// its own key.
func (d *draft) reread(ctx context.Context, feed *heap.Feed, keys []heap.Key) error {
	found, next := make([]bool, len(keys)), 0
	err := feed.Fetch(ctx, keys, func(key heap.Key, values []value.Value) error {
		i, listed := next, next < len(keys) && keys[next] == key
		if !listed {
			i, listed = slices.BinarySearchFunc(keys, key, heap.Key.Compare)
		}
		if listed {
			found[i] = true
		}
		next = i + 1
		d.compare(key, values)
		if d.writer.isFull() {
			return d.writer.seal(ctx)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, key := range keys {
		if found[i] {
			continue
		}
		if part, slot := d.base.Locate(key); part >= 0 {
			d.delete(part, slot)
		}
	}
	return nil
}

// compare takes in one of the table's rows. It returns where base has that key, as
// Locate does.
func (d *draft) compare(key heap.Key, values []value.Value) (part int, slot uint32) {
	row := d.entries.of(values)
	part, slot = d.base.Locate(key)
	switch {
	case part < 0:
		d.Changes.Inserts++
	case d.base.Parts[part].holds(slot, d.columns, row):
		return part, slot
	default:
		d.killed[part] = append(d.killed[part], slot)
		d.Changes.Updates++
	}
	d.writer.add(key, row)
	return part, slot
}

func (d *draft) delete(part int, slot uint32) {
	d.killed[part] = append(d.killed[part], slot)
	d.Changes.Deletes++
}

func (d *draft) finish(ctx context.Context) (*Version, error) {
	if err := d.writer.seal(ctx); err != nil {
		return nil, err
	}
	parts := make([]Part, 0, len(d.base.Parts)+len(d.writer.parts))
	parts = appendSurvivors(parts, d.base.Parts, d.killed)
	v := d.withParts(append(parts, d.writer.parts...))
	if v.Memory() > d.room { // The writer has not counted tombstones and history.
		return nil, ErrOverLimit
	}
	return v, nil
}

// appendSurvivors kills slots in each part, and appends the parts that still have a row.
func appendSurvivors(dst, parts []Part, killed [][]uint32) []Part {
	for i, part := range parts {
		survivor := part.kill(killed[i])
		if survivor.Live() > 0 {
			dst = append(dst, survivor)
		}
	}
	return dst
}
