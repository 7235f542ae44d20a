package search

import (
	"cmp"
	"slices"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// ourCells lists each corpus and class of LIKE, in the given forms.
func (r printer) ourCells(in ...engine.Form) []cell {
	var cells []cell
	for _, f := range in {
		for _, corpusName := range r.corpora {
			for _, class := range corpus.Classes {
				cells = append(cells, cell{engine.OursName, corpusName, class.Name, engine.Like, f})
			}
		}
	}
	return cells
}

func (r printer) fasterPeers(c cell) []string {
	return slices.DeleteFunc(slices.Clone(r.engines), func(name string) bool {
		return r.results.mean(c.on(name)) >= r.results.mean(c)
	})
}

func (r printer) printLosses() {
	var rows [][]string
	for _, c := range r.ourCells(engine.Forms...) {
		for _, name := range r.fasterPeers(c) {
			rows = append(rows, []string{c.form.String(), c.corpus, c.class, name,
				report.Time(r.results.mean(c.on(name))), report.Time(r.results.mean(c))})
		}
	}
	r.Printf("### Where a peer is faster")
	if len(rows) == 0 {
		r.Printf("Nowhere.")
		return
	}
	r.Table([]string{"form", "corpus", "class", "peer", "its time", engine.OursName}, rows)
}

func (r printer) printLeastGains() {
	const cellsPerForm = 4
	var rows [][]string
	for _, f := range engine.Forms {
		cells := r.ourCells(f)
		slices.SortStableFunc(cells, func(a, b cell) int {
			return cmp.Compare(r.results.speedUp(a), r.results.speedUp(b))
		})
		for _, c := range cells[:cellsPerForm] {
			rows = append(rows, []string{f.String(), c.corpus, c.class,
				report.Time(r.results.mean(c.on(engine.BaselineName))), r.timeAndSpeedUp(c)})
		}
	}
	r.Printf("### Where %s gains least", engine.OursName)
	r.Table([]string{"form", "corpus", "class", engine.BaselineName, engine.OursName}, rows)
}
