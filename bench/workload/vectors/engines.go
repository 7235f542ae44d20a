package vectors

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/hnswlib"
	"github.com/biscuitsql/biscuitsql/internal/vector"
)

// A file is a database that is removed when it is closed.
type file struct {
	*sql.DB
	path string
}

func (f *file) Close() error { return errors.Join(f.DB.Close(), engine.ScratchFile(f.path).Close()) }

func newFile(w *harness.Bench, driverName, create string) (*file, error) {
	folder, err := w.NewFolder()
	if err != nil {
		return nil, err
	}
	f := &file{path: filepath.Join(folder, "t.db")}
	if f.DB, err = engine.OpenSQLite(driverName, f.path); err != nil {
		return nil, err
	}
	if err := engine.ExecAll(f.DB, create); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// fill runs a statement for each of so many rows, and leaves them in the file proper.
func (f *file) fill(insert string, rows int, values func(row int) []any) error {
	err := engine.InTransaction(f.DB, func(tx *sql.Tx) error {
		stmt, err := tx.Prepare(insert) // The transaction closes it.
		for row := 0; err == nil && row < rows; row++ {
			_, err = stmt.Exec(values(row)...)
		}
		return err
	})
	if err != nil {
		return err
	}
	return engine.ExecAll(f.DB, "PRAGMA wal_checkpoint(TRUNCATE)")
}

const (
	createTable = "CREATE TABLE t (id INTEGER PRIMARY KEY, share INTEGER, class INTEGER, v BLOB)"
	replaceRow  = "REPLACE INTO t VALUES (?, ?, ?, ?)"
)

func (d *dataset) row(row int) []any { return []any{row, shareOf(row), d.classOf(row), d.rows[row]} }

// createIndex gives no options.
func (d *dataset) createIndex(name, method string) string {
	class := "vector_l2_ops"
	if d.cosine {
		class = "vector_cosine_ops"
	}
	return fmt.Sprintf("CREATE INDEX %s ON t USING %s (v %s)", name, method, class)
}

// statement may have a hint.
func (e *exam) statement(hint string) string {
	operator := "<->"
	if e.cosine {
		operator = "<=>"
	}
	return fmt.Sprintf("SELECT id, v %s ? AS d FROM t %s %s ORDER BY d LIMIT %d", operator, hint, e.where, e.k)
}

// through searches with a statement that selects a rowid and a distance.
func through(db *sql.DB, statement string) searcher {
	return func(queries [][]float32) ([]result, error) {
		results := make([]result, len(queries))
		for i, query := range queries {
			began := time.Now()
			if err := results[i].read(db, statement, query); err != nil {
				return nil, fmt.Errorf("%s: %w", statement, err)
			}
			results[i].Took = time.Since(began)
		}
		return results, nil
	}
}

func (r *result) read(db *sql.DB, statement string, query []float32) (err error) {
	rows, err := db.Query(statement, blob(query))
	if err != nil {
		return err
	}
	defer closing.Into(&err, rows)
	r.Rows, r.Distances = make([]int64, 0, ten), make([]float64, 0, ten)
	var row int64
	var distance float64
	for rows.Next() {
		if err := rows.Scan(&row, &distance); err != nil {
			return err
		}
		r.Rows, r.Distances = append(r.Rows, row), append(r.Distances, distance)
	}
	return rows.Err()
}

func (e *exam) throughHnswlib(ix *hnswlib.Index, ef int) searcher {
	return func(queries [][]float32) (results []result, err error) {
		times, rows, err := ix.Search(queries, e.k, ef)
		for i := range times {
			results = append(results, result{Took: times[i], Rows: rows[i]})
		}
		return results, err
	}
}

// registerSQLiteVec returns the name of go-sqlite3 with the makers' build of sqlite-vec.
func registerSQLiteVec(w *harness.Bench) (driverName string, err error) {
	if isTrial(w) {
		return "", fmt.Errorf("sqlite-vec: %w: a trial run downloads nothing", engine.ErrUnavailable)
	}
	platform := runtime.GOOS + "-" + strings.Replace(runtime.GOARCH, "amd64", "x64", 1)
	library := "vec0.so"
	if runtime.GOOS == "darwin" {
		library = "vec0.dylib"
	}
	path, err := corpus.NPMFile{Package: "sqlite-vec-" + platform, Version: "0.1.9", Path: library}.Fetch()
	if err != nil {
		return "", fmt.Errorf("sqlite-vec: %w: %w", engine.ErrUnavailable, err)
	}
	sql.Register(sqliteVecName, &sqlite3.SQLiteDriver{Extensions: []string{path}})
	return sqliteVecName, nil
}

func blob(v []float32) []byte { return vector.Of(v) }

// warm maps the table's pages, so that no timed search waits for one.
func warm(db *sql.DB) error {
	_, err := answer.Ask(db, answer.Bind("SELECT count(substr(v, -1)) FROM t"))
	return err
}
