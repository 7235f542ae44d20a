package cache

import (
	"errors"
	"io"
	"os"
	"testing"

	"github.com/biscuitsql/biscuitsql/bench/internal/must"
)

func TestValueIsComputedOnce(t *testing.T) {
	dir, calls := Dir(t.TempDir()), 0
	for range 2 {
		got, err := Value(dir, "answer", func() (int, error) { calls++; return 42, nil })
		must.Succeed(t, err)
		if got != 42 || calls != 1 {
			t.Errorf("got %d after %d calls, want 42 after one", got, calls)
		}
	}
}

func TestHalfMadeFileIsNotKept(t *testing.T) {
	dir := t.TempDir()
	_, err := Dir(dir).File("table", func(path string) error {
		return errors.Join(os.WriteFile(path, []byte("half"), 0o644), io.ErrShortWrite)
	})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v, want the writer's error", err)
	}
	left, err := os.ReadDir(dir)
	must.Succeed(t, err)
	if len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
