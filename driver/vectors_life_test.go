package driver_test

import (
	"context"
	"errors"
	"flag"
	"os"
	"os/exec"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var vectorRows = flag.Int("vectors.rows", 4000, "rows in the tests of recall")

const nearestTen = "SELECT id, v <-> ?1 AS d FROM doc HINT ORDER BY d LIMIT 10"

func TestVectorRecallUnderFilters(t *testing.T) {
	db := openVectors(t, 16, *vectorRows)
	db.exec("CREATE INDEX ON doc USING bitmap (topic); CREATE INDEX ON doc USING biscuit (title)")
	for _, method := range []string{"hnsw", "ivf"} {
		db.exec("DROP INDEX IF EXISTS near; CREATE INDEX near ON doc USING " + method + " (v)")
		db.wantRecall(nearestTen)
		db.wantRecall("SELECT id FROM doc HINT ORDER BY v <-> ? LIMIT 200")
		for _, filter := range []string{"title LIKE '%e%'", "topic IN (0, 2, 4, 6, 8, 10, 12, 14, 16, 18)", "topic = 3", "lot < 10", "topic + 0 = 3"} {
			db.wantRecall("SELECT id FROM doc HINT WHERE " + filter + " ORDER BY v <-> ? LIMIT 10")
		}
	}
}

func TestVectorRecallAfterWrites(t *testing.T) {
	db := openVectors(t, 16, 0)
	db.exec("CREATE INDEX near ON doc USING hnsw (v)")
	for id := 1; id <= *vectorRows; id++ {
		db.put(db.Ours, id)
	}
	db.wantRecall(nearestTen)
	db.exec("REINDEX near")
	db.fill(1, *vectorRows, 2)
	db.wantRecall(nearestTen)
	twin.Exec(t, db.Plain, "DELETE FROM doc WHERE topic % 2")
	db.wantRecall(nearestTen)
}

func TestVectorSearchSeesItsSnapshot(t *testing.T) {
	const query = "SELECT id FROM doc HINT ORDER BY v <-> '[50,50]' LIMIT 1"
	db := openVectors(t, 2, 2000)
	db.exec("INSERT INTO doc (id, v) VALUES (9001, '[40,40]'); CREATE INDEX near ON doc USING hnsw (v)")
	reader, err := db.Ours.Begin()
	writer, also := db.Ours.Begin()
	if err := errors.Join(err, also); err != nil {
		t.Fatal(err)
	}
	want := func(what string, q twin.Querier, id string) {
		t.Helper()
		wantPrinted(t, what, db.wantExact(q, query), "[["+id+"]]")
	}
	want("at first", reader, "9001")
	twin.Exec(t, writer, "INSERT INTO doc (id, v) VALUES (9002, '[45,45]'); SAVEPOINT s; INSERT INTO doc (id, v) VALUES (9003, '[50,50]')")
	want("its own row", writer, "9003")
	want("an uncommitted row", db.Ours, "9001")
	twin.Exec(t, writer, "ROLLBACK TO s; DELETE FROM doc WHERE id = 9001")
	want("after a rollback", writer, "9002")
	if err := writer.Commit(); err != nil {
		t.Fatal(err)
	}
	want("after the commit", db.Ours, "9002")
	want("in the old snapshot", reader, "9001")
	if err := reader.Rollback(); err != nil {
		t.Fatal(err)
	}
	twin.Exec(t, db.Plain, "UPDATE doc SET v = '[49,49]' WHERE id = 7")
	want("after another program's write", db.Ours, "7")
}

func TestPartialVectorIndexOnAnExpression(t *testing.T) {
	db := openVectors(t, 4, 1500)
	db.exec(`CREATE TABLE note (name TEXT PRIMARY KEY, meta, live) WITHOUT ROWID;
		INSERT INTO note SELECT 'n' || id, json_object('v', json(vector_text(v))), id % 3 FROM doc;
		CREATE INDEX near ON note USING ivf ((meta ->> 'v') vector_cosine_ops) WHERE live = 1`)
	db.wantExact(db.Ours, "SELECT name FROM note HINT WHERE live = 1 ORDER BY meta ->> 'v' <=> ? LIMIT 5", db.draw())
}

// Few probes make the answers depend on the very lists that were built. Rows were
// deleted since, so a rebuild would make others.
func TestVectorIndexLoadsFromItsCheckpoint(t *testing.T) {
	db := openVectors(t, 16, 3000)
	db.exec("CREATE INDEX near ON doc USING ivf (v) WITH (probes = 1); DELETE FROM doc WHERE id < 30")
	copied := db.Path + ".copy"
	db.exec("PRAGMA wal_checkpoint(TRUNCATE)")
	data, err := os.ReadFile(db.Path)
	if err := errors.Join(err, os.WriteFile(copied, data, 0o600)); err != nil {
		t.Fatal(err)
	}
	replica, missed := twin.Connect(t, "biscuit", "file:"+copied+"?immutable=1"), false
	for range 10 {
		query := db.draw()
		want, exact := db.search(db.Ours, nearestTen, query)
		missed = missed || !want.Equal(exact)
		if got, _ := db.search(replica, nearestTen, query); !got.Equal(want) {
			t.Errorf("the replica gives %v, want %v", got, want)
		}
	}
	if !missed {
		t.Error("every answer was exact, so the lists went untested")
	}
}

// duringGraph returns a context that calls stop halfway through the build of a graph.
func duringGraph(ctx context.Context, stop func()) context.Context {
	return driver.WithProgress(ctx, func(p driver.Progress) {
		if p.Phase == "refining" && p.Done > p.Total/2 {
			stop()
		}
	})
}

const vectorVictim = "BISCUIT_TEST_VECTOR_VICTIM"

func TestStoppedVectorBuildLeavesNothing(t *testing.T) {
	const create = "CREATE INDEX near ON doc USING hnsw (v)"
	if path := os.Getenv(vectorVictim); path != "" {
		self, _ := os.FindProcess(os.Getpid())
		_, _ = twin.Connect(t, "biscuit", path).ExecContext(duringGraph(t.Context(), func() { _ = self.Kill(); select {} }), create)
		os.Exit(0)
	}
	db := openVectors(t, 8, 2000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := db.Ours.ExecContext(duringGraph(ctx, cancel), create); !errors.Is(err, context.Canceled) {
		t.Errorf("the cancelled build gave %v", err)
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), vectorVictim+"="+db.Path)
	if out, err := child.CombinedOutput(); err == nil || len(out) > 0 {
		t.Fatalf("the child was not killed: %v\n%s", err, out)
	}
	wantPrinted(t, "the schema", twin.Ask(db.Plain, "SELECT name FROM sqlite_schema"), "[[doc]]")
	wantPrinted(t, "the file", twin.Ask(db.Plain, "PRAGMA integrity_check"), "[[ok]]")
	db.exec(create)
	db.wantRecall(nearestTen)
}
