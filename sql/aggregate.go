package sql

// Aggregate is a call of one of SQLite's aggregate functions.
type Aggregate struct {
	Name     string // folded
	Distinct bool
	// Argument is empty for count(*), count() and count(1).
	Argument Expr
	// Filter is the condition of FILTER, if any.
	Filter Expr
	Span   Span
	// Params has its parameters as they are written.
	Params []string
}

var aggregateNames = []string{"count", "sum", "total", "avg", "min", "max"}

// Aggregates returns an expression's calls of count, sum, total, avg, min and max, and
// the runs of tokens around them. It does not tell them from window functions, nor
// from the aggregates of a subquery.
func (e Expr) Aggregates() (calls []Aggregate, rest []Expr) {
	start := e.from
	for i := e.from; i < e.to; i++ {
		call, next, ok := e.aggregateAt(i)
		if ok {
			calls, rest = append(calls, call), append(rest, e.slice(start, i))
			start, i = next, next-1
		}
	}
	return calls, append(rest, e.slice(start, e.to))
}

// aggregateAt reads the call at i, if there is one, and returns the place after it.
func (e Expr) aggregateAt(i int) (call Aggregate, next int, ok bool) {
	if !e.at(i).isAny(aggregateNames...) || !e.at(i+1).is("(") {
		return call, 0, false
	}
	call = Aggregate{Name: Fold(e.at(i).text), Argument: e.inside(i + 1)}
	if call.Argument.first().is("distinct") {
		call.Distinct, call.Argument = true, call.Argument.skip(1)
	}
	switch text := call.Argument.Text(); {
	case call.Name == "count" && !call.Distinct && (text == "" || text == "*" || text == "1"):
		call.Argument = Expr{}
	case len(call.Argument.List()) != 1:
		return call, 0, false
	}
	next = e.at(i+1).pair + 1
	if e.at(next).is("filter") && e.at(next+1).is("(") && e.at(next+2).is("where") {
		call.Filter, next = e.inside(next+1).skip(1), e.at(next+1).pair+1
	}
	whole := e.slice(i, next)
	call.Span, call.Params = whole.Span(), whole.WrittenParams()
	return call, next, true
}
