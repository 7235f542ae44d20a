package answer

import (
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestChecksum(t *testing.T) {
	sum := func(ordered bool, rows ...[]any) (a Answer) {
		for _, row := range rows {
			must.Succeed(t, a.Add(row, ordered))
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
