// Package method is the contract between the engine and an index method.
//
// A Method describes itself to CREATE INDEX, and makes an Indexer for each column
// of an index. The Indexer stores values (column.go). It also implements whichever
// parts of a statement it can answer: Filterer (filter.go), Orderer (order.go) and
// Valuer (values.go). The planner knows no method by name. It offers each column
// the statement's terms, and takes what it gets.
//
// The log, snapshots, checkpoints and the memory limit serve every method alike:
// a change is applied by building a column for the changed rows, and marking their
// old entries dead.
package method

import (
	"slices"
	"sync"

	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

// Method is a kind of index.
type Method struct {
	// Name is what USING says, in lower case.
	Name     string
	Synonyms []Synonym
	// Classes are the operator classes that a key may name.
	Classes []string
	Options []Option
	Pragmas []Pragma
	// MinKeys and MaxKeys are set if an index's keys belong together, and so make
	// one column. Otherwise each key is a column by itself.
	MinKeys, MaxKeys int
	// MarksRows is set for the one method whose columns also record which rows a
	// partial index has. It must answer IS NOT NULL.
	MarksRows bool

	// New returns the Indexer of one column, or why the method cannot have it.
	New func(Definition) (Indexer, error)
	// Functions, if set, returns the SQL functions that the method brings to a connection.
	Functions func(Host) []Function
	// Wants, if set, reports whether a scan for the term's subject is worth a word
	// in EXPLAIN QUERY PLAN, because an index of this method would spare it.
	Wants func(term *sql.Condition) bool
	// Needs, if set, returns the options that an index must have for a term that it wants.
	Needs func(term *sql.Condition) map[string]string
}

// Synonym is another name that USING accepts.
type Synonym struct {
	Name string
	// Classes, if set, are the operator classes of which the keys must name one.
	Classes []string
}

// Option is a setting of WITH (name = value).
type Option struct {
	Name string
	// Check says what is wrong with a value, if anything.
	Check func(value string) error
}

// Definition is one column of an index, as CREATE INDEX gave it.
type Definition struct {
	Keys []Key
	// Options holds those that were given, by their names in lower case.
	Options map[string]string
}

// Key describes an indexed expression.
type Key struct {
	// Plain says that the expression is just a column.
	Plain    bool
	Affinity value.Affinity
	// Collation is in lower case. It is empty if the expression sets a type or a
	// collation, so that how it compares is not known.
	Collation string
	// Class is the operator class, or empty.
	Class string
}

var registry struct {
	mu      sync.Mutex
	methods []*Method
}

// Register adds methods for the connections that open from now on. Package list
// calls it for those that the driver has.
func Register(methods ...*Method) {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	registry.methods = append(slices.Clip(registry.methods), methods...)
}

// All returns the methods in the order of their registration.
func All() []*Method {
	registry.mu.Lock()
	defer registry.mu.Unlock()
	return registry.methods
}

// Named returns the method with that name, or nil. A synonym does not count.
func Named(name string) *Method {
	return find(func(m *Method) bool { return m.Name == name })
}

// RowMarker returns the method that has MarksRows.
func RowMarker() *Method {
	return find(func(m *Method) bool { return m.MarksRows })
}

func find(test func(*Method) bool) *Method {
	all := All()
	if i := slices.IndexFunc(all, test); i >= 0 {
		return all[i]
	}
	return nil
}
