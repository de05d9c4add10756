package oracles

import (
	"context"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A solver minimises smooth(u) + h(u) by accelerated proximal gradient steps,
// with a line search for the curvature and restarts. It keeps its point and its
// curvature from one problem to the next.
type solver struct {
	smooth  func(grad, u []float64) float64
	h       inexact.Prox // may be nil
	maxWork int

	u, grad []float64 // the latest point, and the gradient of smooth there
	value   float64   // smooth(u)
	// residual is a subgradient of smooth + h at u, which the last step yields for free.
	residual []float64

	curvature       float64
	y, gradY, prior []float64
}

const (
	// A step this much shorter than the numbers that it is made of is rounding.
	stepResolution = 1e-15
	// A solver that rounding has stopped has failed unless its certificate is this small beside its values.
	certificateResolution = 1e-10
	minCurvature          = 1e-8
)

func newSolver(m int, smooth func(grad, u []float64) float64, h inexact.Prox, maxWork int) *solver {
	s := &solver{smooth: smooth, h: h, maxWork: maxWork, curvature: 1}
	for _, v := range []*[]float64{&s.u, &s.grad, &s.residual, &s.y, &s.gradY, &s.prior} {
		*v = make([]float64, m)
	}
	return s
}

// solve steps until certificate() is at most target, or as small as rounding
// lets it be. It returns the number of proximal steps, rejected ones included.
func (s *solver) solve(ctx context.Context, target float64, certificate func() float64) (work int, err error) {
	copy(s.y, s.u)
	for momentumAge := 0.0; ; momentumAge++ {
		copy(s.prior, s.u)
		trials, err := s.step()
		if work += trials; err != nil {
			return work, err
		}
		if target > 0 && certificate() <= target {
			return work, nil
		}
		if stalled := s.stalled(); stalled || work >= s.maxWork {
			return work, s.verdict(certificate(), target, stalled)
		}
		if err := ctx.Err(); err != nil {
			return work, err
		}
		if s.overshot() {
			momentumAge = 0
		}
		momentum := momentumAge / (momentumAge + 3)
		vec.Combine(s.y, 1+momentum, s.u, -momentum, s.prior)
	}
}

// step takes one proximal gradient step from y to u. It tests the curvature on
// gradients, which keep their precision near a minimum where values lose theirs.
func (s *solver) step() (trials int, err error) {
	s.smooth(s.gradY, s.y)
	for s.curvature *= 0.9; vec.AllFinite(s.gradY) && s.curvature < 1e300; s.curvature *= 2 {
		trials++
		vec.Combine(s.u, 1, s.y, -1/s.curvature, s.gradY)
		if s.h != nil {
			s.h.Prox(s.u, s.u, 1/s.curvature)
		}
		s.value = s.smooth(s.grad, s.u)
		change, distance := vec.Dist(s.grad, s.gradY), vec.Dist(s.u, s.y)
		if !(change <= s.curvature*distance && change < math.MaxFloat64) {
			continue
		}
		copy(s.residual, s.grad)
		if s.h != nil {
			vec.Sub(s.residual, s.y, s.u)
			vec.Combine3(s.residual, s.curvature, s.residual, 1, s.grad, -1, s.gradY)
		}
		if change == 0 {
			// Nothing was learnt, and a curvature that fell at every call would underflow.
			s.curvature = max(s.curvature, minCurvature)
		}
		return trials, nil
	}
	clear(s.u)
	s.curvature = 1
	return trials, fmt.Errorf("the inner problem is %w: check Inner.Cost and the size of x", inexact.ErrNotFinite)
}

// overshot reports whether the momentum points uphill.
func (s *solver) overshot() bool {
	uphill := 0.0
	for i, u := range s.u {
		uphill += (s.y[i] - u) * (u - s.prior[i])
	}
	return uphill > 0
}

func (s *solver) stalled() bool {
	size := vec.Norm(s.u) + vec.Norm(s.grad)/s.curvature + math.Sqrt(math.Abs(s.value)/s.curvature)
	return vec.Dist(s.u, s.y) <= stepResolution*size
}

// verdict judges a solve that ended before its target.
func (s *solver) verdict(reached, target float64, stalled bool) error {
	size := 1 + math.Abs(s.value) + vec.Norm(s.grad)*vec.Norm(s.u)
	switch {
	case (stalled || target == 0) && reached <= certificateResolution*size:
		return nil
	case stalled:
		return fmt.Errorf("the inner solver is stuck at a certificate of %.3g, above the %.3g asked: Inner.Cost must be smooth and convex, "+
			"with any kinks in Inner.Prox", reached, target)
	}
	return fmt.Errorf("the inner solver reached a certificate of %.3g in %d steps, not the %.3g asked: raise Inner.MaxWork, or ask for less",
		reached, s.maxWork, target)
}

// total returns smooth(u) + h(u).
func (s *solver) total() float64 {
	if _, isSet := s.h.(inexact.Set); isSet || s.h == nil {
		return s.value
	}
	return s.value + s.h.Value(s.u)
}

// linearGap is V1 of DGN (19): how far the linearisation at u falls within the
// set. It overwrites gradY, and is +Inf where h is no set.
func (s *solver) linearGap() float64 {
	set, ok := s.h.(inexact.Set)
	if !ok {
		return math.Inf(1)
	}
	vec.Scale(s.gradY, -1, s.grad)
	return max(0, vec.Dot(s.grad, s.u)+set.Support(s.gradY))
}

// growthGap is the largest |residual| t - sigma/rho t^rho: how far the objective
// can fall from u, if it grows like sigma/rho t^rho above its tangent.
func (s *solver) growthGap(rho, sigma float64) float64 {
	if sigma == 0 {
		return math.Inf(1)
	}
	slope := vec.Norm(s.residual)
	return (1 - 1/rho) * slope * math.Pow(slope/sigma, 1/(rho-1))
}
