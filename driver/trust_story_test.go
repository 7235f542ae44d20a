package driver_test

import (
	"context"
	"database/sql"
	sqldriver "database/sql/driver"
	"fmt"
	"net/url"
	"path/filepath"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// todoTable returns a script that makes t(id, s), of which every tenth row is "todo N".
func todoTable(rows int) string {
	return `CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT);` + counting(rows) +
		`INSERT INTO t SELECT i, iif(i % 10, 'done ', 'todo ') || i FROM n;`
}

// counting begins a statement in which n(i) counts from one.
func counting(to int) string {
	return fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) `, to)
}

// setting is where a story takes place.
type setting struct {
	options    string // of the DSN
	inMemory   bool
	rows       int // of todoTable; 1,000 by default
	noIndex    bool
	extensions []string
	hook       func(*sqlite3.SQLiteConn) error
}

// story is what an application does on one driver, and all that it sees.
type story struct {
	*testing.T
	ours  bool
	path  string
	pool  *sql.DB
	conn  *sql.Conn
	lines []string
}

// sameStory tells a story with each driver, on a file of its own, and requires
// that the application sees the same. Only this driver's file has the index i.
func sameStory(t *testing.T, where setting, tell func(*story)) {
	t.Helper()
	want, got := newStory(t, where, false), newStory(t, where, true)
	tell(want)
	tell(got)
	if len(want.lines) == 0 || len(got.lines) != len(want.lines) {
		t.Fatalf("got %d lines, want %d", len(got.lines), len(want.lines))
	}
	for i := range want.lines {
		if got.lines[i] != want.lines[i] {
			t.Fatalf("at line %d\n got %.900s\nwant %.900s", i, got.lines[i], want.lines[i])
		}
	}
}

func newStory(t *testing.T, where setting, ours bool) *story {
	t.Helper()
	s := &story{T: t, ours: ours, path: filepath.Join(t.TempDir(), "story.db")}
	if where.inMemory {
		s.path = ":memory:"
	}
	if where.rows == 0 {
		where.rows = 1000
	}
	dsn := "file:" + (&url.URL{Path: s.path}).EscapedPath() + "?_sync=off&" + where.options
	connector := driver.Connector{DSN: dsn, Extensions: where.extensions, ConnectHook: where.hook}
	if ours {
		s.pool = openConnector(t, &connector)
	} else {
		s.pool = openConnector(t, plainConnector{&connector})
	}
	s.conn = holdConn(t, s.pool)
	twin.Exec(t, s.conn, todoTable(where.rows))
	if ours && !where.noIndex {
		twin.Exec(t, s.conn, trackedIndex)
	}
	return s
}

// plainConnector opens go-sqlite3's connections with the fields of one of ours.
type plainConnector struct{ fields *driver.Connector }

func (c plainConnector) Connect(context.Context) (sqldriver.Conn, error) {
	return c.Driver().Open(c.fields.DSN)
}

func (c plainConnector) Driver() sqldriver.Driver {
	return &sqlite3.SQLiteDriver{Extensions: c.fields.Extensions, ConnectHook: c.fields.ConnectHook}
}

// openConnector opens a pool that is closed at the end of the test.
func openConnector(t *testing.T, connector sqldriver.Connector) *sql.DB {
	pool := sql.OpenDB(connector)
	t.Cleanup(func() { _ = pool.Close() })
	return pool
}

// sqliteConnOf takes what Raw gives with either driver.
func sqliteConnOf(raw any) *sqlite3.SQLiteConn {
	if ours, ok := raw.(*driver.Conn); ok {
		return ours.SQLiteConn()
	}
	return raw.(*sqlite3.SQLiteConn)
}

// see records something that must be the same with both drivers.
func (s *story) see(what string, seen any) {
	s.lines = append(s.lines, fmt.Sprintf("%s: %#v", what, seen))
}

// spelled leaves hints to the driver that has the index.
func (s *story) spelled(statement string) string {
	if s.ours {
		return statement
	}
	return twin.Unhinted(statement)
}

// must runs a statement that is only part of the setting.
func (s *story) must(statement string, args ...any) {
	s.Helper()
	twin.Exec(s, s.conn, s.spelled(statement), args...)
}

// do runs a statement, and records its count of changes or its error.
func (s *story) do(statement string, args ...any) error {
	result, err := s.conn.ExecContext(context.Background(), s.spelled(statement), args...)
	if err != nil {
		s.see(statement, err)
		return err
	}
	changes, _ := result.RowsAffected() // go-sqlite3 gives no error here.
	s.see(statement, changes)
	return nil
}

// ask runs a query, and records its answer.
func (s *story) ask(query string) twin.Answer {
	answer := twin.Ask(s.conn, s.spelled(query))
	s.see(query, answer)
	return answer
}

// wantSearches requires that i has answered some statement.
func (s *story) wantSearches() {
	s.Helper()
	if s.ours && searchesOfIndex(s, s.conn, "i") == 0 {
		s.Error("the index was not used")
	}
}
