package main

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A shape is a statement that applications send.
type shape struct {
	name string
	statement
}

// unaccentDriver is go-sqlite3 with the unaccent that its users would write.
const unaccentDriver = "sqlite3 with unaccent"

func init() { registerWithFunction(unaccentDriver, "unaccent", stripAccents) }

func stripAccents(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(s))
}

// accountsTable derives every text column from a user name, so that a pattern
// cut from a name is about as selective on any of them.
func accountsTable(users []string) table {
	const rowsPerTeam = 100
	addAccents := strings.NewReplacer("e", "é", "o", "ô", "u", "ü").Replace
	statuses := chooseMany(seeded("status"), strings.Fields("open open open closed closed held spam"), len(users))
	other := func(i, step int) string { return users[(i+step)%len(users)] }
	return table{
		label: "accounts",
		columns: []column{
			{"name", patternColumn}, {"email", patternColumn}, {"city", textColumn}, {"title", textColumn},
			{"handle", textColumn}, {"status", textColumn}, {"active", integerColumn},
			{"deleted_at", integerColumn}, {"team_id", integerColumn}, {"created", integerColumn},
		},
		rows: len(users),
		row: func(i int) []any {
			var status, deletedAt any = statuses[i], nil
			if i%50 == 0 {
				status = nil
			}
			if i%10 == 3 {
				deletedAt = int64(i)
			}
			return []any{int64(i + 1), users[i], other(i, 1) + "@example.com", addAccents(other(i, 2)), other(i, 3),
				"@" + other(i, 4), status, int64(i % 3 % 2), deletedAt,
				int64(i%(len(users)/rowsPerTeam) + 1), int64(i) * 7919 % int64(len(users))}
		},
		extra: []string{
			"CREATE INDEX t_team ON t (team_id)",
			"CREATE INDEX t_created ON t (created)",
			"CREATE TABLE teams (id INTEGER PRIMARY KEY, label TEXT)",
			"INSERT INTO teams SELECT DISTINCT team_id, 'team ' || team_id FROM t",
			"CREATE TABLE picked (id INTEGER, name TEXT)",
			"CREATE VIEW live AS SELECT id, name FROM t WHERE deleted_at IS NULL",
			"ANALYZE",
		},
	}
}

// accountsIndexes are ours alone, beside the index i on name and email.
var accountsIndexes = []string{
	"CREATE INDEX b ON t USING bitmap (status, active)",
	"CREATE INDEX i_city ON t USING biscuit (unaccent(city))",
	"CREATE INDEX i_title ON t USING biscuit (title) WHERE deleted_at IS NULL",
	"CREATE INDEX i_handle ON t USING biscuit (substr(handle, 2))",
}

// selectiveShapes must gain from an index. p and q are selective patterns, and
// name is a value of the column.
func selectiveShapes(p, q, name string) []shape {
	const pick = "SELECT id, name FROM t WHERE "
	return []shape{
		{"AND of two columns", bind(pick+"name LIKE ? AND email LIKE '%a%'", p)},
		{"OR of two columns", bind(pick+"name LIKE ?1 OR email LIKE ?1", p)},
		{"AND NOT", bind(pick+"name LIKE ? AND NOT (email LIKE ?)", p, q)},
		{"nested tree", bind(pick+"(name LIKE ? OR email LIKE ?) AND NOT (name LIKE '%z%' OR status = 'spam')", p, q)},
		{"OR across two indexes", bind(pick+"name LIKE ? OR substr(handle, 2) LIKE ?", p, q)},
		{"with an unindexed term", bind(pick+"name LIKE ? AND length(title) > 6", p)},
		{"equality", bind(pick+"name = ?", name)},
		{"IN", bind(pick+"name IN (?, ?)", name, strings.ToUpper(name))},

		{"bitmap =", bind("SELECT count(*) FROM t WHERE status = ?", "held")},
		{"bitmap <>", bind("SELECT count(*) FROM t WHERE status <> ?", "open")},
		{"bitmap IN", bind("SELECT count(*) FROM t WHERE status IN ('held', 'spam')")},
		{"bitmap NOT IN", bind("SELECT count(*) FROM t WHERE status NOT IN ('open', 'closed')")},
		{"bitmap IS NULL", bind("SELECT count(*) FROM t WHERE status IS NULL")},
		{"bitmap IS NOT NULL", bind("SELECT count(*) FROM t WHERE status IS NOT NULL")},
		{"bare boolean", bind("SELECT count(*) FROM t WHERE active")},
		{"pattern and bitmap", bind(pick+"name LIKE ? AND status = 'open' AND active", p)},
		{"facets", bind("SELECT status, count(*) FROM t GROUP BY status")},
		{"facets of a search", bind("SELECT status, count(*) FROM t WHERE name LIKE ? GROUP BY status", p)},

		{"inner join", bind("SELECT t.id, m.label FROM teams m JOIN t ON t.team_id = m.id WHERE t.name LIKE ?", p)},
		{"outer join, in WHERE", bind("SELECT t.id, m.label FROM t LEFT JOIN teams m ON m.id = t.team_id WHERE t.name LIKE ?", p)},
		{"outer join, in ON", bind("SELECT m.id, t.id FROM teams m LEFT JOIN t ON t.team_id = m.id AND t.name LIKE ?", p)},
		{"subquery in IN", bind("SELECT label FROM teams WHERE id IN (SELECT team_id FROM t WHERE name LIKE ?)", p)},
		{"subquery in FROM", bind("SELECT * FROM ("+pick+"name LIKE ?) WHERE id > 10", p)},
		{"EXISTS, no match", bind("SELECT EXISTS (SELECT 1 FROM t WHERE name LIKE ?)", p+"q")},
		{"EXISTS, correlated", bind("SELECT label FROM teams m WHERE EXISTS (SELECT 1 FROM t WHERE team_id = m.id AND name LIKE ?)", p)},
		{"CTE", bind("WITH hits AS ("+pick+"name LIKE ?) SELECT name FROM hits", p)},
		{"compound select", bind(pick+"name LIKE ? UNION "+pick+"email LIKE ?", p, q)},
		{"view", bind("SELECT * FROM live WHERE name LIKE ?", p)},
		{"aggregate", bind("SELECT name, max(created) FROM t WHERE name LIKE ? GROUP BY name", p)},
		{"window", bind("SELECT id, rank() OVER (PARTITION BY status ORDER BY created) FROM t WHERE name LIKE ? ORDER BY id", p)},
		{"ordering and paging", bind(pick+"name LIKE ? ORDER BY name, id LIMIT 20 OFFSET 5", p)},
		{"INSERT … SELECT", bind("INSERT INTO picked "+pick+"name LIKE ? RETURNING id", p)},
		{"UPDATE … RETURNING", bind("UPDATE t SET deleted_at = 1 WHERE name LIKE ? RETURNING id, name", p)},
		{"DELETE … RETURNING", bind("DELETE FROM t WHERE name LIKE ? RETURNING id, name", p)},
		{"SQLite's own syntax", bind(`SELECT count(*) FILTER (WHERE created IS NOT 7), CAST(max(id) AS TEXT) || '!' FROM t WHERE "name" LIKE ?`, p)},

		{"lower()", bind(pick+"lower(name) LIKE ?", strings.ToLower(p))},
		{"upper()", bind(pick+"upper(name) LIKE ?", strings.ToUpper(p))},
		{"expression index", bind(pick+"substr(handle, 2) LIKE ?", p)},
		{"partial index", bind(pick+"title LIKE ? AND deleted_at IS NULL", p)},
		{"unaccent()", bind(pick+"unaccent(city) LIKE ?", p)},
	}
}

// awkwardShapes are those on which an eager index would lose to SQLite, and
// those that no index concerns. p is a selective pattern, and n numbers the draw.
func awkwardShapes(p string, n int) []shape {
	const pick = "SELECT id, name FROM t WHERE "
	common, key := "%"+string("aeioulnr"[n%8])+"%", 1+31*n
	return []shape{
		{"primary key", bind(pick+"id = ? AND email LIKE ?", key, common)},
		{"primary key and a costly pattern", bind(pick+"id = ? AND email LIKE ?", key, "%a_p%e_%")},
		{"selective b-tree", bind(pick+"created BETWEEN 100 AND 120 AND name LIKE ?", common)},
		{"selective b-tree and bitmap", bind(pick+"team_id = ? AND status = 'open'", 1)},
		{"ORDER BY a b-tree, LIMIT", bind(pick+"name LIKE ? ORDER BY created DESC LIMIT 20", common)},
		{"ORDER BY the key, LIMIT", bind(pick+"name LIKE ? ORDER BY id LIMIT 20", "%a%e%")},
		{"every row matches", bind("SELECT sum(created), max(title) FROM t WHERE email LIKE ?", "%example%")},
		{"nearly every row, fetched", bind(pick+"name NOT LIKE ?", p)},
		{"correlated, common pattern", bind("SELECT count(*) FROM teams m WHERE EXISTS (SELECT 1 FROM t WHERE team_id = m.id AND name LIKE ?)", common)},
		{"correlated, few outer rows", bind("SELECT (SELECT count(*) FROM t WHERE team_id = m.id AND name LIKE ?) FROM teams m WHERE m.id <= 3", p)},

		{"no index: constant", bind("SELECT 1")},
		{"no index: by key", bind("SELECT * FROM t WHERE id = ?", key)},
		{"no index: join", bind("SELECT t.name, m.label FROM t JOIN teams m ON m.id = t.team_id WHERE t.created < ?", 50)},
		{"no index: LIKE on another table", bind("SELECT id FROM teams WHERE label LIKE ?", "%12%")},
		{"no index: LIKE on another column", bind(pick+"city LIKE ?", p)},
		{"no index: long list", bind(fmt.Sprintf("SELECT count(*) FROM t WHERE id IN (0%s)", strings.Repeat(", 7", 200)))},
		{"no index: insert", bind("INSERT INTO picked VALUES (?, ?) RETURNING id", 1, "a")},
		{"no index: update", bind("UPDATE t SET created = created + 1 WHERE id = ? RETURNING created", key)},
	}
}

// writes reports whether the shape changes a table.
func (s shape) writes() bool { return strings.Contains(s.text, " RETURNING ") }
