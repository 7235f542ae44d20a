package ranges

import (
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	pageOrder = " ORDER BY n DESC, id DESC LIMIT 20"
	pageBtree = "CREATE INDEX by_n ON t (n)"
)

// pageRun has the times of each class of pattern on one corpus. Each engine gets the
// b-tree after its first round, and other patterns.
type pageRun struct {
	baseline, ours [2][]time.Duration
	duck           []time.Duration
}

// Pages times the first page of a search that is sorted by another column.
func Pages(w *harness.Bench, r *report.Report) error {
	var rows [][]string
	var all pageRun
	skipped := engine.Skips{}
	for _, c := range w.Corpora {
		run, err := runPages(w, c, skipped)
		if err != nil {
			return err
		}
		rows = append(rows, run.row(c.Name))
		all.add(run)
	}
	r.Printf("`SELECT * FROM t WHERE s LIKE ?%s`, with a biscuit index on `s` and a columnstore index on `n`. "+
		"Times are geometric means over the six classes of pattern.", pageOrder)
	skipped.Ran(w.Chosen(engine.DuckDB), r)
	r.Table([]string{"corpus", "go-sqlite3", "biscuit", "duckdb", "go-sqlite3, b-tree on n", "biscuit, b-tree on n"}, append(rows, all.row("all")))
	r.AtLeast("a sorted page with no b-tree, speed-up over go-sqlite3", clock.Ratio(clock.GeometricMean(all.baseline[0]), clock.GeometricMean(all.ours[0])), 30)
	r.Headline("a sorted page", clock.GeometricMean(all.ours[1]), map[string]time.Duration{"b-tree": clock.GeometricMean(all.baseline[1])})
	all.judgeWithBtree(r, w.Corpora)
	return nil
}

// judgeWithBtree also lists the classes in which we are behind.
func (run *pageRun) judgeWithBtree(r *report.Report, corpora []corpus.Corpus) {
	var behind [][]string
	for i, ours := range run.ours[1] {
		if baseline := run.baseline[1][i]; ours > baseline {
			c, class := corpora[i/len(corpus.Classes)], corpus.Classes[i%len(corpus.Classes)]
			behind = append(behind, []string{c.Name + ", " + class.Name, report.Time(baseline), report.Against(ours, baseline)})
		}
	}
	if behind != nil {
		r.Table([]string{"behind, with the b-tree", "go-sqlite3", "biscuit"}, behind)
	}
	r.All("a sorted page with a b-tree: never behind go-sqlite3, in any class of any corpus", len(run.ours[1])-len(behind), len(run.ours[1]))
}

func (run *pageRun) add(other pageRun) {
	for round := range run.ours {
		run.baseline[round] = append(run.baseline[round], other.baseline[round]...)
		run.ours[round] = append(run.ours[round], other.ours[round]...)
	}
	run.duck = append(run.duck, other.duck...)
}

func (run *pageRun) row(name string) []string {
	mean := clock.GeometricMean
	scan, btree, duck := mean(run.baseline[0]), mean(run.baseline[1]), "-"
	if run.duck != nil {
		duck = report.Against(mean(run.duck), scan)
	}
	return []string{name, report.Time(scan), report.Against(mean(run.ours[0]), scan), duck, report.Time(btree), report.Against(mean(run.ours[1]), btree)}
}

func runPages(w *harness.Bench, c corpus.Corpus, skipped engine.Skips) (run pageRun, err error) {
	t, values, err := w.SearchTable(c, w.Rows)
	if err != nil {
		return run, err
	}
	// A scan is slow and steady, so the first round has fewer patterns.
	var rounds [2][][]string
	for _, class := range corpus.Classes {
		patterns, err := class.Draw(values, w.FewPatterns()+(w.Patterns+1)/2)
		if err != nil {
			return run, err
		}
		rounds[0], rounds[1] = append(rounds[0], patterns[:w.FewPatterns()]), append(rounds[1], patterns[w.FewPatterns():])
	}
	key := answer.Key[string]{}
	peers := slices.Concat([]engine.Peer{engine.Baseline, engine.Ours}, w.Chosen(engine.DuckDB))
	err = w.WithEngines(peers, t, skipped, func(e *engine.Engine) (err error) {
		if err := engine.Warm(e.DB, t); err != nil {
			return err
		}
		switch e.Name {
		case engine.BaselineName:
			run.baseline, err = timeRounds(e, rounds, key)
		case engine.OursName:
			if _, err := engine.BuildOurs(e.DB, "CREATE INDEX c ON t USING columnstore (n)"); err != nil {
				return err
			}
			run.ours, err = timeRounds(e, rounds, key)
		default:
			run.duck, err = timePages(e, rounds[0], key)
		}
		return err
	})
	return run, err
}

func timeRounds(e *engine.Engine, rounds [2][][]string, key answer.Key[string]) (times [2][]time.Duration, err error) {
	times[0], err = timePages(e, rounds[0], key)
	if err == nil {
		// The count reads the b-tree into memory, as Warm does the table.
		err = engine.ExecAll(e.DB, pageBtree, "PRAGMA wal_checkpoint(TRUNCATE)", "SELECT count(n) FROM t INDEXED BY by_n WHERE n >= 0")
	}
	if err == nil {
		times[1], err = timePages(e, rounds[1], key)
	}
	return times, err
}

// timePages takes the patterns of each class. The key goes by the pattern, since each
// engine has its own spelling.
func timePages(e *engine.Engine, classes [][]string, key answer.Key[string]) (means []time.Duration, err error) {
	for _, patterns := range classes {
		var times []time.Duration
		for _, pattern := range patterns {
			predicate, arg := e.Like("s", false, 1, pattern)
			s := answer.Bind("SELECT "+e.Star()+" FROM t WHERE "+predicate+pageOrder, arg)
			took, err := clock.Statement(e.DB, s, func(got answer.Answer) error { return key.Check(pattern, got) })
			if err != nil {
				return nil, err
			}
			times = append(times, took)
		}
		means = append(means, clock.GeometricMean(times))
	}
	return means, nil
}
