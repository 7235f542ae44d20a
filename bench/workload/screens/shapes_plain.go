package screens

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// plainShapes put a plain condition on a rare word in each part of SQL, and try
// each kind of index.
var plainShapes = []shape{
	newShape("plain-and", messages+"body LIKE ? AND subject LIKE '%a%'", pattern),
	newShape("plain-or", messages+"body LIKE ?1 OR subject LIKE ?1", pattern),
	newShape("plain-and-not", messages+"body LIKE ? AND NOT (subject LIKE ?)", pattern, otherPattern),
	newShape("plain-tree", messages+"(body LIKE ? OR subject LIKE ?) AND NOT (body LIKE '%z%' OR state = 'spam')", pattern, otherPattern),
	newShape("plain-two-indexes", contacts+"first LIKE ? OR substr(handle, 2) LIKE ?", pattern, otherPattern),
	newShape("plain-unindexed-term", messages+"body LIKE ? AND length(meta) > 16", pattern),
	newShape("plain-equals", contacts+"first = ?", capitalised),
	newShape("plain-in", contacts+"first IN (?, ?)", capitalised, otherWord),

	newShape("plain-join", "SELECT m.id, p.name FROM person p JOIN msg m ON m.sender = p.id WHERE m.body LIKE ?", pattern),
	newShape("plain-left-join-where", "SELECT m.id, p.name FROM msg m LEFT JOIN person p ON p.id = m.sender WHERE m.body LIKE ?", pattern),
	newShape("plain-left-join-on", "SELECT d.id, f.id FROM dir d LEFT JOIN file f ON f.dir = d.id AND f.name LIKE ?", pattern),
	newShape("plain-subquery-in", "SELECT name FROM person WHERE id IN (SELECT sender FROM msg WHERE body LIKE ?)", pattern),
	newShape("plain-subquery-from", "SELECT * FROM ("+messages+"body LIKE ?) WHERE id > 10", pattern),
	newShape("plain-exists-none", "SELECT EXISTS (SELECT 1 FROM msg WHERE body LIKE ? || 'q')", pattern),
	newShape("plain-exists-correlated", "SELECT path FROM dir WHERE EXISTS (SELECT 1 FROM file WHERE file.dir = dir.id AND name LIKE ?)", pattern),
	newShape("plain-common-table", "WITH hits AS ("+messages+"body LIKE ?) SELECT subject FROM hits", pattern),
	newShape("plain-union", messages+"body LIKE ? UNION "+messages+"subject LIKE ?", pattern, otherPattern),
	newShape("plain-view", "SELECT * FROM live WHERE body LIKE ?", pattern),
	newShape("plain-aggregate", "SELECT subject, max(at) FROM msg WHERE body LIKE ? GROUP BY subject", pattern),
	newShape("plain-window", "SELECT id, rank() OVER (PARTITION BY state ORDER BY at) FROM msg WHERE body LIKE ? ORDER BY id", pattern),
	newShape("plain-paging", messages+"body LIKE ? ORDER BY subject, id LIMIT 20 OFFSET 5", pattern),
	newShape("plain-insert", "INSERT INTO picked "+messages+"body LIKE ? RETURNING id", pattern),
	newShape("plain-update", "UPDATE msg SET deleted_at = 1 WHERE body LIKE ? RETURNING id, subject", pattern),
	newShape("plain-delete", "DELETE FROM msg WHERE body LIKE ? RETURNING id, subject", pattern),
	newShape("plain-sqlite-syntax", `SELECT count(*) FILTER (WHERE at IS NOT 7), CAST(max(id) AS TEXT) || '!' FROM msg WHERE "body" LIKE ?`, pattern),

	newShape("plain-lower", messages+"lower(body) LIKE ?", pattern),
	newShape("plain-upper", messages+"upper(body) LIKE upper(?)", pattern),
	newShape("plain-expression-index", contacts+"substr(handle, 2) LIKE ?", pattern),
	newShape("plain-partial-index", contacts+"title LIKE ? AND nick IS NULL", pattern),
	newShape("plain-unaccent", contacts+"unaccent(city) LIKE ?", pattern),

	newShape("bitmap-equals", "SELECT count(*) FROM msg WHERE state = ?", state),
	newShape("bitmap-differs", "SELECT count(*) FROM msg WHERE state <> ?", state),
	newShape("bitmap-in", "SELECT count(*) FROM msg WHERE state IN (?, 'spam')", state),
	newShape("bitmap-not-in", "SELECT count(*) FROM msg WHERE state NOT IN (?, 'closed')", state),
	newShape("bitmap-null", "SELECT count(*) FROM msg WHERE state IS NULL"),
	newShape("bitmap-not-null", "SELECT count(*) FROM msg WHERE state IS NOT NULL"),
	newShape("bitmap-boolean", "SELECT count(*) FROM msg WHERE flagged"),
	newShape("bitmap-and-pattern", messages+"body LIKE ? AND state = 'open' AND flagged", pattern),
	newShape("bitmap-facets", "SELECT state, count(*) FROM msg GROUP BY state"),
	newShape("bitmap-facets-of-search", "SELECT state, count(*) FROM msg WHERE body LIKE ? GROUP BY state", pattern),
}

// baseline is go-sqlite3 with the unaccent that its users would write.
var baseline = engine.BaselineWith(map[string]any{"unaccent": stripAccents})

func stripAccents(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(s))
}
