package pattern

// maxRecent is more patterns than one statement is likely to have.
const maxRecent = 32

// recent keeps what a function has compiled lately, since a scan gives it the
// same argument for every row.
type recent[T any] map[string]T

func (r *recent[T]) keep(key []byte, compiled T) {
	if *r == nil || len(*r) == maxRecent {
		*r = recent[T]{}
	}
	(*r)[string(key)] = compiled
}
