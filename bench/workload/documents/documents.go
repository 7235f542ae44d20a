// Package documents times LIKE on long values, beside FTS5's trigram index.
package documents

import (
	"errors"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

var (
	classes = append([]corpus.Class{corpus.WholeWord, corpus.Phrase}, corpus.Classes...)
	forms   = []engine.Form{engine.Count, engine.First20}
)

// A cell is the searches of one class and form on one engine.
type cell struct {
	engine string
	class  string
	form   engine.Form
}

// A collectionRun is the workload on one collection.
type collectionRun struct {
	table     engine.Table
	textBytes int64
	queries   []engine.ClassedQuery
	key       answer.Key[engine.Query]
	times     map[cell][]time.Duration
	sizes     map[string]int64 // of each engine's index
	builds    map[string]time.Duration
}

// Run counts the matching documents, and lists the titles of the first 20.
func Run(w *harness.Bench, r *report.Report) error {
	peers := append([]engine.Peer{engine.Baseline, engine.Ours}, w.Chosen(engine.FTS5)...)
	for _, c := range corpus.Collections {
		r.Printf("### %s", c.Name)
		run, err := newRun(w, c)
		if errors.Is(err, corpus.ErrMissing) {
			r.Unjudged("documents of "+c.Name, err.Error())
			continue
		}
		if err != nil {
			return err
		}
		skipped := engine.Skips{}
		if err := w.WithEngines(peers, run.table, skipped, run.measure); err != nil {
			return err
		}
		run.report(r, skipped.Ran(peers, r))
	}
	return nil
}

// Prepare caches the tables and FTS5's indexes.
func Prepare(w *harness.Bench) error {
	for _, c := range corpus.Collections {
		run, err := newRun(w, c)
		if err != nil {
			return err
		}
		if err := w.Prepare(run.table, w.Chosen(engine.FTS5)...); err != nil {
			return err
		}
	}
	return nil
}

func newRun(w *harness.Bench, c corpus.Collection) (*collectionRun, error) {
	documents, err := c.Read()
	if err != nil {
		return nil, err
	}
	documents = corpus.Thin(documents, w.Share(len(documents)))
	run := &collectionRun{
		table:  documentTable(c.Name, documents),
		key:    answer.Key[engine.Query]{},
		times:  map[cell][]time.Duration{},
		sizes:  map[string]int64{},
		builds: map[string]time.Duration{},
	}
	var texts []string
	for _, d := range documents {
		texts = append(texts, d.Text)
		run.textBytes += int64(len(d.Text))
	}
	run.queries, err = engine.DrawQueriesOf(texts, engine.Like, w.Patterns, classes, forms)
	for i := range run.queries {
		run.queries[i].Columns = "t.id, t.title"
	}
	return run, err
}

// documentTable has the title before the text, so that listing titles reads no
// overflow page.
func documentTable(label string, documents []corpus.Document) engine.Table {
	return engine.Table{
		Label:   label,
		Columns: []engine.Column{engine.TextColumn("title"), engine.PatternColumn("s")},
		Rows:    len(documents),
		Row:     func(i int) []any { return []any{int64(i + 1), documents[i].Title, documents[i].Text} },
	}
}

func (run *collectionRun) measure(e *engine.Engine) (err error) {
	if err := engine.Warm(e.DB, run.table); err != nil {
		return err
	}
	times := clock.FirstRuns{}
	for _, q := range run.queries {
		took, err := times.Time(e.DB, e.Search(q.Query), func(got answer.Answer) error { return run.key.Check(q.Query, got) })
		if err != nil {
			return err
		}
		for _, class := range []string{q.Class, allClasses} {
			c := cell{e.Name, class, q.Form}
			run.times[c] = append(run.times[c], took)
		}
	}
	if e.Size != nil {
		run.builds[e.Name] = e.Build
		run.sizes[e.Name], err = e.Size()
	}
	return err
}
