package sql

// Pragma returns the folded name of a PRAGMA, or "" for another statement, and
// whether it is given a value.
func Pragma(text string) (name string, hasValue bool) {
	e := ParseExpr(text)
	if !e.first().is("pragma") {
		return "", false
	}
	_, name, _ = qualifiedName(e.skip(1))
	return Fold(name), e.Has("=", "(")
}

// PragmaValue returns the value that a PRAGMA is given, without quotes.
func PragmaValue(text string) (value string, given bool) {
	e := ParseExpr(text)
	at := e.find(func(i int) bool { return e.at(i).isAny("=", "==", "(") })
	rest := e.slice(at+1, e.to)
	if e.at(at).is("(") {
		rest = e.inside(at)
	}
	if rest.to == rest.from+1 {
		return rest.first().value(), true
	}
	return rest.Text(), at < e.to
}

// VacuumTarget returns the database that a VACUUM rewrites, or "" for VACUUM INTO.
func VacuumTarget(text string) string {
	switch e := ParseExpr(text).skip(1); {
	case e.Has("into"):
		return ""
	case e.Empty():
		return "main"
	default:
		return e.first().value()
	}
}
