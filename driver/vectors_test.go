package driver_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/driver"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestVectorFunctions(t *testing.T) {
	db := twin.Open(t, "")
	type embedding []float32
	for _, c := range []struct {
		exprs, want string
		args        []any
	}{
		{"'[0,0]' <-> '[3,4]', '[1,0]' <=> '[0,2]', '[1,2]' <#> '[3,4]', inner_product('[1,2,3]', '[1,1,1]')", "[[5 1 -11 6]]", nil},
		{"'[1,1]' <=> '[2,2]', '[1,1]' <=> '[-1,-1]', '[3e38]' <-> '[-3e38]' > 5e38", "[[0 2 1]]", nil},
		{"NULL <-> '[1]', '[1]' <=> NULL, NULL <#> NULL, '[0,0]' <=> '[1,1]'", "[[+Inf +Inf +Inf +Inf]]", nil},
		{"hex(vector(' [1, -2.5] ')), vector_text(x'0000803F000020C0'), vector(NULL), vector_text('[0.1,1e10]')", "[[0000803F000020C0 [1,-2.5] <nil> [0.1,1e+10]]]", nil},
		{"vector_text(?), vector_text(?), ? <-> ARRAY[0, 0], ? IS NULL", "[[[1,2] [3] 5 1]]", []any{[]float32{1, 2}, embedding{3}, driver.Vector{3, 4}, []float32(nil)}},
	} {
		wantPrinted(t, c.exprs, twin.Ask(db.Ours, "SELECT "+c.exprs, c.args...), c.want)
	}
	for expr, want := range map[string]string{
		"'[1,2]' <-> '[1]'":            "1 and 2 dimensions",
		"'[1,NaN]' <=> '[1,2]'":        "NaN, as element 2",
		"x'0000807F' <#> '[0]'":        "infinity, as element 1",
		"vector(x'0000C07F')":          "NaN",
		"vector('[1e39]')":             "out of range",
		"vector('[1,,2]')":             `element 2 of a vector, "", is not a number`,
		"vector('1,2')":                "square brackets",
		"vector('[]')":                 "at least 1 dimension",
		"vector(x'000000')":            "has 3 bytes",
		"vector(zeroblob(4 * 8193))":   "more than 8192",
		"1 - '[1]' <-> '[1]'":          "not a number",
		"l2_distance('[1]', '[1]', 1)": "wrong number of arguments",
	} {
		if err := twin.Ask(db.Ours, "SELECT "+expr).Err; !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", expr, err, want)
		}
	}
}

func TestVectorScans(t *testing.T) {
	db := twin.Open(t, "")
	blob, text, null := driver.Vector{}, driver.Vector{}, driver.Vector{1}
	err := db.Ours.QueryRow("SELECT vector('[1,2]'), '[3]', NULL").Scan(&blob, &text, &null)
	if err != nil || !slices.Equal(blob, driver.Vector{1, 2}) || !slices.Equal(text, driver.Vector{3}) || null != nil {
		t.Errorf("got %v, %v, %v and the error %v", blob, text, null, err)
	}
	if err := db.Ours.QueryRow("SELECT 1").Scan(&blob); err == nil {
		t.Error("a number was scanned as a vector")
	}
}

// So small a table has no structure, and so every answer is exact.
func TestVectorSearchTakesEveryShape(t *testing.T) {
	db := openVectors(t, 6, 600)
	db.exec(`CREATE INDEX near ON doc USING hnsw (v); CREATE INDEX ON doc USING biscuit (title);
		CREATE TABLE topic (id INTEGER PRIMARY KEY, open); INSERT INTO topic SELECT DISTINCT topic, topic % 5 = 0 FROM doc`)
	for _, query := range []string{
		"SELECT id, v <-> ?1 FROM doc HINT ORDER BY v <-> ?1 LIMIT 5",
		"SELECT id FROM doc HINT ORDER BY l2_distance(?1, doc.v), id DESC LIMIT 5 OFFSET 30",
		"SELECT id, v <-> ?1 AS d FROM doc HINT WHERE title LIKE '%am%' ORDER BY d LIMIT 5",
		"SELECT v <-> ?1, id FROM doc HINT WHERE id % 7 = 0 ORDER BY 1 LIMIT 3",
		"SELECT id FROM doc HINT ORDER BY v <-> vector_text(?1) LIMIT 5",
		"SELECT id, length(?1) FROM doc HINT ORDER BY v <-> '[1,0,1,0,1,0]' LIMIT 5",
		"SELECT id, length(?1) FROM doc HINT WHERE id <> 9 ORDER BY v <-> (SELECT v FROM doc WHERE id = 9) LIMIT 5",
		"WITH q (v) AS (SELECT ?1) SELECT id FROM doc HINT ORDER BY v <-> (SELECT v FROM q) LIMIT 5",
		"WITH best AS (SELECT id, v <-> ?1 AS d FROM doc HINT ORDER BY d LIMIT 9) SELECT count(*), max(d) FROM best",
		"SELECT * FROM (SELECT id, v <-> ?1 AS d FROM doc HINT) ORDER BY d LIMIT 5",
		"SELECT doc.id FROM doc HINT JOIN topic ON topic.id = doc.topic WHERE topic.open ORDER BY v <-> ?1 LIMIT 5",
		"SELECT id, v <-> ?1 AS d FROM doc HINT WHERE d < 3 ORDER BY d LIMIT 5",
		"SELECT id, 1 - (v <-> ?1) AS s FROM doc HINT WHERE s > -1.5 ORDER BY s DESC LIMIT 5",
	} {
		args := []any{db.near(db.centres[0])}
		db.wantExact(db.Ours, query, args...)
		if plan := twin.Plan(t, db.Ours, withHint(query, ""), args...); !strings.Contains(plan, "USING HNSW INDEX near") {
			t.Errorf("%s has the plan\n%s", query, plan)
		}
	}
}

func TestVectorIndexDeclinesWhatItCannotRank(t *testing.T) {
	db := openVectors(t, 2, 300)
	db.exec("CREATE INDEX near ON doc USING hnsw (v)")
	for _, query := range []string{
		"SELECT id FROM doc HINT ORDER BY v <-> '[1,1]' DESC LIMIT 5",
		"SELECT id FROM doc HINT ORDER BY v <=> '[1,1]' LIMIT 5",
		"SELECT id FROM doc HINT ORDER BY v <-> NULL, id DESC LIMIT 5",
		"SELECT id FROM doc HINT ORDER BY v <-> (SELECT o.v FROM doc o WHERE o.id = doc.id + 1) LIMIT 5",
		"SELECT id FROM doc HINT WHERE v <-> '[1,1]' > 1 ORDER BY id",
		"SELECT id FROM doc HINT WHERE v <-> '[1,1]' < 'text' ORDER BY id",
		"SELECT id FROM doc HINT WHERE v <-> '[1,1]' < CAST(1 AS TEXT) ORDER BY id",
	} {
		got, want := twin.Ask(db.Ours, withHint(query, "")), twin.Ask(db.Ours, withHint(query, "NOT INDEXED"))
		if !got.Equal(want) || want.Err != nil || searchesOfIndex(t, db.Ours, "near") != 0 {
			t.Errorf("%s\n got %v\nwant %v, without the index", query, got, want)
		}
	}
}

var vectorOperators = map[string]string{"vector_l2_ops": "<->", "vector_cosine_ops": "<=>", "vector_ip_ops": "<#>"}

func TestVectorBoundsAreExact(t *testing.T) {
	db := openVectors(t, 9, 1500)
	db.exec("UPDATE doc SET v = CASE id WHEN 1 THEN NULL ELSE zeroblob(36) END WHERE id <= 2")
	for class, op := range vectorOperators {
		db.exec("DROP INDEX IF EXISTS near; CREATE INDEX near ON doc USING ivf (v " + class + ")")
		query := db.draw()
		bound := twin.Ask(db.Ours, "SELECT v "+op+" ? AS d FROM doc NOT INDEXED ORDER BY d LIMIT 1 OFFSET 19", query).Rows[0][0]
		for term, want := range map[string]int{"v OP ?1 <= ?2": 20, "?2 > v OP ?1": 19, "NOT -(v OP ?1) < -?2": 20} {
			got := db.wantExact(db.Ours, "SELECT id FROM doc HINT WHERE "+strings.ReplaceAll(term, "OP", op)+" ORDER BY id", query, bound)
			if len(got.Rows) != want {
				t.Errorf("%s, %s: got %d rows, want %d", class, term, len(got.Rows), want)
			}
		}
	}
}

func TestRowsWithoutDistanceComeLast(t *testing.T) {
	db := openVectors(t, 2, 0)
	db.exec("INSERT INTO doc (v) VALUES (NULL), ('[0,0]'), ('[1,0]'), (NULL), (vector('[-1,1]'))")
	for class, want := range map[string]string{"vector_l2_ops": "[[3] [2] [5] [1]]", "vector_cosine_ops": "[[3] [5] [1] [2]]", "vector_ip_ops": "[[3] [2] [5] [1]]"} {
		db.exec("DROP INDEX IF EXISTS near; CREATE INDEX near ON doc USING hnsw (v " + class + ")")
		wantPrinted(t, class, db.wantExact(db.Ours, "SELECT id FROM doc HINT ORDER BY v "+vectorOperators[class]+" '[2,0]', id LIMIT 4"), want)
	}
}

func TestBadVectorFailsOnlyTheSearchesThatMeetIt(t *testing.T) {
	db := openVectors(t, 2, 1200)
	db.exec("CREATE INDEX near ON doc USING hnsw (v); CREATE INDEX ON doc USING bitmap (topic)")
	for _, bad := range []any{[]float32{1, float32(math.NaN())}, []float32{float32(math.Inf(1)), 1, 1}, "[1,2,3]", "lamp", 7, []byte{1}} {
		db.exec("REPLACE INTO doc (id, topic, v) VALUES (5000, 99, ?)", bad)
		for range 2 { // In a segment of its own, and then among the rest.
			const query = "SELECT id FROM doc HINT ORDER BY v <-> '[0,0]' LIMIT 3"
			scan := twin.Ask(db.Ours, withHint(query, "NOT INDEXED")).Err
			for _, hint := range []string{"INDEXED BY near", ""} {
				if err := twin.Ask(db.Ours, withHint(query, hint)).Err; scan == nil || fmt.Sprint(err) != scan.Error()+" (row 5000 of doc)" {
					t.Errorf("%v: got the error %v, and from the scan %v", bad, err, scan)
				}
			}
			db.wantExact(db.Ours, "SELECT id FROM doc HINT WHERE topic = 3 ORDER BY v <-> '[0,0]' LIMIT 3")
			db.wantExact(db.Ours, "SELECT id FROM doc HINT WHERE topic + 0 < 99 ORDER BY v <-> '[0,0]' LIMIT 3")
			db.exec("REINDEX near")
		}
	}
	db.exec("UPDATE doc SET v = '[1,2,3]' WHERE id = 5000")
	wantPrinted(t, "a length of its own", db.wantExact(db.Ours, "SELECT id FROM doc HINT WHERE topic + 0 = 99 ORDER BY v <-> '[0,0,0]' LIMIT 3"), "[[5000]]")
}

func TestLongVectors(t *testing.T) {
	db := openVectors(t, 3072, 40)
	db.exec("CREATE INDEX near ON doc USING hnsw (v vector_cosine_ops)")
	db.wantExact(db.Ours, "SELECT id, v <=> ?1 AS d FROM doc HINT ORDER BY d LIMIT 5", db.draw())
}

func TestManyEqualVectors(t *testing.T) {
	db := openVectors(t, 8, 4000)
	db.exec("UPDATE doc SET v = (SELECT v FROM doc WHERE id = 1) WHERE id % 2; CREATE INDEX near ON doc USING hnsw (v)")
	db.wantExact(db.Ours, "SELECT id FROM doc HINT ORDER BY v <-> (SELECT v FROM doc WHERE id = 1), id DESC LIMIT 20")
	db.wantRecall("SELECT v <-> ?1 AS d FROM doc HINT ORDER BY d LIMIT 10")
}

func TestVectorOptionsAndPragmas(t *testing.T) {
	db := openVectors(t, 16, 3000)
	db.Ours.SetMaxOpenConns(1)
	for definition, want := range map[string]string{
		"hnsw (v) WITH (m = 1)":       "from 2 to 100",
		"ivf (v) WITH (lists = many)": "must be an integer",
		"ivf (v) WITH (m = 16)":       "lists",
		"hnsw (v, title)":             "key",
		"hnsw (v jsonb_ops)":          "vector_l2_ops",
	} {
		wantDDLError(t, db.Ours, "CREATE INDEX ON doc USING "+definition, want)
	}
	for _, value := range []string{"-1", "fast", "1.5", "99999999"} {
		wantDDLError(t, db.Ours, "PRAGMA biscuit_ef_search = "+value, "must be an integer")
	}
	wantPrinted(t, "at first", twin.Ask(db.Ours, "PRAGMA biscuit_probes"), "[[0]]")
	db.exec("PRAGMA main.BISCUIT_EF_SEARCH('80')")
	wantPrinted(t, "once set", twin.Ask(db.Ours, "PRAGMA biscuit_ef_search"), "[[80]]")

	db.exec("CREATE INDEX near ON doc USING ivfflat (v) WITH (lists = 60, probes = 1)")
	misses := func() (n int) {
		for range 10 {
			if got, exact := db.search(db.Ours, "SELECT id FROM doc HINT ORDER BY v <-> ? LIMIT 10", db.draw()); !got.Equal(exact) {
				n++
			}
		}
		return n
	}
	few := misses()
	db.exec("PRAGMA biscuit_probes = 60")
	if many := misses(); few == 0 || many != 0 {
		t.Errorf("%d searches missed a row with one probe, and %d with all", few, many)
	}
}
