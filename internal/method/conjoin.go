package method

// Conjoiner is a Predicate that can take in another on the same column. The two
// ends of a range are then one search, with one estimate: taken apart, each end of
// a narrow range may pass half of the table.
type Conjoiner interface {
	// And returns the predicate that passes the rows that both do, if it can.
	And(other Predicate) (Predicate, bool)
}
