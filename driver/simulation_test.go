package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var (
	simOperations = flag.Int("sim.ops", 12_000, "the number of operations in the simulation")
	simSeed       = flag.Uint64("sim.seed", 1, "the simulation's seed")
)

// TestSimulation does everything twice: on an indexed file, and with go-sqlite3 on
// a file that has never had an index. Connections take turns, so a seed fixes the
// operations, while the background runs as it will.
func TestSimulation(t *testing.T) {
	tables := map[string]string{
		"rowid":         "(id INTEGER PRIMARY KEY, u INT UNIQUE, s TEXT, c INT%s)",
		"hidden rowid":  "(id INT UNIQUE, u INT UNIQUE, s TEXT, c INT%s)",
		"without rowid": "(id INT PRIMARY KEY, u INT UNIQUE, s TEXT, c INT%s) WITHOUT ROWID",
	}
	var seen simCoverage
	ran := 0 // -run may choose too few to reach everything
	for i, table := range []string{"rowid", "hidden rowid", "without rowid"} {
		for j, journal := range []string{"WAL", "TRUNCATE"} {
			t.Run(table+" "+journal, func(t *testing.T) {
				s := newSimulation(t, journal, tables[table], uint64(2*i+j), &seen)
				for s.step = 0; s.step*2*len(tables) < *simOperations; s.step++ {
					s.operate(s.actors[s.rand.IntN(len(s.actors))])
				}
				s.finish()
				ran++
			})
		}
	}
	t.Logf("%+v", seen)
	missed := seen.Indexed < seen.Sampled/3 || min(seen.Loading, seen.Merged, seen.Trimmed, seen.Cancelled, seen.BetweenRows) == 0
	if missed && ran == 2*len(tables) && !t.Failed() {
		t.Error("the simulation missed a part of the engine")
	}
}

// simCoverage counts searches, and what was so at a sample of them.
type simCoverage struct{ Searches, Sampled, Indexed, Loading, Merged, Trimmed, Cancelled, BetweenRows int }

type simulation struct {
	*testing.T
	rand   *rand.Rand
	wal    bool
	table  string
	actors []*simActor // the first is go-sqlite3 on both files
	step   int
	recent []string
	seen   *simCoverage

	methods []simMethod
	columns []simColumn // that the methods add
}

// simActor is a connection to each file, and the locks that they hold.
type simActor struct {
	name             string
	pool, mirrorPool *sql.DB
	real, mirror     *sql.Conn
	// hasOperators says that the mirror is this driver's too, and so knows the methods' SQL.
	hasOperators bool

	depth            int // of BEGIN and its savepoints
	reading, writing bool
	stale            bool // there may have been a commit since its snapshot
}

func newSimulation(t *testing.T, journal, table string, stream uint64, seen *simCoverage) *simulation {
	s := &simulation{T: t, rand: rand.New(rand.NewPCG(*simSeed, stream)), wal: journal == "WAL", seen: seen, methods: chosenMethods()}
	for _, method := range s.methods {
		s.columns = append(s.columns, method.columns...)
	}
	s.table = fmt.Sprintf(table, s.addedColumns(func(column simColumn) string { return column.name + " " + column.declared }))
	dir := t.TempDir()
	open := func(file string, ours bool) *sql.DB {
		connector := &driver.Connector{
			DSN:         filepath.Join(dir, file) + "?_sync=off&_fk=1&_cache_size=-65536&_busy_timeout=20000&_journal=" + journal,
			ConnectHook: addFunctions,
		}
		pool := openConnector(t, plainConnector{connector})
		if ours {
			pool = openConnector(t, connector)
		}
		pool.SetMaxIdleConns(0) // To close a connection is then to close it.
		return pool
	}
	ours, mirror := open("real", true), open("mirror", false)
	s.actors = []*simActor{
		{name: "go-sqlite3", pool: open("real", false), mirrorPool: mirror},
		{name: "connection 1", pool: ours, mirrorPool: mirror},
		{name: "connection 2", pool: ours, mirrorPool: mirror},
		{name: "connection 3", pool: ours, mirrorPool: open("mirror", true), hasOperators: true},
	}
	for _, a := range s.actors {
		s.connect(a)
		t.Cleanup(func() { _, _ = a.real.Close(), a.mirror.Close() })
	}
	s.both(s.actors[1], "CREATE TABLE t "+s.table)
	s.createNeighbours(s.actors[1])
	s.refill(s.actors[1])
	twin.Exec(t, s.actors[1].real, `CREATE INDEX i ON t USING biscuit (s); CREATE INDEX j ON t USING bitmap (c)`)
	for _, method := range s.methods {
		for _, name := range slices.Sorted(maps.Keys(method.indexes)) {
			twin.Exec(t, s.actors[1].real, "CREATE INDEX "+name+" ON t "+method.indexes[name])
		}
	}
	return s
}

func (s *simulation) connect(a *simActor) {
	var errs [2]error
	a.real, errs[0] = a.pool.Conn(s.Context())
	a.mirror, errs[1] = a.mirrorPool.Conn(s.Context())
	if err := errors.Join(errs[:]...); err != nil {
		s.Fatal(err)
	}
}

func (s *simulation) finish() {
	s.endOthers(nil)
	s.query(s.actors[0], "SELECT "+s.columnList()+" FROM t ORDER BY id")
	for _, table := range []string{"note", "node", "f"} {
		s.query(s.actors[0], "SELECT * FROM "+table+" ORDER BY rowid")
	}
	twin.Check(s, s.actors[1].real)
	wantFirstColumn(s, s.actors[0].real, "PRAGMA integrity_check", "ok")
}

func (s *simulation) note(a *simActor, statement string, args []any) {
	const kept = 40
	s.recent = append(s.recent[max(0, len(s.recent)-kept):], fmt.Sprintf("%d, %s: %.200s %v", s.step, a.name, statement, args))
}

func (s *simulation) differ(got, want any) {
	s.Fatalf("seed %d:\n%s\n got %[3]v, %#[3]v\nwant %[4]v, %#[4]v", *simSeed, strings.Join(s.recent, "\n"), got, want)
}

// both runs a statement on both files, and reports whether it succeeded.
func (s *simulation) both(a *simActor, statement string) bool {
	_, ok := s.compare(a, statement)
	return ok
}

// compare requires the same error of both files, and returns the count of changes on each.
func (s *simulation) compare(a *simActor, statement string, args ...any) (changes [2]int64, ok bool) {
	s.note(a, statement, args)
	var errs [2]error
	for i, conn := range []*sql.Conn{a.real, a.mirror} {
		var result sql.Result
		if result, errs[i] = conn.ExecContext(context.Background(), statement, args...); errs[i] == nil {
			changes[i], errs[i] = result.RowsAffected()
		}
		if strings.Contains(statement, "INDEXED") {
			statement = twin.Unhinted(statement)
		}
	}
	if !reflect.DeepEqual(errs[0], errs[1]) || errs[1] != nil && !isExpected(errs[1]) {
		s.differ(errs[0], errs[1])
	}
	return changes, errs[0] == nil
}

// onlyReal runs what has no meaning without an index.
func (s *simulation) onlyReal(a *simActor, statement string) {
	s.note(a, statement, nil)
	if _, err := a.real.ExecContext(s.Context(), statement); err != nil {
		s.differ(err, nil)
	}
}

func (s *simulation) query(a *simActor, query string, args ...any) {
	s.note(a, query, args)
	a.reading = a.depth > 0
	s.wantSameAnswer(twin.Ask(a.real, query, args...), twin.Ask(a.mirror, twin.Unhinted(query), args...))
}

// blockerOf returns whose transaction keeps an actor from writing, or nil.
func (s *simulation) blockerOf(a *simActor) *simActor {
	for _, other := range s.actors {
		if other == a && a.stale || other != a && other.writing {
			return other
		}
	}
	return nil
}

// write runs work if the actor can have the write lock at once. Otherwise it
// takes a step that can be taken.
func (s *simulation) write(a *simActor, work func()) {
	if blocker := s.blockerOf(a); blocker != nil {
		switch n := s.rand.IntN(8); {
		case n < 2:
			s.end(blocker, "COMMIT")
		case n < 3 || blocker == a:
			s.search(a)
		default:
			s.changeRow(blocker)
		}
		return
	}
	if a.depth == 0 {
		s.beforeCommit(a)
	}
	work()
	a.reading, a.writing = a.depth > 0, a.depth > 0
}

// beforeCommit ends the others' reads, which a rollback journal would wait for.
func (s *simulation) beforeCommit(a *simActor) {
	for _, other := range s.actors {
		if other.stale = other != a && other.reading; other.stale && !s.wal {
			s.end(other, "COMMIT")
		}
	}
}

func (s *simulation) end(a *simActor, verb string) {
	if a.writing {
		s.beforeCommit(a) // Housekeeping may commit after a ROLLBACK too.
	}
	if a.depth > 0 && !s.both(a, verb) {
		s.both(a, "ROLLBACK") // A deferred foreign key is broken.
	}
	a.depth, a.reading, a.writing, a.stale = 0, false, false, false
}

func (s *simulation) endOthers(a *simActor) {
	for _, other := range s.actors {
		if other != a {
			s.end(other, "COMMIT")
		}
	}
}
