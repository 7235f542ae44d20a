package search

import (
	"cmp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

type printer struct {
	*report.Report
	results *results
	engines []string
	corpora []string
}

func (r printer) print() {
	r.Printf("Times are geometric means over patterns and corpora, with the speed-up over %s in brackets.", engine.BaselineName)
	r.printMeans(engine.Like)
	r.printMeans(engine.Glob)
	r.printILike()
	for _, f := range engine.Forms {
		r.printCells(f)
	}
	r.printLosses()
	r.printLeastGains()
	r.printCosts()
	r.judgeSpeed()
	r.judgeSize()
	r.judgeBuild()
}

func (r printer) ran(op engine.Operator) bool { return len(r.results.within(cell{operator: op})) > 0 }

func (r printer) timeAndSpeedUp(c cell) string {
	return report.Against(r.results.mean(c), r.results.mean(c.on(engine.BaselineName)))
}

// printCorpus gives our figures on one corpus, as soon as they are known.
func (r printer) printCorpus(name string) {
	var figures []string
	for _, f := range engine.Forms {
		c := cell{engine: engine.OursName, corpus: name, operator: engine.Like, form: f}
		figures = append(figures, f.String()+" "+r.timeAndSpeedUp(c))
	}
	r.Printf("LIKE on %s: %s.", name, strings.Join(figures, ", "))
}

func (r printer) printMeans(op engine.Operator) {
	if !r.ran(op) {
		return
	}
	var rows [][]string
	for _, name := range r.engines {
		row := []string{name}
		for _, f := range engine.Forms {
			row = append(row, r.timeAndSpeedUp(cell{engine: name, operator: op, form: f}))
		}
		costs := []string{"", ""}
		if cost, ok := r.results.cost(name, ""); ok {
			costs = report.Cost(cost.size, cost.build)
		}
		rows = append(rows, append(row, costs...))
	}
	r.Table(slices.Concat([]string{"`" + op.Keyword() + "`"}, harness.Names(engine.Forms), []string{"size", "build"}), rows)
}

// ilikeCost is ILIKE's time over LIKE's, on the same patterns.
func (r printer) ilikeCost(corpus string, f engine.Form) float64 {
	return clock.Ratio(
		r.results.mean(cell{engine: engine.OursName, corpus: corpus, operator: engine.ILike, form: f}),
		r.results.mean(cell{engine: engine.OursName, corpus: corpus, operator: engine.Like, form: f}))
}

func (r printer) printILike() {
	if !r.ran(engine.ILike) {
		return
	}
	var rows [][]string
	for _, corpusName := range r.corporaAndAll() {
		row := []string{cmp.Or(corpusName, "all")}
		for _, f := range engine.Forms {
			row = append(row, report.Ratio(r.ilikeCost(corpusName, f)))
		}
		rows = append(rows, row)
	}
	r.Table(append([]string{"ILIKE's time over LIKE's"}, harness.Names(engine.Forms)...), rows)
}

func (r printer) corporaAndAll() []string { return append(slices.Clone(r.corpora), "") }

func (r printer) printCells(f engine.Form) {
	var rows [][]string
	for _, corpusName := range r.corporaAndAll() {
		row := []string{cmp.Or(corpusName, "all")}
		for _, class := range append(harness.Names(corpus.Classes), "") {
			c := cell{engine.OursName, corpusName, class, engine.Like, f}
			figure := r.timeAndSpeedUp(c)
			if indexed, total := r.results.indexed(c); indexed < total && corpusName != "" && class != "" {
				figure += " †"
			}
			row = append(row, figure)
		}
		rows = append(rows, row)
	}
	indexed, total := r.results.indexed(cell{operator: engine.Like, form: f})
	r.Printf("### %s on LIKE, %s", engine.OursName, f)
	r.Table(slices.Concat([]string{"corpus"}, harness.Names(corpus.Classes), []string{"all"}), rows)
	if indexed < total {
		r.Printf("† Some plans leave the search to SQLite: %d of %d in this table.", total-indexed, total)
	}
}

func (r printer) printCosts() {
	var rows [][]string
	for _, name := range r.engines {
		row := []string{name}
		for _, corpusName := range r.corporaAndAll() {
			if cost, ok := r.results.cost(name, corpusName); ok {
				row = append(row, strings.Join(report.Cost(cost.size, cost.build), ", "))
			}
		}
		if len(row) > 1 {
			rows = append(rows, row)
		}
	}
	r.Printf("### Index size and build time")
	r.Printf("The size of %s is its memory; the others' is their pages in the file.", engine.OursName)
	r.Table(slices.Concat([]string{"index"}, r.corpora, []string{"all"}), rows)
}
