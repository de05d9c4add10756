package audit

import (
	"cmp"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
	"github.com/inexactlab/inexact/lib/inexact/internal/margin"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A section is the function and what a promise allows it along a line through
// y. All heights are taken from the oracle's linear model, value + slope t.
type section struct {
	value, slope        float64
	t, f, upper, lower  []float64 // lower is nil where the promise has none
	worstT, worstHeight float64
}

// cut draws the line through the pair of a finding. For a finding at one point
// it follows the gradient's error, as far as that can show against the curvature.
func (p *prober) cut(promise inexact.Promise, f Finding) section {
	y, span := f.pair.y, 1.5*f.pair.distance
	direction := p.towards(f.pair.x.x, y.x)
	if span == 0 {
		direction = p.towards(y.grad, y.g)
	}
	s := section{value: y.v, slope: vec.Dot(y.g, direction), worstT: f.pair.distance, worstHeight: f.pair.residual()}
	facts := p.facts
	facts.L = cmp.Or(facts.L, p.curvatureAlong(y.point, direction), math.SmallestNonzeroFloat64)
	if span == 0 {
		span = pointSpan(f, facts.L, p.unit)
	}
	promise, middle := drawn(promise, y)
	above, below := margin.Of(promise, facts, y.gradNorm)
	const half = 90
	for i := -half; i <= half; i++ {
		t := span * float64(i) / half
		s.t, s.upper = append(s.t, t), append(s.upper, middle+above(math.Abs(t)))
		s.f = append(s.f, p.valueAlong(y.x, t, direction)-s.value-s.slope*t)
		if below != nil {
			s.lower = append(s.lower, middle-below(math.Abs(t)))
		}
	}
	return s
}

// pointSpan is the distance at which curvature catches up with the error of a finding.
func pointSpan(f Finding, l, otherwise float64) float64 {
	size := max(math.Abs(f.Actual), f.Allowed)
	span := size / l
	if f.Side != Gradient && f.Side != Variance {
		span = 2 * math.Sqrt(size/l)
	}
	if f.Actual == 0 && f.Allowed == 0 || !(span > 1e-7*vec.Norm(f.Y) && span < largestValue) {
		return otherwise
	}
	return span
}

// valueAlong is NaN outside the region and the domain.
func (p *prober) valueAlong(from []float64, t float64, direction []float64) float64 {
	x := make([]float64, len(from))
	if vec.Combine(x, 1, from, t, direction); p.contains(x) {
		if at := p.truth(x); at != nil {
			return at.value
		}
	}
	return math.NaN()
}

// curvatureAlong measures how fast the gradient changes near a point, or returns 0.
func (p *prober) curvatureAlong(at *point, direction []float64) float64 {
	near := p.truth(p.along(at.x, p.unit/100, direction))
	if near == nil || vec.Dist(near.x, at.x) == 0 {
		return 0
	}
	return vec.Dist(near.grad, at.grad) / vec.Dist(near.x, at.x)
}

// drawn returns the promise whose envelopes the picture shows, and the height of
// their middle. Beside a claim on the gradient, a value error that is allowed
// moves the envelopes and does not widen them, which would hide their slopes.
func drawn(promise inexact.Promise, y *reply) (_ inexact.Promise, middle float64) {
	allowed := 0.0
	switch p := promise.(type) {
	case inexact.AbsoluteError:
		allowed = p.ValueDelta
	case inexact.RelativeError:
		allowed = p.ValueDelta
	case inexact.BoundedVariance:
		promise, allowed = inexact.AbsoluteError{Delta: p.Sigma}, p.ValueDelta
	}
	return level.OfGradient(promise), max(-allowed, min(allowed, y.value-y.v))
}
