package value

// Affinity is how a column converts what it is compared with.
type Affinity uint8

// The affinities. INTEGER compares as NUMERIC does.
const (
	NoAffinity Affinity = iota
	TextAffinity
	NumericAffinity
	RealAffinity
)
