package driver_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// On ASCII, ILIKE must be LIKE in every way: in rank, in parameters and in the names of columns.
func TestILikeStandsWhereLikeDoes(t *testing.T) {
	db := openSearchable(t, "", "Apple", "banana", "1", "a%", nil)
	for _, query := range []string{
		"SELECT s ILIKE 'a%', s NOT  ILIKE/**/'a%', s ILIKE 'a!%' ESCAPE '!', s ILIKE 'a%' AS named, s ILIKE 'a%' bare FROM t",
		"SELECT u || s ILIKE 'U_' || 'a%', NOT s ILIKE 'a%', s ILIKE 'a%' = 0, 1 = id ILIKE '1', -id ILIKE -1, s ILIKE 1 < 2 FROM t",
		"SELECT s ILIKE 'a%' ILIKE '0', s ILIKE (s ILIKE '1'), s NOT ILIKE 'b%' NOT ILIKE 1, s ILIKE 'a%' IS NULL FROM t",
		"SELECT id BETWEEN 1 AND 2 ILIKE '1', id BETWEEN s ILIKE 'a%' AND 3, id IN (1, 2) ILIKE 0, s ISNULL ILIKE 1, s IS NOT NULL ILIKE 1 FROM t",
		"SELECT s IS DISTINCT FROM u ILIKE 1, s COLLATE NOCASE ILIKE 'a%' COLLATE BINARY, CAST(s ILIKE 'a%' AS TEXT), s ILIKE NULL FROM t",
		"SELECT CASE WHEN s ILIKE'a%'THEN'x'ILIKE'X'ELSE 0 END ILIKE CASE id WHEN 1 THEN 1 END, 1 + NOT s ILIKE 'a%' FROM t",
		"SELECT count(*) FILTER (WHERE s ILIKE 'a%') OVER (PARTITION BY s ILIKE 'b%' ORDER BY s ILIKE '1') ILIKE 2 FROM t",
		"SELECT DISTINCT s ILIKE 'a%', count(DISTINCT u ILIKE 'U1') FROM t GROUP BY s ILIKE 'a%' HAVING 'a' ILIKE 'A' ORDER BY s ILIKE 'a%' DESC LIMIT 9 OFFSET 'a' ILIKE 'A'",
		"SELECT * FROM (SELECT t.s ILIKE o.s, EXISTS (SELECT 1) ILIKE 1 FROM t LEFT JOIN t o ON o.s ILIKE t.s || '%' JOIN t p ON p.id = 1)",
		"SELECT '{\"a\":\"B\"}' ->> 'a' ILIKE 'b', 'x ilike y', (SELECT max(s) FROM t) ILIKE (SELECT 'B%')",
		"VALUES (? ILIKE ?, ?2 NOT ILIKE ?1 ESCAPE ?)",
	} {
		got := twin.Ask(db.Ours, query, "abc", "A%", "!")
		for i, column := range got.Columns {
			got.Columns[i] = strings.ReplaceAll(column, "ILIKE", "LIKE")
		}
		if want := twin.Ask(db.Plain, strings.ReplaceAll(query, "ILIKE", "LIKE"), "abc", "A%", "!"); want.Err != nil || !got.Equal(want) {
			t.Errorf("%s\n got %v\nwant %v", query, got, want)
		}
	}
}

func TestILikeInSchemaAndWrites(t *testing.T) {
	db := openSearchable(t, "", "Éclair", "bun")
	twin.Exec(t, db.Ours, `
		CREATE VIEW sweet AS SELECT id, s ILIKE 'é%' FROM t WHERE s ILIKE '%CLAIR';
		CREATE TABLE seen (s CHECK (s NOT ILIKE 'ÉÉ%'), hit AS (s ILIKE 'é%'), flag DEFAULT ('é' ILIKE 'É'), PRIMARY KEY (s));
		CREATE INDEX hits ON seen (s ILIKE 'ä%') WHERE s ILIKE '%';
		CREATE TRIGGER note AFTER UPDATE ON t WHEN new.s ILIKE 'é%' BEGIN
			INSERT INTO seen (s) SELECT new.s WHERE new.s NOT ILIKE 'x';
		END;
		UPDATE t SET u = s ILIKE 'ÉCLAIR', s = s WHERE s ILIKE '%';
		INSERT INTO seen (s) VALUES ('Éclair') ON CONFLICT DO UPDATE SET flag = flag + (excluded.s ILIKE 'éclair') WHERE s ILIKE 'é%'`)
	wantPrinted(t, "SET", twin.Ask(db.Ours, "SELECT u FROM t ORDER BY id"), "[[1] [0]]")
	wantPrinted(t, "trigger", twin.Ask(db.Ours, "SELECT * FROM seen"), "[[Éclair 1 2]]")
	wantPrinted(t, "RETURNING", twin.Ask(db.Ours, "DELETE FROM t WHERE s ILIKE 'BUN' RETURNING s ILIKE 'B%'"), "[[1]]")
	wantPrinted(t, "view", twin.Ask(db.Ours, "SELECT * FROM sweet"), "[[1 1]]")
	if plan := twin.Plan(t, db.Ours, "SELECT * FROM sweet"); !strings.Contains(plan, "USING BISCUIT INDEX i (s ILIKE '%CLAIR')") {
		t.Errorf("the view has the plan\n%s", plan)
	}
	if _, err := db.Ours.Exec("INSERT INTO seen (s) VALUES ('éé')"); !strings.Contains(fmt.Sprint(err), "CHECK constraint failed") {
		t.Errorf("CHECK: got %v", err)
	}
	wantPrinted(t, "another program", twin.Ask(db.Plain, "SELECT s FROM t"), "[[Éclair]]")
}

func TestNamesSpelledILike(t *testing.T) {
	db := openSearchable(t, "", "a")
	for _, c := range []struct{ script, want string }{
		{"CREATE TABLE ilike (ilike ilike); INSERT INTO ilike (ilike) VALUES ('É'); SELECT ilike ilike FROM ilike ilike", "[[É]]"},
		{"SELECT ilike ILIKE ilike ilike, ilike.ilike NOT ILIKE 'é' AS ilike FROM ilike ilike WHERE ilike ILIKE 'é'", "[[1 0]]"},
		{"SELECT ilike.s FROM t ilike INDEXED BY i JOIN t ON t.s ILIKE 'A' WHERE ilike.s ILIKE 'A'", "[[a]]"},
		{"WITH ilike (x) AS (SELECT 'a' ILIKE 'A') SELECT x FROM ilike", "[[1]]"},
		{"WITH RECURSIVE ilike (x) AS (SELECT 'a' ILIKE 'A') SELECT x FROM ilike", "[[1]]"},
		{"DROP TABLE ilike; CREATE VIEW ilike (x) AS SELECT 'a' ILIKE 'A'; SELECT * FROM ilike", "[[1]]"},
		{"ALTER TABLE t ADD COLUMN ilike TEXT CHECK (ilike ILIKE 'a%'); UPDATE t SET ilike = 'Ab' RETURNING ilike", "[[Ab]]"},
		{"CREATE TRIGGER ilike AFTER INSERT ON t WHEN new.s ILIKE 'a' BEGIN SELECT 1; END; SELECT 1", "[[1]]"},
		{"SELECT view ILIKE 'A', trigger ILIKE ('B') FROM (SELECT 'a' AS view, 'b' AS trigger)", "[[1 1]]"},
	} {
		wantPrinted(t, c.script, twin.Ask(db.Ours, c.script), c.want)
	}
}

func TestUnaccent(t *testing.T) {
	db := openSearchable(t, "", "Crème Brûlée", "Łódź", "Ærø", "creme", nil)
	wantPrinted(t, "values", twin.Ask(db.Ours, "SELECT unaccent('Άé'), unaccent('e' || char(769)), unaccent('がहिं'), unaccent(NULL), unaccent(12), unaccent('')"),
		"[[Αe e がहिं <nil> 12 ]]")
	twin.Exec(t, db.Ours, "CREATE INDEX bare ON t USING biscuit (unaccent(s))")
	for word, want := range map[string]string{"CRÉME": "[[1] [4]]", "lodz": "[[2]]", "aero": "[[3]]"} {
		for _, hint := range []string{"INDEXED BY bare", "NOT INDEXED"} {
			wantPrinted(t, word, twin.Ask(db.Ours, "SELECT id FROM t "+hint+" WHERE unaccent(s) ILIKE '%' || unaccent(?) || '%'", word), want)
		}
	}
	if n := searchesOfIndex(t, db.Ours, "bare"); n != 3 {
		t.Errorf("the index answered %d of 3 searches", n)
	}
}
