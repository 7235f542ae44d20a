package sql

// DetachTarget reports whether a statement is a DETACH, and returns its last word,
// which is the database's name unless that is computed.
func DetachTarget(text string) (name string, isDetach bool) {
	e := ParseExpr(text)
	if !e.first().is("detach") {
		return "", false
	}
	for ; !e.Empty(); e = e.skip(1) {
		name = e.first().value()
	}
	return name, true
}
