// Package ivf is an inverted file over compressed vectors: k-means divides them into
// lists, and a search reads the lists whose centres are nearest.
package ivf

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// Lists never change once they are built. Nodes are numbered list by list.
type Lists struct {
	points, centres *codes.Table
	// starts has each list's first node, and then the number of nodes.
	starts []uint32
}

// Points returns the nodes' records.
func (l *Lists) Points() *codes.Table { return l.points }

// Size returns the bytes that the lists hold.
func (l *Lists) Size() int { return l.points.Size() + l.centres.Size() + arrays.Size(l.starts) }

// Search leaves in the scratch's beam the keep nodes nearest to its query, out of as
// many lists as the effort says.
func (l *Lists) Search(s *codes.Scratch, effort, keep int) {
	lists := l.nearestLists(s, effort)
	s.Beam.Reset(keep)
	for _, list := range lists {
		s.Beam.OfferRange(&s.Query, l.points, l.starts[list], l.starts[list+1])
	}
}

func (l *Lists) nearestLists(s *codes.Scratch, count int) []uint32 {
	s.Beam.Reset(count)
	s.Beam.OfferRange(&s.Query, l.centres, 0, uint32(l.centres.Len()))
	s.Nodes = s.Nodes[:0]
	for _, h := range s.Beam.Hits {
		s.Nodes = append(s.Nodes, h.Node())
	}
	return s.Nodes
}

// Cost guesses the nanoseconds of a search, as codes.Table.ScanCost does for a scan.
func (l *Lists) Cost(effort, keep int) int {
	const perKept = 100 // Several nodes are ranked for each that stays.
	return (l.centres.Len()+effort*(1+l.points.Len()/l.centres.Len()))*l.points.ScanCost() + keep*perKept
}

// Needs returns, for each wanted hit, the least effort at which Search finds it, or
// more than limit.
func (l *Lists) Needs(s *codes.Scratch, _ uint32, wanted []codes.Hit, limit int) []int {
	ranks := slices.Repeat([]int{limit + 1}, l.centres.Len())
	for i, list := range l.nearestLists(s, limit) {
		ranks[list] = i + 1
	}
	needs := make([]int, len(wanted))
	for i, h := range wanted {
		next, _ := slices.BinarySearch(l.starts, h.Node()+1)
		needs[i] = ranks[next-1]
	}
	return needs
}

// Check returns "" unless one of a sample of nodes is not in the list of its nearest centre.
func (l *Lists) Check() string {
	var s codes.Scratch
	for list, first := range l.starts[:l.centres.Len()] {
		if first == l.starts[list+1] {
			continue
		}
		s.Query.SetNode(l.points, first, codes.L2)
		// Another processor may round a score otherwise.
		const tolerance = 1.001
		nodes := append(l.nearestLists(&s, 1), uint32(list))
		s.Query.Scores(l.centres, nodes)
		if s.Query.Certain(l.centres, nodes, 1).Low > tolerance*s.Query.Certain(l.centres, nodes, 0).High {
			return "a vector is in the wrong list"
		}
	}
	return ""
}

// Write writes the records, the centres and the starts.
func (l *Lists) Write(w *arrays.Writer) {
	l.points.Write(w)
	l.centres.Write(w)
	arrays.Put(w, l.starts)
}

// Read reads in place what Write wrote. The lists are usable only if r has no error.
func Read(r *arrays.Reader) *Lists {
	l := &Lists{points: codes.ReadTable(r), centres: codes.ReadTable(r), starts: arrays.Get[uint32](r)}
	count := l.centres.Len()
	if r.Require(count > 0 && l.centres.Dims() == l.points.Dims() && len(l.starts) == count+1) {
		r.Require(l.starts[0] == 0 && slices.IsSorted(l.starts) && int(l.starts[count]) == l.points.Len())
	}
	return l
}
