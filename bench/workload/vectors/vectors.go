// Package vectors searches for nearest vectors, beside hnswlib and sqlite-vec.
package vectors

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/hnswlib"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// peers are empty where the machine lacks them.
type peers struct {
	hnswlib   hnswlib.Program
	sqliteVec string // a driver's name
}

// A contest is every engine on one dataset.
type contest struct {
	w *harness.Bench
	peers
	*exam    // with no filter
	curves   []*curve
	filtered []*filtered
	kernels  []kernel
}

// Run draws each engine's curve, and then searches under filters.
func Run(w *harness.Bench, r *report.Report) error {
	p, err := findPeers(w, r)
	if err != nil {
		return err
	}
	r.Printf("Rates are from the geometric mean of first runs, on one thread. Ours and sqlite-vec's go through database/sql; " +
		"hnswlib's have no SQL. Both graphs have m = 16 and ef_construction = 64, and are built on all processors.")
	var panels []panel
	err = eachContest(w, func(c *contest) error {
		c.peers = p
		if err := c.run(); err != nil {
			return fmt.Errorf("%s: %w", c.dataset.name, err)
		}
		c.print(r)
		panels = append(panels, panel{c.title(), c.curves})
		return nil
	})
	if err != nil || w.VectorChart == "" {
		return err
	}
	return writeChart(w.VectorChart, panels)
}

// Prepare fetches the data, and caches the right answers.
func Prepare(w *harness.Bench) error { return eachContest(w, func(*contest) error { return nil }) }

func eachContest(w *harness.Bench, use func(*contest) error) error {
	loaders := []func(*harness.Bench) (*dataset, error){func(w *harness.Bench) (*dataset, error) { return glove(w, gloveRows) }}
	if !isTrial(w) {
		loaders = append(loaders, fashion)
	}
	for _, load := range loaders {
		d, err := load(w)
		if err != nil {
			return err
		}
		c, err := newContest(w, d)
		if err != nil {
			return err
		}
		if err := use(c); err != nil {
			return err
		}
	}
	return nil
}

func newContest(w *harness.Bench, d *dataset) (*contest, error) {
	all, err := newExam(w, d, unfiltered, ten, mostJudged)
	if err != nil {
		return nil, err
	}
	c := &contest{w: w, exam: all}
	for _, f := range d.filters() {
		e, err := newExam(w, d, f, ten, judgedPerFilter)
		if err != nil {
			return nil, err
		}
		c.filtered = append(c.filtered, &filtered{exam: e, ours: map[string]point{}})
	}
	return c, nil
}

func findPeers(w *harness.Bench, r *report.Report) (p peers, err error) {
	folder, err := w.NewFolder()
	if err != nil {
		return p, err
	}
	var failures [2]error
	p.hnswlib, failures[0] = hnswlib.Compile(folder)
	p.sqliteVec, failures[1] = registerSQLiteVec(w)
	for _, err := range failures {
		if errors.Is(err, engine.ErrUnavailable) {
			r.Printf("Skipped %v.", err)
		} else if err != nil {
			return p, err
		}
	}
	return p, nil
}

func (c *contest) run() error {
	err := c.runOurs()
	if err == nil && c.hnswlib != "" {
		err = c.runHnswlib()
	}
	if err == nil && c.sqliteVec != "" {
		err = c.runSQLiteVec()
	}
	return err
}

func (c *contest) enter(name string) *curve {
	c.w.Logf("%s: %s", c.dataset.name, name)
	runtime.GC()
	c.curves = append(c.curves, &curve{name: name})
	return c.curves[len(c.curves)-1]
}

func endsCurve(p point) bool { return p.recall >= lastRecall }

func (c *contest) runOurs() (err error) {
	f, err := newFile(c.w, engine.OursDriver, createTable)
	if err != nil {
		return err
	}
	defer closing.Into(&err, f)
	if err := f.fill(replaceRow, len(c.rows), c.row); err != nil {
		return err
	}
	if _, err := engine.BuildOurs(f.DB, "CREATE INDEX b ON t USING bitmap (share, class)"); err != nil {
		return err
	}
	if err := warm(f.DB); err != nil {
		return err
	}
	if err := c.runMethod(f, hnswName, "biscuit_ef_search", efLadder); err != nil {
		return err
	}
	if err := c.compareKernels(f.path); err != nil {
		return err
	}
	if err := engine.ExecAll(f.DB, "DROP INDEX i"); err != nil {
		return err
	}
	return c.runMethod(f, ivfName, "biscuit_probes", probesLadder)
}

func (c *contest) runMethod(f *file, method, pragma string, l ladder) (err error) {
	own, queries, search := c.enter(method), c.supply(c.w), through(f.DB, c.statement(""))
	if own.build, err = engine.BuildOurs(f.DB, c.createIndex("i", method)); err != nil {
		return err
	}
	if own.size, err = engine.ReportedMemory(f.DB); err != nil {
		return err
	}
	at := func(effort int) (searcher, error) {
		return search, engine.ExecAll(f.DB, fmt.Sprintf("PRAGMA %s = %d", pragma, effort))
	}
	if own.points, err = c.climb(l, func() [][]float32 { return queries.take(timedPerPoint) }, at, endsCurve); err != nil {
		return err
	}
	if _, err := at(0); err != nil {
		return err
	}
	byDefault, err := c.measure("no options", search, queries.take(timedPerPoint))
	own.byDefault = &byDefault
	for i := 0; err == nil && i < len(c.filtered); i++ {
		e := c.filtered[i]
		e.ours[method], err = e.measure("", through(f.DB, e.statement("")), queries.take(timedPerFilter))
	}
	return err
}

func (c *contest) runHnswlib() (err error) {
	own, queries := c.enter(hnswlibName), c.supply(c.w)
	ix, err := c.hnswlib.Build(c.rows, hnswlib.Options{Cosine: c.cosine, M: 16, EfConstruction: 64})
	if err != nil {
		return err
	}
	defer closing.Into(&err, ix)
	own.build, own.size = ix.Build, ix.Size
	at := func(ef int) (searcher, error) { return c.throughHnswlib(ix, ef), nil }
	own.points, err = c.climb(efLadder, func() [][]float32 { return queries.take(timedPerPoint) }, at, endsCurve)
	for i := 0; err == nil && i < len(c.filtered); i++ {
		err = c.filtered[i].runHnswlib(ix, queries)
	}
	return err
}

// runSQLiteVec asks few queries, since each reads every vector.
func (c *contest) runSQLiteVec() (err error) {
	const queries = 15
	own, metric := c.enter(sqliteVecName), "l2"
	if c.cosine {
		metric = "cosine"
	}
	f, err := newFile(c.w, c.sqliteVec, fmt.Sprintf("CREATE VIRTUAL TABLE t USING vec0 (v float[%d] distance_metric=%s)", len(c.rows[0]), metric))
	if err != nil {
		return err
	}
	defer closing.Into(&err, f)
	own.build, err = clock.Work(func() error {
		return f.fill("INSERT INTO t (rowid, v) VALUES (?, ?)", len(c.rows), func(row int) []any { return []any{row, blob(c.rows[row])} })
	})
	if err != nil {
		return err
	}
	if own.size, err = engine.BytesInUse(f.DB); err != nil {
		return err
	}
	short := *c.exam
	short.judged = short.judged[:queries]
	p, err := short.measure("exact", through(f.DB, fmt.Sprint("SELECT rowid, distance FROM t WHERE v MATCH ? AND k = ", c.k)), c.supply(c.w).take(queries))
	own.points = []point{p}
	return err
}
