package rtree

import (
	"bytes"
	"errors"
	"math"
	"strconv"

	"github.com/biscuitsql/biscuitsql/internal/domain"
	"github.com/biscuitsql/biscuitsql/internal/globe"
	"github.com/biscuitsql/biscuitsql/internal/method"
	"github.com/biscuitsql/biscuitsql/internal/value"
	"github.com/biscuitsql/biscuitsql/sql"
)

const distanceFunction = "geo_distance"

// nowhere is the distance of what is no place. SQLite would sort a NULL first.
var nowhere = math.Inf(1)

func functions(method.Host) []method.Function {
	return []method.Function{{Name: distanceFunction, MinArgs: 4, MaxArgs: 4, Typed: true, Run: func(args []value.Value) (value.Value, error) {
		origin := globe.NewOrigin(degrees(args[2]), degrees(args[3]))
		return value.Float(origin.Distance(degrees(args[0]), degrees(args[1]))), nil
	}}}
}

// degrees reads a number, or text that spells one in decimals. Anything else is NaN.
func degrees(v value.Value) float64 {
	switch v.Type {
	case value.Integer:
		return float64(v.Int)
	case value.Real:
		return v.Float()
	case value.Text:
		text := bytes.TrimSpace(v.Bytes)
		if number, err := strconv.ParseFloat(string(text), 64); err == nil && !bytes.ContainsAny(text, "xX") {
			return number
		}
	case value.Null, value.Blob:
	}
	return math.NaN()
}

// distanceCall is geo_distance between two keys and two constants. The formula gives the same
// bits whichever pair comes first.
type distanceCall struct {
	lat, lon int // keys
	from     method.Constants
}

func distanceCallOf(e sql.Expr, in method.Scope) (call distanceCall, ok bool) {
	name, args, _ := e.Call()
	if name != distanceFunction || len(args) != 4 {
		return call, false
	}
	keys, constants := args[:2], args[2:]
	if in.IsConstant(args[0]) {
		keys, constants = constants, keys
	}
	lat, hasLat := in.Key(keys[0])
	lon, hasLon := in.Key(keys[1])
	if !hasLat || !hasLon || !in.IsConstant(constants[0]) || !in.IsConstant(constants[1]) || !in.IsStandard(name) {
		return call, false
	}
	return distanceCall{lat, lon, in.Constants(method.Unconverted, constants...)}, true
}

var errNoOrigin = errors.New("the distance is not from a place on the globe")

func (call distanceCall) bind(b method.Binder) (distance, error) {
	from, err := call.from(b)
	if err != nil {
		return distance{}, err
	}
	lat, lon := degrees(from[0]), degrees(from[1])
	if !globe.IsPlace(lat, lon) {
		return distance{}, errNoOrigin
	}
	return distance{call.lat, call.lon, globe.NewOrigin(lat, lon)}, nil
}

// distance is a call with its arguments.
type distance struct {
	lat, lon int // keys
	origin   globe.Origin
}

// ruler measures a distance in one tree.
type ruler struct {
	distance
	tree *tree
}

func (r ruler) to(point []uint32) float64 {
	return r.origin.Distance(degrees(r.tree.domains[r.lat].Value(point[r.lat])), degrees(r.tree.domains[r.lon].Value(point[r.lon])))
}

func (r ruler) toRow(row uint32) float64 { return r.to(r.tree.point(int(r.tree.places[row]))) }

func (r ruler) isOnePlace(low, high []uint32) bool {
	return low[r.lat] == high[r.lat] && low[r.lon] == high[r.lon]
}

// nearest returns no more than the distance of any point between two corners.
func (r ruler) nearest(low, high []uint32) float64 {
	if r.isOnePlace(low, high) {
		return r.to(low)
	}
	lat, lon := r.extents(low, high)
	if lat.Low > lat.High || lon.Low > lon.High {
		return nowhere
	}
	return r.origin.Nearest(lat.Interval, lon.Interval)
}

// farthest is like nearest, and returns no less.
func (r ruler) farthest(low, high []uint32) float64 {
	if r.isOnePlace(low, high) {
		return r.to(low)
	}
	lat, lon := r.extents(low, high)
	if lat.hasOthers || lon.hasOthers {
		return nowhere
	}
	return r.origin.Farthest(lat.Interval, lon.Interval)
}

// extent has the degrees of some codes that are within a limit. It may be empty.
type extent struct {
	globe.Interval
	// hasOthers says that a code may stand for something else.
	hasOthers bool
}

func (r ruler) extents(low, high []uint32) (lat, lon extent) {
	return extentOf(&r.tree.domains[r.lat], low[r.lat], high[r.lat], globe.MaxLat),
		extentOf(&r.tree.domains[r.lon], low[r.lon], high[r.lon], globe.MaxLon)
}

func extentOf(values *domain.Domain, low, high uint32, limit float64) extent {
	switch {
	case high == 0: // only NULL
		return extent{globe.Interval{Low: limit, High: -limit}, true}
	case high >= values.FirstString(): // Text is not in the order of its numbers.
		return extent{globe.Interval{Low: -limit, High: limit}, true}
	}
	least, most := degrees(values.Value(max(low, 1))), degrees(values.Value(high))
	return extent{globe.Interval{Low: max(least, -limit), High: min(most, limit)}, low == 0 || least < -limit || most > limit}
}
