package method

import "slices"

// Pragma is a setting of a connection: PRAGMA name = n. It is an integer from zero,
// which it starts as, to Max.
type Pragma struct {
	Name string
	Max  int
}

// PragmaNamed returns the setting that some method has declared by a name in lower case.
func PragmaNamed(name string) (Pragma, bool) {
	for _, m := range All() {
		if i := slices.IndexFunc(m.Pragmas, func(p Pragma) bool { return p.Name == name }); i >= 0 {
			return m.Pragmas[i], true
		}
	}
	return Pragma{}, false
}

// PragmaOf returns the value of a setting on a Binder's connection.
func PragmaOf(b Binder, name string) int {
	if connection, ok := b.(interface{ Pragma(name string) int }); ok {
		return connection.Pragma(name)
	}
	return 0
}
