package typos

import (
	"errors"
	"flag"
	"io"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

var pairCount = flag.Int("pairs", fullPairs, "how many pairs to score in PostgreSQL")

func TestFunctionsAgreeWithPostgres(t *testing.T) {
	w, err := engine.NewWorkspace("", io.Discard)
	must.Succeed(t, err)
	defer func() { must.Succeed(t, w.Close()) }()
	postgres, err := w.OpenPostgres()
	if errors.Is(err, engine.ErrUnavailable) {
		t.Skip(err)
	}
	must.Succeed(t, err)
	defer func() { must.Succeed(t, postgres.Close()) }()

	a, err := compare(postgres, drawPairs(*pairCount))
	must.Succeed(t, err)
	t.Logf("%d pairs, %d collisions", *pairCount, a.collisions)
	if n := len(a.differences); n > 0 || a.collisions > 1+*pairCount/10_000 {
		t.Errorf("%d pairs differ, such as %q", n, a.differences[:min(n, shownPairs)])
	}
}
