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
