// Package schema measures whether a change of schema, or a new connection, pays
// for tables and indexes that it does not touch.
package schema

import (
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// Run measures a file of many tables, and then a small index beside a large one.
func Run(w *harness.Bench, r *report.Report) error {
	if err := reportManyTables(w, r); err != nil {
		return err
	}
	return reportNeighbours(w, r)
}
