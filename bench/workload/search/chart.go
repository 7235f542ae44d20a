package search

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/engine"
	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The chart's layout, in pixels.
const (
	chartWidth = 760
	plotLeft   = 110
	plotRight  = 630
	plotTop    = 64
	rowHeight  = 22
)

var formTitles = map[engine.Form]string{
	engine.Count:   "count(*)",
	engine.First20: "first 20 rows",
	engine.AllRows: "all matching rows",
}

// A chart draws speed-ups as bars that start at 1x, on a logarithmic scale.
type chart struct {
	results   *results
	engines   []string
	low, high int // the powers of ten at the ends of the scale
	elements  []string
}

func writeChart(path string, results *results, engines []string, rows int) error {
	c := &chart{results: results, high: 1}
	c.engines = slices.DeleteFunc(slices.Clone(engines), func(name string) bool { return name == engine.BaselineName })
	c.fitScale()
	return os.WriteFile(path, []byte(c.draw(rows)), 0o644)
}

func (c *chart) fitScale() {
	for _, f := range engine.Forms {
		for _, name := range c.engines {
			power := math.Log10(c.results.speedUp(cell{engine: name, operator: engine.Like, form: f}))
			c.low, c.high = min(c.low, int(math.Floor(power))), max(c.high, int(math.Ceil(power)))
		}
	}
}

func (c *chart) x(speedUp float64) float64 {
	return plotLeft + (plotRight-plotLeft)*(math.Log10(speedUp)-float64(c.low))/float64(c.high-c.low)
}

func (c *chart) add(format string, args ...any) {
	c.elements = append(c.elements, fmt.Sprintf(format, args...))
}

func (c *chart) draw(rows int) string {
	groupHeight := (len(c.engines)+1)*rowHeight + rowHeight/2
	bottom := plotTop + len(engine.Forms)*groupHeight
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="13" fill="#222">`, chartWidth, bottom+32)
	// A background of its own keeps the chart readable on a dark page.
	c.add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	c.add(`<text x="16" y="26" font-size="16" font-weight="bold">LIKE: speed-up over a scan by %s</text>`, engine.BaselineName)
	c.add(`<text x="16" y="46" fill="#666">%s rows, geometric mean over patterns and corpora, logarithmic scale</text>`, report.Count(rows))
	c.drawGrid(bottom)
	for i, f := range engine.Forms {
		c.drawGroup(f, plotTop+i*groupHeight)
	}
	return strings.Join(c.elements, "\n") + "\n</svg>\n"
}

func (c *chart) drawGrid(bottom int) {
	for power := c.low; power <= c.high; power++ {
		speedUp := math.Pow10(power)
		c.add(`<path d="M%.1f %dV%d" stroke="#ddd"/>`, c.x(speedUp), plotTop+rowHeight, bottom)
		c.add(`<text x="%.1f" y="%d" text-anchor="middle" fill="#666">%gx</text>`, c.x(speedUp), bottom+18, speedUp)
	}
}

func (c *chart) drawGroup(f engine.Form, top int) {
	c.add(`<text x="16" y="%d" font-weight="bold">%s</text>`, top+15, formTitles[f])
	for i, name := range c.engines {
		c.drawBar(cell{engine: name, operator: engine.Like, form: f}, top+(i+1)*rowHeight)
	}
}

func (c *chart) drawBar(of cell, top int) {
	speedUp := c.results.speedUp(of)
	left, right := c.x(min(1, speedUp)), c.x(max(1, speedUp))
	colour := "#9aa5b1"
	if of.engine == engine.OursName {
		colour = "#c9731a"
	}
	c.add(`<text x="%d" y="%d" text-anchor="end">%s</text>`, plotLeft-10, top+15, of.engine)
	c.add(`<rect x="%.1f" y="%d" width="%.1f" height="16" fill="%s"/>`, left, top+3, right-left, colour)
	c.add(`<text x="%.1f" y="%d">%s, %s</text>`, right+6, top+15, report.Ratio(speedUp), report.Time(c.results.mean(of)))
}
