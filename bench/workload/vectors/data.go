package vectors

import (
	"fmt"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
)

const (
	gloveRows   = 100_000
	fashionRows = 60_000
	// heldOut is how many vectors are kept from the table, to serve as queries.
	heldOut = 10_000
	// trialRows is the size of the made-up data. It is just enough for a graph.
	trialRows = 1500
)

// A dataset is a table's vectors, by rowid from zero, and others to search for.
type dataset struct {
	name    string
	cosine  bool // or else the Euclidean distance
	rows    [][]float32
	classes []byte // of the rows, or nil
	queries [][]float32
}

// isTrial reports whether the run is too small to be worth a download.
func isTrial(w *harness.Bench) bool { return w.Rows < harness.FullRows/10 }

// glove has so many rows in a full run.
func glove(w *harness.Bench, fullRows int) (*dataset, error) {
	if isTrial(w) {
		return madeUp(trialRows * fullRows / gloveRows), nil
	}
	words, err := corpus.GloVe(heldOut + w.Share(fullRows))
	if err != nil {
		return nil, err
	}
	return &dataset{name: "GloVe", cosine: true, rows: words[heldOut:], queries: words[:heldOut]}, nil
}

func fashion(w *harness.Bench) (*dataset, error) {
	rows, classes, err := corpus.FashionMNIST("train")
	if err != nil {
		return nil, err
	}
	queries, _, err := corpus.FashionMNIST("t10k")
	n := w.Share(fashionRows)
	return &dataset{name: "Fashion-MNIST", rows: rows[:n], classes: classes[:n], queries: queries}, err
}

func madeUp(rows int) *dataset {
	const dims, classes = 8, 10
	rng, all := corpus.Seeded("vectors"), make([][]float32, heldOut+rows)
	d := &dataset{name: "made-up vectors", cosine: true, rows: all[heldOut:], queries: all[:heldOut]}
	for i := range all {
		all[i] = make([]float32, dims)
		for j := range all[i] {
			all[i][j] = float32(rng.NormFloat64())
		}
	}
	for row := range rows {
		d.classes = append(d.classes, byte(row%classes))
	}
	return d
}

// A filter is a condition on the table, or none.
type filter struct {
	name, where string
	passes      func(row int) bool
}

var unfiltered = filter{name: "no filter", passes: func(int) bool { return true }}

// shares are the thousandths of the rows that have each value of the column share.
// The other rows have zero there.
var shares = []int{1, 10, 100, 500}

// shareOf scatters the shares over the rows.
func shareOf(row int) int {
	lot := row * 7919 % 1000
	for _, share := range shares {
		if lot < share {
			return share
		}
		lot -= share
	}
	return 0
}

func (d *dataset) classOf(row int) int {
	if d.classes == nil {
		return 0
	}
	return int(d.classes[row])
}

func shareFilter(share int) filter {
	return filter{fmt.Sprintf("%g%% of rows", float64(share)/10), fmt.Sprint("WHERE share = ", share), func(row int) bool { return shareOf(row) == share }}
}

// filters are served by a bitmap index. That on a class is correlated with the vectors:
// nine queries in ten lie far from every row that passes.
func (d *dataset) filters() (all []filter) {
	for _, share := range shares {
		all = append(all, shareFilter(share))
	}
	if d.classes != nil {
		all = append(all, filter{"one class", "WHERE class = 3", func(row int) bool { return d.classOf(row) == 3 }})
	}
	return all
}

func (d *dataset) passing(f filter) []bool {
	passes := make([]bool, len(d.rows))
	for row := range passes {
		passes[row] = f.passes(row)
	}
	return passes
}
