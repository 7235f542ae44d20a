package plan

import (
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/sql"
)

// orderOffer is the method.Scope of an ordering. There a scalar subquery is a constant
// too, as in ORDER BY v <-> (SELECT v FROM t WHERE id = ?), if it compiles by itself and
// so is not correlated. It runs once more than in a scan, which a ranking can afford.
type orderOffer struct {
	offer
	runsQuery bool
}

func (o *orderOffer) IsConstant(e sql.Expr) bool {
	if !e.HasQuery() {
		return o.offer.IsConstant(e)
	}
	_, hasAllTables := o.query.With()
	return hasAllTables && !o.mayShadowTruth(e) && o.compiles(o.selecting(e))
}

func (o *orderOffer) Constants(to method.Conversion, exprs ...sql.Expr) method.Constants {
	standalone := make([]sql.Expr, len(exprs))
	for i, e := range exprs {
		standalone[i] = e
		if e.HasQuery() {
			standalone[i], o.runsQuery = sql.ParseExpr("("+o.selecting(e)+")"), true
		}
	}
	return o.offer.Constants(to, standalone...)
}

// selecting returns a statement that gives an expression's value.
func (o *orderOffer) selecting(e sql.Expr) string {
	with, _ := o.query.With()
	return with.Standalone(nil) + " SELECT " + e.Standalone(nil)
}
