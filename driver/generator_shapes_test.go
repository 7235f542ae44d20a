package driver_test

import (
	"fmt"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// statement returns a statement whose answer SQL defines, or that reads one table.
func (g *generator) statement() generated {
	shapes := []func() generated{g.plainSelect, g.plainSelect, g.plainSelect, g.plainSelect, g.aggregate, g.aggregate, g.facet, g.join, g.join,
		g.subquery, g.derived, g.derived, g.compound, g.write, g.write, g.faulty,
		g.screen, g.screen, g.screen, g.screen, g.screen, g.screen, g.screen, g.screen}
	st := shapes[g.IntN(len(shapes))]()
	st.text = g.maybe(10, "-- name: Search :many\n") + st.text + g.maybe(10, ";")
	return g.spell(st)
}

func (g *generator) table() string {
	if g.tables != nil {
		return g.oneOf(g.tables...)
	}
	return g.oneOf("t", "t", "t", "loose", "keyed")
}

func (g *generator) relation() string {
	return g.oneOf(g.table(), g.table(), g.table(), "live", "nested", "listed", "paired", "bare")
}

// from returns one table, perhaps with a hint, and the labels of its columns.
func (g *generator) from() (string, []string) {
	table := g.table()
	hint := g.maybe(70, " INDEXED BY "+table+g.oneOf("_text", "_text", "_text", "_text", "_values", "_note"))
	if g.chance(30) {
		return g.maybe(30, "main.") + g.name(table) + g.oneOf(" a", " AS a", ` "a"`) + hint, []string{"", "a"}
	}
	return g.name(table) + hint, []string{"", "", table}
}

func (g *generator) limit() string {
	return g.oneOf("", "", " LIMIT 3", " LIMIT "+g.bind(20)+" OFFSET "+g.bind(2), " LIMIT 1, 4", " LIMIT -1")
}

func (g *generator) plainSelect() generated {
	from, labels := g.from()
	results := g.oneOf("*", "id", "id, s", "at, b, r, x", "k", "s AS id, id AS s", "*, id AS s", "s LIKE '%a%', id + 1", "id AS k, n",
		"DISTINCT k", "DISTINCT tag", "id, row_number() OVER (ORDER BY id)", "id, count(*) FILTER (WHERE b) OVER ()")
	order := g.oneOf("", "", "", "id", "id DESC", "1", "1 DESC", "s", "s DESC", "tag DESC", "k", "k DESC", "at DESC", "at", "at, n", "k, id DESC", "tag", "r DESC NULLS FIRST, id", "(id) ASC")
	if order != "" {
		order = " ORDER BY " + order
	}
	return generated{text: "SELECT " + results + " FROM " + from + " WHERE " + g.search(labels) + order + g.limit(), ordered: true}
}

func (g *generator) aggregate() generated {
	from, labels := g.from()
	results := g.oneOf("count(*)", "count( * )", "COUNT(1) AS total", "count(*) > 0, count(*) + "+g.bind(1), "count(s), sum(k)", "min(id), max(k)",
		"count(DISTINCT tag)", "count(*) FILTER (WHERE b)", "group_concat(id)", "count(*), id", "max(id), s", "1, count(*)")
	where := g.oneOf(g.search(labels), g.condition(labels, 3))
	return generated{text: "SELECT " + results + " FROM " + from + " WHERE " + where + g.maybe(10, " HAVING count(*) > 3") + g.maybe(10, " LIMIT 1"), ordered: true}
}

func (g *generator) facet() generated {
	from, labels := g.from()
	key := g.column(labels, g.oneOf("status", "tag", "pad", "n", "r", "x", "b", "k"))
	text := "SELECT " + key + g.maybe(30, " AS facet") + g.oneOf(", count(*)", ", count(*) AS c", ", count(*), sum(k)", ", count(1) * 2", ", typeof("+key+")") +
		" FROM " + from + g.oneOf("", " WHERE "+g.search(labels), " WHERE "+g.condition(labels, 2)) + " GROUP BY " + g.oneOf(key, key, "1") +
		g.maybe(20, " HAVING count(*) > "+g.bind(1)) + g.oneOf("", " ORDER BY 1 DESC", " ORDER BY count(*) DESC, 1", " ORDER BY 2") + g.limit()
	return generated{text: text, ordered: true}
}

func (g *generator) joinOperator() string {
	return g.oneOf(" JOIN ", " INNER JOIN ", " CROSS JOIN ", ", ", " LEFT JOIN ", " LEFT OUTER JOIN ", " RIGHT JOIN ", " FULL JOIN ")
}

// source returns a table or view under an alias, perhaps with a hint.
func (g *generator) source(alias string) string {
	if table := g.table(); g.chance(25) {
		return table + " " + alias + " INDEXED BY " + table + g.oneOf("_text", "_text", "_values")
	}
	return g.relation() + " " + alias
}

// joined returns a FROM clause and its labels.
func (g *generator) joined() (string, []string) {
	from, labels := g.source("a"), []string{"a"}
	for _, label := range []string{"c", "d"}[:1+g.IntN(4)/3] {
		other := g.oneOf(labels...)
		labels = append(labels, label)
		from += g.joinOperator() + g.source(label)
		if len(labels) == 2 && g.chance(15) {
			from += " USING (id" + g.maybe(30, ", b") + ")"
			continue
		}
		from += " ON " + fmt.Sprintf(g.oneOf("%s.id = %s.id", "%s.id = %s.k", "%s.k = %s.id", "%s.id = %s.id + 40"), other, label)
		from += g.maybe(40, " AND "+g.oneOf(g.patternTerm(labels), "("+g.condition(labels, 1)+")"))
	}
	return from, labels
}

func (g *generator) join() generated {
	from, labels := g.joined()
	text := "SELECT " + g.oneOf("a.id, c.id, c.s", "a.at, c.*", "count(*), count(c.id)", "*") + " FROM " + from + g.maybe(80, " WHERE "+g.search(labels))
	if len(labels) == 2 && g.chance(30) {
		return generated{text: text + " ORDER BY a.id, c.id DESC" + g.limit(), ordered: true}
	}
	return generated{text: text}
}

func (g *generator) subquery() generated {
	inner := " FROM " + g.relation() + " c WHERE (" + g.search([]string{"", "c", "c", g.oneOf("c", "c", "a")}) + ")"
	outer := " FROM " + g.source("a")
	also := g.maybe(40, g.oneOf(" AND ", " AND ", " OR ")+g.patternTerm([]string{"", "a"}))
	return generated{text: g.oneOf(
		"SELECT id"+outer+" WHERE "+g.oneOf("id IN", "k IN", "id NOT IN")+" (SELECT id"+inner+")"+also,
		"SELECT id"+outer+" WHERE "+g.maybe(30, "NOT ")+"EXISTS (SELECT 1"+inner+" AND c.k = a.id)"+also,
		"SELECT id, (SELECT count(*)"+inner+" AND c.k = a.k)"+outer+" WHERE id < 20"+also,
		"SELECT id, (SELECT max(id)"+inner+")"+outer+" WHERE id < 5"+also,
		"SELECT id, EXISTS (SELECT *"+inner+")"+outer+" WHERE id = 7")}
}

func (g *generator) derived() generated {
	own, table := []string{""}, g.relation()
	body := g.oneOf(
		"SELECT * FROM "+table, "SELECT * FROM "+table+" WHERE "+g.search(own), "SELECT "+table+".* FROM "+table+" WHERE k > 5",
		"SELECT * FROM "+table+" ORDER BY id LIMIT 90", "SELECT DISTINCT * FROM "+table,
		"SELECT * FROM "+table+" UNION ALL SELECT * FROM loose WHERE "+g.search(own),
		"SELECT id, u AS s, s u, x, title, note, tag AS status, status AS tag, pad, r n, n r, b, deleted, k, at FROM "+table,
		"SELECT u AS s, * FROM "+table, "SELECT s || 'ka' AS s, n COLLATE NOCASE, * FROM "+table,
		"SELECT row_number() OVER (ORDER BY id) AS k, * FROM "+table,
		"SELECT c.* FROM bare a"+g.joinOperator()+table+" c ON c.id = a.id + 40",
		"SELECT a.* FROM "+g.source("a")+g.joinOperator()+g.source("c")+" USING (id, "+g.oneOf("s", "b", "n")+")",
		"SELECT a.s, c.u, c.* FROM t a"+g.joinOperator()+table+" c ON c.id = a.id + 40"+g.maybe(50, " AND c.b"))
	where := " WHERE " + g.search([]string{"", "d"})
	return generated{text: g.oneOf(
		"SELECT id, s, k FROM ("+body+") d"+where,
		"SELECT id, at FROM "+g.oneOf("live", "nested", "listed", "paired")+" d"+where,
		"WITH d AS "+g.oneOf("", "MATERIALIZED ", "NOT MATERIALIZED ")+"("+body+") SELECT id, k FROM d"+where,
		"WITH d AS ("+body+") SELECT id, (SELECT count(*) FROM d) FROM d"+where,
		"WITH t AS (SELECT * FROM loose) SELECT id FROM t d"+where,
		"WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 3) SELECT i, id FROM c, ("+body+") d"+where,
		"SELECT e.id, d.id FROM bare e"+g.joinOperator()+"("+body+") d ON d.id = e.id"+g.oneOf(" AND ", " WHERE ")+g.search([]string{"d"}))}
}

func (g *generator) compound() generated {
	arm := func() string { return "SELECT id, k FROM " + g.relation() + " WHERE " + g.search([]string{""}) }
	text := arm() + g.oneOf(" UNION ", " UNION ALL ", " INTERSECT ", " EXCEPT ") + arm()
	if g.chance(50) {
		return generated{text: text + " ORDER BY 2, id DESC" + g.limit(), ordered: true}
	}
	return generated{text: text}
}

func (g *generator) write() generated {
	table := g.table()
	hinted := table + g.maybe(50, " INDEXED BY "+table+"_text")
	where := " WHERE " + g.search([]string{"", table})
	from, labels := g.joined()
	text := g.oneOf(
		"DELETE FROM "+hinted+where,
		"UPDATE "+hinted+" SET s = "+g.bind(g.word(3))+" || s, n = n IS NULL, k = k + 1"+where,
		"UPDATE OR IGNORE "+hinted+" SET id = id + 5000"+where,
		"UPDATE "+table+" SET id = 1"+where,
		"UPDATE "+table+" SET u = c.s FROM bare c WHERE c.id = "+table+".id AND "+g.search([]string{table}),
		"UPDATE "+table+" SET b = 1 FROM "+from+" WHERE a.id = "+table+".id AND "+g.patternTerm(append(labels, table)),
		"DELETE FROM "+table+" WHERE id IN (SELECT id + 1 FROM "+table+where+")",
		"WITH d AS (SELECT id FROM "+table+where+") UPDATE "+table+" SET s = 'kalo' WHERE id IN d",
		"INSERT INTO "+table+" (id, s) SELECT id + 5000, u FROM "+table+where+" ORDER BY 1",
		"INSERT INTO "+table+" (id, s) SELECT id + 300, u FROM "+table+where+" ORDER BY 1 ON CONFLICT DO UPDATE SET u = excluded.s")
	return generated{text: text + g.maybe(50, " RETURNING id, s, at, b"), writes: table}
}

// faulty returns a statement that SQLite rejects, or that fails at its first row.
func (g *generator) faulty() generated {
	from, labels := g.from()
	where := " FROM " + from + " WHERE " + g.search(labels)
	return generated{ordered: true, text: g.oneOf(
		"SELECT missing"+where, "SELECT id"+where+" OR missing", "SELECT id"+where+" ORDER BY 9", "SELECT id"+where+" AND",
		"SELECT count(*)"+where+" OR count(*)", "SELECT abs(-9223372036854775807 - (id > 0))"+where, "SELECT id"+where+" LIMIT 'x'",
		"SELECT _biscuit_id"+where, "SELECT rowid, oid"+where, `SELECT "_biscuit_weight"`+twin.Unhinted(where), "SELECT id"+where+" WINDOW w AS ()")}
}
