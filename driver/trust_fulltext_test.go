package driver_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// openBesideFTS5 has the table f, which triggers keep equal to doc's bodies.
func openBesideFTS5(t *testing.T) *textDB {
	db := openText(t)
	if _, err := db.Plain.Exec("CREATE VIRTUAL TABLE f USING fts5(body)"); err != nil {
		t.Skip("this test needs the build tag sqlite_fts5:", err)
	}
	db.exec(`CREATE TRIGGER added AFTER INSERT ON doc BEGIN INSERT INTO f (rowid, body) VALUES (new.id, new.body); END;
		CREATE TRIGGER changed AFTER UPDATE ON doc BEGIN UPDATE f SET body = new.body WHERE rowid = new.id; END;
		CREATE TRIGGER removed AFTER DELETE ON doc BEGIN DELETE FROM f WHERE rowid = old.id; END;
		CREATE INDEX words ON doc USING fulltext (body)`)
	return db
}

// opticks returns the paragraphs of Newton's book, which Go's own tests read.
func opticks(t *testing.T) []string {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		t.Skip(err)
	}
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "src", "testdata", "Isaac.Newton-Opticks.txt"))
	if err != nil {
		t.Skip(err)
	}
	return strings.Split(string(text), "\n\n")
}

var lettersAndDigits = regexp.MustCompile(`[\pL\pN]+`)

// queryInBoth returns one query in our syntax and in FTS5's. Each group's words are from
// one text, so that most queries match.
func queryInBoth(r *rand.Rand, texts []string) (ours, fts5 string) {
	var ourGroups, theirGroups []string
	for len(ourGroups) == 0 || r.IntN(4) == 0 {
		found := lettersAndDigits.FindAllString(simPick(r, texts...)+" light", -1)
		phrase := func() string {
			at := r.IntN(len(found))
			chosen := found[at:min(len(found), at+simPick(r, 1, 1, 1, 2, 3))]
			if word := []rune(chosen[0]); r.IntN(6) == 0 {
				return `"` + string(word[:1+r.IntN(len(word))]) + `"*`
			}
			return `"` + strings.Join(chosen, " ") + `"` + simPick(r, "", "", "", "*")
		}
		group := phrase()
		for r.IntN(3) == 0 {
			group += " " + phrase()
		}
		ours, fts5 = group, group
		if unwanted := `"` + simPick(r, "red", "and", "of the", "Rays") + `"`; r.IntN(5) == 0 {
			ours, fts5 = group+" -"+unwanted, "("+group+") NOT "+unwanted
		}
		ourGroups, theirGroups = append(ourGroups, ours), append(theirGroups, "("+fts5+")")
	}
	return strings.Join(ourGroups, " or "), strings.Join(theirGroups, " OR ")
}

// askFTS5 returns each match and its score. Where NOT stands inside OR, bm25() now and then
// counts an excluded word. So there it is asked for each side of OR alone.
func (db *textDB) askFTS5(query string) twin.Answer {
	if !strings.Contains(query, " NOT ") {
		return twin.Ask(db.Plain, "SELECT rowid, -bm25(f) FROM f(?) ORDER BY rowid", query)
	}
	sides, _ := json.Marshal(strings.Split(query, " OR "))
	return twin.Ask(db.Plain, `WITH scores AS MATERIALIZED (SELECT f.rowid AS id, -bm25(f) AS score FROM json_each(?) CROSS JOIN f(value))
		SELECT id, sum(score) FROM scores GROUP BY id`, string(sides))
}

func (db *textDB) wantSameAsFTS5(ours, fts5 string) (rows int) {
	db.t.Helper()
	got := twin.Ask(db.Ours, "SELECT id, text_rank(body, ?1) FROM doc INDEXED BY words WHERE body @@ ?1 ORDER BY id", ours)
	want := db.askFTS5(fts5)
	if got.Err != nil || want.Err != nil || len(got.Rows) != len(want.Rows) {
		db.t.Errorf("%s\n got %v\nwant %v", ours, got, want)
		return 0
	}
	for i, row := range got.Rows {
		score, _ := row[1].(float64)
		if bm25, _ := want.Rows[i][1].(float64); row[0] != want.Rows[i][0] || math.Abs(score-bm25) > 1e-12*bm25 {
			db.t.Errorf("%s: got %v, want %v", ours, row, want.Rows[i])
			break
		}
	}
	return len(got.Rows)
}

func TestFullTextEqualsFTS5(t *testing.T) {
	db, texts := openBesideFTS5(t), opticks(t)
	for _, name := range []string{"syntax", "german", "russian", "turkish", "spanish"} {
		texts = append(texts, textCases[name].texts...)
	}
	for _, text := range texts {
		db.exec("INSERT INTO doc (body) VALUES (?)", text)
	}
	matches := 0
	for round := range 6 {
		for range 100 {
			matches += db.wantSameAsFTS5(queryInBoth(db.Rand, texts))
		}
		twin.Exec(t, db.Plain, `DELETE FROM doc WHERE id % 19 = ?1;
			UPDATE doc SET body = iif(id % 3, substr(body, 40) || ' ' || body, NULL) WHERE id % 23 = ?1;
			INSERT INTO doc (body) SELECT upper(body) FROM doc WHERE id % 31 = ?1`, round, round, round)
	}
	if matches < 10_000 {
		t.Errorf("only %d rows were compared", matches)
	}
}

func TestFullTextFoldsLettersAsFTS5(t *testing.T) {
	db := openBesideFTS5(t)
	var letters []string
	// Latin-1, Latin Extended-A, and the letters of today's Greek and Cyrillic.
	for _, block := range [][2]rune{{'A', 0x17f}, {0x386, 0x3ce}, {0x400, 0x45f}} {
		for r := block[0]; r <= block[1]; r++ {
			if lettersAndDigits.MatchString(string(r)) {
				letters = append(letters, string(r))
				db.exec("INSERT INTO doc (body) VALUES (?)", string(r))
			}
		}
	}
	for _, letter := range letters {
		db.wantSameAsFTS5(letter, `"`+letter+`"`)
	}
}
