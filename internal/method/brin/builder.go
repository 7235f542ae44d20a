package brin

import (
	"bytes"
	"context"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

const (
	// A range has up to this many rows. Its bounds take some fifty bytes, which is
	// less than a thousandth of the narrowest such rows.
	rangeRows = 2048
	// A small segment has at least this many ranges, since a merge can widen bounds
	// but never narrow them.
	leastRanges = 32
	// At most so many rows, and such a share, of a range stray to either side. Were
	// there more, the key would not follow the rows, and a list would only take room.
	mostStrays = 128
	strayShare = 4
)

// builder keeps each run of equal entries once.
type builder struct {
	entries arrays.Strings
	ends    []uint32
	rows    uint32
}

func (b *builder) Add(entry []byte) {
	b.rows++
	if last := len(b.ends) - 1; last >= 0 && bytes.Equal(entry, b.entries.At(last)) {
		b.ends[last] = b.rows
		return
	}
	b.entries.Add(entry)
	b.ends = append(arrays.Grow(b.ends, 1), b.rows)
}

func (b *builder) Size() int { return b.entries.Size() + arrays.Size(b.ends) }

func (b *builder) Build(ctx context.Context) (method.Column, error) {
	return summarize(pieces{b.ends, func(i int) bounds { return boundsOf(b.entries.At(i)) }}), ctx.Err()
}

// Merge implements method.Merger. All that it knows of a row is the bounds of its zone.
func (indexer) Merge(ctx context.Context, sources []method.Column, rows []method.Origin) (method.Column, error) {
	type place struct {
		column *column
		zone   int
	}
	var places []place
	var ends []uint32
	for row, origin := range rows {
		source, _ := sources[origin.Source].(*column)
		if at := (place{source, source.zoneOf(origin.Row)}); row == 0 || at != places[len(places)-1] {
			places, ends = append(places, at), append(ends, 0)
		}
		ends[len(ends)-1] = uint32(row + 1)
	}
	return summarize(pieces{ends, func(i int) bounds { return places[i].column.bounds(places[i].zone) }}), ctx.Err()
}

// pieces are runs of rows that have the same bounds.
type pieces struct {
	ends   []uint32
	bounds func(i int) bounds
}

// start returns a piece's first row. Past the last piece it returns the number of rows.
func (p pieces) start(i int) int {
	if i == 0 {
		return 0
	}
	return int(p.ends[i-1])
}

func (p pieces) rows(i int) int { return p.start(i+1) - p.start(i) }

// group is the pieces from <= i < to, which make one range.
type group struct{ from, to int }

func summarize(p pieces) *column {
	size := max(1, min(p.start(len(p.ends))/leastRanges, rangeRows))
	most := max(1, min(size/strayShare, mostStrays))
	groups, c := p.groups(size), &column{}
	middles := p.middles(groups)
	var strays []int
	for i, g := range groups {
		// Where keys ascend or descend, a range's lie between its neighbours' medians.
		var fence bounds
		for _, near := range middles[i : i+3] {
			fence.include(near)
		}
		kept, others := p.sift(g, fence, most)
		c.addZone(kept)
		c.ends, strays = append(c.ends, p.ends[g.to-1]), append(strays, others...)
	}
	c.addStrayZones(p, strays, most)
	c.keys = c.keys.Trimmed()
	return c
}

// groups cuts the pieces into groups of up to size rows, or of one piece.
func (p pieces) groups(size int) (groups []group) {
	for from := 0; from < len(p.ends); {
		to := from + 1
		for to < len(p.ends) && p.start(to+1)-p.start(from) <= size {
			to++
		}
		groups = append(groups, group{from, to})
		from = to
	}
	return groups
}

// middles returns each group's. The first and the last few pieces stand in for the
// neighbours that the groups at the ends lack.
func (p pieces) middles(groups []group) []bounds {
	const few = 3
	count := len(p.ends)
	if count == 0 {
		return nil
	}
	middles := []bounds{p.middle(0, min(few, count))}
	for _, g := range groups {
		middles = append(middles, p.middle(g.from, g.to))
	}
	return append(middles, p.middle(max(0, count-few), count))
}

// middle returns the median of some pieces' lows and of their highs, by a few rows at
// even steps.
func (p pieces) middle(from, to int) bounds {
	const samples = 9
	var lows, highs [][]byte
	for i := range samples {
		row := p.start(from) + (p.start(to)-p.start(from))*(2*i+1)/(2*samples)
		piece, _ := slices.BinarySearch(p.ends, uint32(row+1))
		if b := p.bounds(piece); b.hasValue() {
			lows, highs = append(lows, b.low), append(highs, b.high)
		}
	}
	if lows == nil {
		return bounds{}
	}
	slices.SortFunc(lows, bytes.Compare)
	slices.SortFunc(highs, bytes.Compare)
	return bounds{low: lows[len(lows)/2], high: highs[len(highs)/2]}
}

// sift returns a group's pieces that stray past the fence, on each side where those
// have at most so many rows, and the bounds of the rest.
func (p pieces) sift(g group, fence bounds, most int) (kept bounds, strays []int) {
	var below, above []int
	for i := g.from; i < g.to; i++ {
		switch b := p.bounds(i); {
		case b.hasValue() && bytes.Compare(b.low, fence.low) < 0:
			below = append(below, i)
		case bytes.Compare(b.high, fence.high) > 0:
			above = append(above, i)
		default:
			kept.include(b)
		}
	}
	for _, side := range [][]int{below, above} {
		if all, rows := p.together(side); rows <= most {
			strays = append(strays, side...)
		} else {
			kept.include(all)
		}
	}
	slices.Sort(strays)
	return kept, strays
}

func (p pieces) together(some []int) (all bounds, rows int) {
	for _, i := range some {
		all.include(p.bounds(i))
		rows += p.rows(i)
	}
	return all, rows
}

// addStrayZones gives each size of the strays, in the order of their keys, a zone.
func (c *column) addStrayZones(p pieces, strays []int, size int) {
	byKey := slices.Clone(strays)
	slices.SortStableFunc(byKey, func(a, b int) int { return bytes.Compare(p.bounds(a).low, p.bounds(b).low) })
	zoneOf := make(map[int]int, len(strays))
	for some := range slices.Chunk(byKey, size) {
		for _, i := range some {
			zoneOf[i] = c.zones()
		}
		all, _ := p.together(some)
		c.addZone(all)
	}
	for _, i := range strays {
		for row := p.start(i); row < p.start(i+1); row++ {
			c.strays, c.strayZones = append(c.strays, uint32(row)), append(c.strayZones, uint32(zoneOf[i]))
		}
	}
}
