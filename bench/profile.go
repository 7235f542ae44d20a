package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"time"
)

// profile replays our searches under the CPU profiler, one file for each
// operator and form; go tool pprof merges the files that it is given. The timed
// pass itself is too short to yield samples, and should not pay for them.
func (run *corpusRun) profile(e *engine) error {
	if err := os.MkdirAll(run.w.profileDir, 0o755); err != nil {
		return err
	}
	groups := map[string][]query{}
	for _, q := range run.queries {
		name := fmt.Sprintf("%s-%s-%s.prof", run.table.label, q.operator, q.form)
		groups[name] = append(groups[name], q.query)
	}
	for name, queries := range groups {
		path := filepath.Join(run.w.profileDir, name)
		if err := withProfile(path, func() error { return run.replay(e, queries) }); err != nil {
			return err
		}
	}
	return nil
}

// replay gives each query an equal share of the window, which weighs it as the
// geometric mean does.
func (run *corpusRun) replay(e *engine, queries []query) error {
	share := run.w.window / time.Duration(len(queries))
	for _, q := range queries {
		s := e.search(q)
		for began := time.Now(); time.Since(began) < share; {
			if err := expect(e.db, s, run.key[q]); err != nil {
				return err
			}
		}
	}
	return nil
}

func withProfile(path string, work func() error) (err error) {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer closeInto(&err, file)
	if err := pprof.StartCPUProfile(file); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	return work()
}
