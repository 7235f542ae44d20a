package driver_test

import "testing"

// The triggers must compute a unique expression just as its index does, and only where it does.
func TestReplaceByUniqueExpression(t *testing.T) {
	for _, c := range []struct{ name, columns, index, old, incoming string }{
		{"text against a number", `a TEXT, u`, `(CASE WHEN a = 1 THEN u END)`, `1, 'k'`, `1, 'k'`},
		{"a number against text", `a INT, u`, `(CASE a WHEN '1' THEN u END)`, `1, 'k'`, `1, 'k'`},
		{"a real in a list", `a REAL, u`, `(iif(a IN ('1'), a || u, NULL))`, `1, 'k'`, `1, 'k'`},
		{"text in a numeric column", `a INT, u`, `(CASE WHEN a > 5 THEN u END)`, `'x', 'k'`, `'x', 'k'`},
		{"a blob in a text column", `a TEXT, u`, `(CASE WHEN a > 'z' THEN u END)`, `x'61', 'k'`, `x'61', 'k'`},
		{"text against no type", `a TEXT, u`, `(a = u)`, `1, 1`, `1, 1`},
		{"a collation and a default", `a TEXT COLLATE NOCASE NOT NULL DEFAULT 'on', u`, `(CASE WHEN a = 'on' THEN u END)`, `'ON', 'k'`, `'ON', 'k'`},
		{"a default that is used", `a TEXT COLLATE NOCASE NOT NULL DEFAULT 'on', u`, `(CASE WHEN a = 'on' THEN u END)`, `'ON', 'k'`, `NULL, 'k'`},
		{"a collation in a function", `a TEXT COLLATE NOCASE NOT NULL DEFAULT '', u`, `(max(a, 'b'))`, `'C', 'k'`, `'C', 'k'`},
		{"a comment after a default", "a NOT NULL DEFAULT (1 -- one\n), u", `(a)`, `1, 'k'`, `NULL, 'k'`},
		{"outside a partial index", `a TEXT, u`, `(a ->> 'k') WHERE json_valid(a)`, `'{"k":1}', 1`, `'no JSON', 1`},
		{"inside a partial index", `a TEXT, u TEXT`, `(a ->> 'k') WHERE u = 1`, `'{"k":1}', 1`, `'{"k": 1}', 1`},
		{"inside it by a default", `a TEXT, u TEXT NOT NULL DEFAULT 1`, `(a ->> 'k') WHERE u = 1`, `'{"k":1}', 1`, `'{"k": 1}', NULL`},
	} {
		script := `CREATE TABLE t (id INTEGER PRIMARY KEY, s TEXT, ` + c.columns + `); CREATE UNIQUE INDEX n ON t ` + c.index +
			`; INSERT INTO t VALUES (1, 'old', ` + c.old + `);` + trackedIndex
		t.Run(c.name, func(t *testing.T) {
			byEitherDriver(t, "", script, func(db tracked, write func(string, ...any)) {
				db.inStep()
				write(`REPLACE INTO t VALUES (2, 'new', ` + c.incoming + `)`)
				db.inStep()
				write(`INSERT OR IGNORE INTO t VALUES (3, 'newer', '{"k":2}', 'other')`)
				db.inStep()
				write(`UPDATE OR REPLACE t SET (a, u) = (` + c.incoming + `) WHERE id = 3`)
				db.inStep()
			})
		})
	}
}
