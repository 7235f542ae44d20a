package engine

import "github.com/biscuitsql/biscuitsql/bench/internal/corpus"

// A ClassedQuery is a query, with the name of its pattern's class.
type ClassedQuery struct {
	Query
	Class string
}

// DrawQueries returns n patterns of each class, in each form. A whole form comes
// before the next, so that no pattern finds the caches warmed by its other forms.
func DrawQueries(values []string, op Operator, n int) ([]ClassedQuery, error) {
	var queries []ClassedQuery
	for _, f := range Forms {
		for _, c := range corpus.Classes {
			patterns, err := c.Draw(values, n)
			if err != nil {
				return nil, err
			}
			for _, pattern := range patterns {
				queries = append(queries, ClassedQuery{Query{op, f, pattern}, c.Name})
			}
		}
	}
	return queries, nil
}
