package inexact

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A tracer keeps the samples of a run.
type tracer struct {
	every      int // 0 for log spacing
	keepPoints bool
	next       int // the step to keep next
	samples    []Sample
}

// Log-spaced samples lie 1/logSpacing of their step number apart: 50 for each factor of ten.
const logSpacing = 21

func (t *tracer) wants(step int) bool { return step >= t.next && len(t.samples) < maxTrace }

func (t *tracer) add(s Sample) {
	switch {
	case !t.keepPoints:
		s.X, s.Last = nil, nil
	case slices.Equal(s.X, s.Last):
		s.X = slices.Clone(s.X)
		s.Last = s.X
	default:
		s.X, s.Last = slices.Clone(s.X), slices.Clone(s.Last)
	}
	t.samples = append(t.samples, s)
	t.next = s.Steps + cmp.Or(t.every, max(1, s.Steps/logSpacing))
}

// finish makes s the last sample.
func (t *tracer) finish(s Sample) {
	if n := len(t.samples); n > 0 && t.samples[n-1].Steps == s.Steps {
		t.samples = t.samples[:n-1]
	}
	t.add(s)
}

// settleBound removes the bound from a result that has none, or that refutes it.
func (r *Result) settleBound() {
	r.Bound.On = cmp.Or(r.Bound.On, Gap)
	if r.Bound.Missing == "" {
		r.Bound.Missing = r.refutation()
	}
	if r.Bound.Missing == "" {
		return
	}
	r.Bound = Bound{Value: nan, On: r.Bound.On, Missing: r.Bound.Missing}
	for i := range r.Trace {
		r.Trace[i].Bound = nan
	}
}

// refutation says how the run shows that its theorem's assumptions are false, if it does.
func (r *Result) refutation() string {
	const suspects = "so the oracle's promise or a fact about the problem (L, Convex, Mu, R, the minimum) is false"
	switch {
	case r.Steps == 0:
		return "the run took no step"
	case r.Stop == Diverged:
		return fmt.Sprintf("the run diverged, against %s, %s", r.Bound.Theorem, suspects)
	case r.Gap < -undershoot*math.Abs(r.Trace[0].Gap)-r.slack(Sample{}, 0):
		return fmt.Sprintf("the run ended %.4g below the minimum, so FStar or XStar is false", -r.Gap)
	case r.Bound.InExpectation:
		return ""
	}
	size := vec.Norm(r.Problem.X0) + r.Problem.R
	for _, s := range r.Trace {
		if measured := s.measure(r.Bound.On); measured > s.Bound*(1+boundRounding)+r.slack(s, size) {
			return fmt.Sprintf("after %d calls the %s was %.4g, above the %.4g of %s, %s",
				s.Calls, r.Bound.On, measured, s.Bound, r.Bound.Theorem, suspects)
		}
	}
	return ""
}

const (
	// A bound may be exceeded by this share of itself, and of the values at the start and the minimum.
	boundRounding = 1e-9
	// Values may also be off by this much, as terms of order 1 can cancel inside a function,
	valueCancellation = 1e-14
	// and a point by this share of its norm.
	pointRounding = 1e-13
	// A minimum that was itself computed may be too high by this share of the first gap.
	undershoot = 1e-2
)

// slack is how far rounding may put a sample above its bound, among points of this norm.
func (r *Result) slack(s Sample, norm float64) float64 {
	slack, l := boundRounding*math.Abs(r.Trace[0].Value)+valueCancellation, 1.0
	if r.Problem.FStar != nil {
		slack += boundRounding * math.Abs(*r.Problem.FStar)
	}
	if s.L > 0 {
		l = s.L
	}
	slack += l * (pointRounding * norm) * (pointRounding * norm)
	if r.Bound.On == Stationarity {
		slack *= max(l, 1)
	}
	return slack
}

func (s Sample) measure(m Measure) float64 {
	if m == Stationarity {
		return s.Stationarity
	}
	return s.Gap
}

// BoundShare says how near some runs come to their bounds: the largest ratio of
// a traced gap, or stationarity, to its bound. It is NaN if a run has no bound,
// or does not know the minimum that the gap needs.
func BoundShare(results ...*Result) (share float64) {
	for _, r := range results {
		if r.Bound.Missing != "" {
			return nan
		}
		for _, s := range r.Trace[1:] {
			if measured := s.measure(r.Bound.On); measured != 0 {
				share = max(share, measured/s.Bound)
			}
		}
	}
	return share
}
