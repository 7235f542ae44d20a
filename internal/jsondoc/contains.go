package jsondoc

import "bytes"

// Contains is PostgreSQL's @> for jsonb, with the node at a place on its left.
func (d Document) Contains(place int, part Document) bool {
	// Only at the top does an array contain a bare scalar.
	if d[place].Kind == Array && !part[0].Kind.IsContainer() {
		return d.hasChild(place, part, 0)
	}
	return d.contains(place, part, 0)
}

func (d Document) contains(i int, part Document, j int) bool {
	if !part[j].Kind.IsContainer() || d[i].Kind != part[j].Kind {
		return d[i].Equals(&part[j])
	}
	for wanted := range part.Children(j) {
		if !part[wanted].Replaced && !d.hasChild(i, part, wanted) {
			return false
		}
	}
	return true
}

// hasChild serves arrays too, whose elements all have the same key: none.
func (d Document) hasChild(i int, part Document, wanted int) bool {
	for child := range d.Children(i) {
		if !d[child].Replaced && bytes.Equal(d[child].Key, part[wanted].Key) && d.contains(child, part, wanted) {
			return true
		}
	}
	return false
}

// Equals compares two nodes, less their keys and what is inside them.
func (n *Node) Equals(other *Node) bool {
	if n.Kind.IsNumber() && other.Kind.IsNumber() {
		return sameNumber(n, other)
	}
	return n.Kind == other.Kind && bytes.Equal(n.Text, other.Text)
}
