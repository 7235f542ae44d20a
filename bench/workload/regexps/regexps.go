// Package regexps counts the rows that match a regular expression, beside
// go-sqlite3 with Go's regexp, PostgreSQL's pg_trgm, DuckDB and Hyperscan.
package regexps

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/hyperscan"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

const (
	// The five corpora have this part of the rows, since go-sqlite3's scans and
	// PostgreSQL's builds would take minutes on all.
	corpusDivisor = 4
	// warmUp runs before the clock starts, so that no engine is timed on preparing
	// its first statement.
	warmUp = `warm(ing|ed) up`

	hyperscanName = "hyperscan"
	kernelDocs    = "linux-doc"
)

// baseline has regexp() as careful applications write it: it compiles once.
var baseline = engine.BaselineWith(map[string]any{"regexp": newMatcher()})

func newMatcher() func(source, text string) (bool, error) {
	var last *regexp.Regexp // The benchmark has one connection at a time.
	return func(source, text string) (bool, error) {
		if last == nil || last.String() != source {
			compiled, err := regexp.Compile(source)
			if err != nil {
				return false, err
			}
			last = compiled
		}
		return last.MatchString(text), nil
	}
}

// search is one expression on one corpus.
type search struct {
	corpus, source string
	matches        int64
	took           map[string]time.Duration // by engine
}

// Run times every expression on every engine.
func Run(w *harness.Bench, r *report.Report) error {
	peers := append([]engine.Peer{baseline, engine.Ours}, w.Chosen(engine.Postgres, engine.DuckDB)...)
	skipped := engine.Skips{}
	var all []*search
	var sizes []string
	err := eachTable(w, func(t engine.Table, values []string) error {
		searches := searchesOf(t.Label)
		all, sizes = append(all, searches...), append(sizes, t.Label+" "+report.Count(t.Rows))
		err := w.WithEngines(peers, t, skipped, func(e *engine.Engine) error { return timeEngine(e, t, searches) })
		if err != nil {
			return err
		}
		err = timeHyperscan(values, searches)
		if errors.Is(err, engine.ErrUnavailable) {
			skipped[hyperscanName], err = err, nil
		}
		return err
	})
	if err != nil {
		return err
	}
	r.Printf("`count(*)` of the rows that match, on its first run. Rows: %s. Hyperscan scans one block of lines "+
		"with no SQL, and its time leaves out compiling, which every other engine's includes.", strings.Join(sizes, ", "))
	engines := skipped.Ran(append(peers, engine.Peer{Name: hyperscanName}), r)
	printTimes(r, all, engines)
	judge(r, all, engines)
	return nil
}

// Prepare caches the tables and PostgreSQL's indexes.
func Prepare(w *harness.Bench) error {
	return eachTable(w, func(t engine.Table, _ []string) error { return w.Prepare(t, w.Chosen(engine.Postgres)...) })
}

func eachTable(w *harness.Bench, visit func(engine.Table, []string) error) error {
	lines, err := corpus.KernelDocLines()
	if err != nil {
		return err
	}
	lines = corpus.Thin(lines, w.Rows)
	if err := visit(engine.SearchTable(kernelDocs, lines), lines); err != nil {
		return err
	}
	for _, c := range w.Corpora {
		t, values, err := w.SearchTable(c, w.Rows/corpusDivisor)
		if err != nil {
			return err
		}
		if err := visit(t, values); err != nil {
			return err
		}
	}
	return nil
}

func searchesOf(corpus string) (searches []*search) {
	for _, source := range expressions[corpus] {
		searches = append(searches, &search{corpus: corpus, source: source, took: map[string]time.Duration{}})
	}
	return searches
}

func statement(engineName, source string) answer.Statement {
	const count = "SELECT count(*) FROM t WHERE "
	switch engineName {
	case engine.Postgres.Name:
		return answer.Bind(count+"s ~ $1", strings.ReplaceAll(source, `\b`, `\y`))
	case engine.DuckDB.Name:
		return answer.Bind(count+"regexp_matches(s, ?)", source)
	}
	return answer.Bind(count+"s REGEXP ?", source)
}

// timeEngine takes the right answers from the baseline, which comes first.
func timeEngine(e *engine.Engine, t engine.Table, searches []*search) error {
	if err := engine.Warm(e.DB, t); err != nil {
		return err
	}
	if _, err := answer.Ask(e.DB, statement(e.Name, warmUp)); err != nil {
		return err
	}
	for _, s := range searches {
		var count int64
		took, err := clock.Work(func() error {
			q := statement(e.Name, s.source)
			return e.DB.QueryRow(q.Text, q.Args...).Scan(&count)
		})
		if err == nil {
			err = s.record(e.Name, count, took)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", s.source, err)
		}
	}
	return nil
}

func (s *search) record(engineName string, count int64, took time.Duration) error {
	if engineName == engine.BaselineName {
		s.matches = count
	}
	if count != s.matches {
		return fmt.Errorf("%w: %d rows, want %d", answer.ErrWrong, count, s.matches)
	}
	s.took[engineName] = took
	return nil
}

func timeHyperscan(values []string, searches []*search) error {
	lines, err := hyperscan.Join(values)
	if err != nil {
		return err
	}
	for _, s := range searches {
		re, err := lines.Compile(s.source)
		if err != nil {
			return err
		}
		began := time.Now()
		count, err := lines.Count(re)
		took := time.Since(began)
		re.Free()
		if err == nil {
			err = s.record(hyperscanName, count, took)
		}
		if err != nil {
			return fmt.Errorf("hyperscan on %s: %s: %w", s.corpus, s.source, err)
		}
	}
	return nil
}
