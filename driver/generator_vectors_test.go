package driver_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// point has few values, so that distances often tie.
func (g *generator) point() string {
	return fmt.Sprintf("[%d,%d.5,%d]", g.IntN(5)-2, g.IntN(4), g.IntN(3))
}

// nearest returns a search of the table a, with the word HINT after it.
func (g *generator) nearest(table, operator string) generated {
	own, function := []string{"a"}, map[string]string{"<->": "l2_distance", "<=>": "cosine_distance", "<#>": "-inner_product"}[operator]
	point := "'" + g.point() + "'"
	from := g.oneOf(point, point, "vector("+point+")", "(SELECT v FROM "+table+" WHERE id = "+fmt.Sprint(g.IntN(300))+")")
	distance := g.oneOf("a.v "+operator+" "+from, from+" "+operator+" a.v", function+"(a.v, "+from+")")
	where := g.oneOf("1", g.search(own), g.search(own), g.valueTerm(own)) + g.maybe(25, " AND "+distance+g.oneOf(" < ", " <= ", " > ")+g.bind(g.Float64()*2))
	rows := " FROM " + table + " a HINT" + g.oneOf("", "", " JOIN bare c ON c.id = a.k", " LEFT JOIN bare c ON c.k = a.id") + " WHERE " + where
	page := g.oneOf(" LIMIT 1", " LIMIT 10", " LIMIT "+g.bind(7)+" OFFSET "+g.bind(g.IntN(40)), " LIMIT 400")
	return g.spell(generated{text: g.oneOf(
		"SELECT a.id"+rows+" ORDER BY "+distance+", a.id"+page,
		"SELECT a.id, "+distance+" AS d"+rows+" ORDER BY "+g.oneOf("d", "2", "d NULLS LAST")+", 1 DESC"+page,
		"SELECT a.id, 1 - ("+distance+") AS d"+rows+" ORDER BY d DESC, 1"+page,
		"SELECT DISTINCT "+distance+" AS d"+rows+" ORDER BY d"+page,
		"SELECT * FROM (SELECT a.id, "+distance+" AS d"+rows+") WHERE id % 3 ORDER BY d, id"+page,
		"WITH best AS (SELECT a.id, "+distance+" AS d"+rows+" ORDER BY d, 1"+page+") SELECT sum(id), max(d) FROM best WHERE id % 2",
	)})
}

// sameAsOurScan takes a statement with the word HINT, and returns its plan.
func sameAsOurScan(t *testing.T, db *twin.DB, st generated) (plan string) {
	t.Helper()
	text := withHint(st.text, "")
	got, want := twin.Ask(db.Ours, text, st.args...), twin.Ask(db.Ours, withHint(st.text, "NOT INDEXED"), st.args...)
	plan = fmt.Sprint(twin.Ask(db.Ours, "EXPLAIN QUERY PLAN "+text, st.args...).Rows)
	if !got.Equal(want) {
		t.Fatalf("%s\nargs %v\nplan %v\n got %v\nwant %v", text, st.args, plan, briefAnswer(got), briefAnswer(want))
	}
	return plan
}

// The tables are too small for a graph or lists, so every answer is exact. Since
// go-sqlite3 lacks the functions, the oracle is our own scan.
func TestGeneratedVectorSearches(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 97))}
	db := openGenerated(t, g, "", "UTF-8")
	tables, classes := []string{"t", "loose", "keyed"}, []string{"vector_l2_ops", "vector_cosine_ops", "vector_ip_ops"}
	for i, table := range tables {
		twin.Exec(t, db.Ours, "BEGIN; ALTER TABLE "+table+" ADD v")
		for id := range 300 {
			twin.Exec(t, db.Ours, "UPDATE "+table+" SET v = "+g.oneOf("?", "vector(?)", "vector(?)", "iif(id % 3, ?, NULL)", "iif(id % 3, ?, '[0,0,0]')")+" WHERE id = ?", g.point(), id)
		}
		twin.Exec(t, db.Ours, fmt.Sprintf("COMMIT; CREATE INDEX %[1]s_near ON %[1]s USING hnsw (v %[2]s)", table, classes[i]))
	}
	twin.Check(t, db.Ours)
	count, ranked := *generatedCount/5, 0
	for i := range count {
		table := tables[i%len(tables)]
		twin.Exec(t, db.Plain, "UPDATE "+table+" SET v = ? WHERE id = ?", g.point(), g.IntN(3000))
		st := g.nearest(table, vectorOperators[classes[i%len(tables)]])
		if strings.Contains(sameAsOurScan(t, db, st), "ORDERED USING HNSW") {
			ranked++
		}
	}
	t.Logf("the index ranked %d of %d statements", ranked, count)
	if 4*ranked < count {
		t.Error("want a quarter or more")
	}
}
