package main

import (
	"fmt"
	"slices"
	"time"
)

// searchSuite times every class of pattern, in every form, on every corpus.
func searchSuite(w *workspace, r *report) error {
	results := &searchResults{}
	skipped := skips{}
	for _, c := range w.corpora {
		run, err := newCorpusRun(w, c, results)
		if err != nil {
			return err
		}
		if err := w.withEngines(w.contenders(), run.table, skipped, run.measure); err != nil {
			return err
		}
	}
	engines := skipped.ran(w.contenders(), r)
	searchReport{r, results, engines, names(w.corpora)}.print()
	if w.chart == "" {
		return nil
	}
	return writeChart(w.chart, results, engines, w.rows)
}

// A corpusRun is the search workload on one corpus.
type corpusRun struct {
	w       *workspace
	values  []string
	table   table
	queries []classedQuery
	key     answerKey[query]
	results *searchResults
}

type classedQuery struct {
	query
	class string
}

func newCorpusRun(w *workspace, c corpus, results *searchResults) (*corpusRun, error) {
	values, err := w.values(c, w.rows)
	if err != nil {
		return nil, err
	}
	run := &corpusRun{w: w, values: values, table: searchTable(c.name, values), key: answerKey[query]{}, results: results}
	for _, op := range operators {
		if op != likeOperator && !slices.Contains(w.operators, op) {
			continue
		}
		n := w.patterns
		if op == globOperator {
			n = w.fewPatterns()
		}
		queries, err := drawQueries(values, op, n)
		if err != nil {
			return nil, err
		}
		run.queries = append(run.queries, queries...)
	}
	return run, nil
}

// drawQueries returns n patterns of each class, in each form. A whole form comes
// before the next, so that no pattern finds the caches warmed by its other forms.
func drawQueries(values []string, op operator, n int) ([]classedQuery, error) {
	var queries []classedQuery
	for _, f := range forms {
		for _, c := range classes {
			patterns, err := c.draw(values, n)
			if err != nil {
				return nil, err
			}
			for _, pattern := range patterns {
				queries = append(queries, classedQuery{query{op, f, pattern}, c.name})
			}
		}
	}
	return queries, nil
}

func (run *corpusRun) measure(e *engine) error {
	if e.name == baselineName {
		if err := run.answerILike(e); err != nil {
			return err
		}
	}
	// An untimed scan brings the table into memory.
	if _, err := ask(e.db, bind("SELECT min(s), min(note) FROM t")); err != nil {
		return err
	}
	if err := run.timeQueries(e); err != nil {
		return err
	}
	if err := run.recordIndex(e); err != nil {
		return err
	}
	if e.name == oursName && run.w.profileDir != "" {
		return run.profile(e)
	}
	return nil
}

// timeQueries times a pattern once however often it was drawn (every prefix of
// "ids" is Name%), but counts it each time.
func (run *corpusRun) timeQueries(e *engine) error {
	times := firstRuns{}
	for _, q := range run.queries {
		if q.operator == ilikeOperator && e.name != oursName {
			continue
		}
		took, err := times.time(e.db, e.search(q.query), func(got answer) error { return run.key.check(q.query, got) })
		if err != nil {
			return err
		}
		if err := run.record(e, q, took); err != nil {
			return err
		}
	}
	return nil
}

func (run *corpusRun) record(e *engine, q classedQuery, took time.Duration) (err error) {
	t := timing{cell: cell{e.name, run.table.label, q.class, q.operator, q.form}, took: took}
	if e.name == oursName {
		t.indexed, err = planHas(e.db, e.search(q.query), usesPatternIndex)
	}
	run.results.timings = append(run.results.timings, t)
	return err
}

// recordIndex runs after the searches, so that whatever an index builds on
// first use is in its size.
func (run *corpusRun) recordIndex(e *engine) error {
	if e.size == nil {
		return nil
	}
	size, err := e.size()
	run.results.indexes = append(run.results.indexes, indexCost{e.name, run.table.label, size, e.build})
	return err
}

// answerILike fills the key for ILIKE: the oracle picks the rows, and the
// baseline fetches them.
func (run *corpusRun) answerILike(baseline *engine) error {
	if !slices.Contains(run.w.operators, ilikeOperator) {
		return nil
	}
	oracle := newILikeOracle(run.values)
	for _, q := range run.queries {
		if _, done := run.key[q.query]; done || q.operator != ilikeOperator {
			continue
		}
		ids, err := oracle.matchingIDs(q.pattern)
		if err != nil {
			return err
		}
		for _, f := range forms {
			s := bind(f.sql("*", "t", "id IN (SELECT value FROM json_each(?))", "id"), ids)
			if run.key[query{ilikeOperator, f, q.pattern}], err = ask(baseline.db, s); err != nil {
				return fmt.Errorf("fetching the rows of ILIKE %q: %w", q.pattern, err)
			}
		}
	}
	return nil
}
