package vectors

import (
	"fmt"
	"slices"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

func (c *contest) title() string {
	return fmt.Sprintf("%s, %s × %d", c.dataset.name, report.Count(len(c.rows)), len(c.rows[0]))
}

func (c *contest) print(r *report.Report) {
	r.Printf("### %s", c.title())
	var summary, points [][]string
	for _, own := range c.curves {
		summary = append(summary, []string{own.name, report.Number(fairRate(own.points)), report.Bytes(own.size), report.Time(own.build)})
		all := slices.Clone(own.points)
		if own.byDefault != nil {
			all = append(all, *own.byDefault)
		}
		for _, p := range all {
			points = append(points, []string{own.name, p.effort, fmt.Sprintf("%.3f", p.recall), report.Number(p.rate())})
		}
	}
	r.Table([]string{"engine", "queries a second at recall 0.95", "size", "build"}, summary)
	r.Table([]string{"engine", "effort", "recall@10", "queries a second"}, points)
	c.printKernels(r)
	c.addHeadline(r)
	c.judge(r)
	c.printFiltered(r)
}

func (c *contest) addHeadline(r *report.Report) {
	timeOf := func(name string) time.Duration {
		if own := c.curveOf(name); own != nil && fairRate(own.points) > 0 {
			return time.Duration(float64(time.Second) / fairRate(own.points))
		}
		return 0
	}
	r.HeadlineOf("vectors, "+c.dataset.name, hnswName, []string{hnswlibName, sqliteVecName}, timeOf)
}

func (c *contest) printKernels(r *report.Report) {
	var rows [][]string
	for _, k := range c.kernels {
		rows = append(rows, []string{k.name, report.Against(k.time, c.kernels[len(c.kernels)-1].time)})
	}
	if rows != nil {
		r.Table([]string{"kernel that this processor has", "hnsw with no options"}, rows)
	}
}

// curveOf returns nil for an engine that did not run.
func (c *contest) curveOf(name string) *curve {
	if i := slices.IndexFunc(c.curves, func(own *curve) bool { return own.name == name }); i >= 0 {
		return c.curves[i]
	}
	return nil
}

func (c *contest) judge(r *report.Report) {
	data, graph, lists := c.dataset.name, c.curveOf(hnswName), c.curveOf(ivfName)
	rateOver := func(peer *curve) float64 {
		return fairRate(graph.points) / fairRate(peer.points)
	}
	for _, own := range []*curve{graph, lists} {
		judgeRecall(r, data+", "+own.name+" with no options", own.byDefault.recall)
	}
	r.AtLeast(data+", hnsw's build time over ivf's", clock.Ratio(graph.build, lists.build), 3)
	if peer := c.curveOf(sqliteVecName); peer != nil {
		r.AtLeast(data+", rate over sqlite-vec's", rateOver(peer), 50)
	} else {
		r.Unjudged(data+", rate over sqlite-vec's", "sqlite-vec did not run")
	}
	peer := c.curveOf(hnswlibName)
	if peer == nil {
		r.Unjudged(data+", rate, memory and build time over hnswlib's", "hnswlib did not run")
		return
	}
	r.AtLeast(data+", rate over hnswlib's", rateOver(peer), 0.5)
	r.AtMost(data+", memory over hnswlib's", clock.Ratio(graph.size, peer.size), 1)
	r.AtMost(data+", build time over hnswlib's", clock.Ratio(graph.build, peer.build), 1)
	r.AtLeast(data+" (a goal), rate over hnswlib's", rateOver(peer), 1)
	r.AtMost(data+" (a goal), memory over hnswlib's", clock.Ratio(graph.size, peer.size), 0.5)
}

func judgeRecall(r *report.Report, what string, recall float64) {
	r.Target(fmt.Sprintf("%s, recall: at least %g", what, requiredRecall), fmt.Sprintf("%.3f", recall), recall >= requiredRecall)
}
