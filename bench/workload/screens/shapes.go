package screens

import "slices"

const (
	messages = "SELECT id, subject FROM msg WHERE "
	contacts = "SELECT id, first, last FROM contact WHERE "
)

// A kind is a family of search screens.
type kind struct {
	title  string
	shapes []shape
}

// kinds are the searches that real applications send, as they write them.
var kinds = []kind{
	{"OR across a join", []shape{
		newShape("or-join", "SELECT m.id, p.name FROM msg m JOIN person p ON p.id = m.sender WHERE m.body LIKE ?1 OR p.name LIKE ?1", pattern),
		newShape("or-join-left", "SELECT m.id, p.name FROM msg m LEFT JOIN person p ON p.id = m.sender WHERE m.body LIKE ?1 OR p.name LIKE ?1", pattern),
		newShape("or-join-distinct", "SELECT DISTINCT m.id, m.subject FROM msg m JOIN note n ON n.parent = m.id WHERE m.body LIKE ?1 OR n.body LIKE ?1", pattern),
		newShape("or-join-distinct-left", "SELECT DISTINCT m.id, m.subject FROM msg m LEFT JOIN note n ON n.parent = m.id WHERE m.body LIKE ?1 OR n.body LIKE ?1", pattern),
	}},
	{"OR with a b-tree or a subquery", []shape{
		newShape("or-key", messages+"body LIKE ?1 OR id = ?2", pattern, rowID),
		newShape("or-btree", messages+"body LIKE ?1 OR owner = ?2", pattern, ownerID),
		newShape("or-in", messages+"body LIKE ?1 OR id IN (SELECT parent FROM note WHERE body LIKE ?1)", pattern),
		newShape("or-exists", messages+"body LIKE ?1 OR EXISTS (SELECT 1 FROM note WHERE note.parent = msg.id AND note.body LIKE ?1)", pattern),
		newShape("or-match", messages+"body LIKE ?1 OR id IN (SELECT docid FROM f WHERE f MATCH ?2)", pattern, word),
	}},
	{"a left join whose right side must match", []shape{
		newShape("left-join", "SELECT m.id, p.name FROM msg m LEFT JOIN person p ON p.id = m.sender WHERE p.name LIKE ?", pattern),
	}},
	{"one table named twice", []shape{
		newShape("named-twice", "SELECT id, (SELECT count(*) FROM note WHERE note.parent = msg.id) FROM msg WHERE id IN (SELECT parent FROM note WHERE body LIKE ?)", pattern),
	}},
	{"a wrapped column", slices.Concat(
		wrapped("coalesce", messages, "coalesce(body, '')"),
		wrapped("ifnull", contacts, "ifnull(nick, first)"),
		wrapped("cast", messages, "CAST(body AS TEXT)"),
		wrapped("collate", messages, "body COLLATE NOCASE"),
		wrapped("trim", messages, "trim(body)"),
		wrapped("select", messages, "(SELECT body)"),
		wrapped("alias", "SELECT id, body AS content FROM msg WHERE ", "content"),
	)},
	{"joined text", []shape{
		newShape("concat", contacts+"first || ' ' || last LIKE ?", pattern),
		newShape("concat-joint", contacts+"first || ' ' || last LIKE ?", acrossNames),
		newShape("concat-ws", contacts+"concat_ws(' ', first, last) LIKE ?", pattern),
		newShape("concat-ws-joint", contacts+"concat_ws(' ', first, last) LIKE ?", acrossNames),
		newShape("concat-tables", filesByPath, pattern),
		newShape("concat-tables-joint", filesByPath, acrossPath),
	}},
	{"another spelling", []shape{
		newShape("spell-instr", messages+"instr(body, ?) > 0", word),
		newShape("spell-instr-lower", messages+"instr(lower(body), lower(?))", capitalised),
		newShape("spell-function", messages+"like(?, body)", pattern),
		newShape("spell-equals-one", messages+"(body LIKE ?) = 1", pattern),
		newShape("spell-likely", messages+"likely(body LIKE ?)", pattern),
		newShape("spell-case", messages+"CASE WHEN ?1 = '' THEN 1 ELSE body LIKE ?1 END", pattern),
		newShape("spell-arrow", messages+"meta ->> '$.tag' LIKE ?", pattern),
	}},
	{"a pattern that is no constant", []shape{
		newShape("pattern-subquery", messages+"body LIKE (SELECT '%' || word || '%' FROM term WHERE id = ?)", termID),
		newShape("pattern-common-table", "WITH q(p) AS (SELECT ?) SELECT id, subject FROM msg, q WHERE body LIKE q.p", pattern),
		newShape("pattern-json-each", "SELECT m.id, m.subject FROM json_each(?) j JOIN msg m ON m.body LIKE j.value", patternList),
		newShape("pattern-json-exists", messages+"EXISTS (SELECT 1 FROM json_each(?) WHERE body LIKE value)", patternList),
		newShape("pattern-terms", "SELECT m.id, t.word FROM term t JOIN msg m ON m.body LIKE '%' || t.word || '%' WHERE t.id IN (?, ?)", termID, otherTermID),
	}},
	{"elsewhere in the statement", []shape{
		newShape("elsewhere-filter", "SELECT count(*) FILTER (WHERE body LIKE ?) FROM msg", pattern),
		newShape("elsewhere-sum", "SELECT sum(body LIKE ?) FROM msg", pattern),
		newShape("elsewhere-union-all", "SELECT * FROM (SELECT id, body FROM msg UNION ALL SELECT id, body FROM note) WHERE body LIKE ?", pattern),
		newShape("elsewhere-distinct", "SELECT * FROM (SELECT DISTINCT subject FROM msg) WHERE subject LIKE ?", pattern),
	}},
}

const filesByPath = "SELECT file.id, file.name FROM file JOIN dir ON dir.id = file.dir WHERE dir.path || '/' || file.name LIKE ?"

// wrapped searches an expression as it is, and in lower case.
func wrapped(name, selectWhere, expression string) []shape {
	return []shape{
		newShape("wrap-"+name, selectWhere+expression+" LIKE ?", pattern),
		newShape("wrap-"+name+"-lower", selectWhere+"lower("+expression+") LIKE ?", pattern),
	}
}
