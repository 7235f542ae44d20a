package report

import (
	"fmt"
	"html"
	"math"
	"strings"
	"time"
)

// The chart's layout, in pixels.
const (
	chartWidth = 820
	plotLeft   = 230
	plotRight  = 680
	plotTop    = 62
	barHeight  = 13
	rowHeight  = 2*barHeight + 10
)

const ourColour, peerColour = "#c9731a", "#9aa5b1"

// A chart draws times as bars, on a logarithmic scale.
type chart struct {
	low, high int // the powers of ten of nanoseconds at the ends of the scale
	elements  []string
}

// Chart returns the overview as SVG.
func (r *Report) Chart() string {
	c := &chart{low: 4, high: 5}
	for _, h := range r.headlines {
		c.low = min(c.low, int(math.Log10(float64(min(h.ours, h.theirs)))))
		c.high = max(c.high, 1+int(math.Log10(float64(max(h.ours, h.theirs)))))
	}
	bottom := plotTop + len(r.headlines)*rowHeight
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="12" fill="#222">`, chartWidth, bottom+30)
	// A background of its own keeps the chart readable on a dark page.
	c.add(`<rect width="100%%" height="100%%" fill="#fff"/>`)
	c.add(`<text x="16" y="26" font-size="16" font-weight="bold">Each workload beside its best peer</text>`)
	c.add(`<text x="16" y="46" fill="#666">Time of a first run, on a logarithmic scale. Shorter is better.</text>`)
	c.drawGrid(bottom)
	for i, h := range r.headlines {
		top := plotTop + i*rowHeight
		c.add(`<text x="%d" y="%d" text-anchor="end" font-size="13">%s</text>`, plotLeft-10, top+barHeight+4, html.EscapeString(h.title))
		c.drawBar(top, ourColour, "biscuit", h.ours)
		c.drawBar(top+barHeight, peerColour, h.peer, h.theirs)
	}
	return strings.Join(c.elements, "\n") + "\n</svg>\n"
}

func (c *chart) x(took time.Duration) float64 {
	return plotLeft + (plotRight-plotLeft)*(math.Log10(float64(took))-float64(c.low))/float64(c.high-c.low)
}

func (c *chart) add(format string, args ...any) {
	c.elements = append(c.elements, fmt.Sprintf(format, args...))
}

func (c *chart) drawGrid(bottom int) {
	for power := c.low; power <= c.high; power++ {
		took := time.Duration(math.Pow10(power))
		c.add(`<path d="M%.1f %dV%d" stroke="#e6e6e6"/>`, c.x(took), plotTop-4, bottom)
		c.add(`<text x="%.1f" y="%d" text-anchor="middle" fill="#666">%s</text>`, c.x(took), bottom+16, took)
	}
}

func (c *chart) drawBar(top int, colour, name string, took time.Duration) {
	c.add(`<rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/>`, plotLeft, top, c.x(took)-plotLeft, barHeight-1, colour)
	c.add(`<text x="%.1f" y="%d">%s, %s</text>`, c.x(took)+6, top+barHeight-2, html.EscapeString(name), Time(took))
}
