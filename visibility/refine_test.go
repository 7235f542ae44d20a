package visibility_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/biscuitsql/biscuitsql/driver"
)

// settle lets the background finish, in a synctest.
func settle() {
	time.Sleep(time.Second)
	synctest.Wait()
}

func TestCreateIndexRefinesAndTheCheckpointKeepsThat(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := open(t, keyed, rows)
		a := newTally(t, "a")
		db.ours(`CREATE INDEX on_a ON t USING digest (a)` + a.with())
		wantWork(t, "CREATE INDEX refined", &a.refined, rows)
		db.check("on_a")
		db.reopen("")
		db.check("on_a")
		settle()
		wantWork(t, "refined again", &a.refined, 0)
	})
}

func TestOnlyTheBackgroundRefinesNewRows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := open(t, keyed, rows)
		a := db.index(t, "digest", "a")
		db.index(t, "counted", "b")
		gate := make(chan struct{})
		a.gate.Store(&gate)

		// A statement that refined, or waited for the background to, would never end.
		db.ours(insert(rows+1, 2*rows))
		db.check("on_a")
		settle()
		db.ours(`DELETE FROM t WHERE id % 50 = 0`)
		db.search("b")
		db.check("on_a")

		close(gate)
		settle()
		wantWork(t, "the background refined", &a.refined, rows)
		db.reopen("")
		db.check("on_a")
		settle()
		wantWork(t, "refined after reopening", &a.refined, 0)
	})
}

func TestClosingStopsRefiningAndTheNextProcessTakesItUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := open(t, keyed, rows)
		a := db.index(t, "digest", "a")
		gate := make(chan struct{})
		a.gate.Store(&gate)
		db.ours(insert(rows+1, 2*rows))
		settle()
		db.reopen("")
		close(gate)
		db.check("on_a")
		settle()
		wantWork(t, "refined", &a.refined, rows)
		wantWork(t, "built", &a.added, rows)
	})
}

func TestRoughColumnServesIfThereIsNoRoomToRefineIt(t *testing.T) {
	db := open(t, keyed, rows)
	db.reopen("_biscuit_memory_limit=30KB")
	a := newTally(t, "a")
	db.ours(`CREATE INDEX on_a ON t USING digest (a)` + a.with())
	db.check("on_a")
	if refined := a.refined.Load(); refined >= rows {
		t.Errorf("%d rows were refined", refined)
	}
}

func TestMethodMergesItsOwnColumns(t *testing.T) {
	const writes = 40
	db := open(t, keyed, 1)
	a := db.index(t, "digest", "a")
	for i := range writes {
		id := 2 + i*7%writes // The segments interleave.
		db.ours(insert(id, id))
		db.check("on_a")
	}
	wantWork(t, "built", &a.added, writes)
	if a.merged.Load() == 0 {
		t.Error("nothing was merged")
	}
}

func TestBuildReportsItsProgress(t *testing.T) {
	db := open(t, keyed, rows)
	for _, index := range []string{"first", "second"} {
		var ended []driver.Progress
		var last driver.Progress
		between := 0
		ctx := driver.WithProgress(t.Context(), func(p driver.Progress) {
			switch {
			case p.Phase == last.Phase && p.Done < last.Done:
				t.Errorf("%+v after %+v", p, last)
			case p.Done == p.Total:
				ended = append(ended, p)
			case p.Done > 0:
				between++
			}
			last = p
		})
		if _, err := db.Ours.ExecContext(ctx, `CREATE INDEX `+index+` ON t USING digest (a)`+newTally(t, index).with()); err != nil {
			t.Fatal(err)
		}
		want := []driver.Progress{
			{Index: index, Phase: "indexing", Done: rows, Total: rows},
			{Index: index, Phase: "refining", Done: rows, Total: rows},
		}
		if !slices.Equal(ended, want) || between < 10 || between > 400 {
			t.Errorf("got %+v and %d reports between, want %+v", ended, between, want)
		}
	}
}

func TestBuildCancelledInEitherPhaseLeavesOnlyTheNeighbour(t *testing.T) {
	db := open(t, keyed, rows)
	a := db.index(t, "counted", "a")
	for _, phase := range []string{"indexing", "refining"} {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = driver.WithProgress(ctx, func(p driver.Progress) {
			if p.Phase == phase {
				cancel()
			}
		})
		_, err := db.Ours.ExecContext(ctx, `CREATE INDEX on_b ON t USING digest (b)`+newTally(t, "b").with())
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled while %s: %v", phase, err)
		}
		db.want(`SELECT group_concat(name) FROM biscuit_indexes`, "on_a")
		db.search("a")
	}
	wantWork(t, "the neighbour built", &a.added, 0)
}
