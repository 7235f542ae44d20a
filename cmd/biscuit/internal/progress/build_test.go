//go:build unix

package progress

import (
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"

	"github.com/biscuitsql/biscuitsql/driver"
)

func TestEachPhaseOfABuildHasItsBar(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = screen.Close() }()
	shown := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(screen) // it ends in an error when the terminal closes
		shown <- text
	}()
	w := buildWatcher{terminal: terminal}
	for _, phase := range []string{"indexing", "refining"} {
		for done := range int64(3) {
			w.report(driver.Progress{Phase: phase, Done: done, Total: 2})
		}
	}
	if err := terminal.Close(); err != nil {
		t.Fatal(err)
	}
	if got := string(<-shown); !strings.Contains(got, "Indexing") || !strings.Contains(got, "Refining") {
		t.Errorf("the screen has %q", got)
	}
}
