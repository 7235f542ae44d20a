package exec

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/inspect"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// scoring is one of a plan's Scorers in the snapshot.
type scoring struct {
	method.Scoring
	version *visibility.Version
}

// Scoring implements plan.ScoreBinder.
func (b *binder) Scoring(scorer int) method.Scoring { return b.scorings[scorer].Scoring }

// Shared serves method.Shared.
func (b *binder) Shared() map[any]any {
	if b.shared == nil {
		b.shared = map[any]any{}
	}
	return b.shared
}

// bindScorers waits for their indexes, as a hint does.
func (e *execution) bindScorers() error {
	e.binder.scorings = make([]scoring, len(e.plan.Scorers))
	for i, scorer := range e.plan.Scorers {
		v, err := e.await(scorer)
		if err != nil {
			return inspect.NotLoaded(scorer.Column.Index.Name, err)
		}
		if err := e.bindScorer(i, v); err != nil {
			return err
		}
		e.ready = true
	}
	return nil
}

func (e *execution) await(scorer *plan.Scorer) (*visibility.Version, error) {
	indexes := []*catalog.Index{scorer.Column.Index}
	if v := e.scoredVersion(indexes); v != nil {
		return v, nil
	}
	reader := e.session.schemas.Reader(scorer.Table.Heap.Schema, scorer.Table)
	if v, _ := reader.Current(e.ctx, indexes); v != nil { // Await meets any error again.
		return v, nil
	}
	return reader.Await(e.ctx, indexes)
}

// scoredVersion returns the version that a scorer has, if that is of just these indexes.
func (e *execution) scoredVersion(indexes []*catalog.Index) *visibility.Version {
	for i, scorer := range e.plan.Scorers {
		if len(indexes) == 1 && indexes[0] == scorer.Column.Index {
			return e.binder.scorings[i].version
		}
	}
	return nil
}

func (e *execution) bindScorer(number int, v *visibility.Version) error {
	scorer := e.plan.Scorers[number]
	corpus := method.Corpus{Rows: v.Rows()}
	for _, part := range v.Parts {
		corpus.Columns, corpus.Dead = append(corpus.Columns, part.Column(scorer.Column)), append(corpus.Dead, part.Dead)
	}
	if scorer.Members != nil {
		members, err := e.binder.bind(scorer.Members)
		if err == nil {
			corpus.Rows, err = rowset.New(v, members).Count(e.ctx)
		}
		if err != nil {
			return err
		}
	}
	indexer, _ := scorer.Column.Indexer.(method.Scorer)
	e.binder.scorings[number] = scoring{indexer.Scoring(e.ctx, corpus, &e.binder), v}
	return nil
}

// alignScorers moves those that a path may rank by to the path's version. Two versions of
// one snapshot give the same scores, but a merge between them renumbers the rows.
func (e *execution) alignScorers(path *plan.Path, v *visibility.Version) error {
	for i, scorer := range e.plan.Scorers {
		if path.Ranking == nil || e.binder.scorings[i].version == v || !slices.Contains(path.Indexes, scorer.Column.Index) {
			continue
		}
		if err := e.bindScorer(i, v); err != nil {
			return err
		}
	}
	return nil
}

// Score implements heap.Scorers.
func (e *execution) Score(scorer int, rowid value.Value, args []value.Value) (value.Value, error) {
	if scorer < 0 || scorer >= len(e.binder.scorings) {
		return value.Value{}, heap.NewError("%s is for the driver's own use", heap.ScoreFunction)
	}
	s := e.binder.scorings[scorer]
	score, err := s.Scoring(args[1:])
	switch {
	case score == nil || err != nil:
		return value.Value{}, err
	case rowid.Type == value.Null:
		return value.Float(score.OfValue(args[0])), nil
	}
	part, slot := s.version.Locate(heap.Key{Rowid: rowid.Int})
	if part < 0 {
		return value.Value{}, heap.NewError("index %s lacks row %d", e.plan.Scorers[scorer].Column.Index.Name, rowid.Int)
	}
	return value.Float(score.OfRow(part, slot)), nil
}
