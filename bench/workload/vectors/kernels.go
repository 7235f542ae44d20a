package vectors

import (
	"fmt"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/answer"
	"github.com/biscuitsql/biscuitsql/bench/internal/child"
	"github.com/biscuitsql/biscuitsql/bench/internal/closing"
	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/internal/vector/codes"
)

// A kernel is the instructions that score vectors, and the time of a search with them.
type kernel struct {
	name string
	time time.Duration
}

// lesserKernels has the GODEBUG that leaves a process each kernel, from the best down.
var lesserKernels = map[string][]string{
	"AVX-512 VNNI": {"", "cpu.avx512vnni=off", "cpu.avx512vnni=off,cpu.avx2=off"},
	"AVX2":         {"", "cpu.avx2=off"},
}

type searchOrder struct {
	Path, Statement string
	Queries         [][]float32
}

type searchReply struct {
	Kernel  string
	Results []result
}

var searchTask = child.NewTask("search vectors", func(o searchOrder) (reply searchReply, err error) {
	db, err := engine.OpenSQLite(engine.OursDriver, o.Path)
	if err != nil {
		return reply, err
	}
	defer closing.Into(&err, db)
	if err := engine.AwaitReady(db); err != nil {
		return reply, err
	}
	if err := warm(db); err != nil {
		return reply, err
	}
	reply.Kernel = codes.Kernel()
	reply.Results, err = through(db, o.Statement)(o.Queries)
	return reply, err
})

// compareKernels searches the same graph with each kernel that the processor has.
func (c *contest) compareKernels(path string) error {
	const queries = 200
	order := searchOrder{Path: path, Statement: c.statement(""), Queries: c.supply(c.w).take(queries)}
	var first []result
	for _, setting := range lesserKernels[codes.Kernel()] {
		reply, err := searchTask.Run(order, "GODEBUG="+setting)
		if err != nil {
			return err
		}
		if first == nil {
			first = reply.Results
		}
		if !slices.EqualFunc(first, reply.Results, func(a, b result) bool { return slices.Equal(a.Rows, b.Rows) }) {
			return fmt.Errorf("%w: the %s kernel finds other rows", answer.ErrWrong, reply.Kernel)
		}
		took, err := c.timeOf(order.Queries, reply.Results)
		if err != nil {
			return err
		}
		c.kernels = append(c.kernels, kernel{reply.Kernel, took})
	}
	return nil
}
