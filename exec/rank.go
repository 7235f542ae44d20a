package exec

import (
	"errors"
	"math"

	"github.com/biscuitsql/biscuitsql/internal/plan"
	"github.com/biscuitsql/biscuitsql/internal/rowset"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// page is a path's ranking with its arguments.
type page struct {
	order rowset.Order
	// limit is LIMIT's value, and k that with the OFFSET.
	limit, k int
}

// maxPage keeps k, as it grows, within an int.
const maxPage = math.MaxInt32 / 8

var errNoPage = errors.New("LIMIT and OFFSET are not small positive integers")

// bindPage fails if the rows are not to be ranked.
func (e *execution) bindPage(ranking *plan.Ranking) (*page, error) {
	if (ranking.PageCheck != "" || ranking.RunsQuery) && !e.effects().Deterministic {
		return nil, errors.New("the statement cannot be run twice to fill its page")
	}
	numbers, err := ranking.Page(&e.binder)
	if err != nil {
		return nil, err
	}
	p := &page{limit: int(numbers[0].Int)}
	for _, n := range numbers {
		if n.Type != value.Integer || n.Int < 0 || n.Int > maxPage || p.limit == 0 {
			return nil, errNoPage
		}
		p.k += int(n.Int)
	}
	p.order.Rowids = ranking.Rowids
	for _, term := range ranking.Terms() {
		ranker, err := term.Order.Bind(&e.binder)
		if err != nil {
			return nil, err
		}
		p.order.Keys = append(p.order.Keys, rowset.SortKey{Column: term.Column, Ranker: ranker})
	}
	return p, nil
}

// rank narrows each set that has a page to its first rows.
func (e *execution) rank() error {
	for i, path := range e.plan.Paths {
		u := &e.uses[i]
		if !e.active.Has(path) || u.page == nil {
			continue
		}
		err := e.fillPage(path, u)
		if e.ctx.Err() != nil {
			return e.ctx.Err()
		}
		if err == nil {
			continue
		}
		// The filter alone may still pay. SQLite raises the error, if it is one.
		u.page, u.unranked = nil, err.Error()
		if path.Cover != nil {
			return err // It has no statement that could sort in its place.
		}
		u.setFilter(path, u.unrankedFilter)
		e.weigh(path, u)
		if u.passedOver != "" {
			e.active &^= path.Bit()
		}
	}
	return nil
}

var errTooManyRanked = errors.New("too many rows come before the page is full")

// fillPage takes ever more of the first rows, until enough of them are in the result.
func (e *execution) fillPage(path *plan.Path, u *use) error {
	const growth = 4
	all := u.set
	u.unrankedFilter, u.ranker, u.ranked = u.filter, u.page.order.Keys[0].Ranker, all
	mostRows := path.MaxRows(u.estimate, e.session.pool.MemoryLimit)
	for k := u.page.k; ; k *= growth {
		best, isAll, err := all.Best(e.ctx, u.page.order, k)
		if err != nil {
			return err
		}
		u.setFilter(path, best)
		u.estimate.Rows, u.estimate.SearchBytes = u.set.Estimate(), 0
		if path.Forced == nil && path.Cover == nil && u.estimate.Rows > max(mostRows, u.page.k) {
			return errTooManyRanked
		}
		if isAll || path.Ranking.PageCheck == "" {
			return nil
		}
		if full, err := e.isPageFull(path, u); full || err != nil {
			return err
		}
		if k > maxPage {
			return errTooManyRanked
		}
	}
}

func (e *execution) isPageFull(path *plan.Path, u *use) (bool, error) {
	rows := 0
	err := e.each(e.plan.query(path.Ranking.PageCheck), 0, func(value.Value) error {
		rows++
		return nil
	})
	return rows >= u.page.limit, err
}

// describeRanking tells EXPLAIN QUERY PLAN what picks the first rows.
func (u *use) describeRanking(path *plan.Path) (filter *rowset.Filter, ranking string) {
	if u.page == nil {
		return u.filter, ""
	}
	ranking = "ORDERED " + path.Ranking.Label
	for _, next := range path.Ranking.Then {
		ranking += " THEN " + next.Label
	}
	return u.unrankedFilter, ranking
}
