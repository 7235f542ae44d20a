package method

// Blamer is a Ranker that knows which rows have values on which its function fails.
// The function cannot name the row, so the engine adds that to the error.
type Blamer interface {
	// Blame returns one of the segment's rows that gives an error with that message.
	Blame(segment Segment, message string) (row uint32, ok bool)
}
