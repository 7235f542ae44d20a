package visibility

import (
	"context"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/progress"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// scanStep is how many rows a build reads under one lock: a few milliseconds' worth.
const scanStep = 1 << 15

// scanAndCatchUp returns the current version, with base's columns, by reading the table.
func (r *Reader) scanAndCatchUp(ctx context.Context, base *Version, columns columnList) (*Version, error) {
	var start heap.Position
	err := r.step(ctx, func() (err error) {
		start, err = r.table.Feed.Position()
		return err
	})
	if err != nil {
		return nil, err
	}
	v, err := r.scan(ctx, base, columns, start)
	if err != nil {
		return nil, err
	}
	r.shared.unsaved.Store(true)
	return r.catchUp(ctx, v, columns)
}

// scan compares every row of the table with base, which has just the given columns
// and may be empty. It indexes the rows that differ.
func (r *Reader) scan(ctx context.Context, base *Version, columns columnList, at heap.Position) (*Version, error) {
	s := scanner{draft: r.newDraft(base, columns), feed: r.feedOf(columns), seen: make([][]bool, len(base.Parts))}
	s.identity, s.history = r.table.Identity, newHistory(at)
	for i, part := range base.Parts {
		s.seen[i] = make([]bool, part.Len())
	}
	s.meter = progress.Start(ctx, columns.name(), progress.Indexing, s.countRows)
	for !s.hasEnded {
		if err := r.step(ctx, func() error { return s.read(ctx) }); err != nil {
			return nil, err
		}
		if err := s.sealIfDue(ctx); err != nil {
			return nil, err
		}
	}
	s.deleteUnseen()
	if len(base.Parts) == 0 {
		s.Changes = Changes{}
	}
	s.meter.Finish()
	return s.finish(ctx)
}

// scanner is the state of a scan between its steps.
type scanner struct {
	*draft
	feed     *heap.Feed
	meter    *progress.Meter
	seen     [][]bool // by part and slot of the base
	after    *heap.Key
	hasEnded bool
}

func (s *scanner) countRows() int {
	rows, _ := s.feed.CountRows() // The scan meets any error too.
	return rows
}

// read takes one step. A row that is to be indexed counts as half done.
func (s *scanner) read(ctx context.Context) (err error) {
	rows, pending := 0, s.writer.pending()
	s.after, err = s.feed.Scan(ctx, s.after, scanStep, func(key heap.Key, values []value.Value) (pause bool) {
		rows++
		part, slot := s.compare(key, values)
		if part >= 0 {
			s.seen[part][slot] = true
		}
		return s.writer.isFull()
	})
	s.hasEnded = s.after == nil
	s.meter.Advance(rows - (s.writer.pending()-pending)/2)
	return err
}

// sealIfDue runs between steps, when no lock is held.
func (s *scanner) sealIfDue(ctx context.Context) error {
	if !s.hasEnded && !s.writer.isFull() {
		return nil
	}
	rows := s.writer.pending()
	if err := s.writer.seal(ctx); err != nil {
		return err
	}
	s.meter.Advance(rows / 2)
	return nil
}

func (s *scanner) deleteUnseen() {
	for i, part := range s.base.Parts {
		for slot := range uint32(part.Len()) {
			if !s.seen[i][slot] && part.isLive(slot) {
				s.delete(i, slot)
			}
		}
	}
}
