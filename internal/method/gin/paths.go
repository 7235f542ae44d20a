package gin

import (
	"bytes"
	"sort"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
)

func isBelow(path, ancestor []byte) bool {
	return len(path) > len(ancestor) && bytes.HasPrefix(path, ancestor)
}

// lastKey returns the key of a path's last step, if that leads to a member.
func lastKey(path []byte) (key []byte, isMember bool) {
	path, isMember = bytes.CutSuffix(path, []byte{0})
	if !isMember {
		return nil, false
	}
	_, key, _ = bytes.Cut(path[bytes.LastIndexByte(path, 0)+1:], []byte{memberStep})
	return key, true
}

// findPath returns a path's number, or else where it would be.
func (c *column) findPath(path []byte) (number int, found bool) {
	return sort.Find(c.paths.Len(), func(i int) int { return bytes.Compare(path, c.paths.At(i)) })
}

// afterPath returns the first path that is neither the one with that number nor below it.
func (c *column) afterPath(number int) int {
	path := c.paths.At(number)
	rest := c.paths.Len() - number - 1
	if rest == 0 || !isBelow(c.paths.At(number+1), path) {
		return number + 1
	}
	return number + 1 + sort.Search(rest, func(i int) bool { return !isBelow(c.paths.At(number+1+i), path) })
}

// terms returns all those of a path.
func (c *column) terms(path int) span {
	return span{From: int(c.pathStarts[path]), To: int(c.pathStarts[path+1])}
}

// scalars returns those of a path's terms that are in the order of their values. At
// most an array, an object and the opaque term follow them.
func (c *column) scalars(path int) span {
	s := c.terms(path)
	for s.To > s.From && c.node(s.To-1).Kind.IsContainer() {
		s.To--
	}
	return s
}

// containers returns a path's array and object.
func (c *column) containers(path int) span {
	s := span{From: c.scalars(path).To, To: c.terms(path).To}
	if s.To > s.From && c.node(s.To-1).Kind == opaque {
		s.To--
	}
	return s
}

func (c *column) hasKind(path int, kind jsondoc.Kind) bool { return c.kinds[path]&(1<<kind) != 0 }

// opaqueTerms returns the opaque term, if there is one.
func (c *column) opaqueTerms() spans {
	if c.paths.Len() == 0 {
		return nil
	}
	return spans(nil).with(span{From: c.containers(0).To, To: c.terms(0).To})
}
