package main

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

// TestMain lets the test binary serve as the benchmark's child process.
func TestMain(m *testing.M) {
	if child.IsChild() {
		main()
		return
	}
	os.Exit(m.Run())
}

func tinyConfig(t *testing.T, args ...string) harness.Config {
	t.Helper()
	tiny := strings.Fields("-rows 2000 -patterns 1 -window 10ms -corpora users,ids -peers fts5")
	cfg, err := harness.ParseFlags(workloads, append(tiny, args...), io.Discard)
	must.Succeed(t, err)
	return cfg
}

func TestEveryWorkloadRuns(t *testing.T) {
	for _, w := range workloads {
		t.Run(w.Name, func(t *testing.T) {
			var out strings.Builder
			err := harness.Run(tinyConfig(t, "-suites", w.Name), &out, io.Discard)
			if errors.Is(err, corpus.ErrMissing) {
				t.Skip(err)
			}
			must.Succeed(t, err)
			section, _, _ := strings.Cut(out.String(), "## Summary")
			if !strings.Contains(section, "| target ") {
				t.Errorf("no targets in:\n%s", section)
			}
		})
	}
}

func TestPreparedRunLoadsNothing(t *testing.T) {
	args := []string{"-suites", "search,screens,readers,scale", "-shapes", "or-join", "-cache", t.TempDir()}
	for _, prepare := range []bool{true, false} {
		var progress strings.Builder
		cfg := tinyConfig(t, args...)
		cfg.PrepareOnly = prepare
		must.Succeed(t, harness.Run(cfg, io.Discard, &progress))
		for _, work := range []string{": loading", ": answering"} {
			if strings.Contains(progress.String(), work) != prepare {
				t.Errorf("with -prepare=%v, %q in:\n%s", prepare, work, &progress)
			}
		}
	}
}

func TestChartAndProfiles(t *testing.T) {
	dir := t.TempDir()
	chart := filepath.Join(dir, "chart.svg")
	cfg := tinyConfig(t, "-suites", "search", "-corpora", "users", "-operators", "like", "-chart", chart, "-cpuprofile", dir)
	must.Succeed(t, harness.Run(cfg, io.Discard, io.Discard))

	data, err := os.ReadFile(chart)
	must.Succeed(t, err)
	var svg struct {
		Rects []struct{} `xml:"rect"`
	}
	must.Succeed(t, xml.Unmarshal(data, &svg))
	if len(svg.Rects) <= len(engine.Forms) {
		t.Errorf("%d rectangles, want a background and a bar for each form", len(svg.Rects))
	}
	for _, f := range engine.Forms {
		_, err := os.Stat(filepath.Join(dir, "users-like-"+strings.ReplaceAll(f.String(), " ", "")+".prof"))
		must.Succeed(t, err)
	}
}

// damagedPeer is go-sqlite3 on a table that a statement has changed.
func damagedPeer(damage string) engine.Peer {
	return engine.Peer{Name: "damaged", Open: func(w *engine.Workspace, t engine.Table) (*engine.Engine, error) {
		e, err := engine.Baseline.Open(w, t)
		if err != nil {
			return nil, err
		}
		return e.Prepared(func() error { return engine.ExecAll(e.DB, damage) })
	}}
}

func TestWrongAnswerFailsTheRun(t *testing.T) {
	for _, damage := range []string{
		"DELETE FROM t WHERE id = 1000",
		"UPDATE t SET note = 'note x' WHERE id = 1000",
		"UPDATE t SET n = NULL WHERE id = 1000",
	} {
		cfg := tinyConfig(t, "-suites", "search", "-operators", "like")
		cfg.Peers = []engine.Peer{damagedPeer(damage)}
		if err := harness.Run(cfg, io.Discard, io.Discard); !errors.Is(err, answer.ErrWrong) || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v, want a wrong answer from the damaged peer", damage, err)
		}
	}
}

func TestMissingPeerIsSkipped(t *testing.T) {
	cfg := tinyConfig(t, "-suites", "search", "-operators", "like")
	cfg.Peers = []engine.Peer{{Name: "absent", Open: func(*engine.Workspace, engine.Table) (*engine.Engine, error) { return nil, engine.ErrUnavailable }}}
	var out strings.Builder
	must.Succeed(t, harness.Run(cfg, &out, io.Discard))
	if !strings.Contains(out.String(), "Skipped absent") {
		t.Errorf("no word of the skipped peer in:\n%s", &out)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, args := range []string{"-peers oracle", "-rows 5", "-patterns 0", "-corpora none", "-window 0s", "-prepare", "-screen-rows 5", "search"} {
		if _, err := harness.ParseFlags(workloads, strings.Fields(args), io.Discard); err == nil {
			t.Errorf("%s: no error", args)
		}
	}
}
