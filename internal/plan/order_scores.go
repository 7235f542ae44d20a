package plan

import (
	"errors"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// ScoreBinder is a method.Binder that has the Scoring of each of the plan's Scorers.
type ScoreBinder interface {
	Scoring(scorer int) method.Scoring
}

// addend is a call that a Scorer answers, times a constant.
type addend struct {
	scorer       int
	weight, args method.Constants
}

// offerScores ranks by a weighted sum of scores, the highest first. It takes only what a
// method can compute to the last bit as SQLite will: products, added from the left.
func (p *planner) offerScores(path *Path, in scope, by sql.Ordering) *Ranking {
	if !p.NeedsEngine() || !by.Descending {
		return nil
	}
	sum := p.addendsOf(by.Term, in)
	if sum == nil {
		return nil
	}
	first := p.Scorers[sum[0].scorer].Column
	if slices.ContainsFunc(sum, func(a addend) bool { return p.Scorers[a.scorer].Column.Index.Method != first.Index.Method }) {
		return nil
	}
	for _, a := range sum {
		path.Indexes = appendNew(path.Indexes, p.Scorers[a.scorer].Column.Index)
	}
	order := &method.Order{Measures: true, Bind: func(b method.Binder) (method.Ranker, error) { return bindSum(sum, b) }}
	return &Ranking{Order: order, Column: first, Label: label(first, by.Term.Text())}
}

// addendsOf returns nil for any other expression.
func (p *planner) addendsOf(e sql.Expr, in scope) (sum []addend) {
	if o := sql.ParseOperand(e); o.Is(sql.Binary, "+") {
		sum, e = p.addendsOf(o.Args[0], in), o.Args[1]
		if sum == nil {
			return nil
		}
	}
	weight := sql.ParseExpr("1")
	switch o := sql.ParseOperand(e); {
	case o.Is(sql.Binary, "*") && p.isConstant(o.Args[0]):
		weight, e = o.Args[0], o.Args[1]
	case o.Is(sql.Binary, "*") && p.isConstant(o.Args[1]):
		weight, e = o.Args[1], o.Args[0]
	}
	e, in = in.computedOrSame(e)
	function, args, _ := e.Call()
	if len(args) == 0 || !p.allConstant(args[1:]) {
		return nil
	}
	scorer, ok := p.offerCall(function, args, in)
	if !ok {
		return nil
	}
	return append(sum, addend{scorer, p.constants(method.Unconverted, weight), p.constants(method.AsText, args[1:]...)})
}

func (in scope) computedOrSame(e sql.Expr) (sql.Expr, scope) {
	if computed, inner, ok := in.computed(e); ok {
		return computed, inner
	}
	return e, in
}

func bindSum(sum []addend, b method.Binder) (method.Ranker, error) {
	bound := make([]method.Addend, len(sum))
	for i, a := range sum {
		weight, err := a.bindWeight(b)
		if err != nil {
			return nil, err
		}
		score, err := a.bindScore(b)
		if err != nil {
			return nil, err
		}
		bound[i] = method.Addend{Weight: weight, Score: score}
	}
	return bound[0].Score.Highest(bound), nil
}

func (a addend) bindWeight(b method.Binder) (float64, error) {
	values, err := a.weight(b)
	switch {
	case err != nil:
		return 0, err
	case values[0].Type == value.Integer && values[0].Int >= 0:
		return float64(values[0].Int), nil
	case values[0].Type == value.Real && values[0].Float() >= 0 && !math.IsInf(values[0].Float(), 0):
		return values[0].Float(), nil
	}
	return 0, errors.New("a weight is not a finite number from zero up")
}

func (a addend) bindScore(b method.Binder) (method.Score, error) {
	args, err := a.args(b)
	if err != nil {
		return nil, err
	}
	scorings, _ := b.(ScoreBinder)
	score, err := scorings.Scoring(a.scorer)(args)
	if score == nil && err == nil {
		return nil, errors.New("the score is NULL, so all rows tie")
	}
	return score, err
}
