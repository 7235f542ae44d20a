package driver_test

import (
	"database/sql"
	"fmt"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// These operations are the rest of an application: foreign keys, full-text
// tables, settings, authorizers and functions of its own.

// createNeighbours makes the tables beside t. Of those with foreign keys, only note has an index.
func (s *simulation) createNeighbours(a *simActor) {
	s.both(a, fmt.Sprintf(`CREATE TABLE note (id INTEGER PRIMARY KEY, s TEXT,
			owner INT REFERENCES t (id) ON DELETE CASCADE ON UPDATE CASCADE, p INT REFERENCES note ON DELETE RESTRICT);
		CREATE INDEX note_owner ON note (owner);
		CREATE TABLE node (id INTEGER PRIMARY KEY, p INT REFERENCES node ON DELETE RESTRICT);
		CREATE VIRTUAL TABLE f USING %s; CREATE VIRTUAL TABLE terms USING %s`, newestFullText.table, newestFullText.terms))
	s.onlyReal(a, `CREATE INDEX notes ON note USING biscuit (s)`)
}

// addFunctions gives a connection tick(), which tells if a statement is run twice.
func addFunctions(conn *sqlite3.SQLiteConn) error {
	ticks := 0
	if err := conn.RegisterFunc("tick", func() int { ticks++; return ticks }, false); err != nil {
		return err
	}
	return conn.RegisterFunc("shout", func(text any) string { return strings.ToUpper(fmt.Sprint(text)) }, true)
}

func (s *simulation) onBothConnections(a *simActor, what string, use func(*sqlite3.SQLiteConn) error) {
	s.note(a, what, nil)
	for _, conn := range []*sql.Conn{a.real, a.mirror} {
		err := conn.Raw(func(raw any) error { return use(sqliteConnOf(raw)) })
		if err != nil {
			s.differ(err, nil)
		}
	}
}

func (s *simulation) searchNeighbours(a *simActor) {
	s.query(a, simPick(s.rand,
		"SELECT id, owner, p FROM note WHERE s LIKE substr(?, 1, 2) || '%' ORDER BY id",
		"SELECT count(*), (SELECT count(*) FROM node) FROM note JOIN t ON t.id = owner WHERE t.s LIKE ?",
		"SELECT count(*) FROM terms WHERE term IN (SELECT s FROM t WHERE s LIKE ? LIMIT 5000)",
		"SELECT count(*) FROM f JOIN t ON t.id = f.rowid WHERE f MATCH 'a*' AND s LIKE ?",
		"SELECT (SELECT tick()), count(*) FROM t WHERE s LIKE ? AND id > 5",
		"SELECT id, (SELECT tick()) FROM t WHERE s LIKE ? ORDER BY id DESC LIMIT 3",
		"SELECT shout(s) FROM t WHERE s LIKE ? AND shout(u) > '2' ORDER BY id",
	), s.pattern())
}

// changeNeighbour keeps to few keys, so that rows often refer to one another.
func (s *simulation) changeNeighbour(a *simActor) {
	const keys = 12
	id, parent := s.rand.IntN(keys), simPick[any](s.rand, nil, s.rand.IntN(keys))
	switch s.rand.IntN(9) {
	case 0:
		s.change(a, "INSERT INTO note VALUES (?, ?, ?, NULL)", keys+s.rand.IntN(simKeys), s.word(4), s.rand.IntN(simKeys))
	case 1:
		// With SELECT, both files count old orphans as one with triggers does (docs/guarantees.md).
		s.change(a, "INSERT INTO note SELECT ?, ?, NULL, ?", id, s.word(4), parent)
	case 2:
		s.change(a, "DELETE FROM note WHERE s LIKE ?", s.word(1)+"%")
	case 3, 4:
		s.change(a, "INSERT INTO node VALUES (?, ?)", id, parent)
	case 5:
		s.change(a, "DELETE FROM node WHERE id >= ?", id)
	case 6:
		s.change(a, "REPLACE INTO f (rowid, body) SELECT id, s FROM t WHERE s LIKE ? AND id < 300", s.pattern())
	case 7:
		s.change(a, "REPLACE INTO f (rowid, body) VALUES (?, ?)", s.rand.IntN(simKeys), s.word(4))
	default:
		s.change(a, "UPDATE t SET s = shout(s), c = (SELECT tick()) % 4 WHERE s LIKE ? AND id < 300", s.pattern())
	}
}

// changeSetting has lasting effects, inside a transaction or outside.
func (s *simulation) changeSetting(a *simActor) {
	if s.rand.IntN(2) == 0 {
		name := simPick(s.rand, "case_sensitive_like", "foreign_keys", "recursive_triggers", "automatic_index", "trusted_schema")
		s.both(a, "PRAGMA "+name+" = "+simPick(s.rand, "ON", "ON", "OFF"))
		return
	}
	s.both(a, "PRAGMA defer_foreign_keys = ON")
	if a.depth == 0 { // Or the next read would end the deferral, and some are of one file only.
		s.both(a, "BEGIN")
		a.depth = 1
	}
}

// withoutIndexes works under something that keeps a connection from using them.
// Its writes must reach them all the same.
func (s *simulation) withoutIndexes(a *simActor) {
	work := func() {
		s.changeRow(a)
		s.query(a, "SELECT count(*), min(s) FROM t WHERE s LIKE ?", s.pattern())
	}
	if a == s.actors[0] || s.rand.IntN(3) == 0 {
		name := simPick(s.rand, "reverse_unordered_selects", "query_only", "full_column_names")
		s.both(a, "PRAGMA "+name+" = ON")
		work()
		s.both(a, "PRAGMA "+name+" = OFF")
		return
	}
	if a.depth > 0 { // FTS writes what it has pending at a savepoint, and the rules would hinder that.
		s.both(a, "SAVEPOINT flush; RELEASE flush")
	}
	rule := simPick(s.rand, "reads of the column", "inserts into other tables", "functions", "savepoints")
	verdict := simPick(s.rand, sqlite3.SQLITE_IGNORE, sqlite3.SQLITE_DENY)
	s.onBothConnections(a, fmt.Sprintf("answer %d to %s", verdict, rule), authorizing(authorizerRules[rule], verdict))
	work()
	s.onBothConnections(a, "remove the authorizer", func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterAuthorizer(nil)
		return nil
	})
}

// replaceFunctions gives two of SQLite's functions another meaning, until the connection closes.
func (s *simulation) replaceFunctions(a *simActor) {
	s.both(a, "PRAGMA trusted_schema = ON") // Or SQLite lets no trigger call the application's random().
	s.onBothConnections(a, "replace like() and random()", func(conn *sqlite3.SQLiteConn) error {
		if err := conn.RegisterFunc("random", func() int { return 4 }, false); err != nil {
			return err
		}
		return conn.RegisterFunc("like", func(_, text any) bool { return strings.HasPrefix(fmt.Sprint(text), "ab") }, true)
	})
	s.changeRow(a)
	s.query(a, "SELECT count(*) FROM t WHERE s LIKE ?", s.pattern())
}

// isExpected reports whether an error is one that the operations provoke.
func isExpected(err error) bool {
	for _, part := range []string{"UNIQUE", "FOREIGN KEY", "not authorized", "prohibited", "readonly database"} {
		if strings.Contains(err.Error(), part) {
			return true
		}
	}
	return false
}

func (s *simulation) wantSameAnswer(got, want twin.Answer) {
	if !got.Equal(want) || got.Err != nil && !isExpected(got.Err) {
		s.differ(got, want)
	}
}
