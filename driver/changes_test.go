package driver_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestIndexFollowsAnotherWriter(t *testing.T) {
	db := openTracked(t, "")
	wantTracked(t, db.Ours, "%old%", "old", "older")
	db.plain(`UPDATE t SET s = 'new' WHERE id = 1`)
	wantTracked(t, db.Ours, "%old%", "older")
	db.plain(`DELETE FROM t WHERE id = 2`)
	wantTracked(t, db.Ours, "%", "new", "other")
	db.plain(`DELETE FROM t`)
	wantTracked(t, db.Ours, "%")
}

func TestIndexFollowsEveryKindOfWrite(t *testing.T) {
	const (
		child    = `CREATE TABLE p (id INTEGER PRIMARY KEY, name TEXT UNIQUE); INSERT INTO p VALUES (1, 'old'), (2, 'older');`
		twoParts = `INSERT INTO t (id, a, b, s) VALUES (1, 'x', 'y', 'old'), (2, 'z', 'y', 'older');`
	)
	for _, c := range []struct{ name, schema, write string }{
		{"replace by a unique column", "", `INSERT OR REPLACE INTO t VALUES (4, 'k', 'new')`},
		{"replace by the rowid", "", `REPLACE INTO t VALUES (1, 'z', 'new')`},
		{"replace two rows", "", `REPLACE INTO t VALUES (2, 'k', 'new')`},
		{"update or replace", "", `UPDATE OR REPLACE t SET u = 'k' WHERE id = 3`},
		{"update or replace the rowid", "", `UPDATE OR REPLACE t SET id = 1 WHERE id = 3`},
		{"update or ignore", "", `UPDATE OR IGNORE t SET u = 'z', s = 'new'`},
		{"upsert", "", `INSERT INTO t VALUES (9, 'k', 'new'), (10, 'k', 'newer') ON CONFLICT (u) DO UPDATE SET s = excluded.s`},
		{"upsert that does nothing", "", `INSERT INTO t VALUES (9, 'k', 'new'), (10, 'z', 'newer') ON CONFLICT DO NOTHING`},
		{"set rowid", "", `UPDATE t SET rowid = 9 WHERE id = 1; UPDATE t SET oid = -9 WHERE id = 2; UPDATE t SET _rowid_ = 0 WHERE id = 3`},
		{"extreme rowids", "", `INSERT INTO t (id, s) VALUES (9223372036854775807, 'new'), (-9223372036854775808, 'newer')`},
		{"update from", "", `UPDATE t SET s = v.column2 FROM (VALUES (1, 'new')) AS v WHERE id = v.column1`},
		{"copy of a whole table", trackedTable, `CREATE TABLE c (id INTEGER PRIMARY KEY, u TEXT UNIQUE, s TEXT);
			INSERT INTO c VALUES (1, 'k', 'new'); INSERT INTO t SELECT * FROM c`},
		{"replace declared in the table", `CREATE TABLE t (id INTEGER PRIMARY KEY, u UNIQUE ON CONFLICT REPLACE, s);` + trackedRows,
			`INSERT INTO t VALUES (4, 'k', 'new')`},
		{"replace under a collation", trackedTable + trackedRows + `CREATE UNIQUE INDEX n ON t (u COLLATE NOCASE);`,
			`REPLACE INTO t VALUES (4, 'K', 'new')`},
		{"replace under affinity", `CREATE TABLE t (id INTEGER PRIMARY KEY, u INT UNIQUE, s); INSERT INTO t VALUES (1, 7, 'old'), (2, 8, 'older');`,
			`REPLACE INTO t VALUES (4, '7', 'new'); UPDATE OR REPLACE t SET u = '8.0' WHERE id = 4`},
		{"replace by an expression", trackedTable + trackedRows + `CREATE UNIQUE INDEX n ON t (upper(u) DESC);`,
			`REPLACE INTO t VALUES (4, 'K', 'new')`},
		{"replace by a partial index", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, b, s); CREATE UNIQUE INDEX n ON t (b) WHERE a = 'x';` + twoParts,
			`UPDATE OR REPLACE t SET a = 'x' WHERE id = 2`},
		{"replace by moving into a partial index", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, b, s); CREATE UNIQUE INDEX n ON t (b) WHERE id > 1;` + twoParts,
			`UPDATE OR REPLACE t SET rowid = 7 WHERE id = 1`},
		{"replace by a default", `CREATE TABLE t (id INTEGER PRIMARY KEY, u NOT NULL DEFAULT 'k' UNIQUE, s);` + trackedRows,
			`REPLACE INTO t VALUES (4, NULL, 'new')`},
		{"replace by a default under affinity", `CREATE TABLE t (id INTEGER PRIMARY KEY, u TEXT NOT NULL DEFAULT 7 UNIQUE, s); INSERT INTO t VALUES (1, 7, 'old');`,
			`REPLACE INTO t VALUES (4, NULL, 'new')`},
		{"replace by half of a key", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, b, s, UNIQUE (a, b));` + twoParts,
			`UPDATE OR REPLACE t SET a = 'x' WHERE id = 2`},
		{"replace by a generated column", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, b, s, g AS (a || b) UNIQUE);` + twoParts,
			`UPDATE OR REPLACE t SET a = 'x' WHERE id = 2`},
		{"replace by a stored column", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, b, s, g AS (a || b) STORED UNIQUE);` + twoParts,
			`UPDATE OR REPLACE t SET a = 'x' WHERE id = 2; REPLACE INTO t VALUES (3, 'x', 'y', 'new')`},
		{"replace by a text key", `CREATE TABLE t (id, u TEXT PRIMARY KEY, s);` + trackedRows, `REPLACE INTO t VALUES (4, 'k', 'new')`},
		{"delete cascade", child + `CREATE TABLE t (id INTEGER PRIMARY KEY REFERENCES p ON DELETE CASCADE, s); INSERT INTO t SELECT * FROM p;`,
			`DELETE FROM p WHERE id = 1`},
		{"rowid cascade", child + `CREATE TABLE t (id INTEGER PRIMARY KEY REFERENCES p ON UPDATE CASCADE, s); INSERT INTO t SELECT * FROM p;`,
			`UPDATE p SET id = 7 WHERE id = 1`},
		{"value cascade", child + `CREATE TABLE t (id, s REFERENCES p (name) ON UPDATE CASCADE ON DELETE SET NULL); INSERT INTO t SELECT * FROM p;`,
			`UPDATE p SET name = 'new' WHERE id = 1; DELETE FROM p WHERE id = 2`},
		{"virtual column", `CREATE TABLE t (id, a, s AS (a || '1')); INSERT INTO t VALUES (1, 'old');`, `UPDATE t SET a = 'new'`},
		{"stored column of the rowid", `CREATE TABLE t (id INTEGER PRIMARY KEY, a, s AS (a || id) STORED); INSERT INTO t VALUES (1, 'old'), (2, 'old');`,
			`UPDATE t SET rowid = 5 WHERE id = 1; UPDATE t SET a = 'new' WHERE id = 2`},
		{"trigger that writes", trackedTable + trackedRows + `CREATE TRIGGER x AFTER INSERT ON t BEGIN
			UPDATE t SET s = 'new' || s WHERE id IN (1, new.id); DELETE FROM t WHERE id = 2; END;`, `INSERT INTO t (s) VALUES ('1')`},
		{"trigger that ignores", trackedTable + trackedRows + `CREATE TRIGGER x AFTER UPDATE ON t BEGIN SELECT RAISE(IGNORE); END;`,
			`UPDATE t SET s = 'new'`},
		{"key that falls back on its default", `CREATE TABLE t (id TEXT PRIMARY KEY DEFAULT 7, u, s) WITHOUT ROWID;` + trackedRows,
			`UPDATE OR REPLACE t SET id = NULL WHERE id = 1`},
		{"rowid given as text", "", `UPDATE t SET id = '9' WHERE id = 1; UPDATE t SET id = 8.0, s = 'new' WHERE id = 2`},
		{"columns named as the rowid", `CREATE TABLE t (rowid, _rowid_, s); INSERT INTO t VALUES (7, 7, 'old'), (7, 7, 'older');`,
			`UPDATE t SET oid = 9, s = 'new' WHERE oid = 1`},
	} {
		t.Run(c.name, func(t *testing.T) {
			byEitherDriver(t, "_fk=1", cmp.Or(c.schema, trackedTable+trackedRows)+trackedIndex, func(db tracked, write func(string, ...any)) {
				db.inStep()
				write(c.write)
				db.inStep()
			})
		})
	}
}

func TestIndexKeepsWhatAFailedWriteKeeps(t *testing.T) {
	for policy, want := range map[string][]string{"FAIL": {"new"}, "ABORT": nil, "ROLLBACK": nil} {
		db := openTracked(t, "")
		if _, err := db.Ours.Exec("INSERT OR " + policy + " INTO t VALUES (4, 'z', 'new'), (5, 'k', 'newer')"); err == nil {
			t.Fatalf("OR %s: no error", policy)
		}
		wantTracked(t, db.Ours, "%new%", want...)
	}
}

func TestIndexFollowsAWriteThatATriggerCutsShort(t *testing.T) {
	const fail = ` BEGIN SELECT RAISE(FAIL, 'no'); END`
	for name, c := range map[string]struct{ schema, write string }{
		"cascade": {`CREATE TABLE c (p REFERENCES t ON UPDATE CASCADE); INSERT INTO c VALUES (1); CREATE TRIGGER x AFTER UPDATE ON c` + fail,
			`UPDATE t SET id = 9, s = 'new' WHERE id = 1`},
		"temporary": {`CREATE TEMP TRIGGER x AFTER UPDATE ON t` + fail, `UPDATE t SET s = 'new'`},
		"conflict": {`CREATE TABLE c (a UNIQUE); INSERT INTO c VALUES (1); CREATE TRIGGER x AFTER INSERT ON t BEGIN INSERT INTO c VALUES (1); END`,
			`INSERT OR FAIL INTO t (s) VALUES ('new')`},
	} {
		t.Run(name, func(t *testing.T) {
			db := openTracked(t, "_fk=1")
			other := holdConn(t, db.Plain)
			twin.Exec(t, other, c.schema)
			db.scansRight()
			wantDDLError(t, other, c.write, "")
			wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t WHERE s LIKE 'new'`, "1")
			db.ours(`DELETE FROM t WHERE id = 3`)
			db.inStep()
			_, _ = other.ExecContext(t.Context(), c.write) // It is now behind the driver's own triggers.
			db.inStep()
		})
	}
}

func TestUnindexedUpdateLeavesTheIndexAlone(t *testing.T) {
	db := openTrackedAs(t, "", `CREATE TABLE t (id, n, s); INSERT INTO t VALUES (1, 0, 'old');`+trackedIndex)
	logged := "SELECT count(*) FROM " + db.helper("log")
	before := db.number(logged)
	if db.ours(`UPDATE t SET n = n + 1`); db.number(logged) != before {
		t.Error("an update of another column was logged")
	}
	db.ours(`UPDATE t SET s = s`)
	if stats := trackedStatsOf(t, db.Ours); stats.Rows != 1 || stats.Updates+stats.Tombstones != 0 {
		t.Errorf("an update to the same value changed the index: %+v", stats)
	}
}

func TestWithoutRowidKeysOfEveryKind(t *testing.T) {
	for _, c := range []struct{ name, columns, first, same, other string }{
		{"integer", "a INTEGER PRIMARY KEY, b", "-1", "'-1'", "9223372036854775807"},
		{"text", "a TEXT PRIMARY KEY, b", "''", "''", "'é' || char(0) || 'x'"},
		{"invalid text", "a TEXT PRIMARY KEY, b", "CAST(x'ff' AS TEXT)", "CAST(x'ff' AS TEXT)", "CAST(x'fe' AS TEXT)"},
		{"blob", "a BLOB PRIMARY KEY, b", "x''", "x''", "x'00'"},
		{"real", "a REAL PRIMARY KEY, b", "-1", "-1.0", "0.1"},
		{"zero", "a PRIMARY KEY, b", "0.0", "-0.0", "'0'"},
		{"untyped", "a PRIMARY KEY, b", "-1", "-1.0", "'-1'"},
		{"numeric", "a NUMERIC PRIMARY KEY, b", "'-1.0'", "-1", "'x'"},
		{"nocase", "a TEXT COLLATE NOCASE PRIMARY KEY, b", "'k'", "'K'", "'l'"},
		{"rtrim", "a TEXT COLLATE RTRIM PRIMARY KEY, b", "'k'", "'k '", "' k'"},
		{"key with its own collation", "a TEXT, b, PRIMARY KEY (a COLLATE NOCASE)", "'k'", "'K'", "'l'"},
		{"key stricter than its column", "a TEXT COLLATE NOCASE, b, PRIMARY KEY (a COLLATE BINARY)", "'k'", "'k'", "'K'"},
		{"composite", "a, b, PRIMARY KEY (b DESC, a)", "'k'", "'k'", "x'6b'"},
		{"indexed column in the key", "a, b, PRIMARY KEY (b, s DESC, a)", "'k'", "'k'", "'l'"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			db := openTrackedAs(t, "", "CREATE TABLE t (s TEXT, "+c.columns+") WITHOUT ROWID;"+trackedIndex)
			for _, write := range []string{
				"INSERT INTO t VALUES ('old', " + c.first + ", 1), ('older', " + c.other + ", 1)",
				"REPLACE INTO t VALUES ('new', " + c.same + ", 1)",
				"UPDATE t SET a = " + c.first + " WHERE s = 'new'",
				"UPDATE OR REPLACE t SET a = " + c.same + " WHERE s = 'older'",
				"UPDATE t SET s = 'new' || s", "REINDEX i",
				"DELETE FROM t INDEXED BY i WHERE s LIKE '%older'",
			} {
				db.ours(write)
				db.inStep()
			}
			wantTracked(t, db.Ours, "%older")
		})
	}
}

// A build reads in steps, each of which must go on from the right key.
func TestWithoutRowidBuildResumes(t *testing.T) {
	const rows = 34_000
	db := openTrackedAs(t, "", fmt.Sprintf(`CREATE TABLE t (a TEXT, b REAL, s, PRIMARY KEY (a COLLATE NOCASE DESC, b)) WITHOUT ROWID;
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT INTO t SELECT char(65 + i %% 23 + i %% 2 * 32), i / 2.0, i FROM n;`, rows)+trackedIndex)
	db.Same(`SELECT * FROM t INDEXED BY i WHERE s LIKE '%777%' ORDER BY b`)
	twin.Check(t, db.Ours)
	if got := trackedStatsOf(t, db.Ours).Rows; got != rows {
		t.Errorf("the index has %d rows, want %d", got, rows)
	}
}
