package driver_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var simOnly = flag.String("sim.methods", "", "a regular expression for the names of the methods to simulate")

// simMethod is what an index method adds to the simulation's table, t(id, u, s, c).
// A file of the method's own passes one to simulate.
type simMethod struct {
	name    string
	columns []simColumn
	// indexes has what follows "ON t" in CREATE INDEX, by the index's name.
	indexes map[string]string
	// search returns a SELECT whose order is settled. INDEXED BY may name one of the
	// method's indexes. The oracle is this driver on a file that has no index.
	search func(*rand.Rand) (query string, args []any)
}

// simColumn is a column that the simulation fills and updates.
type simColumn struct {
	name, declared string
	value          func(*rand.Rand) any
}

var simMethods []simMethod

// simulate is called by init functions.
func simulate(method simMethod) { simMethods = append(simMethods, method) }

func chosenMethods() []simMethod {
	chosen := regexp.MustCompile(*simOnly)
	return slices.DeleteFunc(slices.Clone(simMethods), func(m simMethod) bool { return !chosen.MatchString(m.name) })
}

// addedColumns gives each of the methods' columns after a comma.
func (s *simulation) addedColumns(spell func(simColumn) string) string {
	var list strings.Builder
	for _, column := range s.columns {
		list.WriteString(", " + spell(column))
	}
	return list.String()
}

// columnList names the columns of a row, in the order of newRow.
func (s *simulation) columnList() string {
	return "id, u, s, c" + s.addedColumns(func(column simColumn) string { return column.name })
}

// newRow gives u the value of id, so that few writes remove a second row.
func (s *simulation) newRow(id int, text any) []any {
	row := []any{id, id, text, s.rand.IntN(4)}
	for _, column := range s.columns {
		row = append(row, column.value(s.rand))
	}
	return row
}

func (s *simulation) changeAddedColumn(a *simActor, id int) {
	column := simPick(s.rand, s.columns...)
	s.change(a, "UPDATE t SET "+column.name+" = ? WHERE id = ?", column.value(s.rand), id)
}

func (s *simulation) searchByMethod(a *simActor) {
	query, args := simPick(s.rand, s.methods...).search(s.rand)
	if systemSQLite {
		query = twin.Unhinted(query)
	}
	s.query(a, query, args...)
}

func simPick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }
