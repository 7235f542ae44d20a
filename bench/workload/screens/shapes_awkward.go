package screens

import "strings"

// awkwardShapes are those on which an eager index would lose to SQLite, and
// those that no index concerns.
var awkwardShapes = []shape{
	newShape("awkward-sorted-page", messages+"body LIKE ? ORDER BY at DESC LIMIT 50", pattern).with(middling),
	newShape("awkward-sorted-page-common", messages+"body LIKE ? ORDER BY at DESC LIMIT 20", pattern).with(common),
	newShape("awkward-page-by-key", messages+"body LIKE ? ORDER BY id LIMIT 20", pattern).with(common),
	newShape("awkward-first-of-10kb", "SELECT id FROM page WHERE body LIKE ? LIMIT 1", pattern).with(common),
	newShape("awkward-first-of-100kb", "SELECT id FROM book WHERE body LIKE ? LIMIT 1", pattern).with(common),
	// Any row of the join may come first, so this selects what is true of all.
	newShape("awkward-queryrow-join", "SELECT instr(lower(m.body), ?2) > 0, p.id = m.sender FROM msg m JOIN person p ON p.id = m.sender WHERE m.body LIKE ?1",
		pattern, word).with(common).asQueryRow(),
	newShape("awkward-queryrow-sorted", messages+"body LIKE ? ORDER BY at DESC", pattern).with(common).asQueryRow(),
	newShape("awkward-literals-select", messages+"id = ?", rowID).withLiterals(),
	newShape("awkward-literals-search", messages+"owner = ? AND state = ? AND body LIKE ?", ownerID, state, pattern).with(common).withLiterals(),
	newShape("awkward-literals-update", "UPDATE msg SET deleted_at = 1 WHERE id = ? RETURNING id", rowID).withLiterals(),

	newShape("awkward-key", messages+"id = ? AND body LIKE ?", rowID, pattern).with(common),
	newShape("awkward-key-costly-pattern", messages+"id = ? AND body LIKE ?", rowID, holes).with(common),
	newShape("awkward-btree", messages+"at BETWEEN ?1 AND ?1 + 20 AND body LIKE ?2", rowID, pattern).with(common),
	newShape("awkward-btree-bitmap", messages+"owner = ? AND state = ?", ownerID, state),
	newShape("awkward-every-row", "SELECT sum(at), max(meta) FROM msg WHERE body LIKE '% %' AND id <> ?", rowID).with(common),
	newShape("awkward-nearly-every-row", messages+"body NOT LIKE ?", pattern),
	newShape("awkward-correlated", "SELECT count(*) FROM dir WHERE EXISTS (SELECT 1 FROM file WHERE file.dir = dir.id AND name LIKE ?)", pattern).with(common),
	newShape("awkward-correlated-few", "SELECT (SELECT count(*) FROM file WHERE file.dir = dir.id AND name LIKE ?) FROM dir WHERE dir.id <= 3", pattern),

	newShape("unindexed-constant", "SELECT ?", rowID),
	newShape("unindexed-key", "SELECT * FROM msg WHERE id = ?", rowID),
	newShape("unindexed-join", "SELECT m.subject, p.name FROM msg m JOIN person p ON p.id = m.sender WHERE p.id = ?", personID),
	newShape("unindexed-table", "SELECT id FROM term WHERE word LIKE ?", pattern),
	newShape("unindexed-column", contacts+"city LIKE ?", pattern),
	newShape("unindexed-long-list", "SELECT count(*) FROM msg WHERE id IN (?"+strings.Repeat(", 7", 200)+")", rowID),
	newShape("unindexed-insert", "INSERT INTO picked VALUES (?, ?) RETURNING id", rowID, word),
	newShape("unindexed-update", "UPDATE msg SET at = at + 1 WHERE id = ? RETURNING at", rowID),
}
