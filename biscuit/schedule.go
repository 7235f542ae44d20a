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

// eachBlock visits the values from to to-1, a block or a part of one at a time.
// It goes parallel once the tasks so far show that the rest are worth it.
func (ix *Index) eachBlock(ctx context.Context, p *Pattern, from, to int, visit func(*searcher, *block, span)) error {
	s := newSearcher(ctx, ix, p)
	defer s.release()
	for next := from; next < to; {
		if ix.paysInParallel(s.work, task{from, next}, task{next, to}) {
			return ix.inParallel(ctx, p, task{next, to}, visit)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		t := ix.firstTask(p, task{next, to})
		s.run(t, visit)
		next = t.to
	}
	return ctx.Err()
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

func (ix *Index) inParallel(ctx context.Context, p *Pattern, all task, visit func(*searcher, *block, span)) error {
	var tasks []task
	for all.from < all.to {
		t := ix.firstTask(p, all)
		tasks = append(tasks, t)
		all.from = t.to
	}
	return parallel.Do(ctx, runtime.GOMAXPROCS(0), len(tasks), func(_, i int) {
		s := newSearcher(ctx, ix, p)
		defer s.release()
		s.run(tasks[i], visit)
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

func (s *searcher) run(t task, visit func(*searcher, *block, span)) {
	b := &s.ix.blocks[t.from/blockSize]
	visit(s, b, span{t.from - b.first, t.to - b.first})
}
