package render

import (
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A scale maps values onto [0, 1]. Its ends are positions: the values
// themselves, or their logarithms.
type scale struct {
	log       bool
	low, high float64
	names     []string
	whole     bool // every value is an integer, so ticks should be
}

// largest keeps differences of positions finite.
const largest = 1e307

// newScale has no extent yet. An axis that asks for logarithms stays linear if
// none of its values has one, so that they are still seen.
func newScale(a show.Axis, values [][]float64) scale {
	s := scale{low: math.Inf(1), high: math.Inf(-1), names: a.Names, whole: true}
	positive := func(v float64) bool { return v > 0 && finite(v) }
	s.log = a.Log && len(a.Names) == 0 &&
		slices.ContainsFunc(values, func(vs []float64) bool { return slices.ContainsFunc(vs, positive) })
	return s
}

// position is not finite for a value that the scale cannot hold.
func (s scale) position(v float64) float64 {
	switch {
	case s.log:
		return math.Log10(v)
	case finite(v):
		return min(max(v, -largest), largest)
	}
	return v
}

func (s scale) fraction(position float64) float64 { return (position - s.low) / (s.high - s.low) }

func (s *scale) includeValue(v float64) {
	s.whole = s.whole && (v == math.Trunc(v) || math.IsNaN(v))
	s.include(s.position(v))
}

func (s *scale) include(position float64) {
	if finite(position) {
		s.low, s.high = min(s.low, position), max(s.high, position)
	}
}

// pad leaves a share of the extent free at both ends.
func (s *scale) pad(share float64) {
	if s.low < s.high {
		room := share * (s.high - s.low)
		s.low, s.high = s.low-room, s.high+room
	}
}

// limits gives the positions between which the axis shows values.
func (s scale) limits(a show.Axis) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if a.Min == a.Max {
		return low, high
	}
	if p := s.position(a.Min); finite(p) {
		low = p
	}
	if p := s.position(a.Max); finite(p) {
		high = p
	}
	return low, high
}

// confine drops the part of the extent that lies beyond the limits of the axis.
func (s *scale) confine(a show.Axis) {
	low, high := s.limits(a)
	s.low, s.high = max(s.low, low), min(s.high, high)
}

// settle applies the limits of the axis, and widens an extent that is empty or lost in rounding.
func (s *scale) settle(a show.Axis) {
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	low, high := s.limits(a)
	if finite(low) {
		s.low, s.high = low, max(s.high, low)
	}
	if finite(high) {
		s.low, s.high = min(s.low, high), high
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	if s.high-s.low > max(1e-13*size, 1e-300) && (!s.log || s.high-s.low > 1e-12) {
		return
	}
	room := 0.1 * size
	if s.log || size < 1e-290 {
		room = 1
	}
	s.low, s.high = s.low-room, s.high+room
}

// edges gives the borders of cells centred on the values, which are in order.
// A value that the scale cannot hold gets a cell of no width.
func (s scale) edges(values []float64) []float64 {
	if len(values) == 0 {
		return nil
	}
	var centers []float64
	first := -1
	for i, v := range values {
		if p := s.position(v); finite(p) {
			centers = append(centers, p)
			if first < 0 {
				first = i
			}
		}
	}
	n := len(centers)
	if n == 0 {
		return make([]float64, len(values)+1)
	}
	inner := []float64{centers[0] - 0.5, centers[0] + 0.5}
	if n > 1 {
		inner = []float64{1.5*centers[0] - centers[1]/2}
		for i := 1; i < n; i++ {
			inner = append(inner, (centers[i-1]+centers[i])/2)
		}
		inner = append(inner, 1.5*centers[n-1]-centers[n-2]/2)
	}
	out := make([]float64, len(values)+1)
	for i := range out {
		out[i] = inner[min(max(i-first, 0), n)]
	}
	return out
}
