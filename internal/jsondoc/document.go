// Package jsondoc reads what SQLite takes for JSON: text, JSON5 and SQLite's JSONB.
//
// A document is a flat list of nodes, each before those inside it. Package
// encoding/json would not do: it reads neither JSON5 nor JSONB, drops repeated keys,
// and changes text that is not UTF-8.
package jsondoc

import (
	"iter"

	"github.com/biscuitsql/biscuitsql/internal/value"
)

// Kind is a node's type.
type Kind uint8

// The kinds. Checkpoints store these numbers.
const (
	Null Kind = iota
	True
	False
	Integer
	Real
	String
	Array
	Object
)

var kindNames = [...]string{"null", "true", "false", "integer", "real", "text", "array", "object"}

// Name returns what json_type() calls a kind.
func (k Kind) Name() string { return kindNames[k] }

// IsContainer reports whether the kind is Array or Object.
func (k Kind) IsContainer() bool { return k >= Array }

// IsNumber reports whether the kind is Integer or Real.
func (k Kind) IsNumber() bool { return k == Integer || k == Real }

// Node is one value of a document.
type Node struct {
	Kind Kind
	// Replaced says that a later member of its object has the same key.
	Replaced bool
	// End is the place after the last node inside it.
	End int
	// Key is set for a member of an object.
	Key []byte
	// Text is a string without its escapes, or a number in decimal.
	Text []byte
}

// Value returns a scalar as SQLite's functions give it, and NULL for a container.
func (n *Node) Value() value.Value {
	switch n.Kind {
	case True:
		return value.Int(1)
	case False:
		return value.Int(0)
	case Integer, Real:
		return numberValue(n.Kind, n.Text)
	case String:
		return value.Value{Type: value.Text, Bytes: n.Text}
	}
	return value.Value{}
}

// Document is a JSON value. Its first node is the root.
type Document []Node

// Children yields the places of a node's elements or members.
func (d Document) Children(parent int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := parent + 1; i < d[parent].End && yield(i); {
			i = d[i].End
		}
	}
}

// Len returns the number of a node's elements or members.
func (d Document) Len(parent int) (n int) {
	for range d.Children(parent) {
		n++
	}
	return n
}
