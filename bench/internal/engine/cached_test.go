package engine

import (
	"errors"
	"io"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestCacheTellsTablesByTheirContents(t *testing.T) {
	dir := t.TempDir()
	fileOf := func(values ...string) string {
		w, err := NewWorkspace(dir, io.Discard)
		must.Succeed(t, err)
		path, err := w.PlainFile(SearchTable("same label", values))
		must.Succeed(t, errors.Join(err, w.Close()))
		return path
	}
	first := fileOf("a", "b")
	if again := fileOf("a", "b"); again != first {
		t.Errorf("one table is in %s and in %s", first, again)
	}
	if fileOf("a", "c") == first {
		t.Error("a changed table got the old file")
	}
}
