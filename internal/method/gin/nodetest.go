package gin

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/biscuitsql/biscuitsql/biscuit"
	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
)

// nodeTest is a condition on one node, with its arguments.
type nodeTest interface {
	// over returns the terms of a path that may pass.
	over(c *column, path int) choice
}

// choice is the terms that may pass a test.
type choice struct {
	termSet
	// unsure has those of them that may not. A term lacks a container's text, a real's
	// text, and an element's index.
	unsure spans
}

// allOf is AND. With no test it passes every node.
type allOf []nodeTest

func (tests allOf) over(c *column, path int) choice {
	all := choice{termSet: termSet{spans: spans(nil).with(span{From: c.terms(path).From, To: c.containers(path).To})}}
	for _, test := range tests {
		next, earlier := test.over(c, path), all.test
		all.spans, all.unsure = all.spans.and(next.spans), all.unsure.or(next.unsure)
		switch {
		case earlier == nil:
			all.test = next.test
		case next.test != nil:
			all.test = func(term int) bool { return earlier(term) && next.test(term) }
		}
	}
	all.unsure = all.unsure.and(all.spans)
	return all
}

// anyOf is OR.
type anyOf []nodeTest

func (tests anyOf) over(c *column, path int) (either choice) {
	for _, test := range tests {
		next, earlier := test.over(c, path), either.termSet
		either.spans, either.unsure = either.spans.or(next.spans), either.unsure.or(next.unsure)
		if earlier.test != nil || next.test != nil {
			either.test = func(term int) bool { return earlier.has(term) || next.has(term) }
		}
	}
	return either
}

func passes(test compare.Test, v value.Value) bool {
	return len(test.Spans(1, func(int) value.Value { return v })) > 0
}

// passing returns those of a path's scalars whose values pass a test.
func (c *column) passing(path int, test compare.Test) (found spans) {
	scalars := c.scalars(path)
	for _, s := range test.Spans(scalars.To-scalars.From, func(i int) value.Value { return c.value(scalars.From + i) }) {
		found = found.with(span{From: scalars.From + s.From, To: scalars.From + s.To})
	}
	return found
}

// valueTest compares a node's value. That of a container is its text, and its atom is NULL.
type valueTest struct {
	compare.Test
	ofAtom bool
}

func (t valueTest) over(c *column, path int) (found choice) {
	found.spans = c.passing(path, t.Test)
	for term := range (spans{c.containers(path)}).each {
		sample, own := value.String("[]"), span{From: term, To: term + 1}
		if c.node(term).Kind == jsondoc.Object {
			sample = value.String("{}")
		}
		switch {
		case t.ofAtom:
			sample = value.Value{}
		case t.cutsAmong(sample.Bytes[:1]):
			found.spans, found.unsure = found.spans.with(own), found.unsure.with(own)
		}
		if passes(t.Test, sample) {
			found.spans = found.spans.with(own)
		}
	}
	return found
}

// cutsAmong reports whether the test may pass only some of the texts with a prefix.
func (t valueTest) cutsAmong(prefix []byte) bool {
	return slices.ContainsFunc(t.Ranges, func(r compare.Range) bool {
		return bytes.HasPrefix(r.From.Value.Bytes, prefix) || bytes.HasPrefix(r.To.Value.Bytes, prefix)
	})
}

// typeTest compares the name of a node's type.
type typeTest struct{ compare.Test }

func (t typeTest) over(c *column, path int) (found choice) {
	var wanted [opaque + 1]bool
	someFail := false
	for kind := range opaque {
		wanted[kind] = passes(t.Test, value.String(kind.Name()))
		someFail = someFail || !wanted[kind] && c.hasKind(path, kind)
	}
	if slices.Contains(wanted[:jsondoc.Array], true) {
		found.spans = found.spans.with(c.scalars(path))
	}
	for term := range (spans{c.containers(path)}).each {
		if wanted[c.node(term).Kind] {
			found.spans = found.spans.with(span{From: term, To: term + 1})
		}
	}
	if someFail {
		found.test = func(term int) bool { return wanted[c.node(term).Kind] }
	}
	return found
}

// keyTest compares a member's key, or an element's index.
type keyTest struct {
	compare.Test
	// root is the path at which the function starts. The key there is a piece of its argument.
	root []byte
}

func (t keyTest) over(c *column, path int) (found choice) {
	all := spans(nil).with(c.terms(path))
	switch key, isMember := lastKey(c.paths.At(path)); {
	case bytes.Equal(c.paths.At(path), t.root) && len(t.root) > 0, !isMember && path > 0 && t.mayPassNumbers():
		found.spans, found.unsure = all, all
	case isMember && passes(t.Test, value.Value{Type: value.Text, Bytes: key}), path == 0 && passes(t.Test, value.Value{}):
		found.spans = all
	}
	return found
}

func (t keyTest) mayPassNumbers() bool {
	numbers := compare.Range{From: compare.Cut{Side: compare.After}, To: compare.Cut{Value: value.String("")}}
	both, _ := t.And(compare.Test{Ranges: []compare.Range{numbers}})
	return len(both.Ranges) > 0
}

// patternTest matches the text of a node's value. No text matches a nil pattern.
type patternTest struct {
	pattern *biscuit.Pattern
	ofAtom  bool
}

func (t patternTest) over(c *column, path int) (found choice) {
	if t.pattern == nil {
		return found
	}
	if c.hasKind(path, jsondoc.Real) {
		found.unsure = found.unsure.with(c.scalars(path))
	}
	found.spans = found.spans.with(c.scalars(path))
	if !t.ofAtom {
		found.spans, found.unsure = found.spans.with(c.containers(path)), found.unsure.with(c.containers(path))
	}
	found.test = func(term int) bool { return t.mayMatch(c.node(term)) }
	return found
}

func (t patternTest) mayMatch(node jsondoc.Node) bool {
	switch v := node.Value(); v.Type {
	case value.Text:
		return t.pattern.Match(v.Bytes)
	case value.Integer:
		return t.pattern.Match(strconv.AppendInt(nil, v.Int, 10))
	}
	return node.Kind != jsondoc.Null
}
