package sql

import (
	"fmt"
	"strings"
	"testing"
)

// describeDDL prints what the engine takes from a statement.
func describeDDL(d DDL) string {
	if d.Unnamed {
		d.Name = "chosen"
	}
	plain := strings.Join(strings.Fields(d.Plain()), " ")
	return strings.TrimSpace(fmt.Sprintf("%s | %s | %s %s %v", plain, d.Name, d.Method, strings.Join(d.Classes, ","), d.Options))
}

var extendedDDL = map[string]string{
	`CREATE INDEX ON t USING gin (name GIN_TRGM_OPS)`:                           `CREATE INDEX chosen ON t (name ) | chosen | gin gin_trgm_ops []`,
	`CREATE INDEX CONCURRENTLY ON t USING m (a)`:                                `CREATE INDEX chosen ON t (a) | chosen | m  []`,
	`CREATE INDEX "concurrently" ON t USING m (a)`:                              `CREATE INDEX "concurrently" ON t (a) | concurrently | m  []`,
	`CREATE INDEX CONCURRENTLY IF NOT EXISTS i ON aux.t USING m (a)`:            `CREATE INDEX IF NOT EXISTS aux.i ON t (a) | i | m  []`,
	`CREATE INDEX IF NOT EXISTS ON aux.t (a)`:                                   `CREATE INDEX IF NOT EXISTS aux.chosen ON t (a) | chosen |   []`,
	`CREATE UNIQUE INDEX CONCURRENTLY i ON t (a)`:                               `CREATE UNIQUE INDEX i ON t (a) | i |   []`,
	`CREATE INDEX i ON t USING m (lower(a) public.c DESC, b, d || e f)`:         `CREATE INDEX i ON t (lower(a) DESC, b, d || e ) | i | m c,,f []`,
	`CREATE INDEX i ON t USING m (a COLLATE nocase)`:                            `CREATE INDEX i ON t (a COLLATE nocase) | i | m  []`,
	`CREATE INDEX i ON t USING m (a) WITH (N = -1, s = 'x''y', b = on) WHERE a`: `CREATE INDEX i ON t (a) WHERE a | i | m  [{n -1} {s x'y} {b on}]`,
	`CREATE INDEX i ON t (a) USING m WITH (n = 1)`:                              `CREATE INDEX i ON t (a) | i | m  [{n 1}]`,
	`CREATE INDEX i ON t USING m (a) WITH (n = 1 + 1)`:                          `CREATE INDEX i ON t (a) WITH (n = 1 + 1) | i | m  []`,
	`DROP INDEX CONCURRENTLY IF EXISTS i`:                                       `DROP INDEX IF EXISTS i | i |   []`,
	`REINDEX INDEX CONCURRENTLY main.i`:                                         `REINDEX main.i | i |   []`,
	`REINDEX INDEX concurrently`:                                                `REINDEX concurrently | concurrently |   []`,
}

func TestExtendedDDLHasAPlainForm(t *testing.T) {
	for text, want := range extendedDDL {
		d := ParseDDL(text)
		if got := describeDDL(d); got != want || !d.Extended {
			t.Errorf("%s\n got %s (extended: %v)\nwant %s", text, got, d.Extended, want)
		}
	}
}

func TestSQLitesOwnDDLIsNotExtended(t *testing.T) {
	for text, name := range map[string]string{
		`CREATE INDEX concurrently ON t (a)`:               "concurrently",
		`CREATE INDEX IF NOT EXISTS concurrently ON t (a)`: "concurrently",
		`CREATE INDEX concurrently.i ON t (a)`:             "i",
		`CREATE INDEX i ON with (with) WHERE with`:         "i",
		`DROP INDEX concurrently`:                          "concurrently",
		`DROP INDEX concurrently.i`:                        "i",
		`REINDEX concurrently`:                             "concurrently",
		`REINDEX "index"`:                                  "index",
	} {
		if d := ParseDDL(text); d.Extended || d.Name != name || d.Plain() != text {
			t.Errorf("%s is read as %s", text, describeDDL(d))
		}
	}
}
