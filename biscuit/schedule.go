package biscuit

import (
	"context"
	"runtime"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/parallel"
)

// parallelCost is about 150 µs of work. Less is done before a second processor
// has woken.
const parallelCost = 150_000

// task is the values from <= v < to, which are of one block.
type task struct{ from, to int }

// eachBlock searches the values from to to-1, a block or a part of one at a time,
// and hands each result to take, in any order. It goes parallel once the tasks so
// far show that the rest are worth it.
func (ix *Index) eachBlock(ctx context.Context, p *Pattern, from, to int, take func(*searcher)) error {
	if from >= to {
		return ctx.Err()
	}
	s := newSearcher(ctx, ix, p)
	defer s.release()
	if blocks := ix.blocks[from/blockSize : (to-1)/blockSize+1]; len(blocks) > 1 && p.rule == nil {
		s.foresee(blocks)
	}
	next := from
	for next < to && ctx.Err() == nil && !ix.paysInParallel(s.work, task{from, next}, task{next, to}) {
		t := ix.firstTask(p, task{next, to})
		if s.start(t) {
			take(s)
		}
		next = t.to
	}
	s.resume(take)
	if next < to {
		return ix.inParallel(ctx, p, task{next, to}, take)
	}
	return ctx.Err()
}

// start searches a task, unless it postpones the end of that. It reports whether
// it has the result.
func (s *searcher) start(t task) bool {
	s.block, s.span = s.ix.locate(t)
	if s.searchUnplanned() {
		return true
	}
	settled := s.sift()
	if !settled && s.postpone() {
		return false
	}
	s.finish(settled)
	return true
}

// paysInParallel takes the work on the rest to be as much a byte as on what is done.
func (ix *Index) paysInParallel(work int, done, rest task) bool {
	if work == 0 {
		return false
	}
	start, middle := ix.extent(done.from, done.to)
	_, end := ix.extent(rest.from, rest.to)
	return float64(work)*float64(end-middle) > parallelCost*float64(middle-start)
}

func (ix *Index) inParallel(ctx context.Context, p *Pattern, all task, take func(*searcher)) error {
	var tasks []task
	for all.from < all.to {
		t := ix.firstTask(p, all)
		tasks = append(tasks, t)
		all.from = t.to
	}
	return parallel.Do(ctx, runtime.GOMAXPROCS(0), len(tasks), func(_, i int) {
		s := newSearcher(ctx, ix, p)
		defer s.release()
		s.search(ix.locate(tasks[i]))
		take(s)
	})
}

// firstTask ends at the end of a block. A block of long values may hold all the
// text, so where that is to be read, a task ends after a group's worth.
func (ix *Index) firstTask(p *Pattern, all task) task {
	b := &ix.blocks[all.from/blockSize]
	t := task{all.from, min(all.to, b.first+b.size)}
	if b.signatures.exist() && len(p.middle()) > 0 && !p.decidedBy(b) {
		t.to = t.from + 1 + sort.Search(t.to-t.from-1, func(i int) bool {
			start, end := ix.extent(t.from, t.from+1+i)
			return end-start >= groupBytes
		})
	}
	return t
}

// decidedBy reports whether a block's lists answer p for all but a few values.
func (p *Pattern) decidedBy(b *block) bool {
	return b.table != nil && p.plan.exact && b.list(p.plan.doubtful).values <= b.size/8
}

func (ix *Index) locate(t task) (*block, span) {
	b := &ix.blocks[t.from/blockSize]
	return b, span{t.from - b.first, t.to - b.first}
}
