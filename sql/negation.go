package sql

// Negation returns x for the expression -x, where x is a call or is in brackets.
func (e Expr) Negation() (Expr, bool) {
	e = e.unbracketed()
	if !e.first().is("-") {
		return Expr{}, false
	}
	operand := e.skip(1)
	_, _, isCall := operand.Call()
	return operand, isCall || operand.isBracketed()
}
