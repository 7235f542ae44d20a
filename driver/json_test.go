package driver_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

const posts = `CREATE TABLE post (id INTEGER PRIMARY KEY, tags);
	WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
	INSERT INTO post SELECT i, json_array('tag' || (i % 100), 'word' || i, 'all') FROM n;
	CREATE INDEX by_tag ON post USING gin (tags)`

const countTag = "SELECT count(*) FROM post WHERE EXISTS (SELECT 1 FROM json_each(tags) WHERE value = ?)"

func openPosts(t *testing.T) *twin.DB {
	skipUnlessBundledJSON(t)
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, posts)
	return db
}

func wantInPlan(t *testing.T, db *twin.DB, want, query string, args ...any) {
	t.Helper()
	if plan := twin.Plan(t, db.Ours, query, args...); !strings.Contains(plan, want) {
		t.Errorf("%s\nhas the plan %s\nwant %s", query, plan, want)
	}
}

func TestContains(t *testing.T) {
	db := twin.Open(t, "")
	for expression, want := range map[string]string{
		`'["go", "sql"]' @> '["sql", "go", "go"]'`:         "1",
		`'["go", "sql"]' @> ARRAY['go', 'c']`:              "0",
		`'[1]' @> '[1.0]'`:                                 "1",
		`'[1]' @> '["1"]'`:                                 "0",
		`'[1]' @> '[true]'`:                                "0",
		`'[0.1]' @> '[0.10000000000000000001]'`:            "0",
		`'[1]' @> '1'`:                                     "1",
		`'{"a": [1]}' @> '{"a": 1}'`:                       "0",
		`'[[1]]' @> '[1]'`:                                 "0",
		`'[{"a": 1}, {"b": 2}]' @> '[{"a": 1, "b": 2}]'`:   "0",
		`'{"a": 1, "a": 2}' @> '{"a": 3, "a": 2}'`:         "1",
		`'{a: [0x10, ''é'',], }' @> '{"a":["\u00e9",16]}'`: "1",
		`CAST('[1,22]' AS BLOB) @> 22`:                     "1",
		`x'5b1331276162' @> '["ab"]'`:                      "1",
		`(NULL @> '[]') IS NULL AND ('[]' @> NULL) ISNULL`: "1",
	} {
		wantFirstColumn(t, db.Ours, "SELECT "+expression, want)
	}
	wantDDLError(t, db.Ours, `SELECT '["go"]' @> 'go'`, "malformed JSON on the right of @>")
	wantDDLError(t, db.Ours, `SELECT '[' @> '[]'`, "malformed JSON on the left of @>")
}

func TestRowsThatGinCannotJudgeAreRechecked(t *testing.T) {
	db := openPosts(t)
	const exact, rechecked = "COUNT post USING GIN INDEX by_tag", "SEARCH post USING GIN INDEX by_tag"
	for name, document := range map[string]string{
		"deep":         `["tag7", ` + strings.Repeat("[", 70) + strings.Repeat("]", 70) + `]`,
		"large":        `["` + strings.Repeat("x", 1<<20) + `", "tag7"]`,
		"long paths":   `{"a": "tag7", "` + strings.Repeat("k", 1<<16) + `": [` + strings.Repeat("1,", 300) + `1]}`,
		"repeated key": `{"a": 1, "a": "tag7"}`,
		"NUL":          `["tag7", "a\u0000b"]`,
	} {
		twin.Exec(t, db.Plain, "INSERT INTO post VALUES (-1, ?1), (-2, replace(?1, 'tag7', 'tag8'))", document)
		wantInPlan(t, db, rechecked, countTag, "tag7")
		if got := db.Same(countTag, "tag7").Rows[0][0]; got != int64(31) {
			t.Errorf("%s: got %v rows", name, got)
		}
		twin.Exec(t, db.Plain, "DELETE FROM post WHERE id < 0")
		wantInPlan(t, db, exact, countTag, "tag7")
	}
}

func TestMalformedJSONFailsNoWriteAndEverySearchThatReadsIt(t *testing.T) {
	db := openPosts(t)
	twin.Exec(t, db.Ours, "UPDATE post SET tags = '[go' WHERE id = 2999")
	if err := db.Same(countTag, "tag7").Err; err == nil {
		t.Error("the search passes over the row")
	}
	guarded := strings.Replace(countTag, "WHERE", "WHERE json_valid(tags) AND", 1)
	wantInPlan(t, db, "USING GIN", guarded, "tag7")
	if got := db.Same(guarded, "tag7"); got.Err != nil {
		t.Error(got.Err)
	}
}

// With thousands of distinct values a search samples them, and reads rows for a short page.
func TestPatternsOnManyElements(t *testing.T) {
	db := openPosts(t)
	const matching = " FROM post INDEXED BY by_tag WHERE %s EXISTS (SELECT 1 FROM json_each(tags) WHERE value LIKE ?)"
	for _, pattern := range []string{"word1%", "%77", "AL_", "none"} {
		for _, not := range []string{"", "NOT"} {
			db.Same("SELECT count(*)"+fmt.Sprintf(matching, not), pattern)
			db.Same("SELECT id"+fmt.Sprintf(matching, not)+" LIMIT 5", pattern)
		}
	}
}

func TestGinAndItsSynonyms(t *testing.T) {
	for _, using := range []string{"gin (s)", "GIN (s jsonb_ops)", "gin (s jsonb_path_ops, u)", "json_path (s)"} {
		db := openTrackedAs(t, "", trackedTable+`INSERT INTO t (id, s) VALUES (1, '[1]'), (2, '[2]'); CREATE INDEX j ON t USING `+using)
		wantFirstColumn(t, db.Ours, `SELECT method FROM biscuit_indexes`, "gin")
		wantFirstColumn(t, db.Ours, `SELECT id FROM t INDEXED BY j WHERE s @> '[2]'`, "2")
	}
}

func TestCollationOfPath(t *testing.T) {
	db := openPosts(t)
	for _, where := range []string{
		"tags ->> (0 COLLATE NOCASE) = 'TAG7'",
		"tags -> (0 COLLATE NOCASE) ->> '$' IN ('TAG7')",
		"json_extract(tags, '$[1]' COLLATE RTRIM) = 'word7 '",
		"json_type(tags, '$[0]' COLLATE NOCASE) = 'TEXT'",
	} {
		db.Same("SELECT count(*) FROM post WHERE " + where)
	}
}

// Each node of the right side has a path that spells out the keys above it.
func TestContainsUnderLongKey(t *testing.T) {
	db := openPosts(t)
	part := `{"` + strings.Repeat("k", 50_000) + `": [` + strings.Repeat("1,", 20_000) + "1]}"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	got := twin.Ask(db.Ours, "SELECT id FROM post INDEXED BY by_tag WHERE tags @> ?", part)
	runtime.ReadMemStats(&after)
	if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; got.Err != nil || len(got.Rows) > 0 || allocated > 100 {
		t.Errorf("got %s, and allocated %d MiB", got, allocated)
	}
}
