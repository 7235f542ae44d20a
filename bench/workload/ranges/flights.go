package ranges

import (
	"database/sql"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/cache"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
)

const (
	fullFlights   = 3_000_000
	secondsPerDay = 24 * 60 * 60
)

var flightsFile = corpus.NPMFile{Package: "vega-datasets", Version: "3.2.1", Path: "data/flights-3m.parquet"}

// A flight's fields are exported for gob. Date is a Unix time.
type flight struct {
	Date, Delay, Distance int64
	Origin, Destination   string
}

// flights are in the order of their dates.
type flights []flight

// flightsOf downloads nothing for a small trial run, which gets made-up flights.
func flightsOf(w *harness.Bench) (all flights, source string, err error) {
	const leastReal = 100_000
	rows := w.Share(fullFlights)
	if rows < leastReal {
		return madeUpFlights(rows), "made-up flights", nil
	}
	all, err = realFlights()
	return all[:min(rows, len(all))], "flights of " + flightsFile.Package, err
}

func madeUpFlights(rows int) (all flights) {
	const days = 180
	rng, airports := corpus.Seeded("flights"), strings.Fields("ATL DEN DFW LAX ORD SEA")
	for i := range int64(rows) {
		date := i * days * secondsPerDay / int64(rows)
		all = append(all, flight{date, rng.Int64N(90) - 20, rng.Int64N(2500), corpus.Choose(rng, airports), corpus.Choose(rng, airports)})
	}
	return all
}

// realFlights keeps what it fetches in the user's cache folder.
func realFlights() (all flights, err error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	folder := filepath.Join(root, "biscuit-bench")
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return nil, err
	}
	path, err := cache.Dir(folder).File("flights-"+flightsFile.Version+".gob", fetchFlights)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer closing.Into(&err, file)
	err = gob.NewDecoder(file).Decode(&all)
	return all, err
}

func fetchFlights(path string) (err error) {
	if !slices.Contains(sql.Drivers(), "duckdb") {
		return fmt.Errorf("%w: the flights are in Parquet, which a build with the tag noduckdb cannot read", corpus.ErrMissing)
	}
	parquet, err := flightsFile.Fetch()
	if err != nil {
		return err
	}
	all, err := readParquet(parquet)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(gob.NewEncoder(file).Encode(all), file.Close())
}

func readParquet(path string) (all flights, err error) {
	db, err := sql.Open("duckdb", "")
	if err != nil {
		return nil, err
	}
	defer closing.Into(&err, db)
	rows, err := db.Query("SELECT epoch(date)::BIGINT, delay, distance, origin, destination FROM read_parquet(?)", path)
	if err != nil {
		return nil, err
	}
	defer closing.Into(&err, rows)
	for rows.Next() {
		var f flight
		if err := rows.Scan(&f.Date, &f.Delay, &f.Distance, &f.Origin, &f.Destination); err != nil {
			return nil, err
		}
		all = append(all, f)
	}
	return all, rows.Err()
}

func (all flights) table() engine.Table {
	return engine.Table{
		Label: "flights",
		Columns: []engine.Column{
			engine.IntegerColumn("date"), engine.IntegerColumn("delay"), engine.IntegerColumn("distance"),
			engine.TextColumn("origin"), engine.TextColumn("destination"),
		},
		Rows: len(all),
		Row: func(i int) []any {
			f := all[i]
			return []any{int64(i + 1), f.Date, f.Delay, f.Distance, f.Origin, f.Destination}
		},
	}
}

func (all flights) tenth() flights { return all[:len(all)/10] }

// day returns the bounds of the ith of n days that are spread over the flights.
func (all flights) day(i, n int) []any {
	start := all[len(all)*(2*i+1)/(2*n)].Date / secondsPerDay * secondsPerDay
	return []any{start, start + secondsPerDay}
}

// PrepareFlights fetches the flights and caches their tables.
func PrepareFlights(w *harness.Bench) error {
	all, _, err := flightsOf(w)
	if err != nil {
		return err
	}
	return errors.Join(w.Prepare(all.table()), w.Prepare(all.tenth().table()))
}
