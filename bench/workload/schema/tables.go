package schema

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	manyTables = 100
	// files is how many files each driver fills. The median over them counts.
	files = 5
	// lookUps is how many new connections each driver makes to each file.
	lookUps = 5
)

// A creator is a driver, and how its users index a column.
type creator struct{ driverName, using string }

var (
	btrees   = creator{engine.BaselineDriver, ""}
	biscuits = creator{engine.OursDriver, "USING biscuit"}
)

// tableTimes holds one driver's times, over all files.
type tableTimes struct{ first, last, all, unrelated, lookUp []time.Duration }

func reportManyTables(w *harness.Bench, r *report.Report) error {
	tables := min(manyTables, w.Rows/200) // fewer only in a tiny run
	var theirs, ours tableTimes
	for range files {
		if err := measureFile(w, tables, &theirs, &ours); err != nil {
			return err
		}
	}
	row := func(what string, theirs, ours []time.Duration) []string {
		return []string{what, report.Time(clock.Median(theirs)), report.Time(clock.Median(ours))}
	}
	r.Printf("Medians over %d files. go-sqlite3 creates b-trees, but makes its look-up in the file of %s.", files, engine.OursName)
	r.Table([]string{fmt.Sprintf("%d tables, each with an index", tables), engine.BaselineName, engine.OursName}, [][]string{
		row("creating the first", theirs.first, ours.first),
		row("creating the last", theirs.last, ours.last),
		row("creating all", theirs.all, ours.all),
		row("then, an unrelated `CREATE TABLE`", theirs.unrelated, ours.unrelated),
		row("a new connection's first look-up by key", theirs.lookUp, ours.lookUp),
	})
	r.AtMost(fmt.Sprintf("indexed table %d, its time over the first's", tables), clock.Ratio(clock.Median(ours.last), clock.Median(ours.first)), 2)
	r.AtMost("a new connection's look-up, its time over go-sqlite3's", clock.Ratio(clock.Median(ours.lookUp), clock.Median(theirs.lookUp)), 2)
	return nil
}

// measureFile has each driver fill a new file, and both open ours.
func measureFile(w *harness.Bench, tables int, theirs, ours *tableTimes) (err error) {
	w.Logf("creating %d tables", tables)
	dir, err := w.NewFolder()
	if err != nil {
		return err
	}
	path := filepath.Join(dir, "biscuits.db")
	if err := btrees.fill(filepath.Join(dir, "btrees.db"), tables, theirs); err != nil {
		return err
	}
	if err := biscuits.fill(path, tables, ours); err != nil {
		return err
	}
	key := answer.Key[int]{}
	for id := 1; id <= lookUps; id++ {
		if err := errors.Join(btrees.lookUp(path, id, key, theirs), biscuits.lookUp(path, id, key, ours)); err != nil {
			return err
		}
	}
	return nil
}

func (c creator) fill(path string, tables int, into *tableTimes) (err error) {
	db, err := engine.OpenSQLite(c.driverName, path)
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	var times []time.Duration
	var all time.Duration
	for n := range tables {
		took, err := timeAll(db,
			fmt.Sprintf("CREATE TABLE t%d (id INTEGER PRIMARY KEY, s TEXT)", n),
			fmt.Sprintf("CREATE INDEX i%[1]d ON t%[1]d %s (s)", n, c.using))
		if err != nil {
			return err
		}
		times = append(times, took)
		all += took
	}
	unrelated, err := timeAll(db, "CREATE TABLE unrelated (id INTEGER PRIMARY KEY)")
	if err != nil {
		return err
	}
	into.first = append(into.first, times[0])
	into.last = append(into.last, times[tables-1])
	into.all = append(into.all, all)
	into.unrelated = append(into.unrelated, unrelated)
	return engine.ExecAll(db, "INSERT INTO t0 (s) VALUES "+strings.Repeat("(hex(randomblob(8))), ", lookUps)+"('last')")
}

func timeAll(db *sql.DB, statements ...string) (time.Duration, error) {
	return clock.Work(func() error { return engine.ExecAll(db, statements...) })
}

// lookUp times the first statement of a new pool, which makes its connection.
// No other connection has the file open.
func (c creator) lookUp(path string, id int, key answer.Key[int], into *tableTimes) (err error) {
	db, err := sql.Open(c.driverName, engine.DSN(path))
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	took, err := clock.Statement(db, answer.Bind("SELECT s FROM t0 WHERE id = ?", id), func(got answer.Answer) error { return key.Check(id, got) })
	into.lookUp = append(into.lookUp, took)
	return err
}
