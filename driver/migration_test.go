package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const trackedFile = trackedTable + trackedRows + trackedIndex

func TestVacuumRenumbersRows(t *testing.T) {
	script := `CREATE TABLE t (id, u, s);` + trackedRows + fillTracked(backgroundRows) + trackedIndex + `DELETE FROM t WHERE id = 1`
	byEitherDriver(t, "", script, func(db tracked, write func(string, ...any)) {
		db.inStep()
		write(`VACUUM`)
		wantFirstColumn(db.T, db.Ours, `SELECT rowid FROM t WHERE s LIKE '%older%'`, "1")
		db.inStep()
		db.reopen("")
		db.inStep()
	})
}

func TestOwnSchemaChangesNeedNoRebuild(t *testing.T) {
	db := openTracked(t, "")
	db.ours(`INSERT INTO t (s) VALUES ('new')`)
	for _, change := range []string{`VACUUM`, `CREATE TABLE other (a)`, `ALTER TABLE t ADD n`, `CREATE UNIQUE INDEX n ON t (n)`,
		`DROP INDEX n`, `ALTER TABLE t DROP n`, `ANALYZE`, `CREATE VIEW v AS SELECT s FROM t`} {
		db.ours(change)
		if db.inStep(); trackedStatsOf(t, db.Ours).Inserts != 1 {
			t.Fatalf("%s had the index built again", change)
		}
	}
}

func TestIndexComesBackAfterAMigration(t *testing.T) {
	const (
		columns = ` (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT, n); `
		rows    = ` (id, u, s) SELECT id + 1, u, replace(s, 'older', 'new') FROM `
		copied  = `CREATE TABLE c` + columns + `INSERT INTO c` + rows + `t; DROP TABLE t; ALTER TABLE c RENAME TO t;`
	)
	for name, migration := range map[string]string{
		"copy and rename":  copied,
		"in a transaction": `BEGIN;` + copied + `COMMIT`,
		"rename and copy":  `ALTER TABLE t RENAME TO c; CREATE TABLE t` + columns + `INSERT INTO t` + rows + `c; DROP TABLE c`,
		"new unique index": `CREATE UNIQUE INDEX n ON t (upper(u)); REPLACE INTO t (u, s) VALUES ('K', 'new')`,
		"new trigger":      `CREATE TRIGGER x AFTER UPDATE ON t BEGIN SELECT RAISE(IGNORE); END; UPDATE t SET s = 'new'`,
		"column replaced":  `ALTER TABLE t DROP s; ALTER TABLE t ADD s DEFAULT 'new'`,
	} {
		t.Run(name, func(t *testing.T) {
			byEitherDriver(t, "", trackedFile, func(db tracked, write func(string, ...any)) {
				db.inStep()
				write(migration)
				db.scansRight()
				db.ours(`INSERT INTO t (s) VALUES ('newest of all')`)
				db.inStep()
				db.plain(`UPDATE t SET s = 'old, and longer' WHERE s = 'newest of all'`)
				db.inStep()
			})
		})
	}
}

func TestMigrationMayReplayTheTriggers(t *testing.T) {
	byEitherDriver(t, "", trackedFile, func(db tracked, write func(string, ...any)) {
		db.inStep()
		triggers := firstColumnOf(db.T, db.Plain, `SELECT group_concat(sql, ';') FROM sqlite_schema WHERE type = 'trigger'`)
		write(`CREATE TABLE c (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT); INSERT INTO c SELECT id + 1, u, 'new' || s FROM t;
			DROP TABLE t; ALTER TABLE c RENAME TO t;` + triggers)
		db.inStep()
	})
}

// dumpOf writes a database out as the sqlite3 shell's .dump does.
func dumpOf(db tracked) string {
	db.T.Helper()
	const ofTable = `SELECT sql || ';', 'SELECT group_concat(''INSERT INTO ' || name || ' VALUES ('' || ' ||
		(SELECT group_concat('quote(' || name || ')', ' || '','' || ') FROM pragma_table_info(s.name)) || ' || '');'', '''') FROM ' || name
		FROM sqlite_schema AS s WHERE type = 'table'`
	dump := "BEGIN;"
	for _, row := range twin.Ask(db.Plain, ofTable).Rows {
		dump += fmt.Sprint(row[0]) + firstColumnOf(db.T, db.Plain, fmt.Sprint(row[1]))
	}
	return dump + firstColumnOf(db.T, db.Plain, `SELECT group_concat(sql, ';') FROM sqlite_schema WHERE type = 'trigger'`) + "; COMMIT"
}

func TestDumpCanBeReadBack(t *testing.T) {
	dump := dumpOf(openTrackedAs(t, "", `CREATE TABLE first (s); CREATE INDEX j ON first USING biscuit (s); INSERT INTO first VALUES ('a');
		CREATE TABLE t (id, u, s);`+trackedRows+trackedIndex+`DELETE FROM t WHERE id = 1`))
	byEitherDriver(t, "", "SELECT 1", func(db tracked, write func(string, ...any)) {
		write(dump)
		db.inStep()
		db.ours(`INSERT INTO t (s) VALUES ('new')`)
		db.inStep()
		wantFirstColumn(db.T, db.Ours, `SELECT name || ' ' || state FROM biscuit_indexes ORDER BY 1`, "i ready,j ready")
	})
}

func TestMigrationMayCreateTheIndexAgain(t *testing.T) {
	byEitherDriver(t, "", trackedFile, func(db tracked, write func(string, ...any)) {
		write(`DROP TABLE t;` + trackedTable)
		db.ours(trackedRows + trackedIndex)
		db.inStep()
		wantDDLError(db.T, db.Ours, trackedIndex, "index i already exists")
	})
}

func TestIndexFollowsRenames(t *testing.T) {
	for name, c := range map[string]struct{ change, table, column string }{
		"table":        {`ALTER TABLE t RENAME TO "a ""b"`, `"a ""b"`, "s"},
		"legacy table": {`PRAGMA legacy_alter_table = 1; ALTER TABLE t RENAME TO r`, "r", "s"},
		"column":       {`ALTER TABLE t RENAME s TO "order"`, "t", `"order"`},
		"key":          {`ALTER TABLE t RENAME id TO k; ALTER TABLE t RENAME u TO v`, "t", "s"},
		"swap":         {`ALTER TABLE t RENAME s TO x; ALTER TABLE t RENAME u TO s; ALTER TABLE t RENAME x TO u`, "t", "u"},
	} {
		t.Run(name, func(t *testing.T) {
			byEitherDriver(t, "", trackedFile, func(db tracked, write func(string, ...any)) {
				db.inStep()
				write(c.change)
				db.ours(`REPLACE INTO ` + c.table + ` VALUES (4, 'k', 'new')`)
				db.inStepOn(c.table, c.column)
				db.reopen("")
				db.plain(`UPDATE ` + c.table + ` SET ` + c.column + ` = 'old 1' WHERE rowid = 3`)
				db.inStepOn(c.table, c.column)
			})
		})
	}
}

func TestDroppingWhatIsIndexed(t *testing.T) {
	for _, drop := range []string{`ALTER TABLE t DROP s`, `DROP TABLE t`} {
		db := openTracked(t, "")
		db.ours(drop)
		db.scansRight()
		wantFirstColumn(t, db.Ours, `SELECT name FROM biscuit_indexes`, "")
		wantNoHelpers(db)

		db = openTracked(t, "")
		db.plain(drop)
		db.scansRight()
		awaitIndexState(t, db.Ours, "i", "dormant")
		db.ours(`DROP INDEX i`)
		wantNoHelpers(db)
	}
}

func TestDroppingAColumnKeepsTheOtherIndexes(t *testing.T) {
	script := trackedTable + trackedRows + `ALTER TABLE t ADD n; CREATE INDEX j ON t USING bitmap (n);` + trackedIndex
	byEitherDriver(t, "", script, func(db tracked, write func(string, ...any)) {
		write(`ALTER TABLE t DROP n; UPDATE t SET s = 'new' WHERE id = 1`)
		db.scansRight()
		db.ours(`DELETE FROM t WHERE id = 2`)
		db.inStep()
	})
}

func TestRolledBackDDLChangesNothing(t *testing.T) {
	for _, change := range []string{`DROP INDEX i`, `REINDEX i`, `DROP TABLE t`, `ALTER TABLE t DROP s`, `ALTER TABLE t RENAME s TO x`,
		`CREATE INDEX j ON t USING biscuit (u)`, `DROP INDEX i; CREATE INDEX i ON t USING biscuit (u)`} {
		db := openTracked(t, "")
		db.ours(`BEGIN; DELETE FROM t WHERE id = 1;` + change + `; SELECT * FROM biscuit_indexes; ROLLBACK`)
		wantFirstColumn(t, db.Ours, `SELECT name || ' ' || columns FROM biscuit_indexes`, "i s")
		wantTracked(t, db.Ours, "%old%", "old", "older")
		db.ours(`DROP INDEX i; CREATE TABLE other (a); BEGIN;` + trackedIndex + `ROLLBACK; DELETE FROM t WHERE id = 2`)
		db.scansRight()
		wantNoHelpers(db)
	}
}

// copyDatabase uses SQLite's backup API between connections of either driver.
func copyDatabase(t *testing.T, to, from *sql.Conn) {
	t.Helper()
	sqlite := func(conn any) *sqlite3.SQLiteConn {
		if ours, ok := conn.(*driver.Conn); ok {
			return ours.SQLiteConn()
		}
		plain, _ := conn.(*sqlite3.SQLiteConn)
		return plain
	}
	err := to.Raw(func(target any) error {
		return from.Raw(func(source any) error {
			backup, err := sqlite(target).Backup("main", sqlite(source), "main")
			if err != nil {
				return err
			}
			_, err = backup.Step(-1)
			return errors.Join(err, backup.Finish())
		})
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestRestoreForgetsWhatCameAfterTheBackup(t *testing.T) {
	for _, restorer := range []string{"biscuit", "sqlite3"} {
		db := openTracked(t, "")
		file, backup := holdConn(t, twin.Connect(t, restorer, db.Path+"?_sync=off")), holdConn(t, twin.Connect(t, restorer, ":memory:"))
		copyDatabase(t, backup, file)
		db.ours(`INSERT INTO t (s) VALUES ('aaa')`)
		wantTracked(t, db.Ours, "___", "aaa", "old")
		copyDatabase(t, file, backup)
		db.plain(`INSERT INTO t (s) VALUES ('bbb')`)
		wantTracked(t, db.Ours, "___", "bbb", "old")
	}
}

func TestDroppedHelperIsRepairedByTheNextWrite(t *testing.T) {
	for role, kind := range map[string]string{"log": "TABLE", "store": "TABLE", "catalog": "TABLE", "insert": "TRIGGER",
		"update": "TRIGGER", "rekey": "TRIGGER", "delete": "TRIGGER", "replace": "TRIGGER", "displace": "TRIGGER"} {
		t.Run(role, func(t *testing.T) {
			byEitherDriver(t, "", trackedFile, func(db tracked, write func(string, ...any)) {
				db.inStep()
				name := db.helper(role)
				if write("DROP " + kind + " " + name); role != "log" {
					db.plain(`REPLACE INTO t VALUES (4, 'k', 'new'); UPDATE t SET s = 'new 1' WHERE id = 2; DELETE FROM t WHERE id = 3`)
				}
				db.scansRight()
				db.ours(`INSERT INTO t (s) VALUES ('newer')`)
				if db.inStep(); db.helper(role) != name {
					db.T.Errorf("%s has not come back", name)
				}
				wantSoundCheckpoint(db)
			})
		})
	}
}
