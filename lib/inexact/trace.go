package inexact

import (
	"cmp"
	"fmt"
	"math"
	"slices"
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
	case r.Bound.InExpectation:
		return ""
	}
	const rounding = 1e-9
	scale := math.Abs(r.Trace[0].Value)
	if r.Problem.FStar != nil {
		scale += math.Abs(*r.Problem.FStar)
	}
	for _, s := range r.Trace {
		measured, slack := s.Gap, rounding*max(scale, 1)
		if r.Bound.On == Stationarity {
			measured = s.Stationarity
			if s.L > 1 {
				slack *= s.L
			}
		}
		if measured > s.Bound*(1+rounding)+slack {
			return fmt.Sprintf("after %d calls the %s was %.4g, above the %.4g of %s, %s",
				s.Calls, r.Bound.On, measured, s.Bound, r.Bound.Theorem, suspects)
		}
	}
	return ""
}
