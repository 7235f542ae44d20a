// Package harness reads the flags and runs the workloads that they choose.
package harness

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/mattn/go-sqlite3"

	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// A Workload is one group of measurements, with its own section of the report.
type Workload struct {
	Name string
	// Run measures, and prints its tables and targets.
	Run func(*Bench, *report.Report) error
	// Prepare makes all that Run would take from the cache. It may be nil.
	Prepare func(*Bench) error
	// OnRequest is set for a workload that is too long to run unless -suites names it.
	OnRequest bool
}

func (w Workload) String() string { return w.Name }

// A Bench is what a workload works with.
type Bench struct {
	Config
	*engine.Workspace
}

// Run runs the chosen workloads. One that fails does not stop the others.
func Run(cfg Config, out, progress io.Writer) (err error) {
	workspace, err := engine.NewWorkspace(cfg.CacheDir, progress)
	if err != nil {
		return err
	}
	defer closing.Into(&err, workspace)
	defer workspace.CloseOnSignal()()

	b := &Bench{cfg, workspace}
	if cfg.PrepareOnly {
		return b.prepareAll()
	}
	return b.runAll(report.New(out))
}

func (b *Bench) prepareAll() error {
	var failures []error
	for _, w := range b.Workloads {
		if w.Prepare == nil {
			continue
		}
		b.Logf("preparing %s", w)
		if err := w.Prepare(b); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", w, err))
		}
	}
	return errors.Join(failures...)
}

func (b *Bench) runAll(r *report.Report) error {
	began := time.Now()
	printHeader(b.Config, r)
	var failures []error
	for _, w := range b.Workloads {
		if err := b.runOne(w, r); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", w, err))
		}
	}
	r.Summary()
	if b.Chart != "" {
		failures = append(failures, os.WriteFile(b.Chart, []byte(r.Chart()), 0o644))
	}
	r.Printf("The run took %s.", report.Time(time.Since(began)))
	return errors.Join(append(failures, r.Err())...)
}

func (b *Bench) runOne(w Workload, r *report.Report) error {
	r.Printf("## %s", w)
	took, err := clock.Work(func() error { return w.Run(b, r) })
	if err != nil {
		r.Printf("FAILED: %v", err)
		r.Target(w.Name+" runs to its end", "failed", false)
	}
	r.PrintTargets()
	r.Printf("The workload %s took %s.", w, report.Time(took))
	return err
}

func printHeader(cfg Config, r *report.Report) {
	version, _, _ := sqlite3.Version()
	r.Printf("# Benchmark")
	r.Printf("%s, %d cores, %s/%s, %s, SQLite %s. %s rows, %d patterns a class.",
		child.ProcessorName(), runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH,
		runtime.Version(), version, report.Count(cfg.Rows), cfg.Patterns)
	if cfg.Rows != FullRows || !slices.Equal(Names(cfg.Corpora), Names(corpus.All)) {
		r.Printf("This is a partial run. The targets are set for %s rows of every corpus.", report.Count(FullRows))
	}
}
