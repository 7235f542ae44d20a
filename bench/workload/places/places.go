// Package places searches cities by box and by distance, beside SQLite's R*Tree.
package places

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/race"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	scanName  = "scan"
	rtreeName = "R*Tree"

	inBox   = " WHERE lat BETWEEN ?1 AND ?2 AND lon BETWEEN ?3 AND ?4"
	inRtree = " WHERE north >= ?1 AND south <= ?2 AND east >= ?3 AND west <= ?4"
	// runsPerPattern scales the flag -patterns.
	runsPerPattern = 4
)

// A search has its statement for our index, for a scan, and for R*Tree if that can do it.
type search struct {
	*race.Heat
	ours, scan, rtree string
}

// Run times each search.
func Run(w *harness.Bench, r *report.Report) (err error) {
	all, err := corpus.Cities()
	if err != nil {
		return err
	}
	cities := corpus.Thin(all, w.Rows)
	table := engine.Filling{
		Create: "CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, lat REAL, lon REAL)", Insert: "INSERT INTO t VALUES (NULL, ?, ?, ?)",
		Rows: len(cities), Row: func(i int) []any { return []any{cities[i].Name, cities[i].Lat, cities[i].Lon} },
	}
	plain, err := w.Filled(engine.BaselineDriver, table)
	if err != nil {
		return err
	}
	defer closing.Into(&err, plain)
	ours, err := w.Filled(engine.OursDriver, table)
	if err != nil {
		return err
	}
	defer closing.Into(&err, ours)
	r.Printf("%s cities. The scan is go-sqlite3's for a box, and the driver's own with `NOT INDEXED` for a distance.", report.Count(len(cities)))
	if err := build(r, plain, ours); err != nil {
		return err
	}
	d := drawer{corpus.Seeded("places"), cities, runsPerPattern * w.Patterns}
	boxes, distances := d.boxes(), d.distances()
	if err := cmp.Or(timeAll(boxes, plain, ours), timeAll(distances, ours, ours)); err != nil {
		return err
	}
	judge(r, heats(boxes), heats(distances))
	return nil
}

func build(r *report.Report, plain, ours *engine.Engine) error {
	before, beforeErr := engine.BytesInUse(plain.DB)
	theirBuild, theirErr := clock.Work(func() error {
		return engine.ExecAll(plain.DB, "CREATE VIRTUAL TABLE r USING rtree (id, south, north, west, east)", "INSERT INTO r SELECT id, lat, lat, lon, lon FROM t")
	})
	after, afterErr := engine.BytesInUse(plain.DB)
	ourBuild, ourErr := engine.BuildOurs(ours.DB, "CREATE INDEX i ON t USING rtree (lat, lon)")
	size, sizeErr := engine.ReportedMemory(ours.DB)
	// These bring every page in, so that no timed search waits for one.
	warmErr := cmp.Or(engine.ExecAll(plain.DB, "PRAGMA wal_checkpoint(TRUNCATE)", "SELECT max(south) FROM r", "SELECT max(name) FROM t"),
		engine.ExecAll(ours.DB, "PRAGMA wal_checkpoint(TRUNCATE)", "SELECT max(name) FROM t"))
	if err := cmp.Or(beforeErr, theirErr, afterErr, ourErr, sizeErr, warmErr); err != nil {
		return err
	}
	r.Table([]string{"", "size", "build"}, [][]string{
		append([]string{engine.OursName}, report.Cost(size, ourBuild)...),
		append([]string{rtreeName}, report.Cost(after-before, theirBuild)...),
	})
	return nil
}

func timeAll(searches []search, plain, ours *engine.Engine) error {
	for _, s := range searches {
		err := cmp.Or(s.Run(scanName, plain.DB, s.scan), s.Run(engine.OursName, ours.DB, s.ours))
		if err == nil && s.rtree != "" {
			err = s.Run(rtreeName, plain.DB, s.rtree)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func heats(searches []search) (all []*race.Heat) {
	for _, s := range searches {
		all = append(all, s.Heat)
	}
	return all
}

func judge(r *report.Report, boxes, distances []*race.Heat) {
	race.Print(r, slices.Concat(boxes, distances), []string{scanName, engine.OursName, rtreeName})
	ours, theirs := race.Mean(boxes, engine.OursName), race.Mean(boxes, rtreeName)
	race.JudgeAhead(r, "places, ahead of R*Tree on each box", boxes, engine.OursName, rtreeName)
	r.AtLeast("places (a goal), mean speed-up over R*Tree", clock.Ratio(theirs, ours), 3)
	r.AtLeast("places, the nearest ten over the scan", distances[0].Lead(engine.OursName, scanName), 100)
	r.Headline("places in a box", ours, map[string]time.Duration{rtreeName: theirs})
}

type drawer struct {
	*rand.Rand
	cities []corpus.City
	runs   int
}

func (d drawer) boxes() (all []search) {
	for _, rows := range []int{11, 457, 6236} {
		draw := func() []any { return d.box(min(rows, len(d.cities)/2)) }
		count, names := "SELECT count(*) FROM t"+inBox, "SELECT id, name FROM t"+inBox
		all = append(all,
			search{race.NewHeat(fmt.Sprintf("count a box of %d", rows), d.runs, draw), count, count, "SELECT count(*) FROM r" + inRtree},
			search{race.NewHeat(fmt.Sprintf("list a box of %d", rows), d.runs, draw), names, names, "SELECT id, name FROM r JOIN t USING (id)" + inRtree})
	}
	return all
}

// box returns a square around a city, with about so many. Its edge is clear of every city,
// so that R*Tree's rounding changes no answer and it needs no recheck.
func (d drawer) box(rows int) []any {
	const clearance = 1e-4 // degrees
	centre, reaches := corpus.Choose(d.Rand, d.cities), make([]float64, len(d.cities))
	for i, c := range d.cities {
		reaches[i] = max(math.Abs(c.Lat-centre.Lat), math.Abs(c.Lon-centre.Lon))
	}
	slices.Sort(reaches)
	for rows+1 < len(reaches) && reaches[rows]-reaches[rows-1] < 2*clearance {
		rows++
	}
	reach := reaches[rows-1] + clearance
	return []any{centre.Lat - reach, centre.Lat + reach, centre.Lon - reach, centre.Lon + reach}
}

func (d drawer) distances() []search {
	near := func() []any {
		c := corpus.Choose(d.Rand, d.cities)
		return []any{c.Lat + d.Float64()/10, c.Lon + d.Float64()/10}
	}
	of := func(name, rest string) search {
		return search{Heat: race.NewHeat(name, d.runs, near), ours: "SELECT id, name FROM t " + rest, scan: "SELECT id, name FROM t NOT INDEXED " + rest}
	}
	return []search{
		of("the nearest ten", "ORDER BY geo_distance(lat, lon, ?, ?), id LIMIT 10"),
		of("within 25 km", "WHERE geo_distance(lat, lon, ?, ?) < 25000"),
	}
}
