package driver_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// vectorDB has the table doc, whose vectors lie in clusters, one for each topic. Since
// go-sqlite3 lacks the functions, the oracle is our own scan.
type vectorDB struct {
	*twin.DB
	t       *testing.T
	random  *rand.Rand
	centres [][]float32
}

const docTopics = 20

func openVectors(t *testing.T, dims, rows int) *vectorDB {
	t.Helper()
	db := &vectorDB{DB: twin.Open(t, "_journal=WAL"), t: t, random: rand.New(rand.NewPCG(uint64(dims), uint64(rows)))}
	for range docTopics {
		db.centres = append(db.centres, db.near(make([]float32, dims)))
	}
	twin.Exec(t, db.Ours, "CREATE TABLE doc (id INTEGER PRIMARY KEY, topic INT, lot INT, title TEXT, v BLOB)")
	db.fill(1, rows, 1)
	return db
}

func (db *vectorDB) near(centre []float32) []float32 {
	v := slices.Clone(centre)
	for i := range v {
		v[i] += float32(db.random.NormFloat64())
	}
	return v
}

// draw returns a new vector of any topic.
func (db *vectorDB) draw() []float32 { return db.near(db.centres[db.random.IntN(docTopics)]) }

func (db *vectorDB) put(q twin.Querier, id int) {
	topic := db.random.IntN(docTopics)
	title := []string{"lamp", "desk", "chair", "shelf"}[id%4]
	twin.Exec(db.t, q, "REPLACE INTO doc VALUES (?, ?, ?, ?, ?)", id, topic, id%1000, title, db.near(db.centres[topic]))
}

// fill writes every step-th row from first to last, in one transaction.
func (db *vectorDB) fill(first, last, step int) {
	tx, err := db.Ours.Begin()
	for id := first; id <= last && err == nil; id += step {
		db.put(tx, id)
	}
	if err == nil {
		err = tx.Commit()
	}
	if err != nil {
		db.t.Fatal(err)
	}
}

func (db *vectorDB) exec(script string, args ...any) {
	db.t.Helper()
	twin.Exec(db.t, db.Ours, script, args...)
}

// A query has the word HINT after the table that it searches.
func withHint(query, hint string) string { return strings.ReplaceAll(query, "HINT", hint) }

// search runs a query, and insists that the index near picks its rows.
func (db *vectorDB) search(q twin.Querier, query string, args ...any) (got, exact twin.Answer) {
	db.t.Helper()
	exact = twin.Ask(q, withHint(query, "NOT INDEXED"), args...)
	before := searchesOfIndex(db.t, q, "near")
	got = twin.Ask(q, withHint(query, "INDEXED BY near"), args...)
	if got.Err != nil || exact.Err != nil {
		db.t.Fatalf("%s: got %v, and without the index %v", query, got.Err, exact.Err)
	}
	if searchesOfIndex(db.t, q, "near") == before {
		db.t.Fatalf("%s did not use the index:\n%s", query, twin.Plan(db.t, q, withHint(query, "INDEXED BY near"), args...))
	}
	return got, exact
}

func (db *vectorDB) wantExact(q twin.Querier, query string, args ...any) twin.Answer {
	db.t.Helper()
	got, exact := db.search(q, query, args...)
	if !got.Equal(exact) {
		db.t.Errorf("%s\n got %v\nwant %v", query, got, exact)
	}
	return got
}

// wantRecall runs a query whose one parameter is a vector, until it has asked for
// enough rows to judge by.
func (db *vectorDB) wantRecall(query string) {
	db.t.Helper()
	const enoughRows, leastQueries = 250, 4
	found, wanted := 0, 0
	for i := 0; i < leastQueries || wanted < enoughRows; i++ {
		got, exact := db.search(db.Ours, query, db.draw())
		if len(got.Rows) != len(exact.Rows) || len(exact.Rows) == 0 {
			db.t.Fatalf("%s: got %d rows, want %d", query, len(got.Rows), len(exact.Rows))
		}
		right := map[string]bool{}
		for _, row := range exact.Rows {
			right[fmt.Sprint(row)] = true
		}
		for _, row := range got.Rows {
			if right[fmt.Sprint(row)] {
				found++
			}
		}
		wanted += len(exact.Rows)
	}
	if 100*found < 95*wanted {
		db.t.Errorf("%s: found %d of the %d nearest", query, found, wanted)
	}
}
