package main

import "time"

// openSuite measures what a program waits for after a restart. The file is in
// the operating system's cache for both drivers.
func openSuite(w *workspace, r *report) (err error) {
	values, err := w.values(linesCorpus, w.rows)
	if err != nil {
		return err
	}
	t := searchTable(linesCorpus.name, values)
	o, err := newOrder(w, t, values)
	if err != nil {
		return err
	}
	defer closeInto(&err, o)
	build, err := indexFile(o.Path)
	if err != nil {
		return err
	}
	scan, first := o.to(firstAnswerTask), o.to(firstAnswerTask)
	scan.Driver, first.Driver = baselineDriver, oursDriver
	if scan.Path, err = w.plainFile(t); err != nil {
		return err
	}
	times, err := medianInChildren(scan, first, o.to(readyTask))
	if err != nil {
		return err
	}
	printOpen(r, times[0], times[1], times[2], build)
	return nil
}

func printOpen(r *report, scan, first, ready, build time.Duration) {
	r.table([]string{"lines, from sql.Open in a new process", "time"}, [][]string{
		{"first answer, " + baselineName, formatTime(scan)},
		{"first answer, " + oursName, formatTime(first)},
		{"index ready", formatTime(ready)},
		{"building the index, for comparison", formatTime(build)},
	})
	r.atMost("first answer's time over a plain scan's", ratio(first, scan), 1.25)
	r.atMost("time until ready over build time", ratio(ready, build), 0.1)
}

// indexFile builds the index in a searchTable's file, and closes it.
func indexFile(path string) (build time.Duration, err error) {
	db, err := openSQLite(oursDriver, path)
	if err != nil {
		return 0, err
	}
	defer closeInto(&err, db)
	return buildSearchIndex(db)
}

// medianInChildren runs the orders by turns, and returns the median time of each.
func medianInChildren(orders ...order) ([]time.Duration, error) {
	const rounds = 15
	times := make([][]time.Duration, len(orders))
	for range rounds {
		for i, o := range orders {
			took, err := inChild[time.Duration](o)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], took)
		}
	}
	medians := make([]time.Duration, len(orders))
	for i := range medians {
		medians[i] = median(times[i])
	}
	return medians, nil
}

func timeFirstAnswer(o order) (took time.Duration, err error) {
	began := time.Now()
	db, err := openSQLite(o.Driver, o.Path)
	if err != nil {
		return 0, err
	}
	defer closeInto(&err, db)
	err = expect(db, countPlain(o.Pattern), o.Want)
	return time.Since(began), err
}

func timeUntilReady(o order) (took time.Duration, err error) {
	began := time.Now()
	db, err := openSQLite(oursDriver, o.Path)
	if err != nil {
		return 0, err
	}
	defer closeInto(&err, db)
	if err := awaitReady(db); err != nil {
		return 0, err
	}
	took = time.Since(began)
	return took, expect(db, countIndexed(o.Pattern), o.Want)
}
