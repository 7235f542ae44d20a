package clock

import (
	"math"
	"slices"
	"time"
)

// Median returns the middle time, or the lower of two.
func Median(times []time.Duration) time.Duration { return Percentile(times, 50) }

// Percentile returns the least time that p percent of times do not exceed.
func Percentile(times []time.Duration, p int) time.Duration {
	rank := (len(times)*p + 99) / 100
	return slices.Sorted(slices.Values(times))[rank-1]
}

// GeometricMean weighs a factor alike on a quick statement and on a slow one.
func GeometricMean(times []time.Duration) time.Duration {
	nanoseconds := make([]float64, len(times))
	for i, t := range times {
		nanoseconds[i] = float64(t)
	}
	return time.Duration(math.Round(MeanRatio(nanoseconds)))
}

// MeanRatio is the geometric mean of ratios.
func MeanRatio(ratios []float64) float64 {
	var sum float64
	for _, x := range ratios {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(ratios)))
}

// Ratio is a over b.
func Ratio[T ~int | ~int64](a, b T) float64 { return float64(a) / float64(b) }
