//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

const (
	ctrlC   = "\x03"
	ctrlD   = "\x04"
	arrowUp = "\x1b[A"

	columns = 80

	// patience only turns a hang into a failure that shows the screen.
	patience = 30 * time.Second
)

// A terminal is the tool, running on a pseudo-terminal.
type terminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	keys   *os.File
	screen *bufio.Reader
}

func startTerminal(t *testing.T, args ...string) *terminal {
	t.Helper()
	return startTerminalWith(t, "", args...)
}

func startTerminalWith(t *testing.T, noColour string, args ...string) *terminal {
	t.Helper()
	installTool(t)
	cmd := exec.Command("biscuit", args...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR="+noColour, "BISCUIT_HISTORY=history")
	f, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: columns})
	must(t, err)
	kill := func() { _ = cmd.Process.Kill() } // it has usually ended
	watchdog := time.AfterFunc(patience, kill)
	t.Cleanup(func() {
		watchdog.Stop()
		kill()
		must(t, f.Close())
	})
	return &terminal{t, cmd, f, bufio.NewReader(f)}
}

// expect reads the screen up to each text in turn, and returns all that it read.
func (term *terminal) expect(texts ...string) (screen string) {
	term.t.Helper()
	for _, text := range texts {
		var seen strings.Builder
		for !strings.HasSuffix(seen.String(), text) {
			b, err := term.screen.ReadByte()
			if err != nil {
				term.t.Fatalf("no %q in %q: %v", text, seen.String(), err)
			}
			seen.WriteByte(b)
		}
		screen += seen.String()
	}
	return screen
}

func (term *terminal) press(keys string, then ...string) {
	term.t.Helper()
	_, err := term.keys.WriteString(keys)
	must(term.t, err)
	term.expect(then...)
}

func (term *terminal) wantExit(code int) {
	term.t.Helper()
	if err := term.cmd.Wait(); term.cmd.ProcessState.ExitCode() != code {
		term.t.Errorf("got %v, want exit code %d", err, code)
	}
}

func startShell(t *testing.T) *terminal {
	t.Helper()
	term := startTerminal(t, "shell", "a.db")
	term.expect(".help", firstPrompt)
	return term
}

func TestTerminalSession(t *testing.T) {
	inTempDir(t)
	term := startShell(t)
	term.press("CREATE TABLE\tt (city);\r", "Done in ", firstPrompt)
	term.press("INSERT INTO t\r", "\n", nextPrompt)
	term.press("VALUES ('東京'), ('Paris');\r", "2 rows changed in ", firstPrompt)
	term.press("SELECT * FROM t;\r", "| 東京  |\r\n| Paris |", "2 rows in ", firstPrompt)
	term.press("SELECT nope;\r", "Error: no such column: nope", firstPrompt)
	term.press(".tables\r", "\nt\r\n", firstPrompt)
	term.press(".quit\r")
	term.wantExit(0)
}

func TestTerminalHistoryOutlivesTheShell(t *testing.T) {
	inTempDir(t)
	term := startShell(t)
	term.press("SELECT 6 *\r", "\n", nextPrompt)
	term.press("7 AS n;\r", "| 42 |", firstPrompt)
	term.press(ctrlD)
	term.wantExit(0)

	term = startShell(t)
	term.press(arrowUp, "SELECT 6 * 7 AS n;")
	term.press("\r", "| 42 |", firstPrompt)
}

func TestTerminalCtrlC(t *testing.T) {
	inTempDir(t)
	term := startShell(t)
	term.press("SELECT 'dropped\r", "\n", nextPrompt)
	// The editor prints its prompt just before it takes over Ctrl-C. An echo shows that it has.
	term.press("text", "text")
	term.press(ctrlC, firstPrompt)

	// The first result shows that the line was taken, so Ctrl-C meets the endless statement.
	const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n;"
	term.press("CREATE TEMP TABLE kept AS SELECT 42; "+endless+"\r", "Done in ")
	term.press(ctrlC, "Interrupted.", firstPrompt)
	term.press("SELECT * FROM kept;\r", "| 42 |", "1 row in ", firstPrompt)
	term.press(ctrlD)
	term.wantExit(0)
}

func TestTerminalImportShowsProgress(t *testing.T) {
	inTempDir(t)
	writeFile(t, "f.csv", "a,b\nx,y\n")
	term := startTerminal(t, "import", "a.db", "f.csv", "--table", "t")
	term.expect("Importing", "%", "Imported 1 row")
	term.wantExit(0)
}

func TestTerminalCtrlCCleansUpTheDemo(t *testing.T) {
	watchTempDir(t)
	term := startTerminal(t, "demo")
	term.expect("Loading")
	term.press(ctrlC, "biscuit: interrupted")
	term.wantExit(exitInterrupted)
}
