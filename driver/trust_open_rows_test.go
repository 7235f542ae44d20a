package driver_test

import (
	"database/sql"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openRows returns a query's rows, standing on the first.
func openRows(t *testing.T, q twin.Querier, query string) *sql.Rows {
	t.Helper()
	rows, err := q.QueryContext(t.Context(), query)
	if err != nil {
		t.Fatal(query, err)
	}
	t.Cleanup(func() { _ = rows.Close() })
	if !rows.Next() {
		t.Fatalf("%s has no rows: %v", query, rows.Err())
	}
	return rows
}

// SQLite leaves open whether a query sees its own connection's later writes. But
// each row that it gives has passed the WHERE, and it loses no row that stays as it was.
func TestOpenRowsNeverFailTheirWhere(t *testing.T) {
	for name, write := range map[string]string{
		"update":   `UPDATE t SET s = 'done' WHERE id = 500`,
		"searched": `UPDATE t INDEXED BY i SET s = 'done' WHERE s LIKE 'todo 500'`,
		"replace":  `REPLACE INTO t VALUES (500, 'done')`,
		"move":     `DELETE FROM t WHERE id = 500; UPDATE t SET id = 500 WHERE id = 501`,
		"trigger":  `INSERT INTO finished VALUES (500)`,
		"undo":     `ROLLBACK TO before_501`,
	} {
		for _, query := range []string{
			`SELECT id, s FROM t INDEXED BY i WHERE s LIKE 'todo%'`,
			`SELECT id, s FROM t WHERE s LIKE 'todo%' ORDER BY id DESC`,
			`SELECT id, s FROM t WHERE s GLOB 'todo*' AND id > 0`,
			`SELECT t.id, s FROM t INDEXED BY i CROSS JOIN (SELECT 1) WHERE s LIKE 'todo%'`,
		} {
			t.Run(name, func(t *testing.T) {
				s := newStory(t, setting{}, true)
				s.must(`CREATE TABLE finished (id); CREATE TRIGGER r AFTER INSERT ON finished BEGIN UPDATE t SET s = 'done' WHERE id = new.id; END`)
				s.must(`BEGIN; SAVEPOINT before_501; UPDATE t SET s = 'todo 501' WHERE id = 501 AND ?`, name == "undo")
				rows := openRows(t, s.conn, query)
				s.must(write)
				if untouched := wantOnlyTodos(t, rows); untouched != 99 {
					t.Errorf("%s gives %d of the 99 rows that stay", query, untouched)
				}
				s.must(`COMMIT`)
			})
		}
	}
}

// wantOnlyTodos reads the rest of the rows, and counts those other than 500 and 501.
func wantOnlyTodos(t *testing.T, rows *sql.Rows) (untouched int) {
	t.Helper()
	for more := true; more; more = rows.Next() {
		var id int
		var text string
		if err := rows.Scan(&id, &text); err != nil || !strings.HasPrefix(text, "todo") {
			t.Errorf("got (%d, %q), error %v", id, text, err)
		}
		if id != 500 && id != 501 {
			untouched++
		}
	}
	if err := rows.Err(); err != nil {
		t.Error(err)
	}
	return untouched
}

func TestOpenRowsHoldTheirSnapshot(t *testing.T) {
	for _, query := range []string{
		`SELECT id FROM t WHERE s LIKE 'todo%'`,
		`SELECT id FROM t INDEXED BY i WHERE s LIKE 'todo 10'`,
		`SELECT id FROM t WHERE s LIKE 'todo%' LIMIT 2`,
		`SELECT id FROM t WHERE s LIKE 'todo%' AND id < 25`,
		`SELECT id FROM t WHERE s LIKE 'todo%' AND id > 0 AND abs(id)`,
		`SELECT id FROM t WHERE s LIKE 'todo%' ORDER BY s`,
		`SELECT count(*) FROM t WHERE s LIKE 'todo%'`,
	} {
		t.Run(query, func(t *testing.T) {
			sameStory(t, setting{options: "_journal=WAL"}, func(s *story) {
				rows := openRows(t, s.conn, s.spelled(query))
				twin.Exec(t, s.pool, `DELETE FROM t`)
				for more := true; more; more = rows.Next() {
					s.ask(`SELECT s FROM t WHERE id = 20`)
					s.ask(countTodos)
				}
				s.see("the end of the rows", rows.Err())
				s.ask(countTodos)
			})
		})
	}
}
