package method

import "slices"

// approximate has the methods that people ask for, but whose answers are estimates
// or that delete rows. An index does neither.
var approximate = map[string]struct {
	instead string
	// methods are those that would make it fast, the best first.
	methods []string
}{
	"hyperloglog":      {"count(DISTINCT x) gives the exact count", []string{"columnstore", "btree"}},
	"count_min_sketch": {"count(*) with GROUP BY gives the exact counts", []string{"bitmap", "btree"}},
	"lsm_ttl":          {"DELETE with a condition on the time removes expired rows", []string{"lsm", "btree"}},
}

// Advice says what does the job of a method that there will never be, and names one
// of the available methods. It returns "" for any other name.
func Advice(name string, available []string) string {
	job := approximate[name]
	for _, m := range job.methods {
		if slices.Contains(available, m) {
			return job.instead + ", and a " + m + " index makes that fast"
		}
	}
	return ""
}
