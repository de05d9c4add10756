package inexact

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Setting is what a conversion between promises may rely on, and the choices
// that it leaves open. A zero field means "not known". [Problem.Setting] gives
// the setting of a problem.
type Setting struct {
	L      float64 // Lipschitz constant of the true gradient
	Convex bool
	Mu     float64 // strong convexity constant; above 0 it implies Convex

	Constrained bool    // the promise may hold on a part of the space only
	Diameter    float64 // of that part; above 0 it implies Constrained
	MaxGradient float64 // bound on |grad f| there

	// Rho is the curvature that is added to L in exchange for a smaller
	// constant error (NGN (4)). The default is L itself.
	Rho float64
	// Q is the degree wanted of a DegreeQ. The default is the promise's own.
	Q *float64
}

// A Conversion is a promise that follows from another.
type Conversion[P Promise] struct {
	Promise P
	// Shift is to be added to the oracle's values for the promise to hold.
	Shift float64
	// Source says where the conversion is proved. It is empty for the identity.
	Source string
}

// Convert returns the promise of type P that follows from another in a setting:
//
//	c, err := inexact.Convert[inexact.DeltaL](o.Promise(), inexact.Setting{L: 1, Convex: true, Diameter: 2})
//
// Where there are two ways it takes the one with the smaller error. Where there
// is none, the error says what is missing.
func Convert[P Promise](from Promise, s Setting) (Conversion[P], error) {
	if from == nil {
		return Conversion[P]{}, errors.New("the oracle promises nothing: measure it with package audit, and attach the promise that holds")
	}
	if err := cmp.Or(from.Check(), s.check()); err != nil {
		return Conversion[P]{}, err
	}
	s.Convex = s.Convex || s.Mu > 0
	s.Constrained = s.Constrained || s.Diameter > 0

	var want P
	c, err := convert(want, from, s)
	if err != nil {
		return Conversion[P]{}, err
	}
	promise, _ := c.Promise.(P)
	return Conversion[P]{promise, c.Shift, c.Source}, nil
}

func (s Setting) check() error {
	return cmp.Or(
		valid.NonNegative("Setting.L", s.L),
		valid.NonNegative("Setting.Mu", s.Mu),
		valid.NonNegative("Setting.Diameter", s.Diameter),
		valid.NonNegative("Setting.MaxGradient", s.MaxGradient),
		valid.NonNegative("Setting.Rho", s.Rho),
		valid.Optional(valid.Degree, "Setting.Q", s.Q),
	)
}

type conversion = Conversion[Promise]

const derivedHere = "derived here"

var errNoL = errors.New("the Lipschitz constant L of the gradient is not known")

func convert(want, from Promise, s Setting) (conversion, error) {
	switch want.(type) {
	case DeltaL:
		return toDeltaL(from, s)
	case OneSided:
		return toOneSided(from, s)
	case DegreeQ:
		return toDegreeQ(from, s)
	case AbsoluteError:
		return toAbsolute(from, s)
	case RelativeError:
		return toRelative(from, s)
	case BoundedVariance:
		return toVariance(from, s)
	}
	return conversion{}, errors.New("the type to convert to must be one of the six promises, such as DeltaL")
}

// viaAbsolute converts to an absolute error, and from there with next.
func viaAbsolute(from Promise, s Setting, next func(AbsoluteError, Setting) (conversion, error)) (conversion, error) {
	first, err := toAbsolute(from, s)
	if err != nil {
		return conversion{}, err
	}
	absolute, _ := first.Promise.(AbsoluteError)
	c, err := next(absolute, s)
	if first.Source != "" {
		c.Source = first.Source + ", then " + c.Source
	}
	return c, err
}

// needModel reports what an absolute error lacks to give an upper model of f.
func needModel(p AbsoluteError, s Setting) error {
	if s.L == 0 {
		return errNoL
	}
	if p.ValueDelta == inf {
		return errors.New("the oracle promises nothing about its values")
	}
	return nil
}

// DegreeZero trades the error of degree Q for curvature. It returns l = L + Q rho
// and the least e with
//
//	L/2 r^2 + Delta r^Q <= l/2 r^2 + e    for all r (NGN (4)).
//
// A rho of 0 means L, or nothing where there is no error.
func (p DegreeQ) DegreeZero(rho float64) (l, e float64) {
	if p.Q == 0 || p.Delta == 0 {
		return p.L + p.Q*rho, p.Delta
	}
	rho = cmp.Or(rho, p.L)
	return p.L + p.Q*rho, (2 - p.Q) / 2 * p.Delta * math.Pow(p.Delta/rho, p.Q/(2-p.Q))
}

func degreeZero(p DegreeQ, rho float64) (l, e float64, err error) {
	if l, e = p.DegreeZero(rho); e == inf {
		err = errors.New("the reduction to degree 0 needs a larger Rho, or an L above 0")
	}
	return l, e, err
}

func toDeltaL(from Promise, s Setting) (conversion, error) {
	switch p := from.(type) {
	case DeltaL:
		return conversion{Promise: p}, nil
	case OneSided:
		return conversion{}, errors.New("a one-sided oracle gives no lower model of f")
	case DegreeQ:
		if p.TwoSided {
			m, e, err := degreeZero(p, s.Rho)
			return conversion{Promise: DeltaL{e, m}, Source: "NGN (4)"}, err
		}
		if p.Q < 1 {
			return conversion{}, errors.New("a one-sided oracle of degree below 1 gives no lower model of f")
		}
	}
	return viaAbsolute(from, s, absoluteToDeltaL)
}

func absoluteToDeltaL(p AbsoluteError, s Setting) (conversion, error) {
	if err := needModel(p, s); err != nil {
		return conversion{}, err
	}
	if !s.Convex {
		return conversion{}, errNotConvex
	}
	// below and above are how far the error can push the linear model past each side of f.
	below, above, l, source := inf, inf, s.L, "DGN section 7"
	switch {
	case p.Delta == 0:
		below, above, source = 0, 0, "DGN section 2.1"
	case s.Diameter > 0:
		below, above = p.Delta*s.Diameter, p.Delta*s.Diameter
	case s.Mu == 0:
		return conversion{}, errors.New("a gradient error gives a (δ, L)-oracle only with a bounded set (a diameter) or strong convexity (Mu)")
	}
	if rho, half := cmp.Or(s.Rho, s.L), p.Delta*p.Delta/2; s.Mu > 0 && half/s.Mu+half/rho < below+above {
		below, above, l, source = half/s.Mu, half/rho, s.L+rho, derivedHere+", from strong convexity"
	}
	return conversion{DeltaL{below + above + 2*p.ValueDelta, l}, -below - p.ValueDelta, source}, nil
}

var errNotConvex = errors.New("the function is not known to be convex (a Func says so with Convex: true)")

func toOneSided(from Promise, s Setting) (conversion, error) {
	switch p := from.(type) {
	case OneSided:
		return conversion{Promise: p}, nil
	case DeltaL:
		return conversion{Promise: OneSided{Uncontrolled: p.Delta, L: p.L}, Source: "DGN (3), (4)"}, nil
	case DegreeQ:
		m, e, err := degreeZero(p, s.Rho)
		return conversion{Promise: OneSided{Uncontrolled: max(e, p.ValueDelta), L: m}, Source: "NGN (4)"}, err
	}
	return viaAbsolute(from, s, absoluteToOneSided)
}

func absoluteToOneSided(p AbsoluteError, s Setting) (conversion, error) {
	if err := needModel(p, s); err != nil {
		return conversion{}, err
	}
	rho := cmp.Or(s.Rho, s.L)
	e, l, source := p.Delta*p.Delta/(2*rho), s.L+rho, derivedHere
	if p.Delta == 0 || s.Diameter > 0 && p.Delta*s.Diameter <= e {
		e, l, source = p.Delta*s.Diameter, s.L, "DVU section 1.1"
	}
	return conversion{Promise: OneSided{Uncontrolled: e + p.ValueDelta, L: l}, Source: source}, nil
}

func toDegreeQ(from Promise, s Setting) (c conversion, err error) {
	switch p := from.(type) {
	case DegreeQ:
		c = conversion{Promise: p}
	case DeltaL:
		c = conversion{Promise: DegreeQ{Delta: p.Delta, L: p.L, TwoSided: p.Delta == 0}, Source: "DGN (3), (4)"}
	case OneSided:
		e := p.Controlled + p.Uncontrolled
		c = conversion{Promise: DegreeQ{Delta: e, L: p.L, ValueDelta: e}, Source: "NGN remark 7"}
	default:
		c, err = viaAbsolute(from, s, absoluteToDegreeOne)
	}
	if err != nil || s.Q == nil {
		return c, err
	}
	return changeDegree(c, *s.Q, s)
}

func absoluteToDegreeOne(p AbsoluteError, s Setting) (conversion, error) {
	promise := DegreeQ{Q: 1, Delta: p.Delta, L: s.L, ValueDelta: 2 * p.ValueDelta, TwoSided: s.Convex && p == AbsoluteError{}}
	return conversion{promise, p.ValueDelta, "NGN example 1"}, needModel(p, s)
}

func changeDegree(c conversion, q float64, s Setting) (_ conversion, err error) {
	p, _ := c.Promise.(DegreeQ)
	switch {
	case q == p.Q || p.Delta == 0:
	case q > p.Q:
		err = fmt.Errorf("an error of degree %.4g does not shrink fast enough near y to be of degree %.4g", p.Q, q)
	case s.Diameter > 0:
		p.Delta *= math.Pow(s.Diameter, p.Q-q)
		c.Source = cmp.Or(c.Source, "NGN example 1")
	case q == 0:
		p.L, p.Delta, err = degreeZero(p, s.Rho)
		c.Source = "NGN (4)"
	default:
		err = fmt.Errorf("lowering the degree from %.4g to %.4g needs a bounded set (a diameter)", p.Q, q)
	}
	p.Q = q
	c.Promise = p
	return c, err
}

func toAbsolute(from Promise, s Setting) (conversion, error) {
	switch p := from.(type) {
	case AbsoluteError:
		return conversion{Promise: p}, nil
	case RelativeError:
		if p.Alpha > 0 && s.MaxGradient == 0 {
			return conversion{}, errors.New("a relative error is bounded only where the gradient is (a MaxGradient)")
		}
		return conversion{Promise: AbsoluteError{p.Alpha * s.MaxGradient, p.ValueDelta}, Source: "VGDS (3), (4)"}, nil
	case BoundedVariance:
		if p.Sigma > 0 {
			return conversion{}, errors.New("a bound on the variance does not bound the error of a single call")
		}
		return conversion{Promise: AbsoluteError{0, p.ValueDelta}, Source: derivedHere}, nil
	}
	return modelToAbsolute(from, s)
}

// modelToAbsolute bounds the gradient error of a promise about f's upper model,
// by stepping from y in the direction of the error.
func modelToAbsolute(from Promise, s Setting) (conversion, error) {
	if s.Constrained {
		return conversion{}, errors.New("this promise bounds the gradient error only on the whole space, not near the boundary of a set")
	}
	switch p := from.(type) {
	case DeltaL:
		return conversion{Promise: AbsoluteError{math.Sqrt(2 * p.Delta * p.L), p.Delta}, Source: "DGN (6)"}, nil
	case DegreeQ:
		switch {
		case p.ValueDelta > 0 || p.Q < 1 && !p.TwoSided:
		case s.L == 0:
			return conversion{}, errNoL
		case p.TwoSided && p.Q == 0:
			return conversion{Promise: AbsoluteError{ValueDelta: p.Delta}, Source: derivedHere}, nil
		case p.TwoSided || p.Q > 1:
			return conversion{Promise: AbsoluteError{}, Source: derivedHere}, nil
		default:
			return conversion{Promise: AbsoluteError{Delta: p.Delta}, Source: derivedHere}, nil
		}
	}
	return conversion{}, errors.New("no bound on the gradient error is derived from a one-sided promise with a constant error")
}

func toRelative(from Promise, s Setting) (conversion, error) {
	if p, ok := from.(RelativeError); ok {
		return conversion{Promise: p}, nil
	}
	return viaAbsolute(from, s, func(p AbsoluteError, _ Setting) (conversion, error) {
		if p.Delta > 0 {
			return conversion{}, errors.New("an error that stays as the gradient vanishes is not relative")
		}
		return conversion{Promise: RelativeError{0, p.ValueDelta}, Source: "the gradient is exact"}, nil
	})
}

func toVariance(from Promise, s Setting) (conversion, error) {
	if p, ok := from.(BoundedVariance); ok {
		return conversion{Promise: p}, nil
	}
	return viaAbsolute(from, s, func(p AbsoluteError, _ Setting) (conversion, error) {
		return conversion{Promise: BoundedVariance{p.Delta, p.ValueDelta}, Source: "VGDS section 6.1"}, nil
	})
}
