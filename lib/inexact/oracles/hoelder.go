package oracles

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// HoelderL is the least L with H/(1+nu) r^(1+nu) <= L/2 r^2 + delta for all r:
//
//	L = H (t H / (2 delta))^t,    t = (1-nu)/(1+nu)
//
// This is A(delta, nu) of DGN section 2.3. DVU (54) is 4^t times larger.
func HoelderL(h inexact.Hoelder, delta float64) float64 { return HoelderDegreeL(h, 0, delta) }

// HoelderDegreeL is the least L with H/(1+nu) r^(1+nu) <= L/2 r^2 + delta r^q for
// all r (NGN example 4, with the factor 2 that the paper drops):
//
//	L = 2 lambda (H/(1+nu))^(1/lambda) ((1-lambda)/delta)^(1/lambda - 1),    lambda = (1+nu-q)/(2-q)
//
// It is +Inf where there is none, as for q > 1+nu.
func HoelderDegreeL(h inexact.Hoelder, q, delta float64) float64 {
	lambda, c := (1+h.Nu-q)/(2-q), h.H/(1+h.Nu)
	switch {
	case lambda == 1:
		return h.H
	case lambda > 0:
		return 2 * lambda * c * math.Pow(c*(1-lambda)/delta, 1/lambda-1)
	case lambda == 0 && delta >= c:
		return 0
	}
	return math.Inf(1)
}

// Hoelder passes off the exact subgradients of a weakly smooth function as an
// inexact oracle of a smooth one, with any delta > 0 and L = [HoelderL]. It
// promises an [inexact.DeltaL] for a convex function (DGN section 2.3 b), and
// otherwise an [inexact.OneSided] (DVU section 1.2). An accuracy replaces delta,
// and changes only the promise. With a Lipschitz gradient, delta is 0.
func Hoelder(f inexact.Function, delta float64) inexact.TunableOracle {
	o, facts := weaklySmooth("Hoelder", f, delta)
	return o.tuned(delta, func(delta float64) inexact.Promise {
		delta = needed(facts.Hoelder, delta)
		if facts.Convex {
			return inexact.DeltaL{Delta: delta, L: HoelderL(facts.Hoelder, delta)}
		}
		return inexact.OneSided{Controlled: delta, L: HoelderL(facts.Hoelder, delta)}
	})
}

// HoelderDegree is [Hoelder] under NGN's definition, with L = [HoelderDegreeL]. It
// promises an [inexact.DegreeQ], two-sided for a convex function. q must be below
// 1+nu, or equal to it with delta at least H/(1+nu).
func HoelderDegree(f inexact.Function, q, delta float64) inexact.TunableOracle {
	o, facts := weaklySmooth("HoelderDegree", f, delta)
	h := facts.Hoelder
	o.err = cmp.Or(o.err, valid.Degree("q", q), valid.Require(q < 1+h.Nu || HoelderDegreeL(h, q, delta) == 0,
		"q", q, fmt.Sprintf("below 1 + Nu, which is %v, or equal to it with delta at least %.4g", 1+h.Nu, h.H/(1+h.Nu))))
	return o.tuned(delta, func(delta float64) inexact.Promise {
		if q == 1+h.Nu {
			delta = max(delta, h.H/(1+h.Nu))
		}
		delta = needed(h, delta)
		return inexact.DegreeQ{Q: q, Delta: delta, L: HoelderDegreeL(h, q, delta), TwoSided: facts.Convex}
	})
}

// needed is the part of delta that a function has any use for.
func needed(h inexact.Hoelder, delta float64) float64 {
	if h.Nu == 1 {
		return 0
	}
	return delta
}

func weaklySmooth(name string, f inexact.Function, delta float64) (oracle, inexact.Facts) {
	facts, err := factsOf(f)
	if facts.Hoelder.H == 0 {
		facts.Hoelder = inexact.Hoelder{H: facts.L, Nu: 1}
	}
	if err == nil && facts.Hoelder.H == 0 {
		err = errors.New("the function's Hoelder constants are not known: give them, or measure them with audit.EstimateHoelder")
	}
	return oracle{name: name, f: f, err: cmp.Or(err, valid.Positive("delta", delta)), open: exactQuery(f)}, facts
}
