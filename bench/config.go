package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
)

const (
	// fullRows is the table size for which the targets are set.
	fullRows = 1_000_000
	// minRows leaves rows to the suites that use a fraction of the table.
	minRows = 1000
)

// config is what the flags choose.
type config struct {
	suites     []suite
	corpora    []corpus
	peers      []peer
	operators  []operator
	rows       int
	patterns   int
	window     time.Duration
	chart      string
	profileDir string
}

func parseFlags(args []string, usage io.Writer) (config, error) {
	var cfg config
	// A set of our own keeps the flags of imported libraries out of the help.
	fs := flag.NewFlagSet("bench/run", flag.ContinueOnError)
	fs.SetOutput(usage)
	listFlag(fs, &cfg.suites, suites, "suites", "suites to run")
	listFlag(fs, &cfg.corpora, corpora, "corpora", "corpora of the search suite")
	listFlag(fs, &cfg.peers, peers, "peers", "peers besides go-sqlite3's scan, or none")
	listFlag(fs, &cfg.operators, operators, "operators", "operators of the search suite; like always runs")
	fs.IntVar(&cfg.rows, "rows", fullRows, "rows in a table; planner, writes, churn and scale use fixed multiples")
	fs.IntVar(&cfg.patterns, "patterns", 8, "patterns in each class; GLOB, multi and readers use a quarter")
	fs.DurationVar(&cfg.window, "window", 1500*time.Millisecond, "length of each throughput measurement and each CPU profile")
	fs.StringVar(&cfg.chart, "chart", "", "draw the search suite's speed-ups in this SVG `file`")
	fs.StringVar(&cfg.profileDir, "cpuprofile", "", "write CPU profiles of biscuit's searches, as CORPUS-OPERATOR-FORM.prof, to this `folder`")
	if err := fs.Parse(args); err != nil {
		return cfg, err
	}
	if fs.NArg() > 0 {
		return cfg, fmt.Errorf("unexpected argument %q", fs.Arg(0))
	}
	return cfg, cfg.validate()
}

func (c config) validate() error {
	switch {
	case c.rows < minRows:
		return fmt.Errorf("-rows must be at least %d", minRows)
	case c.patterns < 1:
		return errors.New("-patterns must be at least 1")
	case c.window <= 0:
		return errors.New("-window must be positive")
	case len(c.suites) == 0 || len(c.corpora) == 0:
		return errors.New("-suites and -corpora must each name at least one")
	}
	return nil
}

// fewPatterns is the number of patterns a class for the lesser workloads, which
// would otherwise double the length of a run.
func (c config) fewPatterns() int { return (c.patterns + 3) / 4 }

// listFlag defines a flag that picks items of all by name. The default is all.
func listFlag[T fmt.Stringer](fs *flag.FlagSet, chosen *[]T, all []T, name, usage string) {
	*chosen = all
	usage = fmt.Sprintf("`list` of %s (default %s)", usage, strings.Join(names(all), ","))
	fs.Func(name, usage, func(list string) (err error) {
		*chosen, err = pick(all, list)
		return err
	})
}

func pick[T fmt.Stringer](all []T, list string) ([]T, error) {
	if list == "none" {
		return nil, nil
	}
	wanted, known := strings.Split(list, ","), names(all)
	for _, name := range wanted {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(all), func(item T) bool {
		return !slices.Contains(wanted, item.String())
	}), nil
}

func names[T fmt.Stringer](items []T) []string {
	list := make([]string, len(items))
	for i, item := range items {
		list[i] = item.String()
	}
	return list
}
