package search

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"strings"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
)

// profile replays our searches under the CPU profiler, one file for each
// operator and form; go tool pprof merges the files that it is given. The timed
// pass itself is too short to yield samples, and should not pay for them.
func (run *corpusRun) profile(e *engine.Engine) error {
	if err := os.MkdirAll(run.w.ProfileDir, 0o755); err != nil {
		return err
	}
	groups := map[string][]engine.Query{}
	for _, q := range run.queries {
		name := fmt.Sprintf("%s-%s-%s.prof", run.table.Label, q.Operator, strings.ReplaceAll(q.Form.String(), " ", ""))
		groups[name] = append(groups[name], q.Query)
	}
	for name, queries := range groups {
		path := filepath.Join(run.w.ProfileDir, name)
		if err := withProfile(path, func() error { return run.replay(e, queries) }); err != nil {
			return err
		}
	}
	return nil
}

// replay gives each query an equal share of the window, which weighs it as the
// geometric mean does.
func (run *corpusRun) replay(e *engine.Engine, queries []engine.Query) error {
	share := run.w.Window / time.Duration(len(queries))
	for _, q := range queries {
		s := e.Search(q)
		for began := time.Now(); time.Since(began) < share; {
			if err := answer.Expect(e.DB, s, run.key[q]); err != nil {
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
	defer closing.Into(&err, file)
	if err := pprof.StartCPUProfile(file); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	return work()
}
