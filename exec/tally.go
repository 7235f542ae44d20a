package exec

import (
	"errors"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// tally is what has been counted for a Tallied path.
type tally struct {
	values arrays.Strings // each as value.Append writes it
	counts []int64
}

var errFewRepeats = errors.New("too few elements repeat")

func (e *execution) countElements(path *plan.Path, u *use) (*tally, error) {
	tallier, err := path.Tally.Elements.Bind(&e.binder)
	if err != nil {
		return nil, err
	}
	t, elements, fits := &tally{}, 0, true
	var encoded []byte
	err = u.set.Tally(e.ctx, path.Tally.Column, tallier, func(v value.Value, count int) {
		limit := e.session.pool.MemoryLimit
		fits = limit <= 0 || t.values.Size()+arrays.Size(t.counts) < limit
		if fits {
			encoded = value.Append(encoded[:0], v)
			t.values.Add(encoded)
			t.counts, elements = append(t.counts, int64(count)), elements+count
		}
	})
	switch {
	case err != nil:
		return nil, err
	case !fits:
		return nil, method.ErrNoRoom
	case path.Forced == nil && len(t.counts) > plan.MaxGroups(elements):
		return nil, errFewRepeats
	}
	return t, nil
}

// tallyReader lists the values by their numbers, with their counts as weights.
type tallyReader struct {
	counts []int64
	next   int
}

// Read implements heap.RowReader.
func (r *tallyReader) Read(ids, weights []int64) (int, error) {
	n := copy(weights, r.counts[r.next:])
	for i := range n {
		ids[i] = int64(r.next + i)
	}
	r.next += n
	return n, nil
}
