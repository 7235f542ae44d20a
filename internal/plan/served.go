package plan

import (
	"strings"

	"github.com/biscuitsql/biscuitsql/catalog"
)

// Service is a part of a statement, and a column of an index that answers it.
type Service struct {
	// Part is a term as it was written, or words for an ordering or the aggregates.
	Part   string
	Column *catalog.Column
}

// Services lists what the indexes can do for the statement, whatever its arguments.
func (p *Plan) Services() (services []Service) {
	add := func(part string, column *catalog.Column) {
		if column != nil {
			services = appendNew(services, Service{part, column})
		}
	}
	for _, path := range p.paths() {
		path.Predicate.eachColumn("", add)
		if path.Ranking != nil {
			add("the order by "+termOf(path.Ranking.Label), path.Ranking.Column)
		}
		if path.Strategy != Grouped {
			continue
		}
		for _, key := range path.Groups.Keys {
			add("the groups", key)
		}
		for _, a := range path.Groups.Aggregates {
			add("the aggregates", a.Column)
			if a.Filter != nil {
				a.Filter.eachColumn("", add)
			}
		}
	}
	return services
}

// eachColumn visits each column that answers a term, with the outermost term that
// it is part of, since the inner ones are the rules' work.
func (n *Predicate) eachColumn(term string, visit func(term string, column *catalog.Column)) {
	if term == "" && n.Rows == nil {
		term = termOf(n.Label)
	}
	visit(term, n.Column)
	for _, arg := range n.Args {
		arg.eachColumn(term, visit)
	}
	for _, path := range n.Rows.paths() {
		path.Predicate.eachColumn(term, visit)
	}
}

// termOf undoes label.
func termOf(label string) string {
	_, term, _ := strings.Cut(label, " (")
	return strings.TrimSuffix(term, ")")
}
