package sql

// ComparedRefs returns the columns whose affinity may take part in a comparison.
// It errs towards too many.
func (e Expr) ComparedRefs() (refs []Ref) {
	if !e.compares() {
		return nil
	}
	for i := e.from; i < e.to; {
		ref, next, ok := e.refAt(i)
		isResult := e.at(i-1).isAny("then", "else") && e.at(next).isAny("when", "else", "end")
		if ok && !isResult && !e.isNullTest(next) {
			refs = append(refs, ref)
		}
		i = next
	}
	return refs
}

func (e Expr) compares() bool {
	for i := e.from; i < e.to; i++ {
		switch t := e.at(i); {
		case t.isAny("=", "==", "<>", "!=", "<", "<=", ">", ">=", "in", "between"),
			t.is("is") && !e.isNullTest(i),
			t.is("case") && !e.at(i+1).is("when"):
			return true
		}
	}
	return false
}

// isNullTest reports whether IS NULL or IS NOT NULL starts at i.
func (e Expr) isNullTest(i int) bool {
	return e.at(i).is("is") && (e.at(i+1).is("null") || e.at(i+1).is("not") && e.at(i+2).is("null"))
}
