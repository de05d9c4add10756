// Package level reads and sets the one number of a promise that says how large its error is.
package level

import "github.com/inexactlab/inexact/lib/inexact"

// Of returns the size of the error of p, in p's own units.
func Of(p inexact.Promise) float64 {
	switch p := p.(type) {
	case inexact.DeltaL:
		return p.Delta
	case inexact.OneSided:
		return p.Controlled + p.Uncontrolled
	case inexact.DegreeQ:
		return p.Delta
	case inexact.AbsoluteError:
		return p.Delta
	case inexact.RelativeError:
		return p.Alpha
	case inexact.BoundedVariance:
		return p.Sigma
	}
	return 0
}

// With returns p with an error of this size.
func With(p inexact.Promise, size float64) inexact.Promise {
	switch p := p.(type) {
	case inexact.DeltaL:
		p.Delta = size
		return p
	case inexact.OneSided:
		p.Controlled, p.Uncontrolled = 0, size
		return p
	case inexact.DegreeQ:
		p.Delta = size
		return p
	case inexact.AbsoluteError:
		p.Delta = size
		return p
	case inexact.RelativeError:
		p.Alpha = size
		return p
	case inexact.BoundedVariance:
		p.Sigma = size
		return p
	}
	return p
}

// OfGradient returns p without its claim on values, where that claim stands
// apart from the one on gradients. It is what counts for a method that reads no values.
func OfGradient(p inexact.Promise) inexact.Promise {
	switch p := p.(type) {
	case inexact.AbsoluteError:
		return inexact.AbsoluteError{Delta: p.Delta}
	case inexact.RelativeError:
		return inexact.RelativeError{Alpha: p.Alpha}
	case inexact.BoundedVariance:
		return inexact.BoundedVariance{Sigma: p.Sigma}
	}
	return p
}
