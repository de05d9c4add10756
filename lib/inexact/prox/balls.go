package prox

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// L2Ball is the constraint |x|_2 <= radius.
func L2Ball(radius float64) inexact.Set { return l2Ball{radius} }

type l2Ball struct{ radius float64 }

func (b l2Ball) Prox(dst, v []float64, _ float64) {
	norm := vec.Norm(v)
	if norm <= b.radius {
		copy(dst, v)
		return
	}
	for i, vi := range v {
		dst[i] = vi / norm * b.radius // radius/norm could underflow
	}
}

func (b l2Ball) Value(x []float64) float64     { return indicator(vec.Norm(x) <= b.radius*(1+tolerance)) }
func (b l2Ball) Diameter(int) float64          { return 2 * b.radius }
func (b l2Ball) Support(dir []float64) float64 { return b.radius * vec.Norm(dir) }
func (b l2Ball) Check(int) error               { return valid.NonNegative("the radius of L2Ball", b.radius) }
func (b l2Ball) String() string                { return fmt.Sprintf("L2Ball(%.4g)", b.radius) }

// L1Ball is the constraint |x|_1 <= radius.
func L1Ball(radius float64) inexact.Set { return l1Ball{radius} }

type l1Ball struct{ radius float64 }

func (b l1Ball) Prox(dst, v []float64, _ float64) {
	if floats.Norm(v, 1) <= b.radius {
		copy(dst, v)
		return
	}
	top, cut := waterLevel(v, true, b.radius)
	for i, vi := range v {
		if size := math.Abs(vi) - top - cut; size <= 0 {
			dst[i] = 0
		} else {
			dst[i] = math.Copysign(size, vi)
		}
	}
}

func (b l1Ball) Value(x []float64) float64 {
	return indicator(floats.Norm(x, 1) <= b.radius*(1+tolerance))
}
func (b l1Ball) Diameter(int) float64          { return 2 * b.radius }
func (b l1Ball) Support(dir []float64) float64 { return b.radius * floats.Norm(dir, inf) }
func (b l1Ball) Check(int) error               { return valid.NonNegative("the radius of L1Ball", b.radius) }
func (b l1Ball) String() string                { return fmt.Sprintf("L1Ball(%.4g)", b.radius) }

// InexactL1Ball is [L1Ball] with an iterative projection for the Adaptive
// method. It bisects on the threshold, and stops as soon as the computed
// violation of DVU (34) is within the accuracy asked plus uncontrolled. Each
// bisection is one unit of work. The result is also an [inexact.Set].
func InexactL1Ball(radius, uncontrolled float64) inexact.InexactProx {
	return inexactL1Ball{l1Ball{radius}, uncontrolled}
}

type inexactL1Ball struct {
	l1Ball
	uncontrolled float64
}

func (b inexactL1Ball) Uncontrolled() float64 { return b.uncontrolled }

func (b inexactL1Ball) ProxWithin(dst, v []float64, step, accuracy float64) (work int) {
	const maxBisections = 60
	lo, hi := 0.0, floats.Norm(v, inf)
	for floats.Norm(v, 1) > b.radius && work < maxBisections {
		work++
		threshold, norm := (lo+hi)/2, 0.0
		for _, vi := range v {
			norm += math.Abs(soft(vi, threshold))
		}
		if norm > b.radius {
			lo = threshold
			continue
		}
		hi = threshold
		if violation := threshold * (b.radius - norm) / step; violation <= accuracy+b.uncontrolled {
			L1(threshold).Prox(dst, v, 1)
			return work
		}
	}
	b.Prox(dst, v, step)
	return work
}

func (b inexactL1Ball) Check(n int) error {
	return cmp.Or(b.l1Ball.Check(n), valid.NonNegative("the uncontrolled error of InexactL1Ball", b.uncontrolled))
}

func (b inexactL1Ball) String() string {
	return fmt.Sprintf("InexactL1Ball(%.4g, %.4g)", b.radius, b.uncontrolled)
}
