package visibility

import (
	"context"
	"errors"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

var (
	errUnrelated = errors.New("the change log no longer reaches back to the index")
	errTooFar    = errors.New("too many changes to apply")
)

// draft is a version that is being derived.
type draft struct {
	Version
	base   *Version
	writer writer
	killed [][]uint32 // by part
}

// derive reads what differs between base and the reader's snapshot, unless that
// is more than limit changes. It needs a pin, which finish does not.
func (r *Reader) derive(ctx context.Context, base *Version, at heap.Position, limit int64) (*draft, error) {
	if at.Seq-base.Seq() > limit {
		return nil, errTooFar
	}
	feed := r.table.Feed
	fork, err := feed.FindBack(base.history.first, min(at.Seq, base.Seq()), base.history.includes)
	switch {
	case err != nil:
		return nil, err
	case fork.Seq == 0:
		return nil, errUnrelated
	case at.Seq+base.Seq()-2*fork.Seq > limit:
		return nil, errTooFar
	}
	changes, err := feed.ChangesAfter(ctx, fork.Seq)
	if err != nil {
		return nil, err
	}
	if int64(len(changes)) != at.Seq-fork.Seq {
		return nil, errUnrelated
	}
	d := &draft{Version: *base, base: base, killed: make([][]uint32, len(base.Parts))}
	d.writer = writer{columns: r.table.Columns, room: r.room() - base.Memory()}
	d.history = base.history.branch(fork.Seq, changes, historySize(base.Rows()))
	return d, d.reread(ctx, feed, distinctKeys(changes, base.history.after(fork.Seq)))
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
	found, entries, next := make([]bool, len(keys)), newEntries(d.writer.columns), 0
	err := feed.Fetch(ctx, keys, func(key heap.Key, values []value.Value) error {
		i, listed := next, next < len(keys) && keys[next] == key
		if !listed {
			i, listed = slices.BinarySearchFunc(keys, key, heap.Key.Compare)
		}
		if next = i + 1; listed {
			found[i] = true
		}
		return d.put(ctx, key, entries.of(values))
	})
	for i := 0; err == nil && i < len(keys); i++ {
		if found[i] {
			continue
		}
		if part, slot := d.base.locate(keys[i]); part >= 0 {
			d.killed[part] = append(d.killed[part], slot)
			d.Changes.Deletes++
		}
	}
	return err
}

func (d *draft) put(ctx context.Context, key heap.Key, row [][]byte) error {
	switch part, slot := d.base.locate(key); {
	case part < 0:
		d.Changes.Inserts++
	case d.base.Parts[part].holds(slot, row):
		return nil
	default:
		d.killed[part] = append(d.killed[part], slot)
		d.Changes.Updates++
	}
	return d.writer.put(ctx, key, row)
}

func (d *draft) finish(ctx context.Context) (*Version, error) {
	if err := d.writer.seal(ctx); err != nil {
		return nil, err
	}
	v := d.Version
	v.Parts = make([]Part, 0, len(d.base.Parts)+len(d.writer.parts))
	for i, part := range d.base.Parts {
		if part = part.kill(d.killed[i]); part.Live() > 0 {
			v.Parts = append(v.Parts, part)
		}
	}
	v.Parts = append(v.Parts, d.writer.parts...)
	return &v, nil
}

func (p Part) kill(slots []uint32) Part {
	if len(slots) == 0 {
		return p
	}
	dead := roaring.BitmapOf(slots...)
	if p.Dead != nil {
		dead = roaring.Or(p.Dead, dead)
	}
	return Part{p.Segment, dead}
}
