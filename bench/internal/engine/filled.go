package engine

import (
	"database/sql"
	"errors"
	"io"
	"path/filepath"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

// Filling is a table that no other workload shares.
type Filling struct {
	Create, Insert string
	Rows           int
	Row            func(i int) []any
}

// Filled makes a file with the table, and opens it through a driver.
func (w *Workspace) Filled(driverName string, f Filling) (*Engine, error) {
	folder, err := w.NewFolder()
	if err != nil {
		return nil, err
	}
	file := ScratchFile(filepath.Join(folder, "t.db"))
	db, err := OpenSQLite(driverName, string(file))
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	e := &Engine{DB: db, closers: []io.Closer{file, db}}
	return e.Prepared(func() error {
		if err := ExecAll(db, f.Create); err != nil {
			return err
		}
		if err := InTransaction(db, f.insertAll); err != nil {
			return err
		}
		return ExecAll(db, "PRAGMA wal_checkpoint(TRUNCATE)")
	})
}

func (f Filling) insertAll(tx *sql.Tx) (err error) {
	insert, err := tx.Prepare(f.Insert)
	if err != nil {
		return err
	}
	defer closing.Into(&err, insert)
	for i := 0; err == nil && i < f.Rows; i++ {
		_, err = insert.Exec(f.Row(i)...)
	}
	return err
}
