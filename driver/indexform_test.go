package driver_test

import "testing"

func TestCreateIndexTakesPostgreSQLsForms(t *testing.T) {
	const plain = "CREATE INDEX t_s_idx ON t USING biscuit (s)"
	for statement, want := range map[string]string{
		`CREATE INDEX ON t USING gin (s gin_trgm_ops)`:                            plain,
		`CREATE INDEX ON main.t USING GIST (s public.gist_trgm_ops)`:              plain,
		`CREATE INDEX CONCURRENTLY ON t USING suffix_array (s)`:                   plain,
		`CREATE INDEX CONCURRENTLY IF NOT EXISTS t_s_idx ON t USING fst (s DESC)`: plain,
		`CREATE INDEX ON t USING biscuit (s biscuit_text_ops, lower(u))`:          "CREATE INDEX t_s_lower_idx ON t USING biscuit (s biscuit_text_ops, lower(u))",
		`CREATE INDEX "a b" ON t USING suffix_tree (s) WHERE id > 0`:              `CREATE INDEX "a b" ON t USING biscuit (s) WHERE id > 0`,
	} {
		db := openTrackedAs(t, "", trackedTable+trackedRows+statement)
		wantFirstColumn(t, db.Ours, `SELECT method FROM biscuit_indexes`, "biscuit")
		wantFirstColumn(t, db.Ours, `SELECT sql FROM biscuit_indexes`, want)

		// What is listed makes the same index again.
		name := firstColumnOf(t, db.Ours, `SELECT format('"%w"', name) FROM biscuit_indexes`)
		db.ours(`REINDEX INDEX ` + name + `; DROP INDEX CONCURRENTLY ` + name + `;` + want)
		wantFirstColumn(t, db.Ours, `SELECT sql FROM biscuit_indexes`, want)
		wantFirstColumn(t, db.Ours, `SELECT s FROM t INDEXED BY `+name+` WHERE s LIKE 'old%' AND id > 0 ORDER BY s`, "old,older")
	}
}

func TestUnnamedIndexesGetFreeNames(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable+`CREATE INDEX ON t (s); CREATE INDEX ON t USING biscuit (s);
		CREATE INDEX ON t USING bitmap (s); CREATE INDEX ON t USING btree (s); CREATE INDEX IF NOT EXISTS ON t USING bitmap (s)`)
	wantFirstColumn(t, db.Ours, `SELECT name || ' ' || method FROM biscuit_indexes ORDER BY name`, "t_s_idx1 biscuit,t_s_idx2 bitmap")
	wantFirstColumn(t, db.Plain, `SELECT name FROM sqlite_schema WHERE name LIKE 't_s_idx%' ORDER BY name`, "t_s_idx,t_s_idx3")
}

func TestWrongDefinitionIsToldTheRightOnes(t *testing.T) {
	db := openTrackedAs(t, "", trackedTable)
	for definition, want := range map[string]string{
		`trie (s)`:                    "no such index method: trie (there are biscuit, bitmap",
		`biscuit (s jsonb_ops)`:       "no operator class jsonb_ops (it has biscuit_ops and biscuit_text_ops)",
		`gin (s gin_trgm_ops, u odd)`: "no operator class odd (it has biscuit_ops, biscuit_text_ops, gin_trgm_ops and gist_trgm_ops)",
		`gin (s odd)`:                 "gin_trgm_ops",
		`bitmap (s) WITH (m = 16)`:    "the method bitmap has no option m (it has none)",
		`bitmap (s) WITH (m=1, M=2)`:  "the option m is given twice",
		`bitmap (s) WITH (m)`:         "syntax error",
		`btree (s text_pattern_ops)`:  "the method btree has no operator class text_pattern_ops",
		`hyperloglog (s)`:             "count(DISTINCT x) gives the exact count, and a ",
		`count_min_sketch (s)`:        "a bitmap index makes that fast",
		`lsm_ttl (s) WITH (ttl = 60)`: "DELETE with a condition on the time",
	} {
		wantDDLError(t, db.Ours, `CREATE INDEX ON t USING `+definition, want)
	}
	wantNoHelpers(db)
}
