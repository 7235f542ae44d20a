package driver_test

import (
	"bufio"
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/every"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const (
	victimDSN   = "BISCUIT_TEST_VICTIM_DSN"
	victimStall = "BISCUIT_TEST_VICTIM_STALL"
	// Commit n rewrites the rows whose id is n modulo victimGroups.
	victimRows, victimGroups = 2400, 3
)

var kills = flag.Int("kills", 12, "the number of times that a writer is killed")

// The writer's table has an index of every method.
func TestKilledWriterLosesNothing(t *testing.T) {
	if dsn := os.Getenv(victimDSN); dsn != "" {
		writeUntilKilled(t, dsn, os.Getenv(victimStall))
	}
	random := rand.New(rand.NewPCG(*simSeed, 0))
	for _, journal := range []string{"WAL", "DELETE"} {
		db := openShops(t, "_journal="+journal, victimRows)
		db.ours(`CREATE TABLE progress AS SELECT 0 AS n`)
		for round := range *kills / 2 {
			db.reopen("")
			// A small cache has pages reach the file before their commit.
			dsn, event := db.Path+"?_sync=off&_cache_size=8&_journal="+journal, []string{"commit", "build", "checkpoint"}[round%3]
			acknowledged := killWriter(t, dsn, event, round%2 == 0, random)
			wantEveryCommit(db, acknowledged)
		}
	}
}

// killWriter kills a child at a random moment after an event, or with stall in the
// middle of one. It returns the last commit that the child acknowledged.
func killWriter(t *testing.T, dsn, event string, stall bool, random *rand.Rand) (acknowledged int) {
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestKilledWriterLosesNothing$", "-test.timeout=2m")
	if child.Env = append(os.Environ(), victimDSN+"="+dsn); stall {
		child.Env = append(child.Env, victimStall+"="+event)
	}
	out, err := child.StdoutPipe()
	if err == nil {
		err = child.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	said, killed := "", false
	for lines := bufio.NewScanner(out); lines.Scan(); {
		said += lines.Text() + "\n"
		_, _ = fmt.Sscanf(lines.Text(), "commit %d", &acknowledged) // Other lines leave it as it is.
		if !killed && strings.HasPrefix(lines.Text(), event) {
			time.Sleep(time.Duration(random.Int64N(1000 << random.IntN(17))))
			killed = child.Process.Kill() == nil
		}
	}
	if err := child.Wait(); !killed || strings.Contains(said, "FAIL") {
		t.Fatalf("the child ended with %v:\n%s", err, said)
	}
	return acknowledged
}

func wantEveryCommit(db tracked, acknowledged int) {
	db.T.Helper()
	every.Verify(db.T, db.Ours) // This driver is the first to meet the journal.
	wantFirstColumn(db.T, db.Plain, "PRAGMA integrity_check", "ok")
	last := db.number("SELECT n FROM progress")
	if last < acknowledged {
		db.T.Fatalf("commit %d was acknowledged, but the file ends at %d", acknowledged, last)
	}
	for n := max(1, last-victimGroups+1); n <= last; n++ {
		wantFirstColumn(db.T, db.Plain, fmt.Sprint("SELECT count(*) FROM shop WHERE round = ", n), fmt.Sprint(victimRows/victimGroups))
	}
}

// writeUntilKilled is the child. It prints each event, and stops in the one named stall.
func writeUntilKilled(t *testing.T, dsn, stall string) {
	building := false
	report := func(event string) {
		if fmt.Println(event); stall != "" && strings.HasPrefix(event, stall) {
			time.Sleep(time.Minute)
		}
	}
	db := sql.OpenDB(&driver.Connector{DSN: dsn, ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterUpdateHook(func(op int, _, table string, _ int64) {
			if building && strings.HasSuffix(table, "_log") {
				report("build")
			} else if !building && op == sqlite3.SQLITE_INSERT && strings.HasSuffix(table, "_store") {
				report("checkpoint")
			}
		})
		return nil
	}})
	n, _ := strconv.Atoi(firstColumnOf(t, db, "SELECT n FROM progress"))
	for i := 1; ; i++ {
		n++
		commitRound(t, db, n)
		report(fmt.Sprint("commit ", n))
		if i%8 == 0 {
			every.Verify(t, db) // A writer stores no checkpoint in a burst that nobody searches.
		}
		building = i%20 == 4
		if building {
			twin.Exec(t, db, "REINDEX shop_"+method.All()[n%len(method.All())].Name)
			building = false
		}
	}
}

func commitRound(t *testing.T, db *sql.DB, n int) {
	tx, err := db.Begin()
	if err != nil {
		t.Fatal(err)
	}
	twin.Exec(t, tx, "UPDATE progress SET n = ?", n)
	twin.Exec(t, tx, fmt.Sprintf("%s WHERE id %% %[2]d = $n %% %[2]d", every.Update, victimGroups), sql.Named("n", n))
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
}
