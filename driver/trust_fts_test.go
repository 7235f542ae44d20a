package driver_test

import (
	"fmt"
	"testing"
)

// A full-text table keeps a transaction's new terms in memory, and a SELECT may
// write them out. An interrupt in that write rolls the transaction back.

// fullText is a version of SQLite's full-text search.
type fullText struct {
	table, terms string
	step         int // between the sizes of write that are tried
}

// newestFullText is the newest version that the build has.
var newestFullText = fullText{table: "fts4(body)", terms: "fts4aux(f)", step: 1300}

func TestSearchBesideFullTextKeepsTheTransaction(t *testing.T) {
	queries := []string{
		`SELECT count(*) FROM terms WHERE term IN (SELECT s FROM t WHERE s LIKE 'todo 10' LIMIT 5)`,
		`SELECT count(*) FROM terms_view WHERE EXISTS (SELECT 1 FROM t WHERE s LIKE 'todo 10')`,
		`SELECT count(*) FROM f JOIN t ON t.id = f.rowid WHERE f MATCH 'word*' AND s LIKE 'todo 1%'`,
	}
	sameStory(t, setting{rows: 1900}, func(s *story) {
		s.must(fmt.Sprintf(`CREATE TABLE orders (n); CREATE VIRTUAL TABLE f USING %s; CREATE VIRTUAL TABLE terms USING %s;
			CREATE VIEW terms_view AS SELECT * FROM terms`, newestFullText.table, newestFullText.terms))
		for _, query := range queries {
			// The amount to write decides where a limit on the work would strike.
			for rows := 100; rows < 4000; rows += newestFullText.step {
				s.must(`BEGIN; INSERT INTO orders VALUES (1);` + counting(rows) + `INSERT INTO f (body) SELECT 'word' || i FROM n`)
				s.ask(query)
				s.ask(`SELECT count(*) FROM orders`)
				_, err := s.conn.ExecContext(t.Context(), `ROLLBACK`)
				s.see("the end of the transaction", err)
			}
		}
	})
}
