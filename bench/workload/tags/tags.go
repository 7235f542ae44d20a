// Package tags filters Debian's packages by their tags and dependencies, beside
// PostgreSQL's GIN, and holds @> against PostgreSQL's.
package tags

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/race"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A search has the same statement for go-sqlite3 and for us.
type search struct {
	*race.Heat
	sqlite, postgres string
}

const (
	hasTag     = "EXISTS (SELECT 1 FROM json_each(tags) WHERE value = ?)"
	countWhere = "SELECT count(*) FROM t WHERE "
	// counts is how many of the searches, from the first, are counts.
	counts = 4
)

// drawSearches takes values from random packages, so each is asked for as often as it occurs.
func drawSearches(packages []corpus.Package, runs int) []search {
	rng, asked := corpus.Seeded("tags"), map[string]bool{}
	of := func(name string, n int, list func(corpus.Package) []string) *race.Heat {
		return race.NewHeat(name, runs, func() (args []any) {
			for try := 0; args == nil; try++ {
				values := list(corpus.Choose(rng, packages))
				if len(values) < n {
					continue
				}
				// A value that was asked for before would be found in the processor's caches.
				if values = values[rng.IntN(len(values)-n+1):][:n]; !asked[values[0]] || try > 100 {
					asked[values[0]] = true
					for _, v := range values {
						args = append(args, v)
					}
				}
			}
			return args
		})
	}
	tags, depends := func(p corpus.Package) []string { return p.Tags }, func(p corpus.Package) []string { return p.Depends }
	return []search{
		{of("count a tag", 1, tags), countWhere + hasTag, countWhere + "tags ? $1"},
		{of("count all of two", 2, tags), countWhere + hasTag + " AND " + hasTag, countWhere + "tags ?& ARRAY[$1, $2]"},
		{of("count any of three", 3, tags), countWhere + "EXISTS (SELECT 1 FROM json_each(tags) WHERE value IN (?, ?, ?))", countWhere + "tags ?| ARRAY[$1, $2, $3]"},
		{of("count a dependency", 1, depends), countWhere + "? IN (SELECT value FROM json_each(depends))", countWhere + "depends ? $1"},
		{of("first 20 with a tag", 1, tags), "SELECT id, name FROM t WHERE " + hasTag + " ORDER BY id LIMIT 20", "SELECT id, name FROM t WHERE tags ? $1 ORDER BY id LIMIT 20"},
		{of("tags among a dependency's users", 1, depends),
			"SELECT value, count(*) FROM t, json_each(tags) WHERE ? IN (SELECT value FROM json_each(depends)) GROUP BY value",
			"SELECT value, count(*) FROM t, jsonb_array_elements_text(tags) WHERE depends ? $1 GROUP BY value"},
	}
}

// workload is the table, and what is asked of it.
type workload struct {
	*harness.Bench
	packages [][3]string // each one's name, tags and dependencies
	searches []search
	costs    [][]string
}

// Run times each search, and then compares @>.
func Run(w *harness.Bench, r *report.Report) error {
	packages, err := corpus.TaggedPackages()
	if err != nil {
		return err
	}
	packages = corpus.Thin(packages, w.Rows)
	l := &workload{Bench: w, searches: drawSearches(packages, w.Patterns)}
	for _, p := range packages {
		tags, _ := json.Marshal(p.Tags) // Strings cannot fail.
		depends, _ := json.Marshal(p.Depends)
		l.packages = append(l.packages, [3]string{p.Name, string(tags), string(depends)})
	}
	r.Printf("%s packages, repeated to %s rows. PostgreSQL has them as jsonb, with GIN indexes.", report.Count(len(packages)), report.Count(w.Rows))
	if err := cmp.Or(l.runSQLite(engine.BaselineName, engine.BaselineDriver), l.runSQLite(engine.OursName, engine.OursDriver)); err != nil {
		return err
	}
	err = engine.ErrUnavailable
	if len(w.Chosen(engine.Postgres)) > 0 {
		err = l.runPostgres(r)
	}
	if errors.Is(err, engine.ErrUnavailable) {
		r.Unjudged(agreementGoal, "PostgreSQL did not run")
	} else if err != nil {
		return err
	}
	l.report(r)
	return nil
}

func (l *workload) runSQLite(name, driver string) (err error) {
	l.Logf("tags: %s", name)
	e, err := l.Filled(driver, engine.Filling{
		Create: "CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, tags TEXT, depends TEXT)", Insert: "INSERT INTO t VALUES (?, ?, ?, ?)",
		Rows: l.Rows, Row: func(i int) []any {
			p := l.packages[i%len(l.packages)]
			return []any{i, p[0], p[1], p[2]}
		},
	})
	if err != nil {
		return err
	}
	defer closing.Into(&err, e)
	if name == engine.OursName {
		build, buildErr := engine.BuildOurs(e.DB, "CREATE INDEX i ON t USING gin (tags, depends)")
		size, sizeErr := engine.ReportedMemory(e.DB)
		l.costs, err = append(l.costs, append([]string{name}, report.Cost(size, build)...)), cmp.Or(buildErr, sizeErr)
	}
	err = cmp.Or(err, engine.ExecAll(e.DB, "SELECT max(depends) FROM t")) // It brings every page in.
	for i := 0; err == nil && i < len(l.searches); i++ {
		err = l.searches[i].Run(name, e.DB, l.searches[i].sqlite)
	}
	return err
}

func (l *workload) runPostgres(r *report.Report) (err error) {
	l.Logf("tags: %s", engine.Postgres)
	db, err := l.OpenPostgres()
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	db.SetMaxOpenConns(1) // It keeps the search path.
	err = l.loadPostgres(db)
	for i := 0; err == nil && i < len(l.searches); i++ {
		err = l.searches[i].Run(engine.Postgres.Name, db, l.searches[i].postgres)
	}
	return cmp.Or(err, engine.ExecAll(db, "DROP SCHEMA tags CASCADE"), reportAgreement(l.Bench, r, db))
}

func (l *workload) loadPostgres(db *sql.DB) error {
	err := engine.ExecAll(db, "DROP SCHEMA IF EXISTS tags CASCADE", "CREATE SCHEMA tags", "SET search_path = tags, public",
		"CREATE TABLE t (id bigint PRIMARY KEY, name text, tags jsonb, depends jsonb)")
	if err != nil {
		return err
	}
	list, _ := json.Marshal(l.packages) // Strings cannot fail.
	_, err = db.Exec(`INSERT INTO t SELECT i, p ->> 0, (p ->> 1)::jsonb, (p ->> 2)::jsonb FROM generate_series(0, $2::int - 1) AS i
		JOIN jsonb_array_elements($1::text::jsonb) WITH ORDINALITY AS e (p, n) ON n - 1 = i % $3::int ORDER BY i`, string(list), l.Rows, len(l.packages))
	if err != nil {
		return err
	}
	build, err := clock.Work(func() error { return engine.ExecAll(db, "CREATE INDEX i ON t USING gin (tags, depends)") })
	if err != nil {
		return err
	}
	var size int64
	err = db.QueryRow("SELECT pg_relation_size('i')").Scan(&size)
	l.costs = append(l.costs, append([]string{engine.Postgres.Name}, report.Cost(size, build)...))
	return cmp.Or(err, engine.ExecAll(db, "VACUUM ANALYZE t", "CHECKPOINT", "SELECT pg_prewarm('t'), pg_prewarm('i')"))
}

func (l *workload) report(r *report.Report) {
	var heats []*race.Heat
	for _, s := range l.searches {
		heats = append(heats, s.Heat)
	}
	engines := []string{engine.BaselineName, engine.OursName, engine.Postgres.Name}
	race.Print(r, heats, engines)
	r.Table([]string{"", "size", "build"}, l.costs)
	meanCount := func(name string) time.Duration { return race.Mean(heats[:counts], name) }
	speedUp := clock.Ratio(meanCount(engine.BaselineName), meanCount(engine.OursName))
	r.AtLeast("tags, counts over the scan", speedUp, 200)
	r.AtLeast("tags (a goal), counts over the scan", speedUp, 1000)
	race.JudgeAhead(r, "tags, ahead of PostgreSQL's GIN on each", heats, engine.OursName, engine.Postgres.Name)
	r.HeadlineOf("tags, count", engine.OursName, engines, meanCount)
}
