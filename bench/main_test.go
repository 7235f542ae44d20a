package main

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestMain lets the test binary serve as the benchmark's child process.
func TestMain(m *testing.M) {
	if isChild() {
		main()
		return
	}
	os.Exit(m.Run())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tinyConfig(t *testing.T, args ...string) config {
	t.Helper()
	tiny := strings.Fields("-rows 2000 -patterns 1 -window 10ms -corpora users,ids -peers fts5")
	cfg, err := parseFlags(append(tiny, args...), io.Discard)
	must(t, err)
	return cfg
}

func TestEverySuiteRuns(t *testing.T) {
	for _, s := range suites {
		t.Run(s.name, func(t *testing.T) {
			if _, err := os.Stat(countryList.path); err != nil && s.name == "multi" {
				t.Skipf("needs %s: %v", countryList.debianPackage, err)
			}
			var out strings.Builder
			must(t, run(tinyConfig(t, "-suites", s.name), &out, io.Discard))
			section, _, _ := strings.Cut(out.String(), "## Summary")
			if !strings.Contains(section, "| target ") {
				t.Errorf("no targets in:\n%s", section)
			}
		})
	}
}

func TestChartAndProfiles(t *testing.T) {
	dir := t.TempDir()
	chart := filepath.Join(dir, "chart.svg")
	cfg := tinyConfig(t, "-suites", "search", "-corpora", "users", "-operators", "like", "-chart", chart, "-cpuprofile", dir)
	must(t, run(cfg, io.Discard, io.Discard))

	data, err := os.ReadFile(chart)
	must(t, err)
	var svg struct {
		Rects []struct{} `xml:"rect"`
	}
	must(t, xml.Unmarshal(data, &svg))
	if len(svg.Rects) <= len(forms) {
		t.Errorf("%d rectangles, want a background and a bar for each form", len(svg.Rects))
	}
	for _, f := range forms {
		_, err := os.Stat(filepath.Join(dir, "users-like-"+f.String()+".prof"))
		must(t, err)
	}
}

// damagedPeer is go-sqlite3 on a table that a statement has changed.
func damagedPeer(damage string) peer {
	return peer{"damaged", func(w *workspace, t table) (*engine, error) {
		e, err := openBaseline(w, t)
		if err != nil {
			return nil, err
		}
		return e.prepared(func() error { return execAll(e.db, damage) })
	}}
}

func TestWrongAnswerFailsTheRun(t *testing.T) {
	for _, damage := range []string{
		"DELETE FROM t WHERE id = 1000",
		"UPDATE t SET note = 'note x' WHERE id = 1000",
		"UPDATE t SET n = NULL WHERE id = 1000",
	} {
		cfg := tinyConfig(t, "-suites", "search", "-operators", "like")
		cfg.peers = []peer{damagedPeer(damage)}
		if err := run(cfg, io.Discard, io.Discard); !errors.Is(err, errWrongAnswer) || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v, want a wrong answer from the damaged peer", damage, err)
		}
	}
}

func TestMissingPeerIsSkipped(t *testing.T) {
	cfg := tinyConfig(t, "-suites", "search", "-operators", "like")
	cfg.peers = []peer{{"absent", func(*workspace, table) (*engine, error) { return nil, errUnavailable }}}
	var out strings.Builder
	must(t, run(cfg, &out, io.Discard))
	if !strings.Contains(out.String(), "Skipped absent") {
		t.Errorf("no word of the skipped peer in:\n%s", &out)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, args := range []string{"-peers oracle", "-rows 5", "-patterns 0", "-corpora none", "-window 0s", "search"} {
		if _, err := parseFlags(strings.Fields(args), io.Discard); err == nil {
			t.Errorf("%s: no error", args)
		}
	}
}
