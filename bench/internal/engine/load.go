package engine

import (
	"database/sql"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
)

func writeSQLiteFile(path string, t Table) (err error) {
	db, err := sql.Open(BaselineDriver, path+"?_journal_mode=OFF&_synchronous=OFF")
	if err != nil {
		return err
	}
	defer closing.Into(&err, db)
	for _, part := range t.withRelated() {
		if err := ExecAll(db, part.createSQL("INTEGER", "TEXT")); err != nil {
			return err
		}
		if err := InTransaction(db, func(tx *sql.Tx) error { return insertRows(tx, part) }); err != nil {
			return err
		}
	}
	return ExecAll(db, slices.Concat(t.Extra, []string{"PRAGMA journal_mode = WAL"})...)
}

// insertRows sends many rows a statement, which shortens the load.
func insertRows(tx *sql.Tx, t Table) error {
	const batchRows = 50
	whole := t.Rows - t.Rows%batchRows
	if err := insertBatches(tx, t, 0, whole, batchRows); err != nil {
		return err
	}
	return insertBatches(tx, t, whole, t.Rows, 1)
}

func insertBatches(tx *sql.Tx, t Table, from, to, batchRows int) (err error) {
	tuple := "(?" + strings.Repeat(", ?", len(t.Columns)) + ")"
	insert, err := tx.Prepare("INSERT INTO " + t.name() + " VALUES " + tuple + strings.Repeat(", "+tuple, batchRows-1))
	if err != nil {
		return err
	}
	defer closing.Into(&err, insert)
	var args []any
	for first := from; first < to; first += batchRows {
		args = args[:0]
		for i := range batchRows {
			args = append(args, t.Row(first+i)...)
		}
		if _, err := insert.Exec(args...); err != nil {
			return err
		}
	}
	return nil
}
