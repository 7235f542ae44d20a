package driver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func TestGeoDistance(t *testing.T) {
	const degree, halfWay = 111195.0802, 20015114.4420 // of a great circle
	db := twin.Open(t, "")
	for args, want := range map[string]float64{
		"0, 0, 0, 1":                   degree,
		"51.5, -0.1, 51.5, -0.1":       0,
		"0, 179.5, 0, -179.5":          degree,
		"0, 359, 0, -1":                0,
		"90, 0, 90, 123":               0,
		"89.5, 0, 89.5, 180":           degree,
		"90, 0, -90, 0":                halfWay,
		"45, 10, -45, -170":            halfWay,
		"' 1.0', '0e0', 0, 0":          degree,
		"NULL, 0, 0, 0":                math.Inf(1),
		"0, 0, 'north', 0":             math.Inf(1),
		"0, 0, 'nan', 0":               math.Inf(1),
		"0, x'31', 0, 0":               math.Inf(1),
		"90.1, 0, 0, 0":                math.Inf(1),
		"0, 0, 0, 9223372036854775807": math.Inf(1),
	} {
		var got float64
		if err := db.Ours.QueryRow("SELECT geo_distance(" + args + ")").Scan(&got); err != nil || got != want && !(math.Abs(got-want) < 0.2) {
			t.Errorf("geo_distance(%s) = %v, %v; want %v", args, got, err, want)
		}
	}
}

const worldGrid = `CREATE TABLE spot (id INTEGER PRIMARY KEY, name TEXT, lat REAL, lon REAL);
	WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 37 * 73 - 1)
	INSERT INTO spot SELECT i, 'spot ' || i, i / 73 * 5 - 90, i % 73 * 5 - 180 FROM n;
	CREATE INDEX by_place ON spot USING rtree (lat, lon)`

func TestPolesMeridianAndTies(t *testing.T) {
	db := twin.Open(t, "")
	twin.Exec(t, db.Ours, worldGrid)
	for query, want := range map[string]string{
		"SELECT count(*) FROM spot WHERE geo_distance(lat, lon, 90, 17) <= 0":                                         "73",
		"SELECT count(*) FROM spot WHERE geo_distance(lat, lon, -90, 0) < 600000":                                     "146",
		"SELECT sum(lon) FROM spot WHERE geo_distance(0, 178, lat, lon) < 800000 AND lat = 0":                         "0",
		"SELECT count(*) FROM spot WHERE geo_distance(lat, lon, 0, -179) BETWEEN 100000 AND 500000":                   "3",
		"SELECT count(*) FROM spot WHERE lat BETWEEN 0 AND 5 AND (lon >= 175 OR lon <= -175)":                         "8",
		"SELECT group_concat(id) FROM (SELECT id FROM spot ORDER BY geo_distance(lat, lon, 90, 0), id DESC LIMIT 2)":  "2700,2699",
		"SELECT group_concat(lon) FROM (SELECT lon FROM spot ORDER BY geo_distance(lat, lon, 0, 180), lon LIMIT 3)":   "-180.0,180.0,-180.0",
		"SELECT id FROM spot WHERE name LIKE '%99' ORDER BY geo_distance(lat, lon, -85, -50) LIMIT 1":                 "99",
		"SELECT count(*) FROM (SELECT id FROM spot ORDER BY geo_distance(lat, lon, 2.5, 2.5) LIMIT 20 OFFSET 2)":      "20",
		"SELECT count(*) FROM spot a JOIN spot b ON b.id = a.id + 1 WHERE geo_distance(a.lat, a.lon, 0, 0) <= 556000": "5",
	} {
		wantInPlan(t, db, "USING RTREE INDEX by_place", query)
		wantFirstColumn(t, db.Ours, query, want)
	}
}

func TestRtreeAndItsSynonyms(t *testing.T) {
	for using := range strings.FieldsSeq("rtree gist spgist quadtree octree zorder geohash s2") {
		db := openTrackedAs(t, "", trackedTable+`INSERT INTO t (id, s, u) VALUES (1, 'a', 1), (2, 'b', 2); CREATE INDEX j ON t USING `+using+` (s, u)`)
		wantFirstColumn(t, db.Ours, `SELECT method FROM biscuit_indexes`, "rtree")
		wantFirstColumn(t, db.Ours, `SELECT id FROM t INDEXED BY j WHERE s > 'a' AND u < 3`, "2")
		wantDDLError(t, db.Ours, "CREATE INDEX ON t USING "+using+" (u)", "2 to 4 keys")
	}
}

func (g *generator) degrees(limit int) any {
	if g.chance(6) {
		return []any{nil, "12.5", "north", 400, []byte("1"), math.Inf(-1)}[g.IntN(6)]
	}
	return []any{limit, -limit, g.IntN(5), (2*g.Float64() - 1) * float64(limit)}[g.IntN(4)]
}

// nearby returns a search of the table a, with the word HINT after it.
func (g *generator) nearby(table string) generated {
	own := []string{"a"}
	from := fmt.Sprintf(g.oneOf("%d, %d", "%d.5, -%d", "'%d', %d"), g.IntN(92), 60*g.IntN(4))
	distance := "geo_distance(" + g.oneOf("a.lat, a.lon, "+from, from+", a.lat, a.lon", "a.lon, a.lat, "+from) + ")"
	bound := func() string {
		return g.bind([]any{g.Float64() * 1e7, g.IntN(2e7), 0, nil, "far", math.Inf(1)}[g.IntN(6)])
	}
	ring := g.maybe(20, "NOT ") + distance + g.oneOf(" < ", " <= ", " > ", " >= ", " BETWEEN 1e6 AND ") + bound()
	where := g.oneOf("1", ring, ring, ring+" AND "+g.search(own), ring+" OR a.lat > 3", g.valueTerm(own))
	rows := " FROM " + g.oneOf(table+" a HINT", table+" a HINT", table+" a HINT JOIN bare c ON c.id = a.k", "bare c LEFT JOIN "+table+" a HINT ON a.id = c.id + 9") + " WHERE " + where
	page := g.oneOf(" LIMIT 1", " LIMIT 10", " LIMIT "+g.bind(7)+" OFFSET "+g.bind(g.IntN(40)), " LIMIT 400")
	return g.spell(generated{text: g.oneOf(
		"SELECT count(*)"+rows,
		"SELECT a.id"+rows+" ORDER BY 1",
		"SELECT a.id"+rows+" ORDER BY "+distance+g.maybe(10, " DESC")+", a.id"+page,
		"SELECT a.id, "+distance+" AS d"+rows+" ORDER BY "+g.oneOf("d", "2", "d NULLS LAST")+", 1 DESC"+page,
	)})
}

// Since go-sqlite3 lacks the function, the oracle is our own scan.
func TestGeneratedDistances(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 96))}
	db := openGenerated(t, g, "", "UTF-8")
	tables := []string{"t", "loose", "keyed"}
	for i, table := range tables {
		twin.Exec(t, db.Ours, fmt.Sprintf("BEGIN; ALTER TABLE %[1]s ADD lat %s; ALTER TABLE %[1]s ADD lon", table, []string{"REAL", "", "TEXT"}[i]))
		for id := range 300 {
			twin.Exec(t, db.Ours, "UPDATE "+table+" SET lat = ?, lon = ? WHERE id = ?", g.degrees(90), g.degrees(180), id)
		}
		twin.Exec(t, db.Ours, fmt.Sprintf("COMMIT; CREATE INDEX %[1]s_near ON %[1]s USING rtree (%s)", table, []string{"lat, lon", "k, lon, lat", "lat, lon"}[i]))
	}
	twin.Check(t, db.Ours)
	count, used := *generatedCount/3, 0
	for i := range count {
		table := tables[i%len(tables)]
		twin.Exec(t, db.Plain, "UPDATE "+table+" SET lat = ? WHERE id = ?", g.degrees(90), g.IntN(3000))
		if strings.Contains(sameAsOurScan(t, db, g.nearby(table)), "USING RTREE") {
			used++
		}
	}
	t.Logf("%d of %d statements used the index", used, count)
	if 5*used < count {
		t.Error("want a fifth or more")
	}
}
