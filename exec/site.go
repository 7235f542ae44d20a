package exec

import (
	"slices"
	"sync/atomic"

	"github.com/biscuitsql/biscuitsql/catalog"
	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
	"github.com/biscuitsql/biscuitsql/visibility"
)

// form is how a site's rows reach SQLite.
type form uint8

const (
	// listed is "rowid IN (the set)", which can stand anywhere.
	listed form = iota
	// copied puts a copy of the matching rows in the table's place, for a table
	// that is read again for each row of another.
	copied
	// driving joins the table to the set, so that LIMIT stops the search too.
	driving
	// weighted drives with one row for each group, and counts by summing weights.
	weighted
	// counted needs no statement at all.
	counted
)

// site is a clause at which indexes can narrow one table.
type site struct {
	number int
	reader *visibility.Reader
	block  *sql.Block
	source *sql.Source
	clause sql.Expr // empty where the block has no WHERE
	filter *node
	// exact says that the filter leaves nothing of the clause to check. If not,
	// settled has the terms that it does leave nothing of.
	exact   bool
	settled []sql.Expr
	forced  string // the index that INDEXED BY names

	form       form
	group      int        // the column of a weighted site's GROUP BY, or -1
	extra      []sql.Edit // what its form changes outside FROM and WHERE
	presorted  string     // if set, the order in which the matches must be met
	copies     string     // the select list of a copied site
	stopsEarly bool       // the statement may want only its first rows
	// contested says that SQLite's own plan may need much less than a scan.
	contested bool
	probe     *variant // a SELECT that costs what a contested write's search does
	useless   string   // why the site is never used, if so

	withoutRowid bool
	searches     []*atomic.Int64 // the counters of its indexes
}

func (s *site) bit() siteSet          { return 1 << s.number }
func (s *site) table() *catalog.Table { return s.reader.Table() }

// indexes returns the names of the indexes that the site uses.
func (s *site) indexes() []string {
	if s.group >= 0 {
		return s.filter.indexes([]string{s.table().Columns[s.group].Index.Name})
	}
	return s.filter.indexes(nil)
}

// forcedIndex returns the one of our indexes that a source's INDEXED BY names, or "".
func forcedIndex(source *sql.Source, reader *visibility.Reader) string {
	for _, index := range reader.Table().Indexes {
		if sql.SameName(index.Name, source.IndexedBy) && !index.Dormant {
			return index.Name
		}
	}
	return ""
}

// addSites adds the sites of one indexed source.
func (p *planner) addSites(block *sql.Block, source *sql.Source, reader *visibility.Reader) {
	forced := forcedIndex(source, reader)
	if source.IndexedBy != "" && forced == "" {
		return // a b-tree, or SQLite's to reject
	}
	found := p.candidates(site{reader: reader, block: block, source: source, group: -1, withoutRowid: reader.Table().Heap.WithoutRowid})
	honoured := forced == ""
	listsAll := !honoured && !block.Nullable(source) && // An outer join's row of NULLs is in no index.
		!slices.ContainsFunc(found, func(s *site) bool { return slices.Contains(s.indexes(), forced) })
	for _, site := range found {
		if len(p.sites) == maxSites {
			break
		}
		if listsAll && site.filter.isAll() && site.clause.Empty() {
			site.filter.index = forced // As SQLite would, list every row from the index.
		}
		if p.chooseForm(site); !honoured && slices.Contains(site.indexes(), forced) {
			site.forced, honoured = forced, true
		}
		if !site.filter.isAll() || site.forced != "" || site.group >= 0 {
			if site.forced == "" && site.form < weighted && p.isLookUp(site) {
				site.useless = "a unique key picks the row"
			}
			site.number = len(p.sites)
			p.sites = append(p.sites, site)
		}
	}
	if !honoured {
		p.refusal = heap.NewError("no query solution: index %s answers no condition of this statement", forced)
	}
}

// candidates returns a site for the block's WHERE, and one for each ON that may
// narrow the source.
func (p *planner) candidates(base site) []*site {
	block, source := base.block, base.source
	if !hasOwnLabel(block, source) {
		return nil
	}
	resolve := tableResolver(block, source, base.table().Heap)
	at := func(clause sql.Expr, nullable bool) *site {
		site := base
		site.clause = clause
		site.filter, site.exact, site.settled = p.filterOf(clause, scope{site.table(), resolve, nullable, source.IndexedBy})
		return &site
	}
	where := at(block.Where, block.Nullable(source))
	where.filter = and(where.filter, p.pushedDown(block, source, scope{base.table(), resolve, block.Nullable(source), source.IndexedBy}))
	sites := []*site{where}
	// The joins of an UPDATE's FROM do not see its target.
	if source == p.query.Target || slices.ContainsFunc(block.Sources, func(s *sql.Source) bool { return s.Join&sql.RightJoin != 0 }) {
		return sites
	}
	for _, other := range block.Sources[slices.Index(block.Sources, source):] {
		if !other.On.Empty() && (other == source || other.Join == sql.InnerJoin) {
			sites = append(sites, at(other.On, other != source && block.Nullable(source)))
		}
	}
	return sites
}

func hasOwnLabel(block *sql.Block, source *sql.Source) bool {
	return !slices.ContainsFunc(block.Sources, func(other *sql.Source) bool {
		return other != source && sql.SameName(other.Label, source.Label)
	})
}

// edits returns what goes before the clause, and all the other changes. Where
// there is no clause, lead starts one or continues another site's.
//
// A condition that the set settles stays in the text, so that parameters keep
// their numbers, but in a form that SQLite folds away: it need not be checked
// for each row, nor the statement be prepared again for each pattern.
func (s *site) edits(lead string) (open, rest []sql.Edit) {
	if s.form == copied {
		return nil, []sql.Edit{{Span: s.source.Span, Text: s.copyOfMatches()}}
	}
	table := s.table().Heap
	member := table.InSet(s.source.Label, s.number)
	if s.presorted != "" {
		member, rest = "1", []sql.Edit{{Span: s.source.Span, Text: s.sortedMatches()}}
	} else if s.form != listed && !s.withoutRowid {
		member = heap.Qualified(s.source.Label, table.Rowid) + " = _biscuit_id"
		open = append(open, sql.Insert(s.source.Span.From, " "+heap.RowSet(s.number)+" CROSS JOIN "))
	}
	settled := s.settled
	if s.clause.Empty() {
		rest = append(rest, sql.Insert(s.block.End, lead+member+" "))
	} else if open = append(open, sql.Insert(s.clause.Span().From, " "+member+" AND (")); s.exact {
		settled = []sql.Expr{s.clause}
	}
	for _, term := range settled {
		rest = append(rest, sql.Insert(term.Span().From, " NOT (0 AND ("), sql.Insert(term.Span().To, ")) "))
	}
	if !s.clause.Empty() {
		rest = append(rest, sql.Insert(s.clause.Span().To, ") "))
	}
	return open, append(rest, s.extra...)
}

// copyOfMatches is made once, however often it is read, and SQLite indexes it for the join.
func (s *site) copyOfMatches() string {
	table := s.table().Heap
	text := " (WITH _biscuit_matches AS MATERIALIZED (SELECT " + s.copies + " FROM " + heap.RowSet(s.number) + " CROSS JOIN " +
		heap.Qualified(table.Schema, table.Name) + " WHERE " + sql.Quote(table.Rowid) + " = _biscuit_id) SELECT * FROM _biscuit_matches) "
	if !s.source.Aliased {
		text += "AS " + sql.Quote(s.source.Name) + " "
	}
	return text
}
