package main

import (
	"cmp"
	"fmt"
	"slices"
)

// The speed-ups over the baseline that LIKE must reach, and those it aims for.
var (
	requiredSpeedUp = map[form]float64{countForm: 1400, first20Form: 45, rowsForm: 70}
	goalSpeedUp     = map[form]float64{countForm: 3000, first20Form: 100, rowsForm: 150}
)

type searchReport struct {
	*report
	results *searchResults
	engines []string
	corpora []string
}

func (r searchReport) print() {
	r.printf("Times are geometric means over patterns and corpora, with the speed-up over %s in brackets.", baselineName)
	r.printMeans(likeOperator)
	r.printMeans(globOperator)
	r.printILike()
	for _, f := range forms {
		r.printCells(f)
	}
	r.printLosses()
	r.printLeastGains()
	r.printCosts()
	r.judgeSpeed()
	r.judgeSize()
	r.judgeBuild()
}

func (r searchReport) ran(op operator) bool { return len(r.results.within(cell{operator: op})) > 0 }

func (r searchReport) timeAndSpeedUp(c cell) string {
	return formatAgainst(r.results.mean(c), r.results.mean(c.on(baselineName)))
}

func (r searchReport) printMeans(op operator) {
	if !r.ran(op) {
		return
	}
	var rows [][]string
	for _, engine := range r.engines {
		row := []string{engine}
		for _, f := range forms {
			row = append(row, r.timeAndSpeedUp(cell{engine: engine, operator: op, form: f}))
		}
		rows = append(rows, row)
	}
	r.table(append([]string{op.keyword()}, names(forms)...), rows)
}

// ilikeCost is ILIKE's time over LIKE's, on the same patterns.
func (r searchReport) ilikeCost(corpus string, f form) float64 {
	return ratio(
		r.results.mean(cell{engine: oursName, corpus: corpus, operator: ilikeOperator, form: f}),
		r.results.mean(cell{engine: oursName, corpus: corpus, operator: likeOperator, form: f}))
}

func (r searchReport) printILike() {
	if !r.ran(ilikeOperator) {
		return
	}
	var rows [][]string
	for _, corpus := range r.corporaAndAll() {
		row := []string{cmp.Or(corpus, "all")}
		for _, f := range forms {
			row = append(row, formatRatio(r.ilikeCost(corpus, f)))
		}
		rows = append(rows, row)
	}
	r.table(append([]string{"ILIKE's time over LIKE's"}, names(forms)...), rows)
}

func (r searchReport) corporaAndAll() []string { return append(slices.Clone(r.corpora), "") }

func (r searchReport) printCells(f form) {
	var rows [][]string
	for _, corpus := range r.corporaAndAll() {
		row := []string{cmp.Or(corpus, "all")}
		for _, class := range append(names(classes), "") {
			c := cell{oursName, corpus, class, likeOperator, f}
			text := r.timeAndSpeedUp(c)
			if indexed, total := r.results.indexed(c); indexed < total && corpus != "" && class != "" {
				text += " †"
			}
			row = append(row, text)
		}
		rows = append(rows, row)
	}
	indexed, total := r.results.indexed(cell{operator: likeOperator, form: f})
	r.printf("### %s on LIKE, %s", oursName, f)
	r.table(slices.Concat([]string{"corpus"}, names(classes), []string{"all"}), rows)
	if indexed < total {
		r.printf("† Some plans leave the search to SQLite: %d of %d in this table.", total-indexed, total)
	}
}

// ourCells lists each corpus and class of LIKE, in the given forms.
func (r searchReport) ourCells(in ...form) []cell {
	var cells []cell
	for _, f := range in {
		for _, corpus := range r.corpora {
			for _, class := range classes {
				cells = append(cells, cell{oursName, corpus, class.name, likeOperator, f})
			}
		}
	}
	return cells
}

func (r searchReport) fasterPeers(c cell) []string {
	return slices.DeleteFunc(slices.Clone(r.engines), func(engine string) bool {
		return r.results.mean(c.on(engine)) >= r.results.mean(c)
	})
}

func (r searchReport) printLosses() {
	var rows [][]string
	for _, c := range r.ourCells(forms...) {
		for _, engine := range r.fasterPeers(c) {
			rows = append(rows, []string{c.form.String(), c.corpus, c.class, engine,
				formatTime(r.results.mean(c.on(engine))), formatTime(r.results.mean(c))})
		}
	}
	r.printf("### Where a peer is faster")
	if len(rows) == 0 {
		r.printf("Nowhere.")
		return
	}
	r.table([]string{"form", "corpus", "class", "peer", "its time", oursName}, rows)
}

func (r searchReport) printLeastGains() {
	const cellsPerForm = 4
	var rows [][]string
	for _, f := range forms {
		cells := r.ourCells(f)
		slices.SortStableFunc(cells, func(a, b cell) int {
			return cmp.Compare(r.results.speedUp(a), r.results.speedUp(b))
		})
		for _, c := range cells[:cellsPerForm] {
			rows = append(rows, []string{f.String(), c.corpus, c.class,
				formatTime(r.results.mean(c.on(baselineName))), r.timeAndSpeedUp(c)})
		}
	}
	r.printf("### Where %s gains least", oursName)
	r.table([]string{"form", "corpus", "class", baselineName, oursName}, rows)
}

func (r searchReport) printCosts() {
	var rows [][]string
	for _, engine := range r.engines {
		row := []string{engine}
		for _, corpus := range r.corporaAndAll() {
			if cost, ok := r.results.cost(engine, corpus); ok {
				row = append(row, formatBytes(cost.size)+", "+formatTime(cost.build))
			}
		}
		if len(row) > 1 {
			rows = append(rows, row)
		}
	}
	r.printf("### Index size and build time")
	r.printf("The size of %s is its memory; the others' is their pages in the file.", oursName)
	r.table(slices.Concat([]string{"index"}, r.corpora, []string{"all"}), rows)
}

func (r searchReport) judgeSpeed() {
	// The other forms may rightly scan when nearly every row matches.
	indexed, total := r.results.indexed(cell{form: countForm})
	r.all("every count's plan uses the index", indexed, total)
	for _, f := range forms {
		speedUp := r.results.speedUp(cell{engine: oursName, operator: likeOperator, form: f})
		r.atLeast(fmt.Sprintf("%s over the baseline", f), speedUp, requiredSpeedUp[f])
		r.atLeast(fmt.Sprintf("goal, %s over the baseline", f), speedUp, goalSpeedUp[f])
	}
	for _, f := range []form{countForm, rowsForm} {
		cells := r.ourCells(f)
		total := len(cells)
		won := slices.DeleteFunc(cells, func(c cell) bool { return len(r.fasterPeers(c)) > 0 })
		r.all(fmt.Sprintf("%s: fastest of %d engines in every cell", f, len(r.engines)), len(won), total)
	}
	if r.ran(ilikeOperator) {
		for _, f := range forms {
			r.atMost(fmt.Sprintf("%s, ILIKE's time over LIKE's", f), r.ilikeCost("", f), 1.5)
		}
	}
}

func (r searchReport) judgeSize() {
	const goal = "memory over the five corpora: at most"
	if len(r.corpora) < len(corpora) {
		r.unjudged(goal+" 270 MB", "needs every corpus")
		return
	}
	ours, _ := r.results.cost(oursName, "")
	r.target(goal+" 270 MB", formatBytes(ours.size), ours.size <= 270*megabyte)
	r.target("goal, "+goal+" 200 MB", formatBytes(ours.size), ours.size <= 200*megabyte)
}

func (r searchReport) judgeBuild() {
	const what = "build time over FTS5's"
	ours, _ := r.results.cost(oursName, "")
	fts5, ok := r.results.cost(fts5Peer.name, "")
	if !ok {
		r.unjudged(what, "needs fts5")
		return
	}
	r.atMost(what, ratio(ours.build, fts5.build), 0.5)
	r.atMost("goal, "+what, ratio(ours.build, fts5.build), 0.2)
}
