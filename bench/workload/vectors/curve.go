package vectors

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	hnswName      = "hnsw"
	ivfName       = "ivf"
	hnswlibName   = "hnswlib"
	sqliteVecName = "sqlite-vec"

	timedPerPoint = 400
	// A curve ends at this recall.
	lastRecall = 0.99
)

// A ladder is a setting, and the values that it takes in turn.
type ladder struct {
	setting string
	steps   []int
}

var (
	efLadder     = ladder{"ef", []int{10, 20, 30, 45, 70, 100, 150, 250, 400}}
	probesLadder = ladder{"probes", []int{2, 4, 7, 12, 20, 35, 60, 100, 160}}
)

// A curve is one engine's recall against its speed.
type curve struct {
	name   string
	build  time.Duration
	size   int64
	points []point // by rising effort
	// byDefault is what our index gives with no options.
	byDefault *point
}

// climb measures each effort of a ladder, until one is enough.
func (e *exam) climb(l ladder, fresh func() [][]float32, at func(effort int) (searcher, error), enough func(point) bool) (points []point, err error) {
	for _, effort := range l.steps {
		search, err := at(effort)
		if err != nil {
			return nil, err
		}
		p, err := e.measure(fmt.Sprint(l.setting, " ", effort), search, fresh())
		if err != nil {
			return nil, err
		}
		if points = append(points, p); enough(p) {
			break
		}
	}
	return points, nil
}

// fairRate returns the queries a second at the required recall, between the two points around it.
// It is zero if no point reaches that recall.
func fairRate(points []point) float64 {
	i := slices.IndexFunc(points, func(p point) bool { return p.recall >= requiredRecall })
	switch i {
	case -1:
		return 0
	case 0:
		return points[0].rate()
	}
	low, high := points[i-1], points[i]
	return low.rate() * math.Pow(high.rate()/low.rate(), (requiredRecall-low.recall)/(high.recall-low.recall))
}
