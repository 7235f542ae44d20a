package driver_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestTextRankIsBM25(t *testing.T) {
	db := openText(t)
	db.exec(`INSERT INTO doc (body) VALUES ('lamp lamp oil'), ('desk'), ('chair and desk and shelf'), (NULL), ('');
		CREATE INDEX ON doc USING fulltext (body)`)
	const rows, average = 5, 9.0 / 5
	want := math.Log((rows-1+0.5)/(1+0.5)) * 2 * 2.2 / (2 + 1.2*(0.25+0.75*3/average))
	db.want("[[1] [0] [0] [0] [0]]", "SELECT abs(text_rank(body, 'lamp') - ?) < 1e-12 FROM doc", want)
	db.want("[[0] [0] [0] [0] [0]]", "SELECT text_rank(body, 'lamp desk') FROM doc")
	db.want("[[<nil>]]", "SELECT text_rank(body, NULL) AS r FROM doc ORDER BY r DESC LIMIT 1")
	if got := twin.Ask(db.Ours, "SELECT text_rank(body, 'a') FROM doc").Columns[0]; !strings.HasPrefix(got, "text_rank(body, 'a')|") {
		t.Errorf("the column is %s", got)
	}
}

func TestTopRanksAreThoseOfAllMatches(t *testing.T) {
	db := openLibrary(t, 3000)
	db.exec("CREATE INDEX shelves ON doc USING bitmap (shelf)")
	statements := []string{
		"SELECT id, text_rank(body, ?1) AS r FROM doc HINT WHERE body @@ ?1 ORDER BY r DESC LIMIT 10",
		"SELECT id FROM doc HINT WHERE body @@ ?1 AND shelf = 2 ORDER BY text_rank(body, ?1) DESC, id DESC LIMIT 3 OFFSET 4",
		"SELECT id FROM doc HINT WHERE title @@ ?1 AND id % 3 = 0 ORDER BY text_rank(title, ?1) DESC LIMIT 5",
		"SELECT id FROM doc HINT WHERE title @@ ?1 OR body @@ ?1 ORDER BY 2.5 * text_rank(title, ?1) + text_rank(body, ?1) DESC LIMIT 7",
		"SELECT id FROM doc HINT ORDER BY text_rank(body, ?1) * 3 + 0 * text_rank(title, 'w1') DESC LIMIT 40",
	}
	for _, statement := range statements {
		db.wantPlan("ORDERED USING FULLTEXT INDEX words", withHint(statement, ""), "w1")
		for range 20 {
			db.same(statement, randomQuery(db.Rand))
		}
	}
	db.same("SELECT id FROM doc HINT WHERE body @@ ?1 ORDER BY text_rank(body, ?1) + ?2 * text_rank(title, ?1) DESC LIMIT 5", "w3", -1)
	db.same("SELECT id FROM doc HINT WHERE body @@ ?1 ORDER BY text_rank(body, ?1) LIMIT 5", "w3")
}

// However a statement reaches the column, a row has one score.
func TestTextRankServesWhereverItIsWritten(t *testing.T) {
	db := openLibrary(t, 300)
	db.exec(`CREATE VIEW papers AS SELECT id, body AS words FROM doc;
		CREATE VIEW ranked AS SELECT id, text_rank(body, 'w2 or w5*') AS r FROM doc;
		CREATE TABLE saved (id INTEGER PRIMARY KEY, r); CREATE TABLE asked (q); INSERT INTO asked VALUES ('w2 or w5*');
		CREATE TABLE keyed (id INT PRIMARY KEY, body) WITHOUT ROWID; INSERT INTO keyed SELECT id, body FROM doc;
		CREATE INDEX ON keyed USING fulltext (body); CREATE INDEX ON doc USING fulltext (body || '')`)
	const rank = "text_rank(body, 'w2 or w5*')"
	want := twin.Ask(db.Ours, "SELECT id, "+rank+" FROM doc ORDER BY id")
	if want.Err != nil || reflect.DeepEqual(want.Rows[0][1], want.Rows[1][1]) && want.Rows[0][1] == want.Rows[2][1] {
		t.Fatalf("the scores are %v", want)
	}
	for _, query := range []string{
		"SELECT id, RANK FROM keyed ORDER BY id",
		"SELECT id, r FROM ranked ORDER BY id",
		"SELECT id, text_rank(words, 'w2 or w5*') FROM papers ORDER BY id",
		"SELECT id, text_rank(body || '', 'w2 or w5*') FROM doc ORDER BY id",
		"SELECT id, text_rank(d.body, q, 'SIMPLE') FROM asked, doc d ORDER BY id",
		"SELECT id, (SELECT text_rank(doc.body, q) FROM asked) FROM doc ORDER BY id",
		"SELECT id, RANK FROM asked LEFT JOIN doc ORDER BY id",
		"SELECT id, max(RANK) FROM doc GROUP BY id",
		"SELECT id, sum(RANK) OVER (PARTITION BY id) FROM doc WHERE RANK >= 0 ORDER BY id",
		"WITH c AS (SELECT * FROM doc) SELECT id, RANK FROM c ORDER BY id",
		"SELECT id, RANK FROM doc WHERE id < 99 UNION ALL SELECT id, RANK FROM keyed WHERE id >= 99 ORDER BY 1",
		"INSERT INTO saved SELECT id, RANK FROM doc RETURNING id, r",
		"UPDATE doc SET title = NULL WHERE RANK >= 0 RETURNING id, RANK",
	} {
		got := twin.Ask(db.Ours, strings.ReplaceAll(query, "RANK", rank))
		if got.Err != nil || !reflect.DeepEqual(got.Rows, want.Rows) {
			t.Errorf("%s\n got %v\nwant %v", query, got, want)
		}
	}
}

const allRanks = "SELECT id, text_rank(body, ?1) FROM doc WHERE body @@ ?1 ORDER BY id"

func TestTextRankDependsOnLiveRowsAlone(t *testing.T) {
	db := openLibrary(t, 600)
	const query = `w1 "w0 w2" or w7*`
	before := twin.Ask(db.Ours, allRanks, query)
	reader, err := db.Ours.Begin()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = reader.Rollback() }()
	twin.Exec(t, reader, "SELECT count(*) FROM doc")
	for id := 1; id < 90; id++ { // These make small segments, which merge.
		db.fill(7*id, 7*id, 1)
		twin.Exec(t, db.Plain, "DELETE FROM doc WHERE id = ?", 5*id)
		twin.Exec(t, db.Ours, allRanks, query)
	}
	if old := twin.Ask(reader, allRanks, query); len(old.Rows) == 0 || !old.Equal(before) {
		t.Errorf("an old snapshot has %v, and had %v", old, before)
	}
	written := twin.Ask(db.Ours, allRanks, query)
	db.exec("REINDEX words")
	if rebuilt := twin.Ask(db.Ours, allRanks, query); !rebuilt.Equal(written) || written.Equal(before) {
		t.Errorf("after writes %v\nrebuilt %v", written, rebuilt)
	}
	reopened := twin.Connect(t, "biscuit", db.Path)
	if got := twin.Ask(reopened, allRanks, query); !got.Equal(written) {
		t.Errorf("another pool has %v, want %v", got, written)
	}
}

func TestTextRankOfAPartialIndexCountsItsRows(t *testing.T) {
	db := openText(t)
	db.fill(1, 400, 1)
	db.exec(`CREATE INDEX words ON doc USING fulltext (body) WHERE shelf = 1;
		CREATE TABLE one AS SELECT * FROM doc WHERE shelf = 1; CREATE INDEX ON one USING fulltext (body)`)
	const top = " ORDER BY r DESC, id LIMIT 5"
	got := db.same("SELECT id, text_rank(body, ?1) AS r FROM doc HINT WHERE shelf = 1 AND body @@ ?1"+top, "w9")
	db.want(fmt.Sprint(got.Rows), "SELECT id, text_rank(body, ?1) AS r FROM one WHERE body @@ ?1"+top, "w9")
	db.wantError("needs a fulltext index", "SELECT text_rank(body, 'w9') FROM doc")
}

func TestTextRankOfARowChangedUnderOpenRows(t *testing.T) {
	db := openText(t)
	db.exec(`INSERT INTO doc (body) VALUES ('a'), ('b'), ('c'), ('d'); CREATE INDEX ON doc USING fulltext (body)`)
	tx, err := db.Ours.Begin()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = tx.Rollback() }()
	rows, err := tx.Query("SELECT text_rank(body, 'a') FROM doc")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	var scores []float64
	for rows.Next() {
		scores = append(scores, 0)
		if err := rows.Scan(&scores[len(scores)-1]); err != nil {
			t.Fatal(err)
		}
		twin.Exec(t, tx, "REPLACE INTO doc (id, body) VALUES (3, 'a'), (5, 'a')")
	}
	if rows.Err() != nil || len(scores) != 5 || scores[0] <= 0 || fmt.Sprint(scores[1:]) != fmt.Sprint([]float64{0, scores[0], 0, scores[0]}) {
		t.Errorf("the scores are %v, with the error %v", scores, rows.Err())
	}
}
