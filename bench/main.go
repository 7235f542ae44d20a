// Command bench measures the biscuit driver against its peers, through
// database/sql, and prints Markdown. Start it with bench/run.
//
// Answers are checked against go-sqlite3's. A wrong answer or any other failure
// gives exit status 1. A missed target is only reported, since times depend on
// the machine.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/mattn/go-sqlite3"
)

// A suite is one group of measurements, with its own section of the report.
type suite struct {
	name string
	run  func(*workspace, *report) error
}

var suites = []suite{
	{"search", searchSuite},
	{"multi", multiSuite},
	{"planner", plannerSuite},
	{"open", openSuite},
	{"writes", writesSuite},
	{"readers", readersSuite},
	{"churn", churnSuite},
	{"scale", scaleSuite},
}

func (s suite) String() string { return s.name }

func main() {
	if err := start(); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func start() error {
	if isChild() {
		return serveParent()
	}
	if dir := os.Getenv("BENCH_CALLER_DIR"); dir != "" {
		if err := os.Chdir(dir); err != nil {
			return err
		}
	}
	cfg, err := parseFlags(os.Args[1:], os.Stderr)
	if err != nil {
		return err
	}
	return run(cfg, os.Stdout, os.Stderr)
}

// run runs the chosen suites. One that fails does not stop the others.
func run(cfg config, out, progress io.Writer) (err error) {
	w, err := newWorkspace(cfg, progress)
	if err != nil {
		return err
	}
	defer closeInto(&err, w)
	defer w.closeOnSignal()()

	r := &report{out: out}
	printHeader(cfg, r)
	var failures []error
	for _, s := range cfg.suites {
		if err := runSuite(s, w, r); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", s, err))
		}
	}
	r.summary()
	return errors.Join(append(failures, r.err)...)
}

func runSuite(s suite, w *workspace, r *report) error {
	began := time.Now()
	r.printf("## %s", s)
	if err := s.run(w, r); err != nil {
		r.printf("FAILED: %v", err)
		r.target(s.name+" runs to its end", "failed", false)
		r.printTargets()
		return err
	}
	r.printTargets()
	w.logf("%s took %s", s, formatTime(time.Since(began)))
	return nil
}

func printHeader(cfg config, r *report) {
	version, _, _ := sqlite3.Version()
	r.printf("# Benchmark")
	r.printf("%s, %d cores, %s/%s, %s, SQLite %s. %d rows, %d patterns a class.",
		processorName(), runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH,
		runtime.Version(), version, cfg.rows, cfg.patterns)
	if cfg.rows != fullRows || !slices.Equal(names(cfg.corpora), names(corpora)) {
		r.printf("This is a partial run. The targets are set for %d rows of every corpus.", fullRows)
	}
}

// closeInto closes c and adds a failure to *err. It is for defer.
func closeInto(err *error, c io.Closer) {
	if closeErr := c.Close(); closeErr != nil {
		*err = errors.Join(*err, closeErr)
	}
}
