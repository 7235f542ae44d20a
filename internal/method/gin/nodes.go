package gin

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// nodes is those of a document that a walk meets and a test passes, before the
// statement's arguments are known.
type nodes struct {
	from  location
	reach reach
	test  tester // nil passes all
	// rereads says that the walk is given its start as a value of SQL. So it reads a
	// string there as a document in its turn.
	rereads bool
}

// selection is nodes with their arguments.
type selection struct {
	*nodes
	path jsondoc.Path
	root []byte
	test nodeTest
}

func (n *nodes) bind(b method.Binder) (s selection, err error) {
	s = selection{nodes: n, test: allOf{}}
	s.path, err = n.from.bind(b)
	s.root = encodePath(s.path)
	if err == nil && n.test != nil {
		var test nodeTest
		test, err = n.test(b, s.root)
		s.test = allOf{test}
	}
	return s, err
}

// choose returns the terms of the nodes, wherever in an array the path's indexes are.
func (s selection) choose(c *column) choice {
	root, ok := c.findPath(s.root)
	if !ok {
		return choice{}
	}
	all := union{column: c}
	own := s.test.over(c, root)
	scalars := spans(nil).with(c.scalars(root))
	if s.reach == children {
		own.spans, own.unsure = own.spans.and(scalars), own.unsure.and(scalars)
	}
	if s.rereads {
		own.spans, own.unsure, own.test = own.spans.or(scalars), own.unsure.or(scalars), nil
		if s.reach == descendants {
			own.unsure = own.spans
		}
	}
	all.add(root, own)
	for path := range c.pathsBelow(root, s.reach) {
		all.add(path, s.test.over(c, path))
	}
	return all.choice
}

// pathsBelow returns an iterator over the other paths that a walk from a path reaches.
func (c *column) pathsBelow(root int, r reach) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		if r == itself {
			return
		}
		for path, end := root+1, c.afterPath(root); path < end && yield(path); {
			if r == children {
				path = c.afterPath(path)
			} else {
				path++
			}
		}
	}
}

// union gathers the choices of several paths, in their order.
type union struct {
	choice
	column *column
	tests  map[int]func(term int) bool
}

func (u *union) add(path int, next choice) {
	for _, run := range next.spans {
		u.spans = u.spans.with(run)
	}
	for _, run := range next.unsure {
		u.unsure = u.unsure.with(run)
	}
	if next.test == nil || len(next.spans) == 0 {
		return
	}
	if u.tests == nil {
		u.tests, u.test = map[int]func(int) bool{}, u.testByPath
	}
	u.tests[path] = next.test
}

func (u *union) testByPath(term int) bool {
	test := u.tests[u.column.pathOf(uint32(term))]
	return test == nil || test(term)
}

// within returns those of a row's terms that are at or below the start of the walk.
func (s selection) within(d jsondoc.Document, terms []uint32) []uint32 {
	place, ok := d.Find(s.path)
	if !ok {
		return nil
	}
	return terms[place:d[place].End]
}

// exists asks whether a row has one of the nodes.
func (s selection) exists(c *column) query {
	chosen := s.choose(c)
	q := query{sets: []*termSet{&chosen.termSet}, loose: len(chosen.unsure) > 0}
	if hasIndex(s.path) {
		q.verify = func(d jsondoc.Document, terms []uint32) bool { return chosen.hasAny(s.within(d, terms)) }
	}
	return q
}

// ofMember returns the terms of which a row must have one, if a child of this walk's start
// is to have the member. A child that is a string may be read as a document.
func (s selection) ofMember(c *column, member selection) *termSet {
	root, ok := c.findPath(s.root)
	if !ok {
		return &termSet{}
	}
	found := spans(nil).with(c.scalars(root))
	for path := range c.pathsBelow(root, children) {
		inside := member
		inside.root = slices.Concat(c.paths.At(path), member.root)
		chosen := inside.choose(c)
		chosen.settle()
		found = found.or(chosen.spans).or(spans{c.scalars(path)})
	}
	return &termSet{spans: found}
}
