package regexps

import (
	"errors"
	"regexp"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/corpus"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestEveryCorpusHasExpressions(t *testing.T) {
	for _, name := range append(harness.Names(corpus.All), kernelDocs) {
		if len(expressions[name]) == 0 {
			t.Errorf("%s has none", name)
		}
		for _, source := range expressions[name] {
			_, err := regexp.Compile(source)
			must.Succeed(t, err)
		}
	}
}

func TestAWrongCountIsAnError(t *testing.T) {
	s := searchesOf(corpus.IDs.Name)[0]
	must.Succeed(t, s.record(engine.BaselineName, 7, 1))
	must.Succeed(t, s.record(engine.OursName, 7, 1))
	if err := s.record(hyperscanName, 8, 1); !errors.Is(err, answer.ErrWrong) {
		t.Errorf("got %v", err)
	}
}
