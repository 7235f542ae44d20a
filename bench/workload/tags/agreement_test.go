package tags

import (
	"errors"
	"io"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestContainmentAgreesWithPostgres(t *testing.T) {
	w, err := engine.NewWorkspace("", io.Discard)
	must.Succeed(t, err)
	defer func() { must.Succeed(t, w.Close()) }()
	postgres, err := w.OpenPostgres()
	if errors.Is(err, engine.ErrUnavailable) {
		t.Skip(err)
	}
	must.Succeed(t, err)
	defer func() { must.Succeed(t, postgres.Close()) }()

	differing, contained, err := compare(postgres, drawPairs(fullPairs))
	must.Succeed(t, err)
	if n := len(differing); n > 0 {
		t.Errorf("%d pairs differ, such as %q", n, differing[:min(n, 5)])
	}
	if contained < fullPairs/5 || contained > fullPairs*4/5 {
		t.Errorf("%d pairs are true, want many of each verdict", contained)
	}
}
