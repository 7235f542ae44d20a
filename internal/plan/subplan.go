package plan

import (
	"slices"

	"github.com/biscuitsql/biscuitsql/sql"
)

// Each subplan costs about as much to make as a plan does.
const (
	maxSubplans     = 16
	maxSubplanDepth = 2
)

// subplan plans a SELECT that an execution runs for itself, before the statement. Its
// text is made of the statement's parts. It returns nil if SQLite rejects the text,
// or if those parts may give other rows there than they do in the statement.
func (p *planner) subplan(text string) *Plan {
	with, ok := p.query.With()
	if !ok || p.depth == maxSubplanDepth || p.subplans == maxSubplans {
		return nil
	}
	p.subplans++
	text = with.Standalone(p.hints) + " " + text
	if e := sql.ParseExpr(text); p.mayShadowTruth(e) || !p.compiles(text) {
		return nil
	}
	inner := &planner{Plan: None(text), conn: p.conn, schema: p.schema, depth: p.depth + 1, rechecks: true}
	inner.run()
	if inner.err != nil || inner.Refusal != nil || inner.mayPickOtherRows(nil) {
		return nil
	}
	return inner.Plan
}

func (p *planner) compiles(text string) bool {
	stmt, err := p.conn.Prepare(text)
	stmt.Close()
	return err == nil
}

// mayPickOtherRows reports whether a path is inside a subquery that keeps only its
// first rows. Which those are may depend on whether the path is taken, and so differ
// between two runs. One path may be left out of account.
func (p *planner) mayPickOtherRows(except *Path) bool {
	return slices.ContainsFunc(p.Paths, func(path *Path) bool {
		if path == except || path.Unused != "" || path.block == p.query.Top {
			return false
		}
		return p.hasInnerLimit(except) || slices.ContainsFunc(p.query.Blocks, func(block *sql.Block) bool {
			// A scalar subquery may also reach the path through a common table.
			return block.Scalar && (block.All.Contains(path.block.All) || p.query.All.Has("with"))
		})
	})
}

// hasInnerLimit reports whether there is a LIMIT other than that of a path's ordering.
func (p *planner) hasInnerLimit(except *Path) bool {
	expected := 0
	if except != nil {
		expected = 1
	}
	return p.query.All.Count("limit") > expected
}

// usablePaths returns those that some execution may take.
func (p *Plan) usablePaths() (set PathSet) {
	for _, path := range p.Paths {
		if path.Unused == "" {
			set |= path.Bit()
		}
	}
	return set
}
