package search

import (
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestPatternsAreCutByCharacters(t *testing.T) {
	for i, want := range []string{"абвг%", "%вгдеє", "", "", "%аб_г_еє%", ""} {
		patterns, err := corpus.Classes[i].Draw([]string{"абвгдеє", `a%b_c\d*e?f[g`, "x"}, 5)
		must.Succeed(t, err)
		oracle := newILikeOracle([]string{"абвгдеє"})
		for _, pattern := range patterns {
			ids, err := oracle.matchingIDs(pattern)
			must.Succeed(t, err)
			if ids != "[1]" || want != "" && pattern != want {
				t.Errorf("%s: pattern %q matches %s", corpus.Classes[i], pattern, ids)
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
		must.Succeed(t, err)
		if got != want {
			t.Errorf("%q matches %s, want %s", pattern, got, want)
		}
	}
}
