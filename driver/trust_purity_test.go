package driver_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/heap"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// An opcode that is not on heap's list takes trials away from its statements, and
// changes no answer. So only this test notices when a newer SQLite brings one.
func TestGeneratedQueriesAreKnownPure(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 97))}
	db := openGenerated(t, g, "", "UTF-8")
	opened, err := (&sqlite3.SQLiteDriver{}).Open(db.Path)
	if err != nil {
		t.Fatal(err)
	}
	conn, err := heap.Attach(opened.(*sqlite3.SQLiteConn))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()

	queries := 0
	for i := range *generatedCount {
		if i == *generatedCount/2 { // Statistics bring skip-scans and Bloom filters.
			twin.Exec(t, db.Ours, "ANALYZE")
			if err := conn.Exec("ANALYZE sqlite_schema"); err != nil {
				t.Fatal(err)
			}
		}
		st := g.statement()
		text := twin.Unhinted(st.text)
		compiled, err := conn.Prepare(text)
		compiled.Close()
		if err != nil || st.writes != "" {
			continue
		}
		queries++
		if !conn.Effects(text).Pure {
			t.Fatalf("%s\nis not known to be pure: see which of its opcodes heap/effects.go lacks", text)
		}
	}
	if queries < *generatedCount/2 {
		t.Errorf("only %d statements were queries", queries)
	}
}
