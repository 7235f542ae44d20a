package render

import (
	"io"
	"strings"
)

// planWriter draws the rows of EXPLAIN QUERY PLAN (id, parent, unused, detail) as a tree.
type planWriter struct {
	out   io.Writer
	root  planNode
	nodes map[any]*planNode // by id
}

type planNode struct {
	detail   string
	children []*planNode
}

// NewPlan starts the result of EXPLAIN QUERY PLAN.
func NewPlan(w io.Writer) Writer { return &planWriter{out: w, nodes: map[any]*planNode{}} }

func (p *planWriter) Row(values []any) error {
	parent, found := p.nodes[values[1]]
	if !found || values[1] == int64(0) {
		parent = &p.root
	}
	node := &planNode{detail: cell(values[len(values)-1])}
	parent.children = append(parent.children, node)
	p.nodes[values[0]] = node
	return nil
}

func (p *planWriter) Close() error {
	var tree strings.Builder
	tree.WriteString("QUERY PLAN\n")
	p.root.drawChildren(&tree, "")
	_, err := io.WriteString(p.out, tree.String())
	return err
}

func (n *planNode) drawChildren(tree *strings.Builder, indent string) {
	for i, child := range n.children {
		branch, below := "|--", "|  "
		if i == len(n.children)-1 {
			branch, below = "`--", "   "
		}
		tree.WriteString(indent + branch + child.detail + "\n")
		child.drawChildren(tree, indent+below)
	}
}
