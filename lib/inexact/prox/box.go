package prox

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
)

// tolerance is how far outside a set, relative to its size, a point still counts as inside.
const tolerance = 1e-9

var inf = math.Inf(1)

func indicator(inside bool) float64 {
	if inside {
		return 0
	}
	return inf
}

// Box is the constraint lo <= x[i] <= hi for every i. A side may be infinite.
func Box(lo, hi float64) inexact.Set { return box{lo: []float64{lo}, hi: []float64{hi}, uniform: true} }

// NonNegative is the constraint x[i] >= 0 for every i.
func NonNegative() inexact.Set { return Box(0, inf) }

// Bounds is the constraint lo[i] <= x[i] <= hi[i]. A side may be infinite.
func Bounds(lo, hi []float64) inexact.Set { return box{lo: slices.Clone(lo), hi: slices.Clone(hi)} }

type box struct {
	lo, hi  []float64
	uniform bool // one pair of limits serves all variables
}

func (b box) limits(i int) (lo, hi float64) {
	if b.uniform {
		i = 0
	}
	return b.lo[i], b.hi[i]
}

func (b box) Prox(dst, v []float64, _ float64) {
	for i, vi := range v {
		lo, hi := b.limits(i)
		dst[i] = min(max(vi, lo), hi)
	}
}

func (b box) Value(x []float64) float64 {
	for i, xi := range x {
		lo, hi := b.limits(i)
		if !(xi >= lo-tolerance*math.Abs(lo) && xi <= hi+tolerance*math.Abs(hi)) {
			return inf
		}
	}
	return 0
}

func (b box) Diameter(n int) (diameter float64) {
	for i := range n {
		lo, hi := b.limits(i)
		diameter = math.Hypot(diameter, hi-lo)
	}
	return diameter
}

func (b box) Support(dir []float64) (support float64) {
	for i, d := range dir {
		if lo, hi := b.limits(i); d != 0 {
			support += max(d*lo, d*hi)
		}
	}
	return support
}

func (b box) Check(n int) error {
	if !b.uniform && (len(b.lo) != n || len(b.hi) != n) {
		return fmt.Errorf("there are %d lower and %d upper bounds for %d variables: give one of each for each", len(b.lo), len(b.hi), n)
	}
	for i, lo := range b.lo {
		if hi := b.hi[i]; !(lo <= hi) || lo == inf || hi == -inf {
			return fmt.Errorf("the box from %v to %v is empty: the lower limit must be at most the upper", lo, hi)
		}
	}
	return nil
}

func (b box) String() string {
	if b.uniform {
		return fmt.Sprintf("Box(%.4g, %.4g)", b.lo[0], b.hi[0])
	}
	return fmt.Sprintf("Bounds on %d variables", len(b.lo))
}
