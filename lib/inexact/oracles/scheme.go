package oracles

import (
	"cmp"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Scheme is a way to estimate a gradient from values (VGDS section 3.1).
type Scheme struct {
	kind        schemeKind
	directions  int
	seed        uint64
	maxGradient float64
}

type schemeKind int

const (
	forward schemeKind = iota
	central
	gaussianSmoothing
	sphereSmoothing
)

// Forward takes (f(x + h e_i) - f(x))/h for each variable: n+1 values a call.
func Forward() Scheme { return Scheme{kind: forward} }

// Central takes (f(x + h e_i) - f(x - h e_i))/(2h) for each variable: 2n+1 values a call.
func Central() Scheme { return Scheme{kind: central} }

// GaussianSmoothing takes the mean of (f(x + h e) - f(x - h e))/(2h) e over some
// standard normal directions e: two values for each, and one more.
func GaussianSmoothing(directions int, seed uint64) Scheme {
	return Scheme{kind: gaussianSmoothing, directions: directions, seed: seed}
}

// SphereSmoothing is [GaussianSmoothing] with unit directions, multiplied by n.
func SphereSmoothing(directions int, seed uint64) Scheme {
	return Scheme{kind: sphereSmoothing, directions: directions, seed: seed}
}

// WithMaxGradient claims that |grad f| <= bound wherever the oracle is asked.
// A smoothing scheme needs that to promise anything.
func (s Scheme) WithMaxGradient(bound float64) Scheme {
	s.maxGradient = bound
	return s
}

func (s Scheme) random() bool { return s.kind >= gaussianSmoothing }

func (s Scheme) check() error {
	return cmp.Or(
		valid.Require(!s.random() || s.directions > 0, "directions", s.directions, "1 or more"),
		valid.NonNegative("the bound of WithMaxGradient", s.maxGradient),
	)
}

// errorTerms writes an error as min(linear h, square h^2) + noise/h.
type errorTerms struct{ linear, square, noise float64 }

func (t errorTerms) at(h float64) float64 { return min(t.linear*h, t.square*h*h) + t.noise/h }

// constants has +Inf for the Lipschitz constants that are not known.
type constants struct{ n, l, lHessian, valueDelta float64 }

func constantsOf(facts inexact.Facts, valueDelta float64) constants {
	return constants{float64(facts.N), cmp.Or(facts.L, math.Inf(1)), cmp.Or(facts.LHessian, math.Inf(1)), valueDelta}
}

// bias is the error of a scheme, or of its mean over all directions.
func (s Scheme) bias(c constants) errorTerms {
	root := math.Sqrt(c.n)
	switch s.kind {
	case forward:
		return errorTerms{root * c.l / 2, math.Inf(1), 2 * root * c.valueDelta}
	case central:
		return errorTerms{root * c.l / 2, root * c.lHessian / 6, root * c.valueDelta}
	case gaussianSmoothing:
		return errorTerms{root * c.l, c.n * c.lHessian / 2, math.Sqrt(2/math.Pi) * c.valueDelta}
	default:
		return errorTerms{c.l, c.lHessian / 2, root * c.valueDelta}
	}
}

// rms bounds the root mean square error of a smoothing scheme. One direction
// gives a term that is linear in the gradient, and a remainder whose mean is the
// bias; averaging divides the variance of each by the number of directions.
func (s Scheme) rms(c constants, h float64) float64 {
	n, m := c.n, float64(s.directions)
	relative, remainder := n-1, errorTerms{n * c.l / 2, n * c.lHessian / 6, n * c.valueDelta}
	if s.kind == gaussianSmoothing {
		sixthMoment := n * (n + 2) * (n + 4)
		relative = n + 1
		remainder = errorTerms{math.Sqrt(sixthMoment) * c.l / 2, math.Sqrt(sixthMoment*(n+6)) * c.lHessian / 6, math.Sqrt(n) * c.valueDelta}
	}
	return s.maxGradient*math.Sqrt(relative/m) + math.Hypot(s.bias(c).at(h), remainder.at(h)/math.Sqrt(m))
}

// DifferenceError bounds the gradient error of a scheme with step h, from values
// within d = valueDelta. Of the facts it reads N, L and LHessian (L2), and is
// +Inf where those that it needs are not known. VGDS gives the orders; the
// constants are derived here.
//
//	Forward            sqrt(n) (L h/2 + 2 d/h)
//	Central            sqrt(n) (min(L h/2, L2 h^2/6) + d/h)
//	GaussianSmoothing  min(sqrt(n) L h, n L2 h^2/2) + sqrt(2/pi) d/h
//	SphereSmoothing    min(L h, L2 h^2/2) + sqrt(n) d/h
//
// For smoothing this is the error of the mean over all directions. With M of
// them a relative error of sqrt((n+1)/M), or sqrt((n-1)/M), comes on top.
func DifferenceError(s Scheme, facts inexact.Facts, valueDelta, h float64) float64 {
	return s.bias(constantsOf(facts, valueDelta)).at(h)
}

// BestStep is the h with the least [DifferenceError]. It is 0 for exact values,
// and where the error is not known.
func BestStep(s Scheme, facts inexact.Facts, valueDelta float64) float64 {
	t := s.bias(constantsOf(facts, valueDelta))
	first, second := math.Sqrt(t.noise/t.linear), math.Cbrt(t.noise/(2*t.square))
	if first == 0 || second > 0 && t.at(second) < t.at(first) {
		return second
	}
	return first
}
