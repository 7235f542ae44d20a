package driver_test

import (
	"flag"
	"os"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var writeFormat1 = flag.Bool("write-format1", false, "write testdata/format1.db anew")

const format1File = "../testdata/format1.db"

func makeFormat1(t *testing.T) {
	db := openTrackedAs(t, "", `PRAGMA page_size = 1024;`+trackedTable+trackedRows+fillTracked(600)+`
		UPDATE t SET s = 'Straße 雨' WHERE id = 4; DELETE FROM t WHERE id = 300;
		ALTER TABLE t ADD kind INT; UPDATE t SET kind = id % 3;
		CREATE TABLE w (a TEXT COLLATE NOCASE, b INT, s TEXT, PRIMARY KEY (a, b)) WITHOUT ROWID;
		INSERT INTO w VALUES ('x', 1, 'old'), ('x', 2, 'older'), ('Y', 1, NULL);`+trackedIndex+`
		CREATE INDEX kinds ON t USING bitmap (kind);
		CREATE INDEX partial ON t USING biscuit (s) WHERE kind = 1;
		CREATE INDEX keyed ON w USING biscuit (s)`)
	db.reopen("")
	db.plain(`INSERT INTO t (s, kind) VALUES ('new', 1); UPDATE t SET s = 'newer' WHERE id = 1; DELETE FROM t WHERE id = 2;
		INSERT INTO w VALUES ('z', 1, 'new'); UPDATE w SET s = 'newer' WHERE a = 'y'; DELETE FROM w WHERE b = 2`)
	copyTrackedFile(t, format1File, db.Path)
}

func copyTrackedFile(t *testing.T, to, from string) {
	t.Helper()
	data, err := os.ReadFile(from)
	if err == nil {
		err = os.WriteFile(to, data, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestFormat1FileOpens(t *testing.T) {
	if *writeFormat1 {
		makeFormat1(t)
	}
	db := twin.Open(t, "")
	copyTrackedFile(t, db.Path, format1File)
	db.Same(`SELECT id FROM t INDEXED BY i WHERE s LIKE '%77%' OR s LIKE '%雨' OR s LIKE 'new%' ORDER BY id`)
	db.Same(`SELECT count(*) FROM t INDEXED BY kinds WHERE kind = 1`)
	db.Same(`SELECT id FROM t INDEXED BY partial WHERE kind = 1 AND s LIKE '%er%' ORDER BY id`)
	db.Same(`SELECT * FROM w INDEXED BY keyed WHERE s LIKE '%' ORDER BY a, b`)
	wantFirstColumn(t, db.Ours, `SELECT concat_ws(' ', name, state) FROM biscuit_indexes ORDER BY name`,
		"i ready,keyed ready,kinds ready,partial ready")
}
