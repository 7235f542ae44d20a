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
	return DrawQueriesOf(values, op, n, corpus.Classes, Forms)
}

// DrawQueriesOf is DrawQueries for other classes and forms.
func DrawQueriesOf(values []string, op Operator, n int, classes []corpus.Class, forms []Form) ([]ClassedQuery, error) {
	var queries []ClassedQuery
	for _, f := range forms {
		for _, c := range classes {
			patterns, err := c.Draw(values, n)
			if err != nil {
				return nil, err
			}
			for _, pattern := range patterns {
				queries = append(queries, ClassedQuery{Query{Operator: op, Form: f, Pattern: pattern}, c.Name})
			}
		}
	}
	return queries, nil
}
