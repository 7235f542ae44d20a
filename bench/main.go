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
	"os"

	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
)

func main() {
	if err := start(); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func start() error {
	if child.IsChild() {
		return child.Serve()
	}
	if dir := os.Getenv("BENCH_CALLER_DIR"); dir != "" {
		if err := os.Chdir(dir); err != nil {
			return err
		}
	}
	cfg, err := harness.ParseFlags(workloads, os.Args[1:], os.Stderr)
	if err != nil {
		return err
	}
	return harness.Run(cfg, os.Stdout, os.Stderr)
}
