package driver_test

import (
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const countTodos = `SELECT count(*) FROM t WHERE s LIKE 'todo%'`

// writeFile runs a script on a file, and leaves it closed.
func writeFile(t *testing.T, dsn, script string) {
	t.Helper()
	pool := twin.Connect(t, "biscuit", dsn)
	twin.Exec(t, pool, script)
	if err := pool.Close(); err != nil {
		t.Fatal(err)
	}
}

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	content, err := os.ReadFile(from)
	if err == nil {
		err = os.WriteFile(to, content, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// A connection stays with the file that it opened, whatever becomes of its name.
func TestBackgroundReadsOnlyTheFileThatIsOpen(t *testing.T) {
	for name, replacement := range map[string]string{
		"a later copy":      `UPDATE t SET s = 'todo instead' WHERE id % 10 = 1`,
		"an unlogged copy":  `UPDATE t SET s = 'todo instead' WHERE id % 10 = 1; REINDEX i`,
		"one with no index": `DROP INDEX i; DELETE FROM t; VACUUM`,
	} {
		for _, journal := range []string{"WAL", "DELETE"} {
			t.Run(name+" "+journal, func(t *testing.T) {
				path, options := filepath.Join(t.TempDir(), "open.db"), "?_sync=off&_journal="+journal
				writeFile(t, path+options, todoTable(backgroundRows)+trackedIndex)
				copyFile(t, path, path+".new")
				writeFile(t, path+".new"+options, replacement)
				conn := holdConn(t, twin.Connect(t, "biscuit", path+options))
				wantFirstColumn(t, conn, `SELECT count(*) FROM t WHERE id = 1`, "1")
				if err := os.Rename(path+".new", path); err != nil {
					t.Fatal(err)
				}
				wantFirstColumn(t, conn, countTodos, "300")
				awaitIndexState(t, conn, "i", "ready")
				wantFirstColumn(t, conn, countTodos, "300")
				twin.Check(t, conn)
			})
		}
	}
}

func TestHookMayPanicOnTheBackgroundsConnection(t *testing.T) {
	db := openTrackedAs(t, "", todoTable(backgroundRows)+trackedIndex)
	var opened atomic.Int32
	pool := openHooked(t, db, func(*sqlite3.SQLiteConn) error {
		if opened.Add(1) > 1 {
			panic("the program expects one connection")
		}
		return nil
	})
	conn := holdConn(t, pool)
	wantFirstColumn(t, conn, countTodos, "300")
	awaitIndexState(t, conn, "i", "ready")
	wantFirstColumn(t, conn, countTodos, "300")
}

func TestDamagedDefinitionFailsNoStatement(t *testing.T) {
	for _, damage := range []string{
		`json_set(definition, '$.indexes', json('[null]'))`,
		`json_set(definition, '$.indexes[#]', NULL)`,
		`json_set(definition, '$.indexes', NULL)`,
		`json_set(definition, '$.indexes[0]', json('{}'))`,
		`json_set(definition, '$.indexes[0].keys', json('[null]'))`,
		`json_set(definition, '$.indexes[0].keys', json('[]'))`,
		`json_set(definition, '$.indexes[0].method', 'unknown')`,
		`json_set(definition, '$.watched', json('[null]'))`,
		`'null'`, `'[]'`, `'{'`, `''`,
	} {
		t.Run(damage, func(t *testing.T) {
			db := openTrackedAs(t, "", todoTable(backgroundRows)+trackedIndex)
			db.reopen("")
			// Format 1 has no checksum, so there the damage reaches the decoder.
			db.plain(`UPDATE _biscuit_catalog SET format = 1, definition = ` + damage + ` WHERE definition LIKE '%indexes%'`)
			wantFirstColumn(t, db.Plain, `SELECT count(*) FROM _biscuit_catalog WHERE format = 1`, "1")
			db.Same(countTodos)
			db.ours(`UPDATE t SET s = 'todo too' WHERE id = 1`)
			db.Same(countTodos)
		})
	}
}
