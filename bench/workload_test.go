package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestPatternsAreCutByCharacters(t *testing.T) {
	for i, want := range []string{"абвг%", "%вгдеє", "", "", "%аб_г_еє%", ""} {
		patterns, err := classes[i].draw([]string{"абвгдеє", `a%b_c\d*e?f[g`, "x"}, 5)
		must(t, err)
		oracle := newILikeOracle([]string{"абвгдеє"})
		for _, pattern := range patterns {
			ids, err := oracle.matchingIDs(pattern)
			must(t, err)
			if ids != "[1]" || want != "" && pattern != want {
				t.Errorf("%s: pattern %q matches %s", classes[i], pattern, ids)
			}
		}
	}
}

func TestILikeOracle(t *testing.T) {
	oracle := newILikeOracle([]string{"Straße", "İnşaat", "Тест", "café"})
	for pattern, want := range map[string]string{
		"STRASSE": "[1]", "stra_e": "[1]", "stras%": "[1]", "stra__e": "[]",
		"_nşaat": "[2]", "inş%": "[2]", "%ЕС%": "[3]", "cafe": "[]", "____": "[3,4]",
	} {
		got, err := oracle.matchingIDs(pattern)
		must(t, err)
		if got != want {
			t.Errorf("%q matches %s, want %s", pattern, got, want)
		}
	}
}

func TestChecksum(t *testing.T) {
	sum := func(ordered bool, rows ...[]any) (a answer) {
		for _, row := range rows {
			must(t, a.add(row, ordered))
		}
		return a
	}
	a, b := []any{int64(1), "x"}, []any{int64(2), "y"}
	if sum(false, a, b) != sum(false, b, a) {
		t.Error("order counts without ORDER BY")
	}
	if sum(true, a, b) == sum(true, b, a) {
		t.Error("order does not count under ORDER BY")
	}
	if sum(false, a, b) == sum(false, []any{int64(1), "y"}, []any{int64(2), "x"}) {
		t.Error("values can move between rows")
	}
	if sum(false, []any{nil}) == sum(false, []any{""}) {
		t.Error("NULL equals the empty string")
	}
}

func TestCorpusIsRepeatable(t *testing.T) {
	first, err := usersCorpus.values(100)
	must(t, err)
	second, err := usersCorpus.values(100)
	must(t, err)
	if !slices.Equal(first, second) {
		t.Error("two draws differ")
	}
}

func TestMissingListNamesItsPackage(t *testing.T) {
	_, err := packagedFile{filepath.Join(t.TempDir(), "french"), "wfrench"}.read()
	if err == nil || !strings.Contains(err.Error(), "apt-get install wfrench") {
		t.Errorf("got %v", err)
	}
}

func TestStatistics(t *testing.T) {
	times := []time.Duration{1000, 10, 100}
	got := []time.Duration{median(times), percentile(times, 99), geometricMean(times)}
	if want := []time.Duration{100, 1000, 100}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestVerdicts(t *testing.T) {
	var r report
	r.atLeast("fast", 400, 400)
	r.atLeast("slow", 399, 400)
	r.atMost("small", 2, 2)
	r.atMost("large", 2.1, 2)
	r.all("some", 1, 2)
	for i, want := range []verdict{met, missed, met, missed, missed} {
		if got := r.targets[i]; got.verdict != want {
			t.Errorf("%s is %s, want %s", got.goal, got.verdict, want)
		}
	}
}

func TestOnlyTheFirstRunIsTimed(t *testing.T) {
	db, err := openSQLite(baselineDriver, filepath.Join(t.TempDir(), "t.db"))
	must(t, err)
	defer func() { must(t, db.Close()) }()
	times, runs := firstRuns{}, 0
	for _, n := range []int{1, 2, 1, 1} {
		_, err := times.time(db, bind("SELECT ?", n), func(answer) error { runs++; return nil })
		must(t, err)
	}
	if runs != 2 {
		t.Errorf("%d runs, want one for each argument", runs)
	}
}
