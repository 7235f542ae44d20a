package driver_test

import (
	"errors"
	"fmt"
	"strings"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// simKeys keeps the table a little larger than a statement would load for itself.
const simKeys = 2900

func (s *simulation) operate(a *simActor) {
	switch n := s.rand.IntN(10_000); {
	case n < 1500:
		s.search(a)
	case n < 3000:
		s.transact(a)
	case n < 3250:
		s.searchNeighbours(a)
	case n < 3400:
		s.changeSetting(a)
	case n < 3450:
		s.cancelSearch(a)
	case n < 3500 && a.depth == 0:
		s.write(a, func() { s.cancelWrite(a) })
	case n < 3570:
		s.write(a, func() { s.writeBetweenRows(a) })
	case n < 3650:
		s.write(a, func() { s.withoutIndexes(a) })
	case n < 3655:
		s.write(a, func() { s.replaceFunctions(a) })
		s.reopen(a)
	case n < 4500:
		s.write(a, func() { s.changeNeighbour(a) })
	case n < 9870:
		s.write(a, func() { s.changeRow(a) })
	case n < 9965:
		s.write(a, func() { s.changeMany(a) })
	case n < 9985:
		s.write(a, func() { s.changeSchema(a) })
	case n < 9992:
		s.reopen(a)
	default:
		s.reopen(s.actors[1:]...)
	}
}

func (s *simulation) word(length int) string {
	word := make([]byte, length)
	for i := range word {
		word[i] = "abcdeF"[s.rand.IntN(6)]
	}
	return string(word)
}

func (s *simulation) pattern() string {
	return [...]string{"%" + s.word(4) + "%", s.word(3) + "%", "%" + s.word(3), s.word(2) + "_" + s.word(1) + "%"}[s.rand.IntN(4)]
}

func (s *simulation) hint(a *simActor) string {
	if a != s.actors[0] && !systemSQLite && s.rand.IntN(16) == 0 {
		return " INDEXED BY i"
	}
	return ""
}

func (s *simulation) search(a *simActor) {
	if a == s.actors[0] {
		s.query(a, "SELECT s FROM t WHERE id = ?", s.rand.IntN(simKeys))
		return
	}
	s.seen.Searches++
	if a.hasOperators && len(s.methods) > 0 {
		s.searchByMethod(a)
		return
	}
	query := fmt.Sprintf([]string{
		"SELECT count(*) FROM t%s WHERE s LIKE ?",
		"SELECT count(*) FROM t%s WHERE c = 1 AND s NOT LIKE ?",
		"SELECT id, s FROM t%s WHERE s LIKE ? ORDER BY id",
		"SELECT id, u FROM t%s WHERE s LIKE ? ORDER BY id DESC LIMIT 3",
		"SELECT c, count(*) FROM t%s WHERE s LIKE ? GROUP BY c ORDER BY c",
	}[s.rand.IntN(5)], s.hint(a))
	if s.query(a, query, s.pattern()); s.rand.IntN(20) == 0 {
		s.sample(a)
	}
}

func (s *simulation) sample(a *simActor) {
	count := func(n *int, so bool) {
		if so {
			*n++
		}
	}
	s.seen.Sampled++
	count(&s.seen.Indexed, twin.UsesIndex(twin.Plan(s, a.real, "SELECT count(*) FROM t WHERE s LIKE 'abc%'")))
	stats := trackedStatsOf(s, a.real)
	count(&s.seen.Merged, stats.Updates+stats.Deletes-stats.Tombstones > 500)
	if log := s.helperOf(a, "log"); log != "" {
		count(&s.seen.Trimmed, firstColumnOf(s, a.real, "SELECT min(seq) > 1 FROM "+log) == "1")
	}
}

// helperOf returns the name of t's helper that has a role, or "" if that is missing.
func (s *simulation) helperOf(a *simActor, role string) string {
	return firstColumnOf(s, a.real, `SELECT name FROM sqlite_schema WHERE name IN
		(SELECT replace(name, 'insert', ?) FROM sqlite_schema WHERE tbl_name = 't' AND name GLOB '_biscuit*_insert')`, role)
}

func (s *simulation) transact(a *simActor) {
	switch n := s.rand.IntN(10); {
	case a.depth == 0 && n < 7:
		s.both(a, "BEGIN")
		a.depth = 1
	case a.depth == 0:
		s.write(a, func() { s.both(a, "BEGIN IMMEDIATE"); a.depth = 1 })
	case n < 3:
		s.both(a, "SAVEPOINT p")
		a.depth++
	case n < 6 && a.depth > 1:
		s.both(a, "ROLLBACK TO p")
	case n < 7 && a.depth > 1:
		s.both(a, "RELEASE p")
		a.depth--
	default:
		s.end(a, []string{"COMMIT", "COMMIT", "ROLLBACK"}[n%3])
	}
}

func (s *simulation) change(a *simActor, statement string, args ...any) {
	if changes, _ := s.compare(a, statement, args...); changes[0] != changes[1] {
		s.differ(changes[0], changes[1])
	}
}

func (s *simulation) changeRow(a *simActor) {
	id, other, text := s.rand.IntN(simKeys), s.rand.IntN(simKeys), any(s.word(3+s.rand.IntN(5)))
	if s.rand.IntN(30) == 0 {
		text = nil
	}
	switch n := s.rand.IntN(40); {
	case n < 14:
		s.change(a, "REPLACE "+s.intoTable(1), s.newRow(id, text)...)
	case n < 20:
		s.change(a, "INSERT INTO t (id, s) VALUES (?, ?) ON CONFLICT DO UPDATE SET s = excluded.s", id, text)
	case n < 22:
		s.change(a, "INSERT OR FAIL INTO t (id, s) VALUES (?1, ?3), (?2, ?3)", id, other, text)
	case n < 26 && len(s.columns) > 0:
		s.changeAddedColumn(a, id)
	case n < 32:
		s.change(a, "UPDATE t SET s = ? WHERE id = ?", text, id)
	case n < 36:
		s.change(a, "UPDATE t SET c = nullif(? % 5, 4) WHERE id = ?", other, id)
	case n < 37:
		s.change(a, "UPDATE OR REPLACE t SET u = ? WHERE id = ?", other, id)
	case n < 38:
		s.change(a, "UPDATE OR REPLACE t SET id = ? WHERE id = ?", other, id)
	default:
		s.change(a, "DELETE FROM t WHERE id = ?", id)
	}
}

func (s *simulation) changeMany(a *simActor) {
	switch n := s.rand.IntN(100); {
	case n < 35:
		s.change(a, "UPDATE t SET s = substr(s, 2) || ?1 WHERE id BETWEEN ?2 AND ?2 + ?3", s.word(1), s.rand.IntN(simKeys), s.rand.IntN(900))
	case n < 70:
		s.change(a, "UPDATE t"+s.hint(a)+" SET s = substr(s, 2) || ? WHERE s LIKE ?", s.word(1), s.pattern())
	case n < 99:
		s.change(a, "DELETE FROM t"+s.hint(a)+" WHERE s LIKE ?", s.pattern())
	default:
		s.change(a, "DELETE FROM t")
		s.search(a)
		s.refill(a)
	}
}

// refill keeps each statement within SQLite's limit on parameters.
func (s *simulation) refill(a *simActor) {
	const rows = simKeys / 10
	for first := 0; first < simKeys; first += rows {
		var args []any
		for id := first; id < first+rows; id++ {
			args = append(args, s.newRow(id, s.word(3+s.rand.IntN(5)))...)
		}
		s.change(a, "INSERT "+s.intoTable(rows), args...)
	}
}

// intoTable ends an INSERT or a REPLACE of rows from newRow.
func (s *simulation) intoTable(rows int) string {
	row := "(?, ?, ?, ?" + strings.Repeat(", ?", len(s.columns)) + ")"
	return "INTO t (" + s.columnList() + ") VALUES " + row + strings.Repeat(", "+row, rows-1)
}

func (s *simulation) changeSchema(a *simActor) {
	ours := a != s.actors[0]
	switch n := s.rand.IntN(9); {
	case n == 0 && a.depth == 0:
		s.both(a, "VACUUM")
	case n == 1:
		s.both(a, "CREATE TABLE copy "+s.table+"; INSERT INTO copy SELECT "+s.columnList()+" FROM t; DROP TABLE t; ALTER TABLE copy RENAME TO t")
	case n == 2:
		s.both(a, "ALTER TABLE t RENAME TO r; ALTER TABLE r RENAME s TO x; UPDATE r SET x = 'abc' WHERE id < 9;"+
			"ALTER TABLE r RENAME x TO s; ALTER TABLE r RENAME TO t")
	case n == 3:
		s.both(a, "ALTER TABLE t ADD extra; UPDATE t SET extra = 1 WHERE id = (SELECT min(id) FROM t); CREATE UNIQUE INDEX n ON t (extra);"+
			"REPLACE INTO t (id, s, extra) VALUES (1000, 'abc', 1); DROP INDEX n; ALTER TABLE t DROP extra")
	case n == 4 && ours:
		s.onlyReal(a, "REINDEX i")
	case n == 5 && ours:
		s.onlyReal(a, []string{"DROP INDEX IF EXISTS j", "CREATE INDEX IF NOT EXISTS j ON t USING bitmap (c)"}[s.rand.IntN(2)])
	case n == 4 || n == 5 || n == 6:
		s.both(a, "CREATE TABLE other (a); DROP TABLE other")
	default:
		s.damageHelper(a)
	}
}

func (s *simulation) damageHelper(a *simActor) {
	damage := [][2]string{{"DROP TRIGGER %s", "delete"}, {"DROP TRIGGER %s", "replace"}, {"DROP TABLE %s", "store"},
		{"UPDATE %s SET data = zeroblob(length(data)) WHERE part > 0", "store"}}[s.rand.IntN(4)]
	s.change(a, "DELETE FROM t WHERE 0") // The lock is then held whether or not the helper exists.
	if name := s.helperOf(a, damage[1]); name != "" {
		s.onlyReal(a, fmt.Sprintf(damage[0], name))
	}
}

// reopen closes connections and then opens others. With all of this driver's, it
// stands for a new process.
func (s *simulation) reopen(actors ...*simActor) {
	for _, a := range actors {
		s.end(a, "ROLLBACK")
	}
	s.beforeCommit(nil) // The last to close may write a checkpoint.
	for _, a := range actors {
		s.note(a, "close", nil)
		if err := errors.Join(a.real.Close(), a.mirror.Close()); err != nil {
			s.Fatal(err)
		}
	}
	for _, a := range actors {
		s.connect(a)
	}
	if last := actors[len(actors)-1]; last != s.actors[0] && firstColumnOf(s, last.real, "SELECT min(state) FROM biscuit_indexes") == "loading" {
		s.seen.Loading++
	}
}
