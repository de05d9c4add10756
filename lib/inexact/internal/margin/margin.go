// Package margin says how far a promise lets a function lie from an oracle's
// linear model. Pictures of envelopes are drawn from it.
package margin

import (
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
)

// A Margin is how far f may lie from the linear model at the distance r from the query.
type Margin func(r float64) float64

// Of returns the margins above and below the model, with nil for a side on which
// the promise is silent. A promise on the gradient's error needs the facts for
// that, and a relative one the norm of the true gradient at the query.
func Of(promise inexact.Promise, facts inexact.Facts, gradNorm float64) (above, below Margin) {
	switch p := promise.(type) {
	case inexact.DeltaL:
		return quadratic(p.L, 0, p.Delta), quadratic(0, 0, 0)
	case inexact.OneSided:
		return quadratic(p.L, 0, p.Controlled+p.Uncontrolled), nil
	case inexact.DegreeQ:
		if p.TwoSided {
			below = quadratic(0, 0, 0)
		}
		return func(r float64) float64 { return p.L/2*r*r + p.Delta*math.Pow(r, p.Q) }, below
	case inexact.AbsoluteError:
		return ofErrors(p.Delta, p.ValueDelta, facts)
	case inexact.RelativeError:
		return ofErrors(p.Alpha*gradNorm, p.ValueDelta, facts)
	}
	return nil, nil
}

func ofErrors(gradientError, valueError float64, facts inexact.Facts) (above, below Margin) {
	if math.IsInf(valueError, 1) {
		return nil, nil
	}
	if facts.L > 0 {
		above = quadratic(facts.L, gradientError, valueError)
	}
	if facts.Convex || facts.Mu > 0 {
		return above, quadratic(0, gradientError, valueError)
	}
	return above, above
}

func quadratic(l, slope, constant float64) Margin {
	return func(r float64) float64 { return l/2*r*r + slope*r + constant }
}
