package driver_test

import "math/rand/v2"

// Places on a coarse grid, so that distances tie, with a few that are no places.
func init() {
	degrees := func(r *rand.Rand) any {
		if r.IntN(8) == 0 {
			return simMixed(r)
		}
		return 15*r.IntN(13) - 90
	}
	simulate(simMethod{
		name:    "rtree",
		columns: []simColumn{{"lat", "REAL", degrees}, {"lon", "", degrees}},
		indexes: map[string]string{"by_place": "USING rtree (lat, lon)"},
		search: func(r *rand.Rand) (string, []any) {
			from := " FROM t" + simPick(r, "", " INDEXED BY by_place")
			return simPick(r,
				"SELECT count(*)"+from+" WHERE lat BETWEEN -50 AND ? AND lon >= ?",
				"SELECT id"+from+" WHERE lat < ? AND lon > ? ORDER BY id",
				"SELECT count(*), sum(id)"+from+" WHERE geo_distance(lat, lon, ?, ?) < 5e6",
				"SELECT id"+from+" WHERE c < 3 ORDER BY geo_distance(lat, lon, ?, ?), id LIMIT 4",
			), []any{15 * r.IntN(7), degrees(r)}
		},
	})
}
