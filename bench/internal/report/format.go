package report

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/biscuitsql/biscuitsql/bench/internal/clock"
)

// Megabyte is the unit of every size, and of the limit on memory.
const Megabyte = 1e6

// Bytes prints a size.
func Bytes(n int64) string { return Number(float64(n)/Megabyte) + " MB" }

// Ratio prints a factor, such as 12.5x.
func Ratio(x float64) string { return Number(x) + "x" }

// Time prints a duration in the unit that suits it.
func Time(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return Number(clock.Ratio(d, time.Microsecond)) + " µs"
	case d < time.Second:
		return Number(clock.Ratio(d, time.Millisecond)) + " ms"
	default:
		return Number(d.Seconds()) + " s"
	}
}

// Number keeps about three digits, and never uses an exponent.
func Number(x float64) string {
	if x >= 100 {
		return Count(int(math.Round(x)))
	}
	decimals := 0
	for limit := 100.0; x < limit && decimals < 3; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Against gives a time, and its speed-up over the baseline's.
func Against(took, baseline time.Duration) string {
	return fmt.Sprintf("%s (%s)", Time(took), Ratio(clock.Ratio(baseline, took)))
}

// limitRatio prints a target's ratio with no more digits than it has.
func limitRatio(x float64) string {
	if x >= 1000 {
		return Ratio(x)
	}
	return fmt.Sprintf("%gx", x)
}

// Count prints a number that is not negative, with commas between the thousands.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// Cost gives the size of an index and the time of its build, which is 0 if the
// index came from the cache.
func Cost(size int64, build time.Duration) []string {
	if build == 0 {
		return []string{Bytes(size), "not measured in this run"}
	}
	return []string{Bytes(size), Time(build)}
}
