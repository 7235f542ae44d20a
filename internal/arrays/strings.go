package arrays

import "slices"

// Strings is a list of byte strings in two allocations, so that the garbage
// collector has nothing in it to trace. It holds up to 4 GB.
type Strings struct {
	Data []byte
	Ends []uint32
}

// Len returns the number of strings.
func (s *Strings) Len() int { return len(s.Ends) }

// At returns string i, which the caller must not change.
func (s *Strings) At(i int) []byte {
	if i == 0 {
		return s.Data[:s.Ends[0]]
	}
	return s.Data[s.Ends[i-1]:s.Ends[i]]
}

// Add appends a copy of value.
func (s *Strings) Add(value []byte) {
	s.Data = append(Grow(s.Data, len(value)), value...)
	s.Ends = append(Grow(s.Ends, 1), uint32(len(s.Data)))
}

// Grow makes room for n more elements by doubling. Plain append grows a large
// slice by a quarter, and so copies it five times over.
func Grow[T Element](a []T, n int) []T {
	if len(a)+n > cap(a) {
		return slices.Grow(a, max(n, len(a)))
	}
	return a
}

// Size returns the bytes in use.
func (s *Strings) Size() int { return len(s.Data) + Size(s.Ends) }

// Trimmed returns a copy with no spare capacity.
func (s *Strings) Trimmed() Strings { return Strings{Trim(s.Data), Trim(s.Ends)} }

// PutStrings writes a list.
func PutStrings(w *Writer, s Strings) {
	Put(w, s.Data)
	Put(w, s.Ends)
}

// GetStrings reads a list.
func GetStrings(r *Reader) Strings {
	s := Strings{Get[byte](r), Get[uint32](r)}
	if !r.Require(slices.IsSorted(s.Ends) && Below(s.Ends, len(s.Data)+1)) {
		return Strings{}
	}
	return s
}
