package driver_test

import (
	"encoding/binary"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

var writeFormat2 = flag.Bool("write-format2", false, "write testdata/format2.db anew")

// The first release wrote format1File, and no later one can. Both files have these
// tables and indexes, and changes in their logs that their checkpoints lack.
const (
	format1File = "../testdata/format1.db"
	format2File = "../testdata/format2.db"

	sampleTables = `UPDATE t SET s = 'Straße 雨' WHERE id = 4; DELETE FROM t WHERE id = 300;
		ALTER TABLE t ADD kind INT; UPDATE t SET kind = id % 3;
		CREATE TABLE w (a TEXT COLLATE NOCASE, b INT, s TEXT, PRIMARY KEY (a, b)) WITHOUT ROWID;
		INSERT INTO w VALUES ('x', 1, 'old'), ('x', 2, 'older'), ('Y', 1, NULL);` + trackedIndex + `
		CREATE INDEX kinds ON t USING bitmap (kind);
		CREATE INDEX partial ON t USING biscuit (s) WHERE kind = 1;
		CREATE INDEX keyed ON w USING biscuit (s);`
	sampleChanges = `INSERT INTO t (s, kind) VALUES ('new', 1); UPDATE t SET s = 'newer' WHERE id = 1; DELETE FROM t WHERE id = 2;
		INSERT INTO w VALUES ('z', 1, 'new'); UPDATE w SET s = 'newer' WHERE a = 'y'; DELETE FROM w WHERE b = 2;`
)

// Format 2 also has the table m, with an index of each method that is named for it.
const (
	methodsTable = `CREATE TABLE m (id INTEGER PRIMARY KEY, n INT, x REAL, s TEXT, tags TEXT, v TEXT);
		WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c WHERE i < 200)
		INSERT INTO m SELECT i, i / 2, i * 37 % 90 + 0.5, 'lamp ' || (i % 17), json_array('a', i % 5), json_array(i, i % 7, i % 3) FROM c;`
	methodsChanges = `INSERT INTO m VALUES (201, 7, 7.5, 'lamp 7', '[3]', '[9,2,0.5]'); DELETE FROM m WHERE id = 8;
		UPDATE m SET n = 7, x = 8.5, s = 'desk 7', tags = '["b",3]', v = '[9,2,1]' WHERE id = 1;`
)

var methodSamples = map[string]struct{ definition, search string }{
	"biscuit":     {"(s biscuit_text_ops)", "WHERE s LIKE '%p 7' ORDER BY id"},
	"bitmap":      {"(n)", "WHERE n = 7 ORDER BY id"},
	"columnstore": {"(n, x, s)", "WHERE n BETWEEN 3 AND 9 AND x < 50 ORDER BY id"},
	"brin":        {"(n)", "WHERE n BETWEEN 3 AND 9 ORDER BY id"},
	"lsm":         {"(x)", "WHERE x < 9 ORDER BY id"},
	"hash":        {"(s)", "WHERE s = 'lamp 7' ORDER BY id"},
	"gin":         {"(tags)", "WHERE tags @> '[3]' ORDER BY id"},
	"rtree":       {"(n, x)", "WHERE n BETWEEN 3 AND 30 AND x BETWEEN 5 AND 50 ORDER BY id"},
	"hnsw":        {"(v vector_l2_ops) WITH (m = 8)", "ORDER BY v <-> '[9,2,0.1]' LIMIT 3"},
	"ivf":         {"(v) WITH (lists = 4, probes = 4)", "ORDER BY v <-> '[9,2,0.1]' LIMIT 3"},
	"fulltext":    {"(s) WITH (language = 'english')", "WHERE text_match(s, 'lamps 7', 'english') ORDER BY id"},
}

func makeFormat2(t *testing.T) {
	db := openTrackedAs(t, "", `PRAGMA page_size = 1024;`+trackedTable+trackedRows+fillTracked(600)+sampleTables+methodsTable)
	for _, m := range method.All() {
		if sample, ok := methodSamples[m.Name]; ok {
			db.ours(`CREATE INDEX m_` + m.Name + ` ON m USING ` + m.Name + ` ` + sample.definition)
		}
	}
	db.reopen("")
	db.plain(sampleChanges + methodsChanges)
	copyTrackedFile(t, format2File, db.Path)
}

func copyTrackedFile(t *testing.T, to, from string) {
	t.Helper()
	if err := os.WriteFile(to, readSample(t, from), 0o644); err != nil {
		t.Fatal(err)
	}
}

func readSample(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func openSample(t *testing.T, file string) tracked {
	db := openTrackedAs(t, "", "")
	db.reopen("")
	copyTrackedFile(t, db.Path, file)
	return db
}

// searchSample requires that each of a sample's indexes finds what a scan does.
func searchSample(db tracked) {
	db.T.Helper()
	db.Same(`SELECT id FROM t INDEXED BY i WHERE s LIKE '%77%' OR s LIKE '%雨' OR s LIKE 'new%' ORDER BY id`)
	db.Same(`SELECT count(*) FROM t INDEXED BY kinds WHERE kind = 1`)
	db.Same(`SELECT id FROM t INDEXED BY partial WHERE kind = 1 AND s LIKE '%er%' ORDER BY id`)
	db.Same(`SELECT * FROM w INDEXED BY keyed WHERE s LIKE '%' ORDER BY a, b`)
	for name := range strings.FieldsSeq(firstColumnOf(db.T, db.Ours, `SELECT ifnull(group_concat(method, ' '), '') FROM biscuit_indexes WHERE table_name = 'm'`)) {
		search := methodSamples[name].search
		scanned := firstColumnOf(db.T, db.Ours, `SELECT id FROM m NOT INDEXED `+search)
		if scanned == "" {
			db.T.Errorf("no row is %s", search)
		}
		wantFirstColumn(db.T, db.Ours, `SELECT id FROM m INDEXED BY m_`+name+` `+search, scanned)
	}
	twin.Check(db.T, db.Ours)
}

func TestFormat2FileLoadsFromItsCheckpoints(t *testing.T) {
	if *writeFormat2 {
		makeFormat2(t)
	}
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		t.Skip("a big-endian machine builds the indexes again")
	}
	const writersVersion = 96 // its place in SQLite's header
	if _, linked, _ := sqlite3.Version(); linked < int(binary.BigEndian.Uint32(readSample(t, format2File)[writersVersion:])) {
		t.Skip("an older SQLite may print numbers otherwise, and then builds the indexes again")
	}
	db := openSample(t, format2File)
	searchSample(db)
	// Only an index that has caught up from its checkpoint has seen the log's changes.
	wantFirstColumn(t, db.Ours, `SELECT DISTINCT format('%s %d %d %d', state, inserts, updates, deletes) FROM biscuit_indexes`, "ready 1 1 1")
}

func TestSearchingChangesNoFormatsFile(t *testing.T) {
	for _, file := range []string{format1File, format2File} {
		for _, mode := range []string{"ro", "rw"} {
			db := openSample(t, file)
			db.Ours = twin.Connect(t, "biscuit", "file:"+db.Path+"?mode="+mode)
			searchSample(db)
			db.reopen("")
			if string(readSample(t, db.Path)) != string(readSample(t, file)) {
				t.Errorf("%s has changed under mode=%s", file, mode)
			}
		}
	}
}

func TestAWriteLeavesEveryFormatsFileInFormat2(t *testing.T) {
	for _, file := range []string{format1File, format2File} {
		db := openSample(t, file)
		searchSample(db)
		const indexes = `SELECT sql FROM biscuit_indexes ORDER BY name`
		before := firstColumnOf(t, db.Ours, indexes)

		db.ours(`INSERT INTO t (s, kind) VALUES ('newest 77', 1); DELETE FROM t WHERE id = 77; REPLACE INTO w VALUES ('X', 1, 'new')`)
		wantFirstColumn(t, db.Plain, `SELECT DISTINCT format FROM _biscuit_catalog`, "2")
		searchSample(db)

		db.reopen("")
		db.plain(`REPLACE INTO t (u, s, kind) VALUES ('k', 'new 77', 1)`)
		searchSample(db)
		wantFirstColumn(t, db.Ours, indexes, before)
		wantFirstColumn(t, db.Ours, `SELECT DISTINCT state FROM biscuit_indexes`, "ready")
		wantFirstColumn(t, db.Plain, `PRAGMA integrity_check`, "ok")
	}
}
