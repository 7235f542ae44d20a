package sql

// This file reads the statements that sqlite_schema stores.

// ViewSelect returns a SELECT that is the same as the view that text creates.
func ViewSelect(text string) string {
	e := ParseExpr(text)
	as := e.findWord("as")
	body := e.slice(as+1, e.to).Text()
	if columns := e.at(as - 1); columns.is(")") {
		return "WITH _biscuit_view" + e.slice(columns.pair, as).Text() + " AS (" + body + ") SELECT * FROM _biscuit_view"
	}
	return body
}

// TriggerColumns returns the columns after UPDATE OF in a CREATE TRIGGER.
func TriggerColumns(text string) []string {
	e := ParseExpr(text)
	return names(e.slice(e.findWord("update")+2, e.findWord("on")))
}

// GeneratedColumns returns the expression of each generated column of a CREATE
// TABLE, by the column's folded name.
func GeneratedColumns(text string) map[string]Expr {
	e := ParseExpr(text)
	expressions := map[string]Expr{}
	for _, column := range e.inside(e.firstBracket()).List() {
		as := column.findWord("as")
		if column.at(as + 1).is("(") {
			expressions[Fold(column.first().value())] = column.inside(as + 1)
		}
	}
	return expressions
}

// firstBracket returns the place of the first opening bracket, or the run's end.
func (e Expr) firstBracket() int {
	return e.find(func(i int) bool { return e.at(i).is("(") })
}
