package gin

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/jsondoc"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/method/compare"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

func functions(method.Host) []method.Function {
	var parsers [2]jsondoc.Parser
	contains := func(args []value.Value) (value.Value, error) {
		if args[0].Type == value.Null || args[1].Type == value.Null {
			return value.Value{}, nil
		}
		var documents [2]jsondoc.Document
		for i, side := range []string{"left", "right"} {
			var err error
			documents[i], err = parsers[i].Parse(args[i])
			if err != nil {
				return value.Value{}, fmt.Errorf("%w on the %s of @>", err, side)
			}
		}
		if documents[0].Contains(0, documents[1]) {
			return value.Int(1), nil
		}
		return value.Int(0), nil
	}
	return []method.Function{{Name: sql.ContainsFunction, MinArgs: 2, MaxArgs: 2, Typed: true, Run: contains}}
}

var (
	errUnusual     = errors.New("the right side of @> has a NUL in a key")
	errNotAtAPlace = errors.New("NOT of @> on a place in an array")
)

// containsFilter answers "key @> constant".
func containsFilter(call sql.Expr, negated bool, in method.Scope) *method.Filter {
	name, args, _ := call.Call()
	if name != sql.ContainsFunction || len(args) != 2 || !in.IsConstant(args[1]) {
		return nil
	}
	from, ok := locate(args[0], in)
	if !ok || !in.IsStandard(name) {
		return nil
	}
	operand := in.Constants(method.Unconverted, args[1])
	return &method.Filter{Exact: true, MayDoubt: true, Bind: func(b method.Binder) ([]method.Predicate, error) {
		path, pathErr := from.bind(b)
		values, err := operand(b)
		if err = errors.Join(pathErr, err); err != nil || values[0].Type == value.Null {
			return nil, err
		}
		part, err := new(jsondoc.Parser).Parse(values[0])
		switch {
		case err != nil:
			return nil, err
		case slices.ContainsFunc(part, func(n jsondoc.Node) bool { return slices.Contains(n.Key, 0) }):
			return nil, errUnusual
		case negated && hasIndex(path):
			return nil, errNotAtAPlace
		}
		return []method.Predicate{predicate(containment{path, part, negated}.over)}, nil
	}}
}

// containment asks whether the node at a path contains a part.
type containment struct {
	path    jsondoc.Path
	part    jsondoc.Document
	negated bool
}

func (n containment) over(c *column) query {
	root := encodePath(n.path)
	q := query{negated: n.negated}
	needsVerifying := n.require(c, &q, root, 0) || hasIndex(n.path)
	if !n.part[0].Kind.IsContainer() {
		q.sets[0].spans = q.sets[0].spans.or(c.equal(appendStep(root, true, nil), &n.part[0]))
	}
	if needsVerifying {
		q.verify = func(d jsondoc.Document, _ []uint32) bool {
			place, ok := d.Find(n.path)
			return ok && d.Contains(place, n.part)
		}
	}
	if n.negated { // Where the left side is NULL, so is its NOT.
		q.within = &termSet{}
		if path, ok := c.findPath(root); ok {
			q.within.spans = q.within.spans.with(c.terms(path))
		}
	}
	return q
}

// require adds a set for each leaf of a node of the part. It reports whether two leaves
// must be in one element of an array, which their terms do not tell.
func (n containment) require(c *column, q *query, path []byte, i int) (needsVerifying bool) {
	if _, ok := c.findPath(path); !ok {
		// No row matches. Going on would copy the path, however long, for each node below.
		q.sets = append(q.sets, &termSet{})
		return false
	}
	if n.part[i].End == i+1 {
		q.sets = append(q.sets, &termSet{spans: c.equal(path, &n.part[i])})
	}
	inArray := n.part[i].Kind == jsondoc.Array
	for child := range n.part.Children(i) {
		if n.part[child].Replaced {
			continue
		}
		before := len(q.sets)
		below := n.require(c, q, appendStep(slices.Clip(path), inArray, n.part[child].Key), child)
		needsVerifying = needsVerifying || below || inArray && len(q.sets) > before+1
	}
	return needsVerifying
}

// equal returns the terms of a path that @> finds equal to a node.
func (c *column) equal(encoded []byte, node *jsondoc.Node) (equal spans) {
	path, ok := c.findPath(encoded)
	if !ok {
		return nil
	}
	near := spans{c.containers(path)}
	if !node.Kind.IsContainer() {
		near = c.passing(path, around(node.Value()))
	}
	for term := range near.each {
		if other := c.node(term); other.Equals(node) {
			equal = equal.with(span{From: term, To: term + 1})
		}
	}
	return equal
}

// around passes a value. Past 2^53 it passes the neighbours too, since there one
// number has another value in SQL when it is spelled as a real.
func around(v value.Value) compare.Test {
	low, high, f := v, v, v.Float()
	if v.Type == value.Integer {
		f = float64(v.Int)
	}
	if v.IsNumber() && math.Abs(f) >= 1<<53 {
		low, high = value.Float(math.Nextafter(f, math.Inf(-1))), value.Float(math.Nextafter(f, math.Inf(1)))
	}
	return compare.Test{Ranges: []compare.Range{{From: compare.Cut{Value: low}, To: compare.Cut{Value: high, Side: compare.After}}}}
}
