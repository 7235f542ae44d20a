package visibility

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/progress"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

const (
	// A segment was cut to suit the columns that it was made with. One that is added
	// may take this much input before the segment is split, which copies the others.
	maxAddedInput = 512 << 20
	// One split makes at most this many pieces, since the rest may have shorter values.
	maxPieces = 16
	// Rows without rowids come in another order than their slots', and are held this
	// many at a time.
	unorderedStep = 256
)

var errSegmentTooLarge = errors.New("the segment must be split")

// extend gives each part of a version what it lacks of the columns, by reading its
// live rows from the table. The parts' other columns stay as they are.
func (r *Reader) extend(ctx context.Context, v *Version, columns columnList) (*Version, error) {
	var done, pending []Part
	var lacking columnList
	for _, part := range v.Parts {
		if missing := part.lacks(columns); len(missing) > 0 {
			pending, lacking = append(pending, part), append(lacking, missing...)
		} else {
			done = append(done, part)
		}
	}
	meter := progress.Start(ctx, lacking.name(), progress.Indexing, func() int { return liveRows(pending) })
	for len(pending) > 0 {
		part := pending[0]
		f := newFiller(part, part.lacks(columns), r.room()-v.withParts(slices.Concat(done, pending)).Memory(), meter)
		pending = pending[1:]
		extended, err := r.fill(ctx, f)
		switch {
		case err == nil:
			done = append(done, extended)
			r.noteUnsaved(part)
		case errors.Is(err, errSegmentTooLarge):
			pieces, err := f.split(ctx)
			if err != nil {
				return nil, err
			}
			pending = append(pieces, pending...)
			r.shared.unsaved.Store(true)
		default:
			return nil, err
		}
	}
	meter.Finish()
	// The first part stands for the table in estimates, so it should be a large one.
	slices.SortStableFunc(done, func(a, b Part) int { return b.Len() - a.Len() })
	return v.withParts(done), nil
}

// noteUnsaved asks for a checkpoint after a part has gained a column, unless the part
// is only a few changes that the log has.
func (r *Reader) noteUnsaved(part Part) {
	if part.keysBlob.wasLoaded || part.Len() >= minCheckpointAfter {
		r.shared.unsaved.Store(true)
	}
}

func (r *Reader) fill(ctx context.Context, f *filler) (Part, error) {
	feed := r.feedOf(f.columns)
	for f.next < uint32(f.part.Len()) {
		if err := r.step(ctx, func() error { return f.read(ctx, feed) }); err != nil {
			return Part{}, err
		}
	}
	columns, err := f.builders.build(ctx)
	if err != nil {
		return Part{}, err
	}
	segment := f.part.with(columns...)
	if segment.memory-f.part.memory > f.room {
		return Part{}, ErrOverLimit
	}
	f.meter.Advance(f.part.Live() - f.reported)
	return Part{segment, f.part.Dead}, nil
}

// filler builds columns for a segment that exists. A slot gets nil entries if it is
// dead, or if its row has gone since, which the log will tell.
type filler struct {
	part     Part
	columns  columnList
	room     int
	builders *builders
	entries  *entries
	nulls    [][]byte
	next     uint32 // the first slot that the builders do not have

	meter    *progress.Meter
	reported int
}

func newFiller(part Part, columns columnList, room int, meter *progress.Meter) *filler {
	return &filler{
		part: part, columns: columns, room: room, meter: meter,
		builders: newBuilders(recipesOf(columns)), entries: newEntries(columns), nulls: make([][]byte, len(columns)),
	}
}

// read takes one step. A row that has been read counts as half done.
func (f *filler) read(ctx context.Context, feed *heap.Feed) error {
	step, fetch := scanStep, f.fetchInOrder
	if f.part.isWithoutRowid() {
		step, fetch = unorderedStep, f.fetchAndSort
	}
	end := uint32(min(int(f.next)+step, f.part.Len()))
	keys := make([]heap.Key, 0, end-f.next)
	for slot := f.next; slot < end; slot++ {
		if f.part.isLive(slot) {
			keys = append(keys, f.part.Key(slot))
		}
	}
	if err := fetch(ctx, feed, keys); err != nil {
		return err
	}
	f.skipTo(end)
	f.reported += len(keys) / 2
	f.meter.Advance(len(keys) / 2)
	return nil
}

func (f *filler) fetchInOrder(ctx context.Context, feed *heap.Feed, keys []heap.Key) error {
	return feed.Fetch(ctx, keys, func(key heap.Key, values []value.Value) error {
		slot, _ := f.part.find(key) // A rowid finds no row but its own.
		return f.add(slot, f.entries.of(values))
	})
}

func (f *filler) fetchAndSort(ctx context.Context, feed *heap.Feed, keys []heap.Key) error {
	rows := map[heap.Key][][]byte{}
	err := feed.Fetch(ctx, slices.SortedFunc(slices.Values(keys), heap.Key.Compare), func(key heap.Key, values []value.Value) error {
		row := slices.Clone(f.entries.of(values))
		for i, entry := range row {
			row[i] = bytes.Clone(entry)
		}
		rows[key] = row
		return nil
	})
	for i := 0; err == nil && i < len(keys); i++ {
		if row, found := rows[keys[i]]; found {
			slot, _ := f.part.find(keys[i])
			err = f.add(slot, row)
		}
	}
	return err
}

func (f *filler) add(slot uint32, row [][]byte) error {
	largest, total := f.builders.size()
	isTooLarge := largest > maxAddedInput || total > max(f.room/2, minSegmentInput)
	if isTooLarge && f.part.Len() > 1 {
		return errSegmentTooLarge
	}
	f.skipTo(slot)
	f.builders.add(row)
	f.next++
	return nil
}

func (f *filler) skipTo(slot uint32) {
	for ; f.next < slot; f.next++ {
		f.builders.add(f.nulls)
	}
}

// split cuts the part into pieces of about half as many rows as have fitted.
func (f *filler) split(ctx context.Context) ([]Part, error) {
	f.builders = nil
	f.meter.Advance(-f.reported)
	rowsEach := max(int(f.next)/2, f.part.Live()/maxPieces, 1)
	return rewrite(ctx, []Part{f.part}, rowsEach, f.room+f.part.memory)
}
