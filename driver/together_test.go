package driver_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/testkit/every"
	"github.com/biscuitsql/biscuitsql/internal/testkit/twin"
)

func openShops(t *testing.T, options string, rows int) tracked {
	t.Helper()
	db := openTrackedAs(t, options, every.Table)
	db.ours(every.Insert, sql.Named("rows", rows), sql.Named("n", 0))
	db.ours(every.Indexes())
	return db
}

func TestOneStatementMixesTheMethods(t *testing.T) {
	db := openShops(t, "", 6000)
	const filters = ` WHERE name LIKE '%1%' AND tags @> '["tag3"]' AND price BETWEEN 10 AND 80 AND geo_distance(lat, lon, 5, 5) < 400000`
	for ranker, rest := range map[string]string{
		"fulltext":    ` AND text_match(about, 'lamps', 'english') ORDER BY text_rank(about, 'lamps', 'english') DESC, id LIMIT 10`,
		"hnsw":        ` ORDER BY style <-> '[5,5,5]', id LIMIT 10`,
		"rtree":       ` ORDER BY geo_distance(lat, lon, 5, 5), id LIMIT 10`,
		"columnstore": ` ORDER BY price DESC, id LIMIT 10`,
	} {
		for round := range 2 {
			query := "SELECT id, name FROM shop INDEXED BY shop_" + ranker + filters + rest
			plan := twin.Plan(t, db.Ours, query)
			for _, part := range []string{"shop_biscuit", "shop_gin", "shop_columnstore", "shop_rtree", "ORDERED USING " + strings.ToUpper(ranker)} {
				if !strings.Contains(plan, part) {
					t.Errorf("the plan lacks %s:\n%s", part, plan)
				}
			}
			// Without a LIMIT nothing is ranked, and a unary plus hides a column from every index.
			scan := "SELECT * FROM (SELECT id, name FROM shop" + hideColumns.Replace(filters) + strings.TrimSuffix(rest, " LIMIT 10") + " LIMIT -1) LIMIT 10"
			if got, want := twin.Ask(db.Ours, query), twin.Ask(db.Ours, scan); !got.Equal(want) || len(want.Rows) != 10 {
				t.Errorf("ranked by %s:\n got %v\nwant %v", ranker, got, want)
			}
			db.plain(every.Update+" WHERE id % 9 = 0", sql.Named("n", round+1))
		}
	}
}

var hideColumns = strings.NewReplacer(" name", " (name || '')", "tags", "+tags", "price", "+price", "(lat", "(+lat")

func TestWriteCostsOneRowInTheLog(t *testing.T) {
	db := openShops(t, "", 300)
	logRows := "SELECT count(*) FROM " + db.helper("log")
	before := db.number(logRows)
	db.ours(every.Update+" WHERE id = 7", sql.Named("n", 1))
	db.ours(every.Insert, sql.Named("rows", 1), sql.Named("n", 1))
	db.plain("DELETE FROM shop WHERE id = 8")
	if added := db.number(logRows) - before; added != 3 {
		t.Errorf("three writes added %d rows", added)
	}
	every.Verify(t, db.Ours)
}

func TestEveryMethodKeepsTheMemoryLimit(t *testing.T) {
	db := openShops(t, "", 3000)
	every.Verify(t, db.Ours)
	all := firstColumnOf(t, db.Ours, "SELECT sum(memory_bytes) FROM biscuit_indexes")
	for _, share := range []int{2, 20} {
		limit := firstColumnOf(t, db.Ours, fmt.Sprint("SELECT ", all, " / ", share))
		db.reopen("_biscuit_memory_limit=" + limit)
		db.ours(every.Update+" WHERE id % 50 = 0", sql.Named("n", share))
		refused := 0
		for _, m := range method.All() {
			want, hinted := twin.Ask(db.Ours, every.Search(m, "NOT INDEXED")), twin.Ask(db.Ours, every.Search(m, "INDEXED BY shop_"+m.Name))
			if hinted.Err != nil && strings.Contains(hinted.Err.Error(), "over memory limit") {
				refused++
			} else if !hinted.Equal(want) {
				t.Errorf("%s with a hint:\n got %v\nwant %v", m.Name, hinted, want)
			}
			if got := twin.Ask(db.Ours, every.Search(m, "")); !got.Equal(want) {
				t.Errorf("%s:\n got %v\nwant %v", m.Name, got, want)
			}
		}
		if refused == 0 || refused == len(method.All()) {
			t.Errorf("%d indexes were refused in %s of %s bytes", refused, limit, all)
		}
		wantFirstColumn(t, db.Ours, "SELECT total(memory_bytes) <= "+limit+" FROM biscuit_indexes WHERE state = 'ready'", "1")
	}
}
