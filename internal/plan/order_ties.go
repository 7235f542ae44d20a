package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/sql"
)

// rankTies offers the further terms of ORDER BY, up to the first that nothing ranks by.
// Without them, a first key that has few values would leave SQLite most rows to sort.
func (p *planner) rankTies(path *Path, in scope) {
	ranking := path.Ranking
	for _, e := range in.block.OrderBy[1:] {
		term, descending := e.Direction()
		if in.block == path.block && len(in.block.Sources) == 1 && path.isRowidTerm(term) {
			ranking.Rowids = 1
			if descending {
				ranking.Rowids = -1
			}
			return
		}
		next := p.offerOrder(path, in, e)
		if next == nil {
			return
		}
		ranking.Then, path.Indexes = append(ranking.Then, next), appendNew(path.Indexes, next.Column.Index)
		ranking.RunsQuery = ranking.RunsQuery || next.RunsQuery
	}
}

func (path *Path) isRowidTerm(term sql.Expr) bool {
	name := path.columnNamed(term, true)
	return name != "" && path.Table.Heap.IsRowid(name)
}

// rankTiesByRowid is for a Driving path. SQLite's sort keeps rows that tie on every term
// in the order in which it meets them. Unless keepOrder had to say so, that is the rowids'.
func (path *Path) rankTiesByRowid() {
	ranking := path.Ranking
	if ranking != nil && path.extra == nil && path.presorted == "" && 1+len(ranking.Then) == len(path.block.OrderBy) {
		ranking.Rowids = 1
	}
}

// Terms returns the ranking, and those of its further terms.
func (r *Ranking) Terms() []*Ranking { return append([]*Ranking{r}, r.Then...) }

// Uses reports whether any term is ranked by an index.
func (r *Ranking) Uses(index *catalog.Index) bool {
	return slices.ContainsFunc(r.Terms(), func(term *Ranking) bool { return term.Column.Index == index })
}
