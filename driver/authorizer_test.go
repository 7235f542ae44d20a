package driver_test

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// authorize gives a connection of either driver an authorizer.
func authorize(t *testing.T, conn *sql.Conn, authorizer func(action int, first, second, schema string) int) {
	t.Helper()
	err := conn.Raw(func(raw any) error {
		if ours, ok := raw.(*driver.Conn); ok {
			raw = ours.SQLiteConn()
		}
		sqlite, ok := raw.(*sqlite3.SQLiteConn)
		if !ok {
			return fmt.Errorf("a connection of type %T", raw)
		}
		sqlite.RegisterAuthorizer(authorizer)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestAuthorizerIsAskedOnlyAboutTheApplicationsStatements(t *testing.T) {
	requests := func(pool *sql.DB) (asked []string) {
		conn := holdConn(t, pool)
		wantFirstColumn(t, conn, `SELECT count(*) FROM t`, "3")
		authorize(t, conn, func(action int, first, second, schema string) int {
			asked = append(asked, fmt.Sprintln(action, first, second, schema))
			return sqlite3.SQLITE_OK
		})
		for range 3 {
			twin.Exec(t, conn, `INSERT INTO t (s) VALUES (?)`, "new")
			twin.Exec(t, conn, `UPDATE t SET u = NULL WHERE s LIKE ?`, "new%")
			wantFirstColumn(t, conn, `SELECT id FROM t WHERE s LIKE '%der'`, "2")
		}
		return slices.Clone(asked)
	}
	got := requests(openTracked(t, "").Ours)
	want := requests(openTrackedAs(t, "", trackedTable+trackedRows).Plain)
	if !slices.Equal(got, want) {
		t.Errorf("asked\n%s\nwant\n%s", strings.Join(got, ""), strings.Join(want, ""))
	}
}

func TestAuthorizerVetsOurIndexes(t *testing.T) {
	for action, statement := range map[int]string{
		sqlite3.SQLITE_CREATE_INDEX: `CREATE INDEX j ON t USING bitmap (u)`,
		sqlite3.SQLITE_DROP_INDEX:   `DROP INDEX i`,
		sqlite3.SQLITE_REINDEX:      `REINDEX i`,
	} {
		db := openTracked(t, "")
		conn, verdict := holdConn(t, db.Ours), sqlite3.SQLITE_DENY
		authorize(t, conn, func(asked int, _, _, _ string) int {
			if asked == action {
				return verdict
			}
			return sqlite3.SQLITE_OK
		})
		const catalog = `SELECT definition FROM _biscuit_catalog`
		before := firstColumnOf(t, db.Plain, catalog)
		wantDDLError(t, conn, statement, "not authorized")
		verdict = sqlite3.SQLITE_IGNORE
		twin.Exec(t, conn, statement)
		wantFirstColumn(t, db.Plain, catalog, before)
	}
}

// A statement chooses the names of its common tables, and SQLite gives an authorizer
// those as it does a trigger's.
func TestOurTriggersNameGivesNoExemption(t *testing.T) {
	db := openTracked(t, "")
	conn, name := holdConn(t, db.Ours), db.helper("insert")
	authorize(t, conn, func(action int, _, column, _ string) int {
		if action == sqlite3.SQLITE_READ && column == "u" {
			return sqlite3.SQLITE_DENY
		}
		return sqlite3.SQLITE_OK
	})
	with := `WITH ` + name + ` AS (SELECT u FROM t) `
	wantDDLError(t, conn, with+`INSERT INTO t (s) SELECT * FROM `+name, "prohibited")
	wantDDLError(t, conn, with+`INSERT INTO t (s) VALUES ('new') RETURNING (SELECT * FROM `+name+`)`, "prohibited")
}
