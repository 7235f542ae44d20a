package hyperscan

import (
	"errors"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestLinesAreCountedOnce(t *testing.T) {
	lines, err := Join([]string{"banana", "é", "a", "cab"})
	if errors.Is(err, engine.ErrUnavailable) {
		t.Skip(err)
	}
	must.Succeed(t, err)
	for source, want := range map[string]int64{`a`: 3, `a$`: 2, `^.$`: 2, `b$`: 1, `x`: 0} {
		re, err := lines.Compile(source)
		must.Succeed(t, err)
		if got, err := lines.Count(re); got != want || err != nil {
			t.Errorf("%s: got %d, %v; want %d", source, got, err, want)
		}
		re.Free()
	}
	if _, err := lines.Compile(`(`); err == nil {
		t.Error("a bad expression is no error")
	}
}
