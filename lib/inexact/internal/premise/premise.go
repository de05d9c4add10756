// Package premise tests the assumptions that several theorems share, so that a
// run and the advice on it judge them alike. Each test returns nil, or the
// reason why there is no bound.
package premise

import (
	"errors"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
)

// Need returns the reason as an error, unless ok.
func Need(ok bool, reason string) error {
	if ok {
		return nil
	}
	return errors.New(reason)
}

// Convex requires a convex function.
func Convex(s inexact.Setting) error {
	return Need(s.Convex, "the function is not known to be convex (a Func says so with Convex: true)")
}

// Quasar requires a quasar-convex function, which a convex one is with gamma = 1.
func Quasar(gamma float64) error {
	return Need(gamma > 0, "the function is not known to be convex or quasar-convex")
}

// Smooth requires a Lipschitz gradient with a known constant.
func Smooth(s inexact.Setting) error {
	return Need(s.L > 0, "the Lipschitz constant L of the function's gradient is not known")
}

// StronglyConvex requires a strong convexity constant above 0.
func StronglyConvex(mu float64) error {
	return Need(mu > 0, "the theorem needs a strongly convex function (Mu above 0)")
}

// Distance requires the distance to a minimiser to be known.
func Distance(known bool) error {
	return Need(known, "the distance to a minimiser is not known (set Problem.R or Problem.XStar)")
}

// Inside requires a start from which a geometry's steps reach the whole set.
func Inside(geometry inexact.Geometry, start []float64) error {
	return Need(geometry.Divergence(nil, start) < math.Inf(1),
		"Problem.X0 lies on the boundary, which this set-up cannot leave: start inside, or leave X0 nil")
}

// Downhill requires a relative error with which the oracle's vector still descends.
func Downhill(p inexact.RelativeError) error {
	return Need(p.Alpha < 1, "a relative error of 1 or more can point uphill")
}

// Gradient converts a promise for a method that reads no values, so that an
// error in them does not count.
func Gradient[P inexact.Promise](promise inexact.Promise, s inexact.Setting) (P, error) {
	c, err := inexact.Convert[P](level.OfGradient(promise), s)
	return c.Promise, err
}

// GradientError returns a bound on the gradient's error: a sure one, or if
// random is true one on its root mean square.
func GradientError(promise inexact.Promise, s inexact.Setting) (delta float64, random bool, err error) {
	if p, ok := promise.(inexact.BoundedVariance); ok {
		return p.Sigma, p.Sigma > 0, nil
	}
	p, err := Gradient[inexact.AbsoluteError](promise, s)
	return p.Delta, false, err
}
