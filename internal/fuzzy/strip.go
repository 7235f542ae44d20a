package fuzzy

import "unicode/utf8"

const stripHeight = 64

// These are masks for the bits that a swap sets.
const (
	withoutSwaps uint64 = 0
	withSwaps           = ^withoutSwaps
)

// strip is up to 64 characters of a Spelling: that many rows of the table of
// distances, which has a column for each character of the other text. Cells
// that are neighbours differ by at most one, so two words hold a whole column,
// and a few operations give the next (Myers, 1999; with swaps, Hyyrö, 2003).
type strip struct {
	// ascii and others have, for each character, a bit for each row that has it.
	ascii  [utf8.RuneSelf]uint64
	others *[2 * stripHeight]charRows // open-addressed
	rows   uint64
}

type charRows struct {
	char rune
	rows uint64
}

// carry is what one column of a strip tells the strip below.
type carry uint8

const (
	carryUp carry = 1 << iota
	carryDown
	carrySwap

	topEdge = carryUp // The first row counts up from zero.
)

func (s *strip) fill(chars []rune) {
	for i, c := range chars {
		s.rows |= 1 << i
		if c < utf8.RuneSelf {
			s.ascii[c] |= 1 << i
			continue
		}
		if s.others == nil {
			s.others = new([2 * stripHeight]charRows)
		}
		slot := s.slot(c)
		slot.char, slot.rows = c, slot.rows|1<<i
	}
}

func (s *strip) slot(c rune) *charRows {
	for i := uint(c); ; i++ {
		if slot := &s.others[i%uint(len(s.others))]; slot.char == c || slot.char == 0 {
			return slot
		}
	}
}

// rowsOfFirst returns the rows that have the first character of text, which is
// not ASCII, and its size.
func (s *strip) rowsOfFirst(text []byte) (rows uint64, size int) {
	c, size := decode(text)
	if s.others == nil {
		return 0, size
	}
	return s.slot(c).rows, size
}

// cross computes the strip's columns. It returns the rows in which the last one
// goes up and down, and how many there were. Edge, unless nil, has the carries
// from the strip above, and gets those for the strip below.
func (s *strip) cross(text []byte, swaps uint64, edge []carry) (up, down uint64, columns int) {
	up = ^uint64(0)
	var same, lastEqual uint64 // same has the cells that equal their upper left neighbour
	for at := 0; at < len(text); columns++ {
		equal, size := s.ascii[text[at]%utf8.RuneSelf], 1
		if text[at] >= utf8.RuneSelf {
			equal, size = s.rowsOfFirst(text[at:])
		}
		at += size
		in := uint64(topEdge)
		if edge != nil {
			in = uint64(edge[columns])
		}
		inUp, inDown, inSwap := in&1, in>>1&1, in>>2

		swapStart, seed := equal&^same, equal|inDown
		swapped := (swapStart<<1 | inSwap) & lastEqual & swaps
		same = (seed&up + up) ^ up | seed | down | swapped
		upAcross, downAcross := down|^(same|up), same&up
		if edge != nil {
			edge[columns] = carry(upAcross>>63)*carryUp | carry(downAcross>>63)*carryDown | carry(swapStart>>63)*carrySwap
		}
		upAcross, downAcross = upAcross<<1|inUp, downAcross<<1|inDown
		up, down, lastEqual = downAcross|^(same|upAcross), upAcross&same, equal
	}
	return up & s.rows, down & s.rows, columns
}
