package sweep

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A Statistic reduces the numbers of several seeds to one.
type Statistic int

// The statistics. Each is NaN if one of its numbers is, or if there are none.
const (
	Median Statistic = iota
	Mean
	Min
	Max
)

func (s Statistic) String() string {
	switch s {
	case Median:
		return "median"
	case Mean:
		return "mean"
	case Min:
		return "minimum"
	case Max:
		return "maximum"
	}
	return fmt.Sprintf("Statistic(%d)", int(s))
}

func (s Statistic) of(x []float64) float64 {
	if len(x) == 0 || slices.ContainsFunc(x, math.IsNaN) {
		return math.NaN()
	}
	switch s {
	case Median:
		sorted := slices.Sorted(slices.Values(x))
		return sorted[(len(x)-1)/2]/2 + sorted[len(x)/2]/2
	case Mean:
		return stat.Mean(x, nil)
	case Min:
		return slices.Min(x)
	case Max:
		return slices.Max(x)
	}
	return math.NaN()
}
