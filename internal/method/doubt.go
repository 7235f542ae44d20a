package method

// Doubter is a Search that is exact for nearly all data, and knows when it has met the
// rest: a value that is malformed, say, on which the scan would fail. It then yields
// those rows too, and the statement runs by a plan in which SQLite rechecks every row.
// Its Filter must have MayDoubt.
type Doubter interface {
	// HasDoubts reports whether it may yield a row for which the term is not true. It
	// must be about as quick as Estimate.
	HasDoubts() bool
}
