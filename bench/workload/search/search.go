// Package search times LIKE, ILIKE and GLOB on the five corpora, beside every peer.
package search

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

// Run times every class of pattern, in every form, on every corpus.
func Run(w *harness.Bench, r *report.Report) error {
	all := &results{}
	skipped := engine.Skips{}
	for _, c := range w.Corpora {
		run, err := newCorpusRun(w, c, all)
		if err != nil {
			return err
		}
		if err := w.WithEngines(w.Contenders(), run.table, skipped, run.measure); err != nil {
			return err
		}
		printer{Report: r, results: all}.printCorpus(c.Name)
	}
	engines := skipped.Ran(w.Contenders(), r)
	printer{r, all, engines, harness.Names(w.Corpora)}.print()
	for _, f := range engine.Forms {
		r.HeadlineOf("patterns, "+f.String(), engine.OursName, engines, func(name string) time.Duration {
			return all.mean(cell{engine: name, operator: engine.Like, form: f})
		})
	}
	return nil
}

// Prepare caches the tables, the peers' indexes and the answers to ILIKE.
func Prepare(w *harness.Bench) error {
	for _, c := range w.Corpora {
		run, err := newCorpusRun(w, c, nil)
		if err != nil {
			return err
		}
		if err := w.Prepare(run.table, w.Peers...); err != nil {
			return err
		}
	}
	return nil
}

// A corpusRun is the search workload on one corpus.
type corpusRun struct {
	w       *harness.Bench
	table   engine.Table
	queries []engine.ClassedQuery
	key     answer.Key[engine.Query]
	results *results
}

func newCorpusRun(w *harness.Bench, c corpus.Corpus, results *results) (*corpusRun, error) {
	table, values, err := w.SearchTable(c, w.Rows)
	if err != nil {
		return nil, err
	}
	run := &corpusRun{w: w, table: table, key: answer.Key[engine.Query]{}, results: results}
	for _, op := range engine.Operators {
		if op != engine.Like && !slices.Contains(w.Operators, op) {
			continue
		}
		n := w.Patterns
		if op == engine.Glob {
			n = w.FewPatterns()
		}
		queries, err := engine.DrawQueries(values, op, n)
		if err != nil {
			return nil, err
		}
		run.queries = append(run.queries, queries...)
		if op == engine.ILike {
			run.key, err = answerILike(w, table, values, queries)
			if err != nil {
				return nil, err
			}
		}
	}
	return run, nil
}

func (run *corpusRun) measure(e *engine.Engine) error {
	if err := engine.Warm(e.DB, run.table); err != nil {
		return err
	}
	if err := run.timeQueries(e); err != nil {
		return err
	}
	if err := run.recordIndex(e); err != nil {
		return err
	}
	if e.Name != engine.OursName {
		return nil
	}
	e.Keep()
	if run.w.ProfileDir != "" {
		return run.profile(e)
	}
	return nil
}

// timeQueries times a pattern once however often it was drawn (every prefix of
// "ids" is Name%), but counts it each time.
func (run *corpusRun) timeQueries(e *engine.Engine) error {
	times := clock.FirstRuns{}
	for _, q := range run.queries {
		if q.Operator == engine.ILike && e.Name != engine.OursName {
			continue
		}
		took, err := times.Time(e.DB, e.Search(q.Query), func(got answer.Answer) error { return run.key.Check(q.Query, got) })
		if err != nil {
			return err
		}
		if err := run.record(e, q, took); err != nil {
			return err
		}
	}
	return nil
}

func (run *corpusRun) record(e *engine.Engine, q engine.ClassedQuery, took time.Duration) (err error) {
	t := timing{cell: cell{e.Name, run.table.Label, q.Class, q.Operator, q.Form}, took: took}
	if e.Name == engine.OursName {
		t.indexed, err = engine.UsesIndex(e.DB, e.Search(q.Query))
	}
	run.results.timings = append(run.results.timings, t)
	return err
}

// recordIndex runs after the searches, so that whatever an index builds on
// first use is in its size.
func (run *corpusRun) recordIndex(e *engine.Engine) error {
	if e.Size == nil {
		return nil
	}
	size, err := e.Size()
	run.results.indexes = append(run.results.indexes, indexCost{e.Name, run.table.Label, size, e.Build})
	return err
}
