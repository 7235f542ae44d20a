package clock

import (
	"database/sql"
	"slices"
	"testing"
	"time"

	_ "github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestStatistics(t *testing.T) {
	times := []time.Duration{1000, 10, 100}
	got := []time.Duration{Median(times), Percentile(times, 99), GeometricMean(times)}
	if want := []time.Duration{100, 1000, 100}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyTheFirstRunIsTimed(t *testing.T) {
	db, err := sql.Open("sqlite3", ":memory:")
	must.Succeed(t, err)
	defer func() { must.Succeed(t, db.Close()) }()
	times, runs := FirstRuns{}, 0
	for _, n := range []int{1, 2, 1, 1} {
		_, err := times.Time(db, answer.Bind("SELECT ?", n), func(answer.Answer) error { runs++; return nil })
		must.Succeed(t, err)
	}
	if runs != 2 {
		t.Errorf("%d runs, want one for each argument", runs)
	}
}
