package demo

import (
	"database/sql"
	"path/filepath"
	"strings"
	"testing"
)

func tableOf(t *testing.T, lines ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite3", filepath.Join(t.TempDir(), "t.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	if _, err := db.Exec(createTable); err != nil {
		t.Fatal(err)
	}
	for _, line := range lines {
		if _, err := db.Exec("INSERT INTO lines (line) VALUES (?)", line); err != nil {
			t.Fatal(err)
		}
	}
	return db
}

func TestSameCountOfOtherRowsIsADifference(t *testing.T) {
	_, err := compare(t.Context(), tableOf(t, "a", "b"), tableOf(t, "b", "a"), search{"exact", "LIKE", "a"})
	if err == nil || !strings.Contains(err.Error(), "the answers differ") {
		t.Errorf("got %v", err)
	}
}

func TestCutPatternsMatchTheirLine(t *testing.T) {
	for _, line := range []string{"an ordinary line of text", "é", "100% [*] it's_50%*[x", "東京都千代田区丸の内一丁目"} {
		db := tableOf(t, line)
		sample, err := sampleLines(t.Context(), db)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range cutSearches(sample) {
			a, err := ask(t.Context(), db, s)
			if want := s.class != "negated"; err != nil || (a.count == 1) != want {
				t.Errorf("%q %s: %d matches, %v", line, s, a.count, err)
			}
		}
	}
}
