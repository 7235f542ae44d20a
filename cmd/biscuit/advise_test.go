package main

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"
)

const mailSchema = `
	CREATE TABLE person (id INTEGER PRIMARY KEY, first TEXT, last TEXT);
	CREATE TABLE msg (id INTEGER PRIMARY KEY, sender INT, state INT, body TEXT, price REAL, tags TEXT, lat REAL, lon REAL, v BLOB);
	CREATE VIEW texts AS SELECT body AS text FROM msg;
	WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500)
	INSERT INTO msg (sender, state, body, price) SELECT i, i % 3, 'word ' || i, i FROM n`

func TestAdviceCanBePastedAndThenServes(t *testing.T) {
	for statement, want := range map[string][]string{
		"SELECT * FROM msg WHERE body LIKE ? AND state = ? ORDER BY price LIMIT 20": {
			"msg USING biscuit (body)", "msg USING bitmap (state)", "msg USING columnstore (price)",
		},
		"SELECT * FROM msg JOIN person p ON p.id = sender WHERE body ILIKE ?1 OR first || ' ' || last LIKE ?1": {
			"msg (sender)", "msg USING biscuit (body)", "person USING biscuit (first)", "person USING biscuit (last)",
		},
		"SELECT * FROM texts WHERE text REGEXP ?":                     {"msg USING biscuit (body)"},
		"DELETE FROM msg WHERE replace(body, ' ', '') GLOB ?":         {"msg USING biscuit (replace(body, ' ', ''))"},
		"SELECT sum(price) FROM msg":                                  {"msg USING columnstore (price)"},
		"SELECT id FROM msg ORDER BY v <=> ? LIMIT 10":                {"msg USING hnsw (v vector_cosine_ops)"},
		"SELECT id FROM msg WHERE tags @> ?":                          {"msg USING gin (tags)"},
		"SELECT id FROM msg WHERE geo_distance(lat, lon, ?, ?) < 500": {"msg USING rtree (lat, lon)"},
		"SELECT id FROM msg WHERE text_match(body, ?, 'german')":      {"msg USING fulltext (body) WITH (language = 'german')"},
	} {
		t.Run(statement, func(t *testing.T) {
			inTempDir(t)
			succeed(t, "query", "a.db", mailSchema)
			advice := succeed(t, "advise", "a.db", statement)
			if got := advisedIndexes(advice); !slices.Equal(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
			succeed(t, "query", "a.db", "--", advice)
			if again := succeed(t, "advise", "a.db", statement); advisedIndexes(again) != nil || !strings.Contains(again, "already serves") {
				t.Errorf("afterwards the advice is\n%s", again)
			}
		})
	}
}

// advisedIndexes returns what follows ON in each CREATE INDEX, in the order of the alphabet.
func advisedIndexes(advice string) (indexes []string) {
	for line := range strings.Lines(advice) {
		if _, index, ok := strings.Cut(line, " ON "); ok && strings.HasPrefix(line, "CREATE INDEX") {
			indexes = append(indexes, strings.TrimSuffix(index, ";\n"))
		}
	}
	slices.Sort(indexes)
	return indexes
}

func TestAdviceSaysWhyThereIsNoneAndChangesNothing(t *testing.T) {
	inTempDir(t)
	succeed(t, "query", "a.db", mailSchema)
	before, err := os.ReadFile("a.db")
	must(t, err)
	for statement, want := range map[string]string{
		"SELECT * FROM msg WHERE id = ?":         "already find its rows",
		"SELECT * FROM msg WHERE body LIKE tags": "comes from the same row",
		"DELETE FROM msg":                        "No index would help",
		"UPDATE msg SET v = 1 WHERE sender = ?":  "CREATE INDEX msg_sender_btree ON msg (sender);",
	} {
		wantContains(t, succeed(t, "advise", "a.db", statement), want)
	}
	invoke("", "advise", "a.db", "SELECT * FROM none").wantError(t, exitFailure, "no such table: none")
	invoke("", "advise", "a.db", "DROP TABLE msg").wantError(t, exitFailure, "only a SELECT")
	invoke("", "advise", "a.db", "SELECT * FROM msg; DELETE FROM msg").wantError(t, exitFailure, "one statement")
	invoke("", "advise", "b.db", "SELECT 1").wantError(t, exitFailure, "no such file")
	after, err := os.ReadFile("a.db")
	must(t, err)
	if !bytes.Equal(before, after) {
		t.Error("the file has changed")
	}
}
