//go:build sqlite_vtable || vtable

package driver_test

import (
	"testing"

	"github.com/mattn/go-sqlite3"
)

// queue is a virtual table that gives each of its numbers once, as a stream does.
// It is its own module and cursor.
type queue struct{ next, last int64 }

func (q *queue) Create(conn *sqlite3.SQLiteConn, args []string) (sqlite3.VTab, error) {
	return q.Connect(conn, args)
}

func (q *queue) Connect(conn *sqlite3.SQLiteConn, _ []string) (sqlite3.VTab, error) {
	return q, conn.DeclareVTab(`CREATE TABLE x (n INTEGER)`)
}

// BestIndex asks to be the outer loop, by a cost that no join would repeat.
func (q *queue) BestIndex(constraints []sqlite3.InfoConstraint, _ []sqlite3.InfoOrderBy) (*sqlite3.IndexResult, error) {
	return &sqlite3.IndexResult{Used: make([]bool, len(constraints)), EstimatedCost: 1e9, EstimatedRows: 1000}, nil
}

func (q *queue) DestroyModule()                    {}
func (q *queue) Disconnect() error                 { return nil }
func (q *queue) Destroy() error                    { return nil }
func (q *queue) Open() (sqlite3.VTabCursor, error) { return q, nil }
func (q *queue) Close() error                      { return nil }
func (q *queue) Filter(int, string, []any) error   { return nil }
func (q *queue) EOF() bool                         { return q.next > q.last }
func (q *queue) Rowid() (int64, error)             { return q.next, nil }

func (q *queue) Next() error {
	q.next++
	return nil
}

func (q *queue) Column(result *sqlite3.SQLiteContext, _ int) error {
	result.ResultInt64(q.next)
	return nil
}

func TestVirtualTableIsReadOnce(t *testing.T) {
	var numbers queue
	hook := func(conn *sqlite3.SQLiteConn) error { return conn.CreateModule("queue", &numbers) }
	sameStory(t, setting{hook: hook}, func(s *story) {
		s.must(`CREATE VIRTUAL TABLE q USING queue; CREATE VIEW stream AS SELECT n FROM q; CREATE TABLE taken (n)`)
		for _, statement := range []string{
			`SELECT count(*) FROM q JOIN t ON t.id = q.n WHERE s LIKE 'todo%'`,
			`SELECT count(*) FROM q CROSS JOIN t ON t.id = q.n WHERE s LIKE 'todo%'`,
			`SELECT count(*) FROM stream JOIN t ON t.id = n WHERE s LIKE 'todo%'`,
			`SELECT count(*) FROM t WHERE s LIKE 'todo%' AND id IN (SELECT n FROM q)`,
			`SELECT count(*) FROM t WHERE s LIKE 'todo%' AND id IN stream`,
			`SELECT n FROM q WHERE n IN (SELECT id FROM t WHERE s LIKE 'todo 9%' LIMIT 50)`,
			`SELECT count(*) FROM t WHERE s LIKE 'todo%' AND id IN stream AND json(iif(id = 990, s, 1))`,
			`INSERT INTO taken SELECT n FROM q JOIN t ON t.id = q.n WHERE s LIKE 'todo%' RETURNING n`,
			`UPDATE t SET s = s || '!' WHERE s LIKE 'todo%' AND id IN (SELECT n FROM q) RETURNING id`,
			`DELETE FROM t WHERE s LIKE 'todo%' AND id IN stream RETURNING id`,
		} {
			numbers = queue{next: 1, last: 1000}
			s.ask(statement)
		}
	})
}
