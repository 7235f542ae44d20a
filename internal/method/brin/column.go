package brin

import (
	"bytes"
	"io"
	"slices"

	"github.com/biscuitsql/biscuitsql/internal/arrays"
	"github.com/biscuitsql/biscuitsql/internal/method"
)

// bounds is what is known of some rows' entries.
type bounds struct {
	low, high []byte // of those that are not NULL; empty if there is none
	hasNull   bool
}

func boundsOf(entry []byte) bounds { return bounds{entry, entry, len(entry) == 0} }

func (b bounds) hasValue() bool { return len(b.low) > 0 }

func (b *bounds) include(other bounds) {
	b.hasNull = b.hasNull || other.hasNull
	if other.hasValue() && (!b.hasValue() || bytes.Compare(other.low, b.low) < 0) {
		b.low = other.low
	}
	if bytes.Compare(other.high, b.high) > 0 {
		b.high = other.high
	}
}

// column puts each row in a zone, which has bounds. The first zones are ranges of rows.
// The others have the strays, which their ranges' bounds leave out. It is stored as
// its arrays, in this order.
type column struct {
	keys  arrays.Strings // each zone's low and high
	nulls []uint8        // 1 for each zone that has a NULL
	ends  []uint32       // of each range

	strays     []uint32 // ascending
	strayZones []uint32
}

func (c *column) zones() int { return len(c.nulls) }

func (c *column) bounds(zone int) bounds {
	return bounds{c.keys.At(2 * zone), c.keys.At(2*zone + 1), c.nulls[zone] != 0}
}

func (c *column) addZone(b bounds) {
	c.keys.Add(b.low)
	c.keys.Add(b.high)
	c.nulls = append(c.nulls, 0)
	if b.hasNull {
		c.nulls[c.zones()-1] = 1
	}
}

func (c *column) zoneOf(row uint32) int {
	if i, isStray := slices.BinarySearch(c.strays, row); isStray {
		return int(c.strayZones[i])
	}
	zone, _ := slices.BinarySearch(c.ends, row+1)
	return zone
}

// Holds implements method.Verifier.
func (c *column) Holds(row uint32, entry []byte) bool {
	b := c.bounds(c.zoneOf(row))
	if len(entry) == 0 {
		return b.hasNull
	}
	return bytes.Compare(b.low, entry) <= 0 && bytes.Compare(entry, b.high) <= 0
}

// Entry is never asked of a method.Verifier.
func (c *column) Entry(uint32) []byte { return nil }

func (c *column) Len() int {
	if len(c.ends) == 0 {
		return 0
	}
	return int(c.ends[len(c.ends)-1])
}

func (c *column) Size() int {
	return c.keys.Size() + len(c.nulls) + arrays.Size(c.ends) + arrays.Size(c.strays) + arrays.Size(c.strayZones)
}

func (c *column) Check() string {
	for zone := range c.zones() {
		if b := c.bounds(zone); bytes.Compare(b.low, b.high) > 0 || !b.hasValue() && len(b.high) > 0 {
			return "a range's bounds are out of order"
		}
	}
	return ""
}

func (c *column) WriteTo(to io.Writer) (int64, error) {
	w := &arrays.Writer{To: to}
	arrays.PutStrings(w, c.keys)
	arrays.Put(w, c.nulls)
	arrays.Put(w, c.ends)
	arrays.Put(w, c.strays)
	arrays.Put(w, c.strayZones)
	return w.Written, w.Err
}

// Load implements method.Indexer.
func (indexer) Load(data []byte) (method.Column, error) {
	r := arrays.NewReader(data)
	c := &column{arrays.GetStrings(r), arrays.Get[uint8](r), arrays.Get[uint32](r), arrays.Get[uint32](r), arrays.Get[uint32](r)}
	r.Require(c.keys.Len() == 2*c.zones() && len(c.ends) <= c.zones() && slices.IsSorted(c.ends))
	r.Require(slices.IsSorted(c.strays) && arrays.Below(c.strays, c.Len()))
	r.Require(len(c.strayZones) == len(c.strays) && arrays.Below(c.strayZones, c.zones()))
	if err := r.Close(); err != nil {
		return nil, err
	}
	return c, nil
}
