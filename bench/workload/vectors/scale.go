package vectors

import (
	"database/sql"
	"fmt"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A readyOrder has a new process run some statements, and wait for the index i.
type readyOrder struct {
	Path       string
	Statements []string
}

type readyCost struct {
	Time, Processor time.Duration
	Size, Peak      int64
}

// readyTask leaves SQLite its small cache and no mmap, or the table's pages would count as the peak.
var readyTask = child.NewTask("ready vectors", func(o readyOrder) (cost readyCost, err error) {
	db, err := sql.Open(engine.OursDriver, o.Path)
	if err != nil {
		return cost, err
	}
	defer closing.Into(&err, db)
	before := processorTime()
	if cost.Time, err = engine.BuildOurs(db, o.Statements...); err != nil {
		return cost, err
	}
	cost.Processor = processorTime() - before
	if cost.Peak, err = child.ProcessMemory(child.ResidentPeak); err != nil {
		return cost, err
	}
	cost.Size, err = engine.ReportedMemory(db)
	return cost, err
})

// A size is what one number of rows costs.
type size struct {
	build, reopen readyCost
	search        point
}

// RunScale builds and reopens a graph of 100,000 vectors, and one of a million.
func RunScale(w *harness.Bench, r *report.Report) error {
	words, err := glove(w, gloveRows)
	if err != nil {
		return err
	}
	var sizes []size
	var rows [][]string
	for _, n := range []int{len(words.rows), 10 * len(words.rows)} {
		s, err := measureSize(w, phrases(words, n))
		if err != nil {
			return err
		}
		sizes = append(sizes, s)
		rows = append(rows, []string{report.Count(n), s.build.times(), report.Bytes(s.build.Size), report.Bytes(s.build.Peak), s.reopen.times(), s.search.String()})
		judgeRecall(r, report.Count(n)+" vectors with no options", s.search.recall)
	}
	r.Printf("Each vector is one of %s plus half of another. Processor time is in brackets.", words.name)
	r.Table([]string{"vectors", "build", "memory", "peak resident", "reopen", "search and recall"}, rows)
	const allowed = 10 * 6 / 5 // with the logarithm
	small, large := sizes[0], sizes[1]
	r.AtMost("ten times the vectors, build time", clock.Ratio(large.build.Time, small.build.Time), allowed)
	r.AtMost("ten times the vectors, memory", clock.Ratio(large.build.Size, small.build.Size), allowed)
	r.AtMost("ten times the vectors, peak memory", clock.Ratio(large.build.Peak, small.build.Peak), allowed)
	r.AtLeast("ten times the vectors, build time over the time to reopen", clock.Ratio(large.build.Time, large.reopen.Time), 20)
	return nil
}

func (c readyCost) times() string {
	return fmt.Sprintf("%s (%s)", report.Time(c.Time), report.Time(c.Processor))
}

// phrases makes more vectors than GloVe has words.
func phrases(words *dataset, rows int) *dataset {
	rng, all := corpus.Seeded("phrases"), make([][]float32, heldOut+rows)
	for i := range all {
		head, modifier := corpus.Choose(rng, words.rows), corpus.Choose(rng, words.rows)
		all[i] = make([]float32, len(head))
		for j := range head {
			all[i][j] = head[j] + modifier[j]/2
		}
	}
	return &dataset{name: "phrases of " + words.name, cosine: true, rows: all[heldOut:], queries: all[:heldOut]}
}

func measureSize(w *harness.Bench, d *dataset) (s size, err error) {
	e, err := newExam(w, d, unfiltered, ten, judgedPerFilter/2)
	if err != nil {
		return s, err
	}
	f, err := newFile(w, engine.OursDriver, createTable)
	if err != nil {
		return s, err
	}
	defer closing.Into(&err, f)
	if err := f.fill(replaceRow, len(d.rows), d.row); err != nil {
		return s, err
	}
	w.Logf("%s: indexing %d rows", d.name, len(d.rows))
	if s.build, err = readyTask.Run(readyOrder{f.path, []string{d.createIndex("i", hnswName)}}); err != nil {
		return s, err
	}
	if s.reopen, err = readyTask.Run(readyOrder{Path: f.path}); err != nil {
		return s, err
	}
	s.search, err = e.measure("", func(queries [][]float32) ([]result, error) {
		reply, err := searchTask.Run(searchOrder{f.path, e.statement(""), queries})
		return reply.Results, err
	}, d.supply(w).take(timedPerFilter))
	return s, err
}
