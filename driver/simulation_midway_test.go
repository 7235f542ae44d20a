package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// These operations act while a statement is under way.

// hurried is a connection whose queries have a context of its own.
type hurried struct {
	*sql.Conn
	ctx context.Context
}

func (h hurried) QueryContext(_ context.Context, query string, args ...any) (*sql.Rows, error) {
	return h.Conn.QueryContext(h.ctx, query, args...)
}

// soon returns a context that may end before a statement, during it or after it.
func (s *simulation) soon() (context.Context, context.CancelFunc) {
	return context.WithTimeout(s.Context(), time.Microsecond<<s.rand.IntN(12))
}

// cancelSearch requires the whole answer or the context's error. A transaction goes on.
func (s *simulation) cancelSearch(a *simActor) {
	ctx, cancel := s.soon()
	defer cancel()
	query, pattern := "SELECT id, s FROM t"+s.hint(a)+" WHERE s LIKE ? ORDER BY id", "%"+s.word(2)+"%"
	s.note(a, "cancel "+query, []any{pattern})
	got := twin.Ask(hurried{a.real, ctx}, query, pattern)
	if errors.Is(got.Err, context.DeadlineExceeded) {
		s.seen.Cancelled++
	} else {
		s.wantSameAnswer(got, twin.Ask(a.mirror, twin.Unhinted(query), pattern))
	}
	s.query(a, query, s.pattern()) // Both files then have their snapshot.
}

// cancelWrite requires all of a write or none. In a transaction SQLite may undo more.
func (s *simulation) cancelWrite(a *simActor) {
	ctx, cancel := s.soon()
	defer cancel()
	const update = "UPDATE t SET s = substr(s, 2) || ? WHERE s LIKE ?"
	args := []any{s.word(1), s.pattern()}
	s.note(a, "cancel "+update, args)
	_, err := a.real.ExecContext(ctx, update, args...)
	switch {
	case err == nil:
		twin.Exec(s, a.mirror, update, args...)
	case errors.Is(err, context.DeadlineExceeded):
		s.seen.Cancelled++
	default:
		s.differ(err, nil)
	}
	s.query(a, "SELECT id, s FROM t WHERE s LIKE ? ORDER BY id", args[1])
}

// writeBetweenRows changes rows that an open query has yet to give, or has given. SQLite
// leaves open whether it sees that. But every row passes the WHERE, and the rest all come.
func (s *simulation) writeBetweenRows(a *simActor) {
	prefix := s.word(2)
	query := "SELECT id, s FROM t" + s.hint(a) + " WHERE s GLOB ?" + simPick(s.rand, "", " ORDER BY id DESC", " AND id >= 0")
	s.note(a, "write between the rows of "+query, []any{prefix})
	matches := twin.Ask(a.mirror, twin.Unhinted(query), prefix+"*").Rows
	got, want := map[int64]int{}, map[int64]int{}
	for _, row := range matches {
		want[row[0].(int64)]++
	}
	rows, err := a.real.QueryContext(s.Context(), query, prefix+"*")
	if err != nil {
		s.differ(err, nil)
	}
	defer func() { _ = rows.Close() }()
	var changed []int64
	for rows.Next() {
		var id int64
		var text string
		if err := rows.Scan(&id, &text); err != nil || !strings.HasPrefix(text, prefix) {
			s.differ([]any{id, text, err}, "a row that passes the WHERE")
		}
		got[id]++
		if s.rand.IntN(16) == 0 {
			changed = append(changed, s.changeMatch(a, simPick(s.rand, matches...)[0].(int64)))
		}
	}
	for _, id := range changed {
		delete(got, id)
		delete(want, id)
	}
	if rows.Err() != nil || !maps.Equal(got, want) {
		s.differ([]any{got, rows.Err()}, want)
	}
}

func (s *simulation) changeMatch(a *simActor, id int64) int64 {
	s.seen.BetweenRows++
	s.change(a, simPick(s.rand,
		"UPDATE t SET s = ? WHERE id = ?",
		"UPDATE t SET s = ? WHERE id = ? AND s LIKE '%'",
		"DELETE FROM t WHERE s <> ? AND id = ?",
	), s.word(5), id)
	if s.rand.IntN(4) == 0 {
		s.search(a)
	}
	return id
}
