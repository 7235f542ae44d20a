package sql

// CallSite is a call of a function, somewhere in a statement.
type CallSite struct {
	All  Expr
	Name string // folded
	Args []Expr
	// Subqueries are the SELECTs in brackets that it stands in, the innermost first.
	Subqueries []Expr
}

// CallSites returns the calls at any depth.
func (e Expr) CallSites() (sites []CallSite) {
	var around []Expr
	for i := e.from; i < e.to; i++ {
		for len(around) > 0 && around[0].to <= i {
			around = around[1:]
		}
		switch t := e.at(i); {
		case t.is("(") && e.inside(i).isSelect():
			around = append([]Expr{e.inside(i)}, around...)
		case t.role == operand && t.isName() && e.at(i+1).is("("):
			all := e.slice(i, e.at(i+1).pair+1)
			name, args, _ := all.Call()
			sites = append(sites, CallSite{all, name, args, around})
		}
	}
	return sites
}
