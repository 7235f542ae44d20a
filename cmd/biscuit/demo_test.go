package main

import (
	"os"
	"testing"
)

// watchTempDir fails the test if it leaves a temporary file.
func watchTempDir(t *testing.T) {
	t.Helper()
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Cleanup(func() {
		if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
			t.Errorf("left behind: %v, %v", left, err)
		}
	})
}

func TestDemoOnGoSource(t *testing.T) {
	watchTempDir(t)
	wantContains(t, succeed(t, "demo", "--rows", "5000"),
		"Loaded 5,000 lines", "prefix", "suffix", "infix", "short", "holes", "parts", "the same rows for every pattern",
		"regexp", "typos", "words", "total", "top ten", "the same answer as the scan")
}

func TestDemoOnAFile(t *testing.T) {
	inTempDir(t)
	watchTempDir(t)
	writeFile(t, "f.txt", "the quick brown fox\n\nover the lazy dog\n")
	wantContains(t, succeed(t, "demo", "f.txt"), "Loaded 2 lines", "LIKE 'the %'", "the same rows for every pattern")
}

func TestDemoWithoutText(t *testing.T) {
	inTempDir(t)
	watchTempDir(t)
	writeFile(t, "empty.txt", "")
	invoke("", "demo", "empty.txt").wantError(t, exitFailure, "the file has no text")
	invoke("", "demo", "none.txt").wantError(t, exitFailure, "no such file")
	t.Setenv("GOROOT", "")
	t.Setenv("PATH", "")
	invoke("", "demo").wantError(t, exitFailure, "biscuit demo FILE")
}
