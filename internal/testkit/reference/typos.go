package reference

import (
	"slices"
	"strings"
	"unicode"
)

// Levenshtein fills the whole table of distances.
func Levenshtein(a, b string) int { return editDistance(a, b, false) }

// DamerauLevenshtein tries every swap, as Lowrance and Wagner define them.
func DamerauLevenshtein(a, b string) int { return editDistance(a, b, true) }

func editDistance(first, second string, swaps bool) int {
	a, b := strings.Split(first, ""), strings.Split(second, "")
	d := make([][]int, len(a)+1)
	lastRow := map[string]int{}
	for i := range d {
		d[i] = make([]int, len(b)+1)
		lastColumn := 0
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j], lastColumn = d[i-1][j-1], j
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
				if k, l := lastRow[b[j-1]], lastColumn; swaps && k > 0 && l > 0 {
					d[i][j] = min(d[i][j], d[k-1][l-1]+(i-k-1)+1+(j-l-1))
				}
			}
		}
		if i > 0 {
			lastRow[a[i-1]] = i
		}
	}
	return d[len(a)][len(b)]
}

// Similarity compares two sets of trigrams.
func Similarity(a, b string) float64 { return jaccard(trigrams(a), trigrams(b)) }

// WordSimilarity tries, at each shared trigram, every start from the last best one.
func WordSimilarity(phrase, text string) (best float64) {
	wanted, all := trigrams(phrase), trigrams(text)
	start := 0
	for end, trigram := range all {
		if !slices.Contains(wanted, trigram) {
			continue
		}
		bestHere := 0.0
		for from := start; from <= end; from++ {
			if here := jaccard(wanted, all[from:end+1]); here > bestHere {
				bestHere, start = here, from
			}
		}
		best = max(best, bestHere)
	}
	return best
}

func trigrams(text string) (all []string) {
	separates := func(c rune) bool { return !unicode.In(c, unicode.L, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic) }
	for _, word := range strings.FieldsFunc(text, separates) {
		chars := []rune("  " + strings.ToLower(word) + " ")
		for i := range len(chars) - 2 {
			all = append(all, string(chars[i:i+3]))
		}
	}
	return all
}

func jaccard(a, b []string) float64 {
	distinct := func(all []string) int { return len(slices.Compact(slices.Sorted(slices.Values(all)))) }
	either := distinct(slices.Concat(a, b))
	return float64(distinct(a)+distinct(b)-either) / float64(max(1, either))
}
