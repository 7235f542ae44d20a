package driver_test

import (
	"context"
	sqldriver "database/sql/driver"
	"reflect"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// These tests take the linked go-sqlite3 for the oracle, whichever version that is.

// optionalInterfaces are database/sql/driver's, and the one method of go-sqlite3's
// rows that programs look for.
var optionalInterfaces = []reflect.Type{
	reflect.TypeFor[sqldriver.Pinger](), reflect.TypeFor[sqldriver.SessionResetter](), reflect.TypeFor[sqldriver.Validator](),
	reflect.TypeFor[sqldriver.ExecerContext](), reflect.TypeFor[sqldriver.QueryerContext](),
	reflect.TypeFor[sqldriver.ConnPrepareContext](), reflect.TypeFor[sqldriver.ConnBeginTx](),
	reflect.TypeFor[sqldriver.NamedValueChecker](),
	reflect.TypeFor[sqldriver.StmtExecContext](), reflect.TypeFor[sqldriver.StmtQueryContext](),
	reflect.TypeFor[sqldriver.RowsNextResultSet](), reflect.TypeFor[sqldriver.RowsColumnTypeDatabaseTypeName](),
	reflect.TypeFor[sqldriver.RowsColumnTypeLength](), reflect.TypeFor[sqldriver.RowsColumnTypeNullable](),
	reflect.TypeFor[sqldriver.RowsColumnTypePrecisionScale](), reflect.TypeFor[sqldriver.RowsColumnTypeScanType](),
	reflect.TypeFor[sqldriver.ColumnConverter](), //nolint:staticcheck // database/sql still looks for it.
	reflect.TypeFor[interface{ DeclTypes() []string }](),
}

func wantInterfacesOf[Upstream any](t *testing.T, what string, ours any) {
	t.Helper()
	for _, optional := range optionalInterfaces {
		if reflect.TypeFor[Upstream]().Implements(optional) && !reflect.TypeOf(ours).Implements(optional) {
			t.Errorf("%s: %T is no %v", what, ours, optional)
		}
	}
}

func TestOptionalInterfacesArePassedOn(t *testing.T) {
	db := openSearchable(t, "", "apple", "banana")
	conn, err := (&driver.Driver{}).Open(db.Path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	wantInterfacesOf[*sqlite3.SQLiteConn](t, "the connection", conn)
	tx, err := conn.(sqldriver.ConnBeginTx).BeginTx(t.Context(), sqldriver.TxOptions{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback() }()
	wantInterfacesOf[*sqlite3.SQLiteTx](t, "the transaction", tx)
	for _, query := range []string{
		`SELECT 1`, `SELECT 'a' ILIKE 'A'`, `SELECT * FROM biscuit_indexes`, `PRAGMA user_version`,
		`SELECT s FROM t INDEXED BY i WHERE s LIKE 'a%'`, `SELECT count(*) FROM t INDEXED BY i WHERE s ILIKE 'a%'`,
		`EXPLAIN QUERY PLAN SELECT s FROM t WHERE s LIKE 'a%'`, `INSERT INTO t (s) VALUES ('a') RETURNING id`,
		`DELETE FROM t INDEXED BY i WHERE s LIKE 'b%' RETURNING id`, `REINDEX i`,
	} {
		stmt, err := conn.Prepare(query)
		if err != nil {
			t.Fatal(query, err)
		}
		wantInterfacesOf[*sqlite3.SQLiteStmt](t, query, stmt)
		rows, err := stmt.(sqldriver.StmtQueryContext).QueryContext(t.Context(), nil)
		if err != nil {
			t.Fatal(query, err)
		}
		wantInterfacesOf[*sqlite3.SQLiteRows](t, query, rows)
		_, _ = rows.Close(), stmt.Close()
	}
}

// database/sql keeps the connection of a cancelled transaction only if the driver
// can say whether it is still valid. A database in memory goes with it.
func TestCancelledTransactionKeepsItsConnectionIfUpstreamDoes(t *testing.T) {
	sameStory(t, setting{inMemory: true}, func(s *story) {
		_ = s.conn.Close()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		tx, err := s.pool.BeginTx(ctx, nil)
		if err != nil {
			t.Fatal(err)
		}
		twin.Exec(t, tx, `DELETE FROM t`)
		cancel()
		pollUntil(func() bool { return s.pool.Stats().InUse == 0 })
		s.see("the table", twin.Ask(s.pool, `SELECT count(*) FROM t WHERE s LIKE 'todo%'`))
	})
}

func TestConnectionThatCannotRollBackIsDiscardedIfUpstreamDoes(t *testing.T) {
	hook := func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterAuthorizer(func(action int, verb, _, _ string) int {
			if action == sqlite3.SQLITE_TRANSACTION && verb == "ROLLBACK" {
				return sqlite3.SQLITE_DENY
			}
			return sqlite3.SQLITE_OK
		})
		return nil
	}
	sameStory(t, setting{hook: hook}, func(s *story) {
		_ = s.conn.Close()
		tx, err := s.pool.Begin()
		if err != nil {
			t.Fatal(err)
		}
		twin.Exec(t, tx, `DELETE FROM t`)
		s.see("the rollback", tx.Rollback().Error())
		s.see("the table", twin.Ask(s.pool, `SELECT count(*) FROM t`))
	})
}

func TestFunctionsPanicReachesItsOwnStatement(t *testing.T) {
	if _, carriesPanics := reflect.TypeFor[sqlite3.SQLiteConn]().FieldByName("callbackPanic"); !carriesPanics {
		t.Skip("this go-sqlite3 lets a panic unwind through SQLite, which leaves the connection locked")
	}
	hook := func(conn *sqlite3.SQLiteConn) error {
		return conn.RegisterFunc("fragile", func(id int) int { return 1000 / (id - 500) }, true)
	}
	for _, statement := range []string{
		`SELECT fragile(id) FROM t WHERE s LIKE 'todo%'`,
		`SELECT fragile(id) FROM t INDEXED BY i WHERE s LIKE 'todo 500'`,
		`UPDATE t SET s = fragile(id) WHERE s LIKE 'todo%'`,
		`INSERT INTO t (s) VALUES (fragile(500))`,
	} {
		sameStory(t, setting{hook: hook}, func(s *story) {
			s.must(`SELECT count(*) FROM t WHERE s LIKE 'todo%'`)
			for range 2 {
				s.see(statement, panicOf(s, statement))
				s.see("the next statement", panicOf(s, `SELECT 1`))
			}
			s.ask(`SELECT count(*) FROM t WHERE s LIKE 'todo%'`)
			twin.Exec(t, s.pool, `DELETE FROM t WHERE id = 1`) // No lock is left behind.
		})
	}
}

// panicOf runs a statement below database/sql, which does not expect a panic.
func panicOf(s *story, statement string) (cause any) {
	_ = s.conn.Raw(func(conn any) error {
		defer func() { cause = recover() }()
		if !strings.HasPrefix(statement, "SELECT") {
			_, err := conn.(sqldriver.ExecerContext).ExecContext(context.Background(), s.spelled(statement), nil)
			return err
		}
		rows, err := conn.(sqldriver.QueryerContext).QueryContext(context.Background(), s.spelled(statement), nil)
		if err != nil {
			return err
		}
		defer func() { _ = rows.Close() }()
		for err == nil {
			err = rows.Next(make([]sqldriver.Value, 1))
		}
		return err
	})
	return cause
}

func TestPatternOverTheLengthLimitFails(t *testing.T) {
	const limit = 2000
	sameStory(t, setting{}, func(s *story) {
		_ = s.conn.Raw(func(raw any) error {
			sqliteConnOf(raw).SetLimit(sqlite3.SQLITE_LIMIT_LENGTH, limit)
			return nil
		})
		for _, length := range []int{limit / 2, limit + 1} {
			pattern := strings.Repeat("x", length)
			for _, search := range []string{`SELECT count(*) FROM t WHERE s LIKE `, `SELECT id FROM t WHERE s GLOB `} {
				s.see("with an argument", twin.Ask(s.conn, search+"?", pattern).Err)
				s.see("with a literal", twin.Ask(s.conn, search+"'"+pattern+"'").Err)
			}
		}
		s.wantSearches()
	})
}

// Outside a transaction, a deferred foreign key is checked as the statement commits.
func TestWriteThatCannotCommitEndsAsUpstreams(t *testing.T) {
	const remove = `DELETE FROM t INDEXED BY i WHERE s LIKE 'todo 10%'`
	sameStory(t, setting{options: "_fk=1"}, func(s *story) {
		s.must(`CREATE TABLE c (a REFERENCES t DEFERRABLE INITIALLY DEFERRED); INSERT INTO c VALUES (100)`)
		if s.do(remove) == nil {
			t.Error("the foreign key is skipped")
		}
		s.ask(`SELECT changes()`)
		s.ask(remove + ` RETURNING id`)
		s.ask(`SELECT changes()`)
		s.see("the first row alone", s.conn.QueryRowContext(t.Context(), s.spelled(remove+` RETURNING id`)).Scan(new(int)))
		s.ask(countTodos)
	})
}

func TestQueryOfAWriteRunsItAtOnce(t *testing.T) {
	sameStory(t, setting{}, func(s *story) {
		rows, err := s.conn.QueryContext(t.Context(), s.spelled(`DELETE FROM t INDEXED BY i WHERE s LIKE ? RETURNING id`), "todo 1%")
		s.see("query", err)
		s.see("close", rows.Close())
		s.ask(countTodos)
	})
}
