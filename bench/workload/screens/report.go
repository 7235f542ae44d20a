package screens

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// Speed-ups with a rare word.
const (
	meanSpeedUp  = 50  // of the search screens together
	goalSpeedUp  = 200 // likewise
	leastSpeedUp = 10  // of each search screen
	plainSpeedUp = 5   // of each plain shape
)

// A screen is the two outcomes of one search screen.
type screen struct{ rare, common outcome }

func (s screen) gains() bool   { return s.rare.speedUp() >= leastSpeedUp }
func (s screen) keepsUp() bool { return s.common.keepsUp() }

func (d *duel) reportScreens(r *report.Report, chosen selection) {
	var all []screen
	var rows, summary [][]string
	for _, k := range kinds {
		var ofKind []screen
		for _, s := range chosen.of(k.shapes) {
			result := screen{d.run(s), d.run(s.with(common))}
			ofKind = append(ofKind, result)
			rows = append(rows, slices.Concat([]string{s.name},
				result.rare.gainCells(result.gains()), result.common.costCells()))
		}
		if len(ofKind) > 0 {
			summary = append(summary, summarise(k.title, ofKind))
		}
		all = append(all, ofKind...)
	}
	if len(all) == 0 {
		return
	}
	r.Table([]string{"search screens", "shapes", "rare word, speed-up", "least", "common word, time over go-sqlite3's", "most"},
		append(summary, summarise("all", all)))
	r.Table(slices.Concat([]string{"shape"}, gainHeader("rare word: "), costHeader("common word: ")), rows)
	addHeadline(r, all)
	mean, _ := means(all)
	r.AtLeast("search screens, rare word", mean, meanSpeedUp)
	r.AtLeast("goal, search screens, rare word", mean, goalSpeedUp)
	r.All(fmt.Sprintf("search screens, rare word: none under %dx", leastSpeedUp), countIf(all, screen.gains), len(all))
	r.All("search screens, common word: within "+report.NoticeablySlower, countIf(all, screen.keepsUp), len(all))
}

func addHeadline(r *report.Report, screens []screen) {
	var ours, baseline []time.Duration
	for _, s := range screens {
		ours, baseline = append(ours, s.rare.ours), append(baseline, s.rare.baseline)
	}
	r.Headline("search screens", clock.GeometricMean(ours), map[string]time.Duration{engine.BaselineName: clock.GeometricMean(baseline)})
}

// means returns the speed-up with a rare word, and our time over go-sqlite3's
// with a common one.
func means(screens []screen) (speedUp, cost float64) {
	var speedUps, costs []float64
	for _, s := range screens {
		speedUps = append(speedUps, s.rare.speedUp())
		costs = append(costs, 1/s.common.speedUp())
	}
	return clock.MeanRatio(speedUps), clock.MeanRatio(costs)
}

func summarise(title string, screens []screen) []string {
	least, most := math.Inf(1), 0.0
	for _, s := range screens {
		least = min(least, s.rare.speedUp())
		most = max(most, 1/s.common.speedUp())
	}
	speedUp, cost := means(screens)
	return []string{title, strconv.Itoa(len(screens)), report.Ratio(speedUp), report.Ratio(least), report.Ratio(cost), report.Ratio(most)}
}

func (d *duel) reportPlain(r *report.Report, shapes []shape) {
	if len(shapes) == 0 {
		return
	}
	gains := func(o outcome) bool { return o.indexed && o.speedUp() >= plainSpeedUp }
	var outcomes []outcome
	var speedUps []float64
	var rows [][]string
	for _, s := range shapes {
		o := d.run(s)
		outcomes, speedUps = append(outcomes, o), append(speedUps, o.speedUp())
		rows = append(rows, append([]string{s.name}, o.gainCells(gains(o))...))
	}
	r.Table(append([]string{"plain shape"}, gainHeader("")...), rows)
	r.Printf("The %d plain shapes gain %s, and the least %s.", len(shapes), report.Ratio(clock.MeanRatio(speedUps)), report.Ratio(slices.Min(speedUps)))
	r.All(fmt.Sprintf("plain shapes: an index, and at least %dx", plainSpeedUp), countIf(outcomes, gains), len(shapes))
}

func (d *duel) reportAwkward(r *report.Report, shapes []shape) {
	if len(shapes) == 0 {
		return
	}
	var outcomes []outcome
	var rows [][]string
	for _, s := range shapes {
		o := d.run(s)
		outcomes = append(outcomes, o)
		rows = append(rows, append([]string{s.name}, o.costCells()...))
	}
	r.Table(append([]string{"awkward shape"}, costHeader("")...), rows)
	r.All("awkward shapes: within "+report.NoticeablySlower, countIf(outcomes, outcome.keepsUp), len(shapes))
}

func gainHeader(prefix string) []string {
	return []string{prefix + engine.BaselineName, engine.OursName, "plan", "verdict"}
}

func (o outcome) gainCells(met bool) []string {
	if o.failed {
		return []string{"", "", "", "FAILED"}
	}
	plan := "SQLite's"
	if o.indexed {
		plan = "index"
	}
	return []string{report.Time(o.baseline), report.Against(o.ours, o.baseline), plan, report.Verdict(met)}
}

func costHeader(prefix string) []string {
	return []string{prefix + engine.BaselineName, engine.OursName, "time over", "worst run", "verdict"}
}

func (o outcome) costCells() []string {
	if o.failed {
		return []string{"", "", "", "", "FAILED"}
	}
	return []string{report.Time(o.baseline), report.Time(o.ours), report.Ratio(1 / o.speedUp()), report.Ratio(o.worst), report.Verdict(o.keepsUp())}
}

func countIf[T any](items []T, passes func(T) bool) (n int) {
	for _, item := range items {
		if passes(item) {
			n++
		}
	}
	return n
}
