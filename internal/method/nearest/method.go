// Package nearest is the index methods hnsw and ivf, which rank rows by their distance
// from a vector, and the SQL functions on vectors.
//
// A column keeps only eight-bit codes. It picks the rows that may be among the first
// k, given the error of their codes, and SQLite ranks those by their exact distances.
// A scan of the codes is therefore exact. Only a structure, the graph or the lists,
// may miss a row. A row that the column cannot judge, such as a malformed one, is
// always picked, so that SQLite rejects it or fails as it would in a scan.
package nearest

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
	"github.com/biscuitsql/biscuitsql/internal/vector/hnsw"
	"github.com/biscuitsql/biscuitsql/internal/vector/ivf"
)

const (
	defaultM              = 16
	defaultEfConstruction = 64

	maxEf    = 10_000
	maxLists = 32_768

	efSearchPragma = "biscuit_ef_search"
	probesPragma   = "biscuit_probes"
)

var (
	classes = []string{"vector_l2_ops", "vector_cosine_ops", "vector_ip_ops"}
	metrics = map[string]codes.Metric{"": codes.L2, classes[0]: codes.L2, classes[1]: codes.Cosine, classes[2]: codes.InnerProduct}
)

// HNSW walks a layered graph.
var HNSW = &method.Method{
	Name:    "hnsw",
	Classes: classes,
	Options: []method.Option{
		integerOption("m", hnsw.MinM, hnsw.MaxM),
		integerOption("ef_construction", 4, maxEf),
		integerOption("ef_search", 1, maxEf),
	},
	Pragmas: []method.Pragma{{Name: efSearchPragma, Max: maxEf}},
	MinKeys: 1, MaxKeys: 1,
	New: func(d method.Definition) (method.Indexer, error) {
		options := hnsw.Options{
			M:              cmp.Or(option(d, "m"), defaultM),
			EfConstruction: cmp.Or(option(d, "ef_construction"), defaultEfConstruction),
			Metric:         metrics[d.Keys[0].Class],
		}
		return &indexer{options.Metric, graphs{options}, option(d, "ef_search"), efSearchPragma}, nil
	},
	Functions: functions,
}

// IVF reads the nearest of some k-means lists.
var IVF = &method.Method{
	Name:     "ivf",
	Synonyms: []method.Synonym{{Name: "ivfflat"}},
	Classes:  classes,
	Options:  []method.Option{integerOption("lists", 1, maxLists), integerOption("probes", 1, maxLists)},
	Pragmas:  []method.Pragma{{Name: probesPragma, Max: maxLists}},
	MinKeys:  1, MaxKeys: 1,
	New: func(d method.Definition) (method.Indexer, error) {
		metric := metrics[d.Keys[0].Class]
		return &indexer{metric, lists{ivf.Options{Lists: option(d, "lists"), Metric: metric}}, option(d, "probes"), probesPragma}, nil
	},
}

func integerOption(name string, least, most int) method.Option {
	return method.Option{Name: name, Check: func(text string) error {
		if n, err := strconv.Atoi(text); err != nil || n < least || n > most {
			return fmt.Errorf("it must be an integer from %d to %d", least, most)
		}
		return nil
	}}
}

// option returns zero for an option that was not given.
func option(d method.Definition, name string) int {
	n, _ := strconv.Atoi(d.Options[name])
	return n
}

// indexer is one index of either method.
type indexer struct {
	metric codes.Metric
	kind   kind
	// effort is the index's ef_search or probes, or zero to let each segment choose.
	effort int
	// pragma overrides effort for a connection.
	pragma string
}
