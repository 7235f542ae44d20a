package driver_test

import (
	"encoding/binary"
	"hash/crc32"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// wantSoundCheckpoint requires that a new process loads i and does not build it.
// A build would start with no change to count.
func wantSoundCheckpoint(db tracked) {
	db.T.Helper()
	db.reopen("")
	db.plain(`INSERT INTO t (s) VALUES ('after the checkpoint')`)
	if db.inStep(); trackedStatsOf(db.T, db.Ours).Inserts == 0 {
		db.T.Fatal("the index was built again")
	}
}

func TestNewProcessLoadsTheCheckpoint(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
	db.reopen("")
	wantFirstColumn(t, db.Ours, `SELECT state FROM biscuit_indexes`, "loading")
	db.scansRight()
	wantSoundCheckpoint(db)
}

func TestCheckpointsAreIncremental(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+fillTracked(20_000)+trackedIndex)
	store := db.helper("store")
	first := firstColumnOf(t, db.Plain, `SELECT max(part) FROM `+store)
	db.ours(`UPDATE t SET s = 'new' WHERE id <= 3000`)
	db.reopen("")
	wantFirstColumn(t, db.Plain, `SELECT count(*) FROM `+store+` WHERE part = `+first, "1")
	if rows := db.number(`SELECT count(*) FROM ` + db.helper("log")); rows > 300 {
		t.Errorf("the log has %d rows after a checkpoint", rows)
	}
	if db.inStep(); trackedStatsOf(t, db.Ours).Tombstones != 3000 {
		t.Errorf("want the checkpoint's 3000 tombstones, got %+v", trackedStatsOf(t, db.Ours))
	}
}

func TestDamagedCheckpointIsReplaced(t *testing.T) {
	const flipped = ` SET data = unhex(hex(substr(data, 1, 39)) || iif(substr(data, 40, 1) = x'ff', '00', 'ff') || hex(substr(data, 41)))`
	for name, damage := range map[string]func(store string) string{
		"manifest's byte": func(store string) string { return `UPDATE ` + store + flipped + ` WHERE part = 0` },
		"segment's byte":  func(store string) string { return `UPDATE ` + store + flipped + ` WHERE part > 0` },
		"short segment":   func(store string) string { return `UPDATE ` + store + ` SET data = substr(data, 9) WHERE part > 0` },
		"no segment":      func(store string) string { return `DELETE FROM ` + store + ` WHERE part > 0` },
		"nothing":         func(store string) string { return `DELETE FROM ` + store },
		"nulls":           func(store string) string { return `UPDATE ` + store + ` SET data = NULL` },
		"numbers":         func(store string) string { return `UPDATE ` + store + ` SET data = 7 WHERE part > 0` },
	} {
		t.Run(name, func(t *testing.T) {
			db := openTracked(t, "")
			db.reopen("")
			db.plain(damage(db.helper("store")))
			db.inStep()
			db.reopen("")
			db.ours(`DELETE FROM t WHERE id = 1`)
			wantSoundCheckpoint(db)
		})
	}
}

func TestCheckpointDamagedWhileTheIndexIsLoaded(t *testing.T) {
	for _, part := range []string{"part = 0", "part > 0"} {
		db := openTracked(t, "")
		db.ours(`DELETE FROM t WHERE id = 3`)
		db.plain(`UPDATE ` + db.helper("store") + ` SET data = zeroblob(length(data)) WHERE ` + part)
		db.inStep()
		db.reopen("")
		db.ours(`DELETE FROM t WHERE id = 1`)
		wantSoundCheckpoint(db)
	}
}

func TestEmptiedLogGetsAPositionAgain(t *testing.T) {
	db := openTracked(t, "")
	db.inStep()
	db.plain(`UPDATE t SET s = 'new' WHERE id = 1; DELETE FROM ` + db.helper("log"))
	db.scansRight()
	db.ours(`DELETE FROM t WHERE 0`)
	db.inStep()
	db.ours(`DELETE FROM t WHERE 0`)
	wantSoundCheckpoint(db)
}

func TestNewerCheckpointIsNotTrusted(t *testing.T) {
	db := openTracked(t, "")
	db.reopen("")
	var manifest []byte
	if err := db.Plain.QueryRow(`SELECT data FROM ` + db.helper("store") + ` WHERE part = 0`).Scan(&manifest); err != nil {
		t.Fatal(err)
	}
	body := manifest[:len(manifest)-crc32.Size]
	binary.NativeEndian.PutUint64(body[8:], 99)
	manifest = binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
	db.plain(`UPDATE `+db.helper("store")+` SET data = ? WHERE part = 0; INSERT INTO t (s) VALUES ('new')`, manifest)
	if db.inStep(); trackedStatsOf(t, db.Ours).Inserts != 0 {
		t.Error("the checkpoint was loaded")
	}
}

func TestNewerCatalogIsLeftAlone(t *testing.T) {
	for _, upgrade := range []string{`UPDATE _biscuit_catalog SET format = 99`, `ALTER TABLE _biscuit_catalog ADD more`} {
		db := openTracked(t, "")
		db.reopen("")
		db.plain(upgrade)
		const helpers = `SELECT sql FROM sqlite_schema WHERE name GLOB '_biscuit_*' UNION ALL SELECT format || definition || stamp FROM _biscuit_catalog`
		before := firstColumnOf(t, db.Plain, helpers)
		db.ours(`UPDATE t SET s = 'new' WHERE s LIKE '%older%'; CREATE TABLE other (a); REINDEX; VACUUM`)
		db.scansRight()
		if plan := twin.Plan(t, db.Ours, `SELECT count(*) FROM t WHERE s LIKE '%new%'`); twin.UsesIndex(plan) {
			t.Errorf("a newer index is used: %s", plan)
		}
		wantDDLError(t, db.Ours, `CREATE INDEX j ON t USING biscuit (u)`, "newer format")
		wantFirstColumn(t, db.Plain, helpers, before)
	}
}

func TestScanGivesWayToAnIndexThatHasLoaded(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+trackedIndex)
	db.reopen("")
	// The CASE comes first in a scan, and takes many seconds over the rows that do not match.
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t
		WHERE CASE WHEN id < 3 THEN 1 ELSE length(hex(zeroblob(2000000 + id))) END AND s LIKE '%old%'`, "2")
	if searchesOfIndex(t, db.Ours, "i") != 1 {
		t.Error("the index was not used")
	}
}

func TestIndexThatHasLoadedMidScanStillHasItsDoubtsRechecked(t *testing.T) {
	skipUnlessBundledJSON(t)
	db := openTrackedAs(t, "", trackedTable+trackedRows+fillTracked(backgroundRows)+`;
		UPDATE t SET s = CASE id WHEN 1 THEN '["go"]' WHEN 2 THEN '{"a": 1, "a": "c"}' ELSE '["sql"]' END;
		CREATE INDEX i ON t USING gin (s)`)
	db.reopen("")
	// As above, the CASE holds up the scan.
	wantFirstColumn(t, db.Ours, `SELECT count(*) FROM t WHERE CASE WHEN id < 3 THEN 1 ELSE length(hex(zeroblob(2000000 + id))) END
		AND EXISTS (SELECT 1 FROM json_each(s) WHERE value = 'go')`, "1")
	if searchesOfIndex(t, db.Ours, "i") != 1 {
		t.Error("the index was not used")
	}
}

// Removing these parts takes the budgets of about fifty statements.
func TestSteadyWriterRemovesOldBlobs(t *testing.T) {
	const rows, batch = 100_000, 1000
	db := openTrackedAs(t, "_journal=WAL", trackedTable+fillTracked(rows)+trackedIndex)
	store := db.helper("store")
	db.plain("INSERT INTO " + store + " SELECT (1 << 20) + id, 'old' FROM t WHERE id <= 400")
	for from := 0; from < rows; from += batch {
		db.ours("UPDATE t SET s = 'new ' || id WHERE id > ?1 AND id <= ?1 + ?2", from, batch)
		wantFirstColumn(t, db.Ours, "SELECT count(*) FROM t INDEXED BY i WHERE s LIKE '%xyz%'", "0")
	}
	wantFirstColumn(t, db.Plain, "SELECT count(*) FROM "+store+" WHERE data = 'old'", "0")
}
