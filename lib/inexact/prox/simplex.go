package prox

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Simplex is the constraint that x is nonnegative and sums to 1.
func Simplex() inexact.Set { return simplex{} }

type simplex struct{}

func (simplex) Prox(dst, v []float64, _ float64) {
	top, cut := waterLevel(v, false, 1)
	for i, vi := range v {
		dst[i] = max(vi-top-cut, 0)
	}
}

func (simplex) Value(x []float64) float64 {
	return indicator(slices.Min(x) >= -tolerance && math.Abs(floats.Sum(x)-1) <= tolerance)
}

func (simplex) Diameter(int) float64          { return math.Sqrt2 }
func (simplex) Support(dir []float64) float64 { return slices.Max(dir) }
func (simplex) String() string                { return "Simplex" }

// waterLevel returns the largest element of v, or of |v|, and the cut for which
// the positive parts of element - top - cut add up to total. Measuring from the
// top keeps the digits of total where v is far larger. This is Michelot's
// iteration: the cut rises until the elements above it stay the same.
func waterLevel(v []float64, absolute bool, total float64) (top, cut float64) {
	element := func(vi float64) float64 {
		if absolute {
			return math.Abs(vi)
		}
		return vi
	}
	top = -inf
	for _, vi := range v {
		top = max(top, element(vi))
	}
	cut = -total
	for above := len(v) + 1; ; {
		sum, count := 0.0, 0
		for _, vi := range v {
			if depth := element(vi) - top; depth > cut {
				sum += depth
				count++
			}
		}
		if count == 0 || count >= above {
			return top, cut
		}
		above, cut = count, (sum-total)/float64(count)
	}
}

// Entropy is the [Simplex] with the entropy set-up: the l1 norm, and
// d(x) = sum x[i] ln x[i]. From the default start, the uniform point, the
// bounds then grow with ln n only. The smoothness constant in this norm is
// Facts.LEntropy where that is known. The start must be positive.
func Entropy() inexact.Geometry { return entropy{} }

type entropy struct{ simplex }

// tiny keeps a coordinate from underflowing to 0, from where no mirror step returns.
const tiny = 1e-300

func (entropy) String() string { return "Entropy" }

func (entropy) Smoothness(facts inexact.Facts) float64 { return facts.LEntropy }

func (entropy) Distance(x, y []float64) float64 { return floats.Distance(x, y, 1) }

func (entropy) Divergence(x, from []float64) (divergence float64) {
	if x == nil {
		return -math.Log(slices.Min(from))
	}
	for i, xi := range x {
		if xi > 0 {
			divergence += xi * math.Log(xi/from[i])
		}
	}
	return max(divergence, 0)
}

func (entropy) MirrorStep(dst, from, g []float64, l float64) {
	lowest := slices.Min(g)
	for i, gi := range g {
		dst[i] = math.Log(max(from[i], tiny)) - (gi-lowest)/l
	}
	top := slices.Max(dst)
	for i, logarithm := range dst {
		dst[i] = max(math.Exp(logarithm-top), tiny)
	}
	vec.Scale(dst, 1/floats.Sum(dst), dst)
}

// GradientStep moves mass from the coordinates with the largest gradient to the
// one with the smallest, for as long as that gains more than it costs.
func (entropy) GradientStep(dst, from, g []float64, l float64) {
	order := make([]int, len(g))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(g[j], g[i]) })
	lowest, moved := order[len(order)-1], 0.0
	copy(dst, from)
	for _, i := range order {
		mass := min((g[i]-g[lowest])/(4*l)-moved, dst[i])
		if mass < 0 {
			break
		}
		dst[i] -= mass
		moved += mass
	}
	dst[lowest] += moved
}
