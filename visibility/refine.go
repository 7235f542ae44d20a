package visibility

import (
	"context"
	"errors"
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/parallel"
	"github.com/biscuitsql/biscuitsql/internal/progress"
)

// A method.Refiner's columns are rough when they are built or merged. Refining one may
// take minutes and needs no connection, so it has a goroutine of its own, and holds up
// neither statements nor the background's other work.

// The states of a column.
const (
	finished = iota // or not to be tried again
	rough
	beingRefined
)

func (c *column) refine(ctx context.Context, work method.Work) (*column, error) {
	refiner, _ := c.indexer.(method.Refiner)
	data, err := refiner.Refine(ctx, c.data, work)
	if err != nil {
		return nil, err
	}
	refined := newColumn(c.id, c.indexer, data)
	refined.refines = c.blob.id
	refined.state.Store(finished)
	return refined, nil
}

// replacing returns the version with refined in place of its rough column, if it has that.
func (v *Version) replacing(refined *column) *Version {
	return v.mapColumns(func(c *column) *column {
		if c.blob.id == refined.refines {
			return refined
		}
		return c
	})
}

// refineNow refines the indexes' columns, but for those that there is no room for.
func (r *Reader) refineNow(ctx context.Context, v *Version, indexes []*catalog.Index) (*Version, error) {
	for _, index := range indexes {
		pending, rows := v.roughColumns(r.columnsOf(index))
		if len(pending) == 0 {
			continue
		}
		meter := progress.Start(ctx, index.Name, progress.Refining, func() int { return rows })
		for _, c := range pending {
			refined, err := c.refine(ctx, method.Work{Room: r.room() - v.Memory(), Advance: meter.Advance})
			switch {
			case err == nil:
				v = v.replacing(refined)
			case !errors.Is(err, ErrOverLimit):
				return nil, err
			}
		}
		meter.Finish()
	}
	return v, nil
}

func (v *Version) roughColumns(of columnList) (found []*column, rows int) {
	for part, c := range v.columns {
		if of.has(c.id) && c.state.Load() != finished {
			found, rows = append(found, c), rows+part.Len()
		}
	}
	return found, rows
}

// nextRough returns the column to refine next, or nil. That is the largest, of the
// parts that are not about to be merged. The version may be nil.
func (v *Version) nextRough() *column {
	var next *column
	for part, c := range v.columns {
		if c.state.Load() != rough || slices.Contains(v.mergeable(), part) {
			continue
		}
		if next == nil || c.data.Len() > next.data.Len() {
			next = c
		}
	}
	return next
}

func (p Part) isBeingRefined() bool {
	return slices.ContainsFunc(p.columns, func(c *column) bool { return c.state.Load() == beingRefined })
}

// startRefining has the shared version's rough columns refined, if it has any.
func (r *Reader) startRefining() {
	s, limit := r.shared, r.options.MemoryLimit
	if s.head.Load().nextRough() == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.isRefining || s.ctx.Err() != nil {
		return
	}
	s.isRefining = true
	s.workers.Go(func() {
		for c := s.takeRough(); c != nil; c = s.takeRough() {
			s.refine(c, limit)
		}
	})
}

// takeRough ends the refining if it returns nil.
func (s *shared) takeRough() *column {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.head.Load().nextRough()
	if c == nil || s.ctx.Err() != nil {
		s.isRefining = false
		return nil
	}
	c.state.Store(beingRefined)
	return c
}

// refine gives up once the shared version has lost the column. After an error the
// rough column goes on serving, until a merge or a load makes another.
func (s *shared) refine(c *column, limit int) {
	ctx, cancel := context.WithCancel(s.ctx)
	defer cancel()
	work := method.Work{Room: s.room(limit) - s.head.Load().Memory(), Advance: func(int) {
		if !s.head.Load().uses(c) {
			cancel()
		}
	}}
	var refined *column
	// This keeps a panic from ending the process.
	_ = parallel.Do(ctx, 1, 1, func(int, int) { refined, _ = c.refine(ctx, work) })
	switch {
	case refined != nil:
		s.edit(func(head *Version) *Version { return head.replacing(refined) })
		if refined.data.Len() >= minCheckpointAfter {
			s.unsaved.Store(true)
		}
		c.state.Store(rough) // A transaction's version may yet bring it back.
	case ctx.Err() != nil:
		c.state.Store(rough)
	default:
		c.state.Store(finished)
	}
}

func (v *Version) uses(wanted *column) bool {
	for _, c := range v.columns {
		if c == wanted {
			return true
		}
	}
	return false
}
