package ranges

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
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

// A keyed table is loaded with its indexes in place, and then searched by its keys.
type keyed struct {
	method  string
	rows    int
	columns []string
	// key returns the value of a column in a row.
	key func(row, column int) any
}

const (
	// Each commit rewrites most pages of a b-tree on random keys, so few and large
	// ones are the b-trees' best case.
	commitRows = 500_000
	insertRows = 50
	lookUps    = 1000
)

func randomKey(row, column int) uint64 { return rand.NewPCG(uint64(row), uint64(column)).Uint64() }

// Keys measures lsm and hash beside SQLite's b-trees.
func Keys(w *harness.Bench, r *report.Report) error {
	lsm := keyed{"lsm", w.Share(5_000_000), []string{"a", "b", "c"}, func(row, column int) any { return int64(randomKey(row, column)) }}
	r.Printf("lsm: %s rows of three random integers, each indexed, %s to a commit. The load ends when the indexes have caught up.",
		report.Count(lsm.rows), report.Count(min(lsm.rows, commitRows)))
	btree, ours, err := lsm.compare(w, r)
	if err != nil {
		return err
	}
	r.AtLeast("lsm's load, speed-up over b-trees", clock.Ratio(btree.build, ours.build), 2)

	hash := keyed{"hash", w.Share(1_000_000), []string{"url"}, func(row, _ int) any {
		return fmt.Sprintf("https://shop%03d.example.com/catalog/%016x/items/%016x?utm_campaign=%011d", row%997, randomKey(row, 0), randomKey(row, 1), row)
	}}
	r.Printf("hash: %s URLs of 100 bytes.", report.Count(hash.rows))
	btree, ours, err = hash.compare(w, r)
	if err != nil {
		return err
	}
	atMostShare(r, "hash's size, of the b-tree's", ours.size, btree.size, 5)
	return nil
}

// compare prints all but the target that is the method's own.
func (k keyed) compare(w *harness.Bench, r *report.Report) (btree, ours figures, err error) {
	tenth := k
	tenth.rows /= 10
	btree, ours, err = k.measureBoth(w)
	if err != nil {
		return btree, ours, err
	}
	_, oursOnTenth, err := tenth.measureBoth(w)
	if err != nil {
		return btree, ours, err
	}
	row := func(name string, f figures) []string {
		return []string{name, report.Time(f.build), size(f.size), report.Time(f.statements)}
	}
	r.Table([]string{"", "load", "size of the indexes", "look-up"}, [][]string{row("b-trees", btree), row(k.method, ours)})
	r.Headline("a look-up, by "+k.method, ours.statements, map[string]time.Duration{"b-tree": btree.statements})
	r.AtMost(k.method+"'s look-up, time over the b-tree's", clock.Ratio(ours.statements, btree.statements), 2)
	reportGrowth(r, k.method, oursOnTenth, ours)
	return btree, ours, nil
}

func (k keyed) measureBoth(w *harness.Bench) (btree, ours figures, err error) {
	var btrees []string
	for _, column := range k.columns {
		btrees = append(btrees, fmt.Sprintf("CREATE INDEX by_%[1]s ON t (%[1]s)", column))
	}
	key := answer.Key[string]{}
	btree, err = k.measure(w, engine.BaselineDriver, btrees, key)
	if err != nil {
		return btree, ours, err
	}
	ours, err = k.measure(w, engine.OursDriver, []string{"CREATE INDEX i ON t USING " + k.method + " (" + strings.Join(k.columns, ", ") + ")"}, key)
	return btree, ours, err
}

func (k keyed) measure(w *harness.Bench, driver string, indexes []string, key answer.Key[string]) (f figures, err error) {
	w.Logf("%s: %d rows through %s", k.method, k.rows, driver)
	folder, err := w.NewFolder()
	if err != nil {
		return f, err
	}
	file := engine.ScratchFile(filepath.Join(folder, "t.db"))
	defer closing.Into(&err, file)
	db, err := engine.OpenSQLite(driver, string(file))
	if err != nil {
		return f, err
	}
	defer closing.Into(&err, db)
	if err := engine.ExecAll(db, append([]string{"CREATE TABLE t (id INTEGER PRIMARY KEY, " + strings.Join(k.columns, ", ") + ")"}, indexes...)...); err != nil {
		return f, err
	}
	f.build, err = clock.Work(func() error { return k.load(db, driver == engine.OursDriver) })
	if err != nil {
		return f, err
	}
	times, err := timeAll(db, []class{k.lookUps()}, key)
	if err != nil {
		return f, err
	}
	f.statements = times[0]
	f.size, err = k.indexSize(db, driver == engine.OursDriver)
	return f, err
}

func (k keyed) load(db *sql.DB, isOurs bool) error {
	for from := 0; from < k.rows; from += commitRows {
		if err := engine.InTransaction(db, func(tx *sql.Tx) error { return k.insert(tx, from, min(from+commitRows, k.rows)) }); err != nil {
			return err
		}
	}
	if !isOurs {
		return nil
	}
	return engine.ExecAll(db, "SELECT count(*) FROM t INDEXED BY i WHERE "+k.columns[0]+" = 0") // It waits for every row.
}

func (k keyed) insert(tx *sql.Tx, from, to int) (err error) {
	tuple := "(NULL" + strings.Repeat(", ?", len(k.columns)) + ")"
	text := func(rows int) string { return "INSERT INTO t VALUES " + tuple + strings.Repeat(", "+tuple, rows-1) }
	whole, err := tx.Prepare(text(insertRows))
	if err != nil {
		return err
	}
	defer closing.Into(&err, whole)
	var args []any
	for ; from < to && err == nil; from += insertRows {
		rows := min(insertRows, to-from)
		args = args[:0]
		for i := range rows * len(k.columns) {
			args = append(args, k.key(from+i/len(k.columns), i%len(k.columns)))
		}
		if rows == insertRows {
			_, err = whole.Exec(args...)
		} else {
			_, err = tx.Exec(text(rows), args...)
		}
	}
	return err
}

func (k keyed) lookUps() (c class) {
	count := min(lookUps, k.rows)
	for i := range count {
		column := i % len(k.columns)
		c.statements = append(c.statements, answer.Bind("SELECT * FROM t WHERE "+k.columns[column]+" = ?", k.key(i*(k.rows/count), column)))
	}
	return c
}

// indexSize drops the b-trees, to see what they took.
func (k keyed) indexSize(db *sql.DB, isOurs bool) (bytes int64, err error) {
	if isOurs {
		return ourMemory(db)
	}
	for _, column := range k.columns {
		added, err := growthBy(db, "DROP INDEX by_"+column)
		if err != nil {
			return 0, err
		}
		bytes -= added
	}
	return bytes, nil
}
