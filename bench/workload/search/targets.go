package search

import (
	"fmt"
	"slices"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The speed-ups over the baseline that LIKE must reach, and those it aims for.
var (
	requiredSpeedUp = map[engine.Form]float64{engine.Count: 1400, engine.First20: 45, engine.AllRows: 70}
	goalSpeedUp     = map[engine.Form]float64{engine.Count: 3000, engine.First20: 100, engine.AllRows: 150}
)

func (r printer) judgeSpeed() {
	// The other forms may rightly scan when nearly every row matches.
	indexed, total := r.results.indexed(cell{form: engine.Count})
	r.All("every count's plan uses the index", indexed, total)
	for _, f := range engine.Forms {
		speedUp := r.results.speedUp(cell{engine: engine.OursName, operator: engine.Like, form: f})
		r.AtLeast(fmt.Sprintf("%s over the baseline", f), speedUp, requiredSpeedUp[f])
		r.AtLeast(fmt.Sprintf("goal, %s over the baseline", f), speedUp, goalSpeedUp[f])
	}
	for _, f := range []engine.Form{engine.Count, engine.AllRows} {
		cells := r.ourCells(f)
		total := len(cells)
		won := slices.DeleteFunc(cells, func(c cell) bool { return len(r.fasterPeers(c)) > 0 })
		r.All(fmt.Sprintf("%s: fastest of %d engines in every cell", f, len(r.engines)), len(won), total)
	}
	if r.ran(engine.ILike) {
		for _, f := range engine.Forms {
			r.AtMost(fmt.Sprintf("%s, ILIKE's time over LIKE's", f), r.ilikeCost("", f), 1.5)
		}
	}
}

func (r printer) judgeSize() {
	const goal = "memory over the five corpora: at most"
	if len(r.corpora) < len(corpus.All) {
		r.Unjudged(goal+" 270 MB", "needs every corpus")
		return
	}
	ours, _ := r.results.cost(engine.OursName, "")
	r.Target(goal+" 270 MB", report.Bytes(ours.size), ours.size <= 270*report.Megabyte)
	r.Target("goal, "+goal+" 200 MB", report.Bytes(ours.size), ours.size <= 200*report.Megabyte)
}

func (r printer) judgeBuild() {
	const what = "build time over FTS5's"
	ours, _ := r.results.cost(engine.OursName, "")
	fts5, ok := r.results.cost(engine.FTS5.Name, "")
	if !ok {
		r.Unjudged(what, "needs fts5")
		return
	}
	if fts5.build == 0 {
		r.Unjudged(what, "fts5 came from the cache")
		return
	}
	r.AtMost(what, clock.Ratio(ours.build, fts5.build), 0.5)
	r.AtMost("goal, "+what, clock.Ratio(ours.build, fts5.build), 0.2)
}
