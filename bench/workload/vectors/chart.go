package vectors

import (
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/biscuitsql/biscuitsql/bench/internal/report"
)

// The chart's layout, in pixels.
const (
	panelWidth  = 380
	chartHeight = 400
	plotLeft    = 70
	plotRight   = 360
	plotTop     = 100
	plotBottom  = 350
)

// leastPercent is the recall at the left edge.
const leastPercent = 80

var colours = map[string]string{hnswName: "#c9731a", ivfName: "#7a3e00", hnswlibName: "#2b6cb0", sqliteVecName: "#66727f"}

// A panel is one dataset's curves.
type panel struct {
	title  string
	curves []*curve
}

// A chart draws queries a second, on a logarithmic scale, against recall.
type chart struct {
	strings.Builder
	low, high int // the powers of ten at the ends of the scale
}

func writeChart(path string, panels []panel) error {
	c := &chart{low: math.MaxInt}
	c.fitScale(panels)
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="13" fill="#222">`, panelWidth*len(panels), chartHeight)
	c.add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	c.add(`<text x="16" y="26" font-size="16" font-weight="bold">Nearest ten vectors: queries a second</text>`)
	for i, own := range panels[0].curves {
		c.add(`<text x="%d" y="50" fill="%s">● %s</text>`, 16+90*i, colours[own.name], own.name)
	}
	for i, p := range panels {
		c.add(`<g transform="translate(%d)">`, i*panelWidth)
		c.drawAxes(p.title)
		for _, own := range p.curves {
			c.drawCurve(own)
		}
		c.add(`</g>`)
	}
	c.add(`</svg>`)
	return os.WriteFile(path, []byte(c.String()), 0o644)
}

func (c *chart) add(format string, args ...any) { _, _ = fmt.Fprintf(c, format+"\n", args...) }

func (c *chart) fitScale(panels []panel) {
	for _, p := range panels {
		for _, own := range p.curves {
			for _, at := range own.points {
				power := int(math.Floor(math.Log10(at.rate())))
				c.low, c.high = min(c.low, power), max(c.high, power+1)
			}
		}
	}
}

func (*chart) x(recall float64) float64 {
	return plotLeft + (plotRight-plotLeft)*(100*recall-leastPercent)/(100-leastPercent)
}

func (c *chart) y(rate float64) float64 {
	return plotBottom - (plotBottom-plotTop)*(math.Log10(rate)-float64(c.low))/float64(c.high-c.low)
}

func (c *chart) drawAxes(title string) {
	c.add(`<text x="%d" y="%d" font-weight="bold">%s</text>`, plotLeft, plotTop-14, title)
	for power := c.low; power <= c.high; power++ {
		rate := math.Pow10(power)
		c.add(`<path d="M%d %.1fH%d" stroke="#ddd"/>`, plotLeft, c.y(rate), plotRight)
		c.add(`<text x="%d" y="%.1f" text-anchor="end" fill="#666">%s</text>`, plotLeft-6, c.y(rate)+4, report.Count(int(rate)))
	}
	for percent := leastPercent; percent <= 100; percent += 5 {
		recall := float64(percent) / 100
		c.add(`<path d="M%.1f %dV%d" stroke="#ddd"/>`, c.x(recall), plotTop, plotBottom)
		c.add(`<text x="%.1f" y="%d" text-anchor="middle" fill="#666">%.2f</text>`, c.x(recall), plotBottom+18, recall)
	}
	c.add(`<text x="%d" y="%d" text-anchor="middle" fill="#666">recall@10</text>`, (plotLeft+plotRight)/2, plotBottom+38)
}

func (c *chart) drawCurve(own *curve) {
	var line []string
	for _, p := range own.points {
		if x, y := c.x(p.recall), c.y(p.rate()); x >= plotLeft {
			c.add(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, x, y, colours[own.name])
			line = append(line, fmt.Sprintf("%.1f,%.1f", x, y))
		}
	}
	c.add(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`, strings.Join(line, " "), colours[own.name])
}
