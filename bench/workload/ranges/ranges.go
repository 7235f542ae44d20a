// Package ranges measures the methods that compare values: columnstore's aggregates and
// sorted pages, brin, lsm and hash.
package ranges

import (
	"database/sql"
	"fmt"
	"runtime"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A class is statements of one kind, which all differ.
type class struct {
	name       string
	statements []answer.Statement
}

// newClass has a statement for each of n draws of arguments.
func newClass(name string, n int, text string, draw func(i int) []any) class {
	c := class{name: name}
	for i := range n {
		c.statements = append(c.statements, answer.Bind(text, draw(i)...))
	}
	return c
}

// time returns the geometric mean of the first runs. The first engine to answer a
// statement sets its answer in the key.
func (c class) time(q answer.Querier, key answer.Key[string]) (time.Duration, error) {
	var times []time.Duration
	for _, s := range c.statements {
		took, err := clock.Statement(q, s, func(got answer.Answer) error { return key.Check(s.String(), got) })
		if err != nil {
			return 0, err
		}
		times = append(times, took)
	}
	return clock.GeometricMean(times), nil
}

func timeAll(q answer.Querier, classes []class, key answer.Key[string]) (times []time.Duration, err error) {
	runtime.GC() // The garbage of a build is no part of a search.
	for _, c := range classes {
		took, err := c.time(q, key)
		if err != nil {
			return nil, err
		}
		times = append(times, took)
	}
	return times, nil
}

// ourMemory is the size of all of our indexes.
func ourMemory(db *sql.DB) (bytes int64, err error) {
	err = db.QueryRow("SELECT sum(memory_bytes) FROM biscuit_indexes").Scan(&bytes)
	return bytes, err
}

// figures are one index's, on one table.
type figures struct {
	build      time.Duration
	size       int64
	statements time.Duration
}

// reportGrowth judges our figures against those on a tenth of the rows.
func reportGrowth(r *report.Report, method string, tenth, whole figures) {
	const aboutTen = 12
	r.Table([]string{method, "build", "memory", "statements"}, [][]string{
		{"a tenth of the rows", report.Time(tenth.build), size(tenth.size), report.Time(tenth.statements)},
		{"all rows", report.Time(whole.build), size(whole.size), report.Time(whole.statements)},
	})
	r.AtMost(method+" on ten times the rows, time to build", clock.Ratio(whole.build, tenth.build), aboutTen)
	r.AtMost(method+" on ten times the rows, memory", clock.Ratio(whole.size, tenth.size), aboutTen)
	r.AtMost(method+" on ten times the rows, time of statements", clock.Ratio(whole.statements, tenth.statements), aboutTen)
}

// size also suits an index of a few kilobytes.
func size(bytes int64) string {
	if bytes < report.Megabyte {
		return report.Number(float64(bytes)/1000) + " KB"
	}
	return report.Bytes(bytes)
}

// atMostShare is the target that an index takes no more than one part in so many of a whole.
func atMostShare(r *report.Report, what string, bytes, whole int64, parts int) {
	r.Target(fmt.Sprintf("%s: at most 1/%d", what, parts), "1/"+report.Number(clock.Ratio(whole, bytes)), bytes*int64(parts) <= whole)
}
