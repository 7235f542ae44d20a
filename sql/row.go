package sql

// Row returns the values of a row such as (a, b), or nil for any other expression.
func (e Expr) Row() []Expr {
	e = e.unbracketed()
	if !e.isBracketed() || e.inside(e.from).isSelect() {
		return nil
	}
	return e.inside(e.from).List()
}
