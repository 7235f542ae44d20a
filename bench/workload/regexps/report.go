package regexps

import (
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The required speed-ups over go-sqlite3.
const (
	meanSpeedUp  = 300
	leastSpeedUp = 15
)

func printTimes(r *report.Report, searches []*search, engines []string) {
	var rows [][]string
	for _, s := range searches {
		row := []string{s.corpus, "`" + s.source + "`", report.Count(int(s.matches))}
		for _, name := range engines {
			row = append(row, report.Time(s.took[name]))
		}
		rows = append(rows, row)
	}
	means := []string{"all", "geometric mean", ""}
	for _, name := range engines {
		means = append(means, report.Time(meanTime(searches, name)))
	}
	r.Table(append([]string{"corpus", "expression", "matches"}, engines...), append(rows, means))
}

func meanTime(searches []*search, engineName string) time.Duration {
	times := make([]time.Duration, len(searches))
	for i, s := range searches {
		times[i] = s.took[engineName]
	}
	return clock.GeometricMean(times)
}

// speedUps returns ours over another engine, for each search.
func speedUps(searches []*search, over string) []float64 {
	ratios := make([]float64, len(searches))
	for i, s := range searches {
		ratios[i] = clock.Ratio(s.took[over], s.took[engine.OursName])
	}
	return ratios
}

func judge(r *report.Report, searches []*search, engines []string) {
	r.HeadlineOf("regular expressions", engine.OursName, engines, func(name string) time.Duration { return meanTime(searches, name) })
	overScan := speedUps(searches, engine.BaselineName)
	r.AtLeast("regexp, mean speed-up over go-sqlite3", clock.MeanRatio(overScan), meanSpeedUp)
	r.AtLeast("regexp, least speed-up over go-sqlite3", slices.Min(overScan), leastSpeedUp)
	for _, peer := range []string{engine.Postgres.Name, engine.DuckDB.Name} {
		goal := "regexp, ahead of " + peer + " on each"
		if !slices.Contains(engines, peer) {
			r.Unjudged(goal, "it did not run")
			continue
		}
		ahead := slices.DeleteFunc(speedUps(searches, peer), func(ratio float64) bool { return ratio <= 1 })
		r.All(goal, len(ahead), len(searches))
	}
	const goal = "regexp (a goal), mean speed-up over Hyperscan"
	if slices.Contains(engines, hyperscanName) {
		r.AtLeast(goal, clock.MeanRatio(speedUps(searches, hyperscanName)), 1)
	} else {
		r.Unjudged(goal, "it did not run")
	}
}
