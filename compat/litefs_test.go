package compat

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/internal/testkit/every"
)

// onCluster runs a test in each journal mode, on nodes that have the indexed products.
func onCluster(t *testing.T, test func(t *testing.T, c *cluster, primary *sql.DB)) {
	needFUSE(t)
	for _, mode := range []string{"DELETE", "WAL"} {
		t.Run(mode, func(t *testing.T) {
			c := newCluster(t)
			c.run(t, "start")
			primary := open(t, c.file("primary")+"?_journal_mode="+mode)
			execute(t, primary, "CREATE TABLE products (id INTEGER PRIMARY KEY, name TEXT)")
			insertProducts(t, primary)
			execute(t, primary, "CREATE INDEX products_name ON products USING biscuit (name)")
			c.run(t, "sync")
			test(t, c, primary)
		})
	}
}

func TestLiteFSSearchingWritesNothing(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		before := c.lastCommit(t, "primary")
		check(t, primary.Close())
		for _, node := range append([]string{"primary"}, replicas...) {
			db := open(t, c.file(node))
			wantWalnuts(t, db, walnuts)
			check(t, db.Close())
			if after := c.lastCommit(t, node); after != before {
				t.Errorf("%s went from %s to %s", node, before, after)
			}
		}
	})
}

// batchSize is such that a few dozen batches pass a checkpoint.
const batchSize = 100

// markBatch moves the one mark that the table bears to the next batch of rows.
func markBatch(db *sql.DB, batch int) error {
	_, err := db.Exec(`UPDATE products SET name = iif(id % 50 = ?1 % 50, 'Marked ' || ?1, 'Plain ' || id)
		WHERE id % 50 IN (?1 % 50, (?1 - 1) % 50)`, batch)
	return err
}

// markedBatch fails if the index gives anything but one whole batch.
func markedBatch(ctx context.Context, db *sql.DB) (batch int, err error) {
	var rows, marks int
	err = db.QueryRowContext(ctx, `SELECT count(*), count(DISTINCT name), coalesce(substr(max(name), 8), 0)
		FROM products INDEXED BY products_name WHERE name LIKE 'marked %'`).Scan(&rows, &marks, &batch)
	if err == nil && (rows != batchSize || marks != 1) {
		err = fmt.Errorf("found %d rows with %d marks, want %d with one", rows, marks, batchSize)
	}
	return batch, err
}

// watchBatches searches until it has seen the table in many states.
func watchBatches(ctx context.Context, db *sql.DB) error {
	for last, seen := 0, 0; seen < 50; {
		batch, err := markedBatch(ctx, db)
		switch {
		case err != nil:
			return err
		case batch < last:
			return fmt.Errorf("went back from batch %d to %d", last, batch)
		case batch > last:
			last, seen = batch, seen+1
		}
		time.Sleep(time.Millisecond) // Without WAL, unbroken reads keep writers out.
	}
	return nil
}

// markWhileWatched writes until every node has seen enough, and returns the last batch.
func markWhileWatched(t *testing.T, nodes map[string]*sql.DB, batch int) int {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	var watchers sync.WaitGroup
	defer watchers.Wait()
	defer cancel()
	done := make(chan struct{}, len(nodes))
	for node, db := range nodes {
		watchers.Go(func() {
			if err := watchBatches(ctx, db); err != nil {
				t.Errorf("%s: %v", node, err)
			}
			done <- struct{}{}
		})
	}
	for len(done) < len(nodes) {
		batch++
		check(t, markBatch(nodes["primary"], batch))
	}
	return batch
}

func TestLiteFSSearchesDuringWrites(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		check(t, markBatch(primary, 1))
		c.run(t, "sync")
		nodes := map[string]*sql.DB{"primary": primary}
		for _, node := range replicas {
			nodes[node] = c.openReplica(t, node)
		}
		last := markWhileWatched(t, nodes, 1)
		c.run(t, "sync")
		for _, db := range nodes {
			want := slices.Repeat([]string{fmt.Sprint("Marked ", last)}, batchSize)
			wantFound(t, db, want, func() ([]string, error) {
				return column(db, "SELECT name FROM products WHERE name LIKE 'marked %'")
			})
		}
	})
}

// trimLog writes until the log has lost every row that it has now.
func trimLog(t *testing.T, db *sql.DB) {
	log := scalar[string](t, db, "SELECT name FROM sqlite_schema WHERE name GLOB '_biscuit_*_log'")
	last := scalar[int](t, db, "SELECT max(seq) FROM "+log)
	for round := 0; scalar[int](t, db, "SELECT min(seq) FROM "+log) <= last+1; round++ {
		if round == 200 {
			t.Fatal("the log is never trimmed")
		}
		execute(t, db, "UPDATE products SET name = printf('Oak shelf %d of round %d', id, ?) WHERE id <= 500", round)
	}
}

func TestLiteFSReplicaRestartsAfterTheLogWasTrimmed(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		stopped, idle := c.openReplica(t, "replica1"), c.openReplica(t, "replica2")
		wantWalnuts(t, stopped, walnuts)
		wantWalnuts(t, idle, walnuts)
		check(t, stopped.Close())
		c.run(t, "stop", "replica1")

		execute(t, primary, "DELETE FROM products WHERE name = ?", walnuts[0])
		trimLog(t, primary)
		execute(t, primary, "INSERT INTO products (name) VALUES ('Pickled walnuts')")
		c.run(t, "start", "replica1")
		c.run(t, "sync")

		for _, db := range []*sql.DB{c.openReplica(t, "replica1"), idle} {
			wantWalnuts(t, db, []string{walnuts[1], walnuts[2], "Pickled walnuts"})
			// The delete is now only in the checkpoint, and the insert only in the
			// log. An index that was built from the table would count neither.
			if deletes, inserts := stat(t, db, "deletes"), stat(t, db, "inserts"); deletes != 1 || inserts != 1 {
				t.Errorf("the replica counts %d deletes and %d inserts, want one of each", deletes, inserts)
			}
		}
	})
}

func TestLiteFSReplicaFollowsIndexChanges(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		replica := c.openReplica(t, "replica1")
		wantWalnuts(t, replica, walnuts)
		execute(t, primary, "DROP INDEX products_name; DELETE FROM products WHERE name = ?", walnuts[0])
		c.run(t, "sync")
		if got, err := findWalnuts(replica); err != nil || !slices.Equal(got, walnuts[1:]) {
			t.Errorf("without the index: found %q, %v", got, err)
		}
		execute(t, primary, "CREATE INDEX products_name ON products USING biscuit (name)")
		c.run(t, "sync")
		wantWalnuts(t, replica, walnuts[1:])
	})
}

func TestLiteFSReplicaSearchesByEveryMethod(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		execute(t, primary, every.Table)
		execute(t, primary, every.Insert, sql.Named("rows", 2500), sql.Named("n", 0))
		execute(t, primary, every.Indexes())
		c.run(t, "sync")
		replica := c.openReplica(t, "replica1")
		every.Verify(t, replica)

		execute(t, primary, every.Update+" WHERE id % 10 = 0", sql.Named("n", 1))
		c.run(t, "sync")
		for _, db := range []*sql.DB{replica, c.openReplica(t, "replica2")} {
			every.Verify(t, db)
			// An index that was built on the replica would have seen no update.
			if fewest := scalar[int](t, db, "SELECT min(updates) FROM biscuit_indexes WHERE table_name = 'shop'"); fewest != 250 {
				t.Errorf("an index has seen %d updates, want 250", fewest)
			}
		}
	})
}

func wantWritesRefused(t *testing.T, db *sql.DB, code sqlite3.ErrNo, message string) {
	t.Helper()
	for _, write := range []string{
		"INSERT INTO products (name) VALUES ('Pickled walnuts')",
		"DELETE FROM products WHERE name LIKE '%walnut%'",
		"CREATE INDEX other ON products USING bitmap (name)",
		"DROP INDEX products_name",
	} {
		_, err := db.Exec(write)
		if failure, _ := errors.AsType[sqlite3.Error](err); failure.Code != code || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: got %v, want %s", write, err, message)
		}
		wantWalnuts(t, db, walnuts)
	}
}

func TestLiteFSReplicaRefusesWrites(t *testing.T) {
	onCluster(t, func(t *testing.T, c *cluster, primary *sql.DB) {
		const readOnly = "attempt to write a readonly database"
		wantWritesRefused(t, c.openReplica(t, "replica1"), sqlite3.ErrReadonly, readOnly)

		// Without mode=ro it is LiteFS that refuses, which WAL mode takes for a disk fault.
		careless := open(t, c.file("replica2"))
		if scalar[string](t, primary, "PRAGMA journal_mode") == "wal" {
			wantWritesRefused(t, careless, sqlite3.ErrIoErr, "disk I/O error")
		} else {
			wantWritesRefused(t, careless, sqlite3.ErrReadonly, readOnly)
		}

		execute(t, primary, "DELETE FROM products WHERE name = ?", walnuts[0])
		c.run(t, "sync")
		wantWalnuts(t, careless, walnuts[1:])
	})
}
