package main

import (
	"github.com/biscuitsql/biscuitsql/bench/internal/harness"
	"github.com/biscuitsql/biscuitsql/bench/workload/churn"
	"github.com/biscuitsql/biscuitsql/bench/workload/documents"
	"github.com/biscuitsql/biscuitsql/bench/workload/fulltext"
	"github.com/biscuitsql/biscuitsql/bench/workload/multi"
	"github.com/biscuitsql/biscuitsql/bench/workload/open"
	"github.com/biscuitsql/biscuitsql/bench/workload/places"
	"github.com/biscuitsql/biscuitsql/bench/workload/ranges"
	"github.com/biscuitsql/biscuitsql/bench/workload/readers"
	"github.com/biscuitsql/biscuitsql/bench/workload/regexps"
	"github.com/biscuitsql/biscuitsql/bench/workload/scale"
	"github.com/biscuitsql/biscuitsql/bench/workload/schema"
	"github.com/biscuitsql/biscuitsql/bench/workload/screens"
	"github.com/biscuitsql/biscuitsql/bench/workload/search"
	"github.com/biscuitsql/biscuitsql/bench/workload/tags"
	"github.com/biscuitsql/biscuitsql/bench/workload/typos"
	"github.com/biscuitsql/biscuitsql/bench/workload/vectors"
	"github.com/biscuitsql/biscuitsql/bench/workload/writes"
)

// workloads lists all that the benchmark can run, in its order. Search comes
// first, since later ones load the indexes that it has built and measured.
//
// To add one, give it a package under workload/ and a line here.
var workloads = []harness.Workload{
	{Name: "search", Run: search.Run, Prepare: search.Prepare},
	{Name: "multi", Run: multi.Run, Prepare: multi.Prepare},
	{Name: "screens", Run: screens.Run, Prepare: screens.Prepare},
	{Name: "documents", Run: documents.Run, Prepare: documents.Prepare},
	{Name: "regexp", Run: regexps.Run, Prepare: regexps.Prepare},
	{Name: "typos", Run: typos.Run, Prepare: typos.Prepare},
	{Name: "aggregates", Run: ranges.Aggregates, Prepare: ranges.PrepareFlights},
	{Name: "pages", Run: ranges.Pages},
	{Name: "brin", Run: ranges.Brin, Prepare: ranges.PrepareFlights},
	{Name: "keys", Run: ranges.Keys},
	{Name: "tags", Run: tags.Run},
	{Name: "places", Run: places.Run},
	{Name: "fulltext", Run: fulltext.Run},
	{Name: "vectors", Run: vectors.Run, Prepare: vectors.Prepare},
	{Name: "vector-life", Run: vectors.RunLife},
	{Name: "vector-scale", Run: vectors.RunScale, OnRequest: true},
	{Name: "open", Run: open.Run},
	{Name: "writes", Run: writes.Run},
	{Name: "readers", Run: readers.Run, Prepare: readers.Prepare},
	{Name: "churn", Run: churn.Run},
	{Name: "schema", Run: schema.Run},
	{Name: "scale", Run: scale.Run, Prepare: scale.Prepare},
}
