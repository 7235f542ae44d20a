package driver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// rangeMethods are those that compare values, as CREATE INDEX names them. Each takes the
// place of generatedIndexes' bitmap in its turn.
var rangeMethods = []struct{ name, with string }{
	{"columnstore", ""}, {"brin", ""}, {"lsm", " WITH (bloom_filter = true)"}, {"hash", ""},
}

var rangeKeys = []string{"status", "tag", "pad", "n", "r", "x", "b", "k", "at", "u"}

// extremes are where a comparison or a sum is most likely to go wrong.
var extremes = []any{
	int64(math.MaxInt64), int64(math.MaxInt64 - 1), int64(math.MinInt64), int64(math.MinInt64 + 1), int64(1 << 53), int64(1<<53 + 1),
	0x1p63, -0x1p63, 0x1p53, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.MaxFloat64, 5e-324, "9223372036854775808", "a\x00b", []byte{},
}

func (g *generator) extreme() any { return extremes[g.IntN(len(extremes))] }

func (g *generator) rangeRow(id int) []any {
	const n, r, x = 9, 10, 3 // their places in a row
	row := g.row(id)
	for _, column := range []int{n, r, x} {
		if g.chance(5) {
			row[column] = g.extreme()
		}
	}
	if row[n] == any(-0x1p63) {
		row[n] = nil // INTEGER keeps this real beside the equal integer, and either may stand for their group.
	}
	return row
}

func openRanges(t *testing.T, g *generator, method, with, encoding string) *twin.DB {
	keys := strings.Join(rangeKeys, ", ") + ", coalesce(n, 0), lower(tag)"
	if method == "rtree" { // It takes four at most.
		keys = "n, r, x, tag); CREATE INDEX @_more ON @ USING rtree (status, pad, at); CREATE INDEX @_rest ON @ USING rtree (b, u, coalesce(n, 0)"
	}
	indexes := `CREATE INDEX @_text ON @ USING biscuit (s, u, x, trim(title));
		CREATE INDEX @_values ON @ USING ` + method + ` (` + keys + `)` + with + `;
		CREATE INDEX @_note ON @ USING ` + method + ` (note, id) WHERE deleted IS NULL;
		CREATE INDEX @_flags ON @ USING bitmap (deleted)`
	db := twin.Open(t, "_loc=auto")
	db.Ours.SetMaxOpenConns(1)
	twin.Exec(t, db.Ours, "PRAGMA encoding = '"+encoding+"';"+generatedSchema)
	for _, table := range []string{"t", "loose", "keyed", "bare"} {
		twin.Exec(t, db.Ours, "BEGIN")
		for i, id := range g.Perm(300) {
			if i == 250 && table != "bare" {
				twin.Exec(t, db.Ours, strings.ReplaceAll(indexes, "@", table))
			}
			twin.Exec(t, db.Ours, "INSERT INTO "+table+generatedValues, g.rangeRow(id+1)...)
		}
		twin.Exec(t, db.Ours, "DELETE FROM "+table+" WHERE id % 17 = 0; COMMIT")
	}
	twin.Check(t, db.Ours) // It waits for every index.
	return db
}

func TestGeneratedRanges(t *testing.T) {
	for i, method := range rangeMethods {
		for encoding, share := range map[string]int{"UTF-8": 4, "UTF-16le": 20} {
			t.Run(method.name+" "+encoding, func(t *testing.T) {
				g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, uint64(200+10*share+i)))}
				db := openRanges(t, g, method.name, method.with, encoding)
				runRanges(t, db, g, method.name, *generatedCount/share)
			})
		}
	}
}

func TestGeneratedBoxes(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 198))}
	runRanges(t, openRanges(t, g, "rtree", "", "UTF-8"), g, "rtree", *generatedCount/3)
}

// Blocks, tasks and samples begin to matter only with size.
func TestGeneratedRangesOnLargeTable(t *testing.T) {
	g := &generator{Rand: rand.New(rand.NewPCG(*generatedSeed, 199)), tables: []string{"t"}}
	db := openRanges(t, g, "columnstore", "", "UTF-8")
	twin.Exec(t, db.Ours, `INSERT INTO t SELECT NULL, a.s, c.u, a.x, a.title, c.note, a.status, c.tag, a.pad, c.id * a.k, a.id / 8.0, c.b, a.deleted, c.k, a.at
		FROM bare a, bare c WHERE c.id < 40; REINDEX t_values; DELETE FROM t WHERE id % 101 = 0; UPDATE t SET n = 1 WHERE id % 103 = 0`)
	runRanges(t, db, g, "columnstore", *generatedCount/20)
}

func runRanges(t *testing.T, db *twin.DB, g *generator, method string, count int) {
	shapes := []func() generated{g.rangeSelect, g.rangeSelect, g.page, g.page, g.totals, g.totals, g.groups, g.groups}
	if g.tables == nil {
		shapes = append(shapes, g.write, g.join, g.derived)
	}
	used := 0
	for i, faults := 0, 0; i < count && faults < 4; i++ {
		if g.chance(5) {
			twin.Exec(t, db.Plain, "REPLACE INTO "+g.table()+generatedValues, g.rangeRow(1+g.IntN(300))...)
		}
		st := g.spell(shapes[g.IntN(len(shapes))]())
		if _, difference := compareGenerated(db, st); difference != "" {
			t.Errorf("statement %d: %s", i, difference)
			faults++
		}
		plan := fmt.Sprint(twin.Ask(db.Ours, "EXPLAIN QUERY PLAN "+st.text, st.args...).Rows)
		if strings.Contains(plan, "USING "+strings.ToUpper(method)) {
			used++
		}
	}
	t.Logf("%d of %d statements used %s", used, count, method)
	if 10*used < count {
		t.Error("want a tenth or more")
	}
}

// rangeFrom returns one table, which most often has a hint.
func (g *generator) rangeFrom() string {
	table := g.table()
	return " FROM " + table + g.maybe(70, " INDEXED BY "+table+"_values")
}

func (g *generator) rangeKey() string {
	if g.chance(10) {
		return g.oneOf("coalesce(n, 0)", "lower(tag)", "+n", "tag COLLATE BINARY", "id")
	}
	return g.name(g.oneOf(rangeKeys...))
}

// operand returns a constant that is most often like a key's values.
func (g *generator) operand(key string) string {
	key = strings.ToLower(strings.Trim(key, "\"`[]"))
	switch {
	case g.chance(15):
		return g.bind(g.extreme())
	case g.chance(5):
		return g.oneOf("CAST("+g.bind("1")+" AS INTEGER)", g.bind("red")+" COLLATE RTRIM", "-"+g.bind(2), "1 + "+g.bind(0.5), "TRUE")
	case key == "k" || key == "id":
		return g.bind(g.IntN(30))
	case key == "at":
		return g.bind(fmt.Sprintf("2020-01-0%d%s", 1+g.IntN(6), g.maybe(50, " 10:00:00")))
	case key == "u":
		return g.bind(g.word(1))
	case generatedDomains[key] == nil || g.chance(15):
		return g.bind(g.valueOf("x"))
	}
	return g.bind(g.valueOf(key))
}

func (g *generator) rangeTerm() string {
	key := g.rangeKey()
	order := g.oneOf(" < ", " <= ", " > ", " >= ")
	switch g.IntN(12) {
	case 0, 1:
		return key + g.maybe(20, " NOT") + " BETWEEN " + g.operand(key) + " AND " + g.operand(key)
	case 2:
		return g.operand(key) + order + key
	case 3:
		return "(" + key + ", id)" + order + "(" + g.operand(key) + ", " + g.bind(g.IntN(300)) + ")"
	case 4, 5:
		return key + g.maybe(20, " NOT") + " IN (" + g.operand(key) + ", " + g.operand(key) + ")"
	case 6, 7:
		return key + g.oneOf(" = ", " = ", " IS ", " <> ") + g.operand(key)
	case 8:
		return g.valueTerm([]string{""})
	case 9:
		return key + order + g.operand(key) + " AND " + key + g.oneOf(" < ", " >= ", " <> ") + g.operand(key)
	}
	return key + order + g.operand(key)
}

func (g *generator) rangeCondition() string {
	switch g.IntN(8) {
	case 0:
		return g.rangeTerm() + " AND " + g.patternTerm([]string{""})
	case 1:
		return fmt.Sprintf(g.oneOf("%s OR %s", "%s AND %s", "NOT (%s) AND %s", "NOT (%s OR %s)"), g.rangeTerm(), g.rangeTerm())
	case 2:
		return g.oneOf("deleted IS NULL", "id % 2") + " AND " + g.rangeTerm()
	}
	return g.rangeTerm()
}

func (g *generator) rangeWhere(percent int) string {
	if g.chance(percent) {
		return " WHERE " + g.rangeCondition()
	}
	return ""
}

func (g *generator) rangeSelect() generated {
	results := g.oneOf("*", "id", "count(*)", "id, at, b", "x, r, n, tag", "pad AS id, rowid", "at", "id, note")
	return generated{text: "SELECT " + results + g.rangeFrom() + g.rangeWhere(90) + g.maybe(40, " ORDER BY id"+g.oneOf("", " DESC")) + g.limit(), ordered: true}
}

func (g *generator) page() generated {
	var terms []string
	for range 1 + g.IntN(3) {
		terms = append(terms, g.rangeKey()+g.oneOf("", " DESC")+g.maybe(20, g.oneOf(" NULLS FIRST", " NULLS LAST")))
	}
	// SQLite may pick a b-tree by a bound LIMIT, and only then may ties come in another order.
	ending := g.maybe(20, ", s") + fmt.Sprint(" LIMIT ", 1+g.IntN(12))
	if g.chance(30) {
		ending = g.oneOf(", id", ", id DESC") + " LIMIT " + g.bind(1+g.IntN(12))
	}
	text := "SELECT " + g.oneOf("*", "id", "id, n AS r, at", "tag, pad, x") + g.rangeFrom() + g.rangeWhere(60) +
		" ORDER BY " + strings.Join(terms, ", ") + ending + g.maybe(30, " OFFSET "+g.bind(g.IntN(40)))
	return generated{text: text, ordered: true}
}

func (g *generator) aggregateCall() string {
	var call string
	switch function := g.oneOf("sum", "total", "avg", "count"); g.IntN(10) {
	case 0:
		call = g.oneOf("count(*)", "COUNT( 1 )", "count(id)")
	case 1, 2:
		call = g.oneOf("min", "max") + "(" + g.rangeKey() + ")"
	case 3:
		call = "count(DISTINCT " + g.rangeKey() + ")"
	case 4:
		call = function + "(" + g.oneOf(g.rangeTerm(), g.patternTerm([]string{""})) + ")"
	case 5:
		call = function + "(CASE WHEN " + g.rangeTerm() + " THEN " + g.oneOf("1", "1", "k", "r") + g.oneOf("", " ELSE 0", " ELSE NULL") + " END)"
	default:
		call = function + "(" + g.oneOf("k", "k", "b", "r", "n", "pad", g.rangeKey()) + ")"
	}
	return call + g.maybe(25, " FILTER (WHERE "+g.oneOf(g.rangeTerm(), g.patternTerm([]string{""}))+")")
}

func (g *generator) totals() generated {
	results := g.aggregateCall() + g.oneOf("", "", ", "+g.aggregateCall(), " + "+g.bind(1)+" AS a", ", typeof("+g.aggregateCall()+")", ", id")
	return generated{text: "SELECT " + results + g.rangeFrom() + g.rangeWhere(70) + g.maybe(10, " HAVING count(*) > 9"), ordered: true}
}

func (g *generator) groups() generated {
	keys := []string{g.rangeKey(), g.oneOf(g.rangeKey(), "deleted")}[:1+g.IntN(2)]
	by := slices.Clone(keys)
	by[0] = g.oneOf(by[0], by[0], "1")
	text := "SELECT " + strings.Join(keys, ", ") + ", " + g.aggregateCall() + " AS a" + g.maybe(30, ", "+g.aggregateCall()) +
		g.rangeFrom() + g.rangeWhere(60) + " GROUP BY " + strings.Join(by, ", ") +
		g.maybe(20, " HAVING "+g.oneOf("a IS NOT NULL", g.aggregateCall()+" > "+g.bind(1), keys[0]+" > 0")) +
		g.oneOf("", "", " ORDER BY a DESC", " ORDER BY 1 DESC", " ORDER BY "+g.aggregateCall()) + g.limit()
	return generated{text: text, ordered: true}
}
