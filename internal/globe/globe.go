// Package globe measures distances on a sphere the size of the Earth.
//
// It uses the haversine formula, hav(d) = hav(Δlat) + cos(lat₁)·cos(lat₂)·hav(Δlon),
// in which the poles and the 180th meridian are no special cases.
package globe

import "math"

const (
	// Radius is the Earth's mean one, in metres.
	Radius = 6_371_008.8
	// MaxLat is a pole's latitude.
	MaxLat = 90
	// MaxLon admits both -180 to 180 and 0 to 360.
	MaxLon = 360

	radiansPerDegree = math.Pi / 180
)

// Origin is a place from which distances are measured.
type Origin struct{ lat, lon, cosLat float64 }

// NewOrigin takes degrees.
func NewOrigin(lat, lon float64) Origin { return Origin{lat, lon, cos(lat)} }

// IsPlace reports whether degrees are within their limits, which NaN is not.
func IsPlace(lat, lon float64) bool { return math.Abs(lat) <= MaxLat && math.Abs(lon) <= MaxLon }

// Distance returns metres, or infinity if either end is no place.
func (o Origin) Distance(lat, lon float64) float64 {
	if !IsPlace(o.lat, o.lon) || !IsPlace(lat, lon) {
		return math.Inf(1)
	}
	return metres(o.haversine(math.Abs(lat-o.lat), cos(lat), turn(lon-o.lon)))
}

// Interval is the degrees from Low to High.
type Interval struct{ Low, High float64 }

// The bounds of a box are widened by these, which are far more than rounding can
// make up, and a tenth of a millimetre on the ground.
const (
	slackDegrees = 1e-9
	slackShare   = 1e-12
)

// Nearest returns no more than the distance of any place in a box. Its corners and
// the origin must be places.
func (o Origin) Nearest(lat, lon Interval) float64 {
	north := max(lat.Low-o.lat, o.lat-lat.High, slackDegrees) - slackDegrees
	east := max(turn(lon.middle()-o.lon)-lon.reach(), 0)
	return metres(o.haversine(north, cos(max(-lat.Low, lat.High)), east) * (1 - slackShare))
}

// Farthest is like Nearest, and returns no less.
func (o Origin) Farthest(lat, lon Interval) float64 {
	north := min(max(o.lat-lat.Low, lat.High-o.lat)+slackDegrees, 180)
	east := min(turn(lon.middle()-o.lon)+lon.reach(), 180)
	return metres(o.haversine(north, cos(max(lat.Low, -lat.High, 0)), east) * (1 + slackShare))
}

func (i Interval) middle() float64 { return (i.Low + i.High) / 2 }

func (i Interval) reach() float64 { return (i.High-i.Low)/2 + slackDegrees }

// haversine rises with each of its arguments. The conversions keep a compiler from
// fusing operations, which it might do in one caller and not in another.
func (o Origin) haversine(north, cosLat, east float64) float64 {
	return float64(hav(north)) + float64(o.cosLat*cosLat*hav(east))
}

func hav(degrees float64) float64 {
	sin := math.Sin(degrees * (radiansPerDegree / 2))
	return sin * sin
}

// cos is exactly 0 at a pole, so that longitude makes no difference there.
func cos(lat float64) float64 { return math.Sin((MaxLat - math.Abs(lat)) * radiansPerDegree) }

// turn returns a difference of longitude the short way round, from 0 to 180.
func turn(degrees float64) float64 {
	degrees = math.Abs(degrees)
	for degrees > 180 {
		degrees = math.Abs(degrees - 360)
	}
	return degrees
}

func metres(haversine float64) float64 { return 2 * Radius * math.Asin(math.Sqrt(min(haversine, 1))) }
