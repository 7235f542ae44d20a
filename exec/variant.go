package exec

import (
	"cmp"
	"slices"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/sql"
)

// variant is a text and, while no rows are open on it, its prepared statement.
type variant struct {
	text   string
	idle   *heap.Stmt
	closed bool
}

// maxVariants bounds the prepared statements of one plan.
const maxVariants = 8

// variant returns the statement with the given sites in force.
func (p *plan) variant(sites siteSet) *variant {
	if v := p.variants[sites]; v != nil {
		return v
	}
	if p.variants == nil || len(p.variants) == maxVariants {
		for _, v := range p.variants {
			v.close()
		}
		p.variants = map[siteSet]*variant{}
	}
	v := &variant{text: p.render(sites)}
	p.variants[sites] = v
	return v
}

func (p *plan) render(sites siteSet) string {
	if sites == 0 {
		return p.written
	}
	// A new WHERE may begin just where an ON ends, so it comes last.
	var opening, closing, added []sql.Edit
	leads := map[*sql.Block]string{}
	for _, site := range p.sites {
		if sites&site.bit() == 0 {
			continue
		}
		open, rest := site.edits(cmp.Or(leads[site.block], " WHERE "))
		if opening = append(opening, open...); site.clause.Empty() && site.form != copied {
			added, leads[site.block] = append(added, rest...), " AND "
		} else {
			closing = append(rest, closing...)
		}
	}
	return sql.Apply(p.text, slices.Concat(opening, closing, added, p.hints))
}

func (v *variant) take(conn *heap.Conn) (*heap.Stmt, error) {
	if stmt := v.idle; stmt != nil {
		v.idle = nil
		return stmt, nil
	}
	return conn.Prepare(v.text)
}

func (v *variant) put(stmt *heap.Stmt) {
	if v.idle != nil || v.closed {
		stmt.Close()
	} else {
		v.idle = stmt
	}
}

func (v *variant) close() {
	if v != nil {
		v.idle.Close()
		v.idle, v.closed = nil, true
	}
}
