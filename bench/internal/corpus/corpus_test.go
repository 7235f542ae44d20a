package corpus

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestCorpusIsRepeatable(t *testing.T) {
	first, err := Users.Values(100)
	must.Succeed(t, err)
	second, err := Users.Values(100)
	must.Succeed(t, err)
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

func TestDictdNumber(t *testing.T) {
	for text, want := range map[string]int{"A": 0, "/": 63, "BA": 64, "5I": 57*64 + 8, "B-": -1, "BAAAAA": -1} {
		if got := dictdNumber(text); got != want {
			t.Errorf("%q is %d, want %d", text, got, want)
		}
	}
}
