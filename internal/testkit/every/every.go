// Package every is a table with an index of every method, for tests of the whole product.
//
// The table is shop, and each index is named for its method, as shop_gin is.
package every

import (
	"fmt"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

// Table has no rows and no index.
const Table = `CREATE TABLE shop (id INTEGER PRIMARY KEY, round INT, name TEXT, kind INT, price REAL, opened INT, code INT,
	url TEXT, tags TEXT, lat REAL, lon REAL, style TEXT, about TEXT);`

// A row's values follow from its id, and from the round in which it was last written.
const (
	columns = `(round, name, kind, price, opened, code, url, tags, lat, lon, style, about)`
	values  = `$n, 'shop ' || (id * 7 + $n), (id + $n) % 4, (id * 37 + $n) % 1000 / 10.0, id + $n, (id * 7919 + $n) % 1009,
		'https://example.com/' || ((id + $n) % 50), json_array('open', 'tag' || ((id + $n) % 7)),
		(id * 13 + $n) % 100 / 10.0, (id * 29 + $n) % 101 / 10.0, json_array((id + $n) % 11, id % 13, id % 17 + 0.5),
		'sells ' || iif((id + $n) % 3, 'desks', 'lamps') || iif(id % 5, '', ' and more lamps') || ' since ' || (id % 90)`
)

// Insert adds the rows with the ids 1 to $rows, in round $n.
const Insert = `WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < $rows)
	INSERT INTO shop ` + columns + ` SELECT ` + values + ` FROM ids`

// Update rewrites every column in round $n. A WHERE may follow it.
const Update = `UPDATE shop SET ` + columns + ` = (` + values + `)`

// samples has, for each method, what follows its name in CREATE INDEX, and a condition
// that it answers exactly.
var samples = map[string]struct{ keys, condition string }{
	"biscuit":     {"(name)", "name LIKE '%p 1%7'"},
	"bitmap":      {"(kind)", "kind = 2"},
	"columnstore": {"(price)", "price BETWEEN 10 AND 20"},
	"brin":        {"(opened)", "opened > 200"},
	"lsm":         {"(code) WITH (bloom_filter = true)", "code < 100"},
	"hash":        {"(url)", "url = 'https://example.com/7'"},
	"gin":         {"(tags)", `tags @> '["tag3"]'`},
	"rtree":       {"(lat, lon)", "geo_distance(lat, lon, 5, 5) < 200000"},
	"hnsw":        {"(style) WITH (m = 8, ef_construction = 32)", "style <-> '[5,5,5]' < 3"},
	"ivf":         {"(style vector_cosine_ops)", "style <=> '[5,5,5]' < 0.02"},
	"fulltext":    {"(about) WITH (language = 'english')", "text_match(about, 'lamp', 'english')"},
}

// Indexes returns the script that creates them.
func Indexes() (script string) {
	for _, m := range method.All() {
		script += fmt.Sprintf("CREATE INDEX shop_%[1]s ON shop USING %[1]s %s;\n", m.Name, samples[m.Name].keys)
	}
	return script
}

// Search returns the statement for one method's index, with a hint or with none.
func Search(m *method.Method, hint string) string {
	return "SELECT id FROM shop " + hint + " WHERE " + samples[m.Name].condition + " ORDER BY id"
}

// Verify requires that each index finds what a scan does, which must be something, and
// passes biscuit_check.
func Verify(t testing.TB, q twin.Querier) {
	t.Helper()
	for _, m := range method.All() {
		got, want := twin.Ask(q, Search(m, "INDEXED BY shop_"+m.Name)), twin.Ask(q, Search(m, "NOT INDEXED"))
		if !got.Equal(want) || len(want.Rows) == 0 {
			t.Fatalf("%s:\n got %v\nwant %v", m.Name, got, want)
		}
	}
	twin.Check(t, q)
}
