package demo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/progress"
	"github.com/biscuitsql/biscuitsql/cmd/biscuit/internal/render"
)

// An answer is what one driver said to a search, and how long its count took.
type answer struct {
	ids   []int64
	count int64
	time  time.Duration
}

type result struct {
	search
	matches     int64
	ours, plain time.Duration
}

func (r result) speedUp() float64 { return float64(max(r.plain, 1)) / float64(max(r.ours, 1)) }

// warmUp fills each side's page cache, and is not shown.
var warmUp = search{operator: "LIKE", pattern: "%warm%up%"}

func (d *Demo) compareAll(ctx context.Context, ours, plain *sql.DB, searches []search) ([]result, error) {
	bar := progress.Count(d.Terminal, "Searching", int64(len(searches)))
	defer bar.Close()
	if _, err := compare(ctx, ours, plain, warmUp); err != nil {
		return nil, err
	}
	results := make([]result, len(searches))
	for i, s := range searches {
		var err error
		if results[i], err = compare(ctx, ours, plain, s); err != nil {
			return nil, fmt.Errorf("%s: %w", s, err)
		}
		bar.Add(1)
	}
	return results, nil
}

func compare(ctx context.Context, ours, plain *sql.DB, s search) (result, error) {
	got, err := ask(ctx, ours, s)
	if err != nil {
		return result{}, err
	}
	want, err := ask(ctx, plain, s)
	if err != nil {
		return result{}, err
	}
	if got.count != want.count || !slices.Equal(got.ids, want.ids) {
		return result{}, fmt.Errorf("the answers differ: biscuit counts %d and returns %d rows, SQLite %d and %d",
			got.count, len(got.ids), want.count, len(want.ids))
	}
	return result{s, want.count, got.time, want.time}, nil
}

// ask times the count first, since a user's search finds nothing in the processor's caches.
func ask(ctx context.Context, db *sql.DB, s search) (a answer, err error) {
	from := " FROM lines WHERE line " + s.operator + " ?"
	start := time.Now()
	if err := db.QueryRowContext(ctx, "SELECT count(*)"+from, s.pattern).Scan(&a.count); err != nil {
		return answer{}, err
	}
	a.time = time.Since(start)
	a.ids, err = queryIntegers(ctx, db, "SELECT id"+from+" ORDER BY id", s.pattern)
	return a, err
}

func queryIntegers(ctx context.Context, db *sql.DB, query string, args ...any) (ids []int64, err error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	for rows.Next() {
		var id int64
		if err := rows.Scan(&id); err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, rows.Err()
}

func report(out io.Writer, results []result) error {
	if _, err := fmt.Fprint(out, "\n  SELECT count(*) FROM lines WHERE line ...\n\n"); err != nil {
		return err
	}
	table := render.New(out, render.Options{Format: render.Table}, []string{"class", "pattern", "matches", "biscuit", "SQLite", "speed-up"})
	logs := 0.0
	for _, r := range results {
		logs += math.Log(r.speedUp())
		if err := table.Row([]any{
			r.class, r.String(), render.Number(humanize.Comma(r.matches)),
			render.Duration(r.ours), render.Duration(r.plain), times(r.speedUp()),
		}); err != nil {
			return err
		}
	}
	if err := table.Close(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(out, "Both found the same rows for every pattern.\n"+
		"Each was timed on its first run. The geometric mean of the speed-ups is %s.\n",
		times(math.Exp(logs/float64(len(results)))))
	return err
}

func times(ratio float64) render.Number {
	if ratio < 10 {
		return render.Number(fmt.Sprintf("%.1fx", ratio))
	}
	return render.Number(humanize.Comma(int64(math.Round(ratio))) + "x")
}
