package driver_test

import (
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// SQLite compiles the checks of foreign keys into a statement, and does not
// compile it again when defer_foreign_keys ends with its transaction.
func TestRestrictHoldsAfterItWasDeferred(t *testing.T) {
	for name, write := range map[string]struct {
		statement string
		arg       any
	}{
		"plain delete":   {`DELETE FROM n WHERE id >= ?`, 1},
		"plain update":   {`UPDATE n SET id = id + 10, p = p + 10 WHERE id >= ?`, 1},
		"indexed delete": {`DELETE FROM t WHERE s LIKE ?`, "node%"},
		"hinted delete":  {`DELETE FROM t INDEXED BY i WHERE s LIKE ?`, "node%"},
		"by a search":    {`DELETE FROM n WHERE id + 2000 IN (SELECT id FROM t WHERE s LIKE ?)`, "node%"},
	} {
		t.Run(name, func(t *testing.T) {
			sameStory(t, setting{options: "_fk=1"}, func(s *story) {
				s.must(`CREATE TABLE n (id INTEGER PRIMARY KEY, p REFERENCES n (id) ON DELETE RESTRICT ON UPDATE RESTRICT);
					ALTER TABLE t ADD p REFERENCES t (id) ON DELETE RESTRICT`)
				s.must(`BEGIN; PRAGMA defer_foreign_keys = ON`)
				s.ask(`SELECT count(*) FROM t WHERE s LIKE 'todo%'`)
				for range 3 {
					s.must(write.statement, write.arg)
				}
				s.must(`COMMIT`)
				s.must(`INSERT INTO n VALUES (1, NULL), (2, 1); INSERT INTO t VALUES (2001, 'node', NULL), (2002, 'node', 2001)`)
				if s.do(write.statement, write.arg) == nil {
					t.Error("RESTRICT is skipped")
				}
				s.ask(`SELECT id FROM n UNION ALL SELECT id FROM t WHERE id > 2000`)
			})
		})
	}
}

// Outside a transaction, defer_foreign_keys lasts only until the file is next read.
func TestDeferralOutlastsWhatTheDriverReads(t *testing.T) {
	const family = `INSERT INTO child VALUES (1); INSERT INTO parent VALUES (1)`
	for name, transact := range map[string]func(*story) error{
		"script":     func(s *story) error { return s.do(`BEGIN;` + family + `; COMMIT`) },
		"savepoint":  func(s *story) error { return s.do(`SAVEPOINT a;` + family + `; RELEASE a`) },
		"after like": func(s *story) error { return s.do(`SELECT 'a' LIKE 'b'; BEGIN;` + family + `; COMMIT`) },
		"BeginTx": func(s *story) error {
			tx, err := s.conn.BeginTx(s.Context(), nil)
			if err != nil {
				return err
			}
			_, err = tx.Exec(family)
			s.see("the inserts", err)
			return tx.Commit()
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, noIndex := range []bool{true, false} {
				sameStory(t, setting{options: "_fk=1", noIndex: noIndex}, func(s *story) {
					s.must(`CREATE TABLE parent (id INTEGER PRIMARY KEY); CREATE TABLE child (p REFERENCES parent)`)
					s.must(`PRAGMA defer_foreign_keys = ON`)
					s.see("the transaction", transact(s))
					if answer := s.ask(`SELECT * FROM child`); len(answer.Rows) != 1 {
						t.Errorf("got %v", answer)
					}
				})
			}
		})
	}
}

func TestRowThatComesIntoTheWayOfAReplaceIsLogged(t *testing.T) {
	db := openTrackedAs(t, "", `CREATE TABLE t (id INTEGER PRIMARY KEY, u INT UNIQUE, s TEXT);
		INSERT INTO t VALUES (1, 1, 'victim'), (2, 2, 'other');
		CREATE TRIGGER move BEFORE INSERT ON t BEGIN UPDATE t SET u = new.u WHERE id = 1; END;`+trackedIndex)
	db.inStep()
	db.plain(`REPLACE INTO t VALUES (3, 3, 'new')`)
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t INDEXED BY i WHERE s LIKE 'victim'`, "0")
	db.inStep()
}

// Housekeeping is still owed after a write that was made under open rows.
func TestDeferralOutlastsOwedHousekeeping(t *testing.T) {
	db := openTrackedAs(t, "_fk=1", trackedTable+fillTracked(500)+trackedIndex+`CREATE TABLE n (id INTEGER PRIMARY KEY, p REFERENCES n)`)
	conn := holdConn(t, db.Ours)
	rows, err := conn.QueryContext(t.Context(), "SELECT id FROM t INDEXED BY i WHERE s LIKE '%'")
	if err != nil || !rows.Next() {
		t.Fatal(err)
	}
	twin.Exec(t, conn, "UPDATE t SET s = s || '.'")
	if err := rows.Close(); err != nil {
		t.Fatal(err)
	}
	twin.Exec(t, conn, "PRAGMA defer_foreign_keys = ON; BEGIN; INSERT INTO n VALUES (1, 2); INSERT INTO n VALUES (2, NULL); COMMIT")
}
