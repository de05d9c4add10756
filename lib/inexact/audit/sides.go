package audit

import (
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
)

// A Side is one of the inequalities that a promise consists of.
type Side string

// The sides, for the answer (v, g) at y.
const (
	Upper    Side = "upper envelope" // f(x) - v - <g, x - y> is at most what the promise allows
	Lower    Side = "lower envelope" // the linear model does not rise above f
	Gradient Side = "gradient error" // the size of g - grad f(y)
	Variance Side = "root mean square error"
	Value    Side = "value error" // the size of v - f(y)
)

// A rule says that on one side, what is measured at a pair is at most what is allowed.
type rule struct {
	side    Side
	measure func(*pair) (actual, allowed float64)
	// room is the width of the promise at a pair, to compare excesses of different scales.
	room func(*pair) float64
}

// An envelope is L/2 r^2 + delta r^q.
type envelope struct{ l, delta, q float64 }

func (e envelope) at(r float64) float64 { return e.l/2*r*r + e.delta*math.Pow(r, e.q) }

// envelopeOf returns how far above its linear model a promise lets f rise, if it speaks of that.
func envelopeOf(promise inexact.Promise) (envelope, bool) {
	switch p := promise.(type) {
	case inexact.DeltaL:
		return envelope{l: p.L, delta: p.Delta}, true
	case inexact.OneSided:
		return envelope{l: p.L, delta: p.Controlled + p.Uncontrolled}, true
	case inexact.DegreeQ:
		return envelope{p.L, p.Delta, p.Q}, true
	}
	return envelope{}, false
}

// rulesOf lists the inequalities of a promise, the main one first.
func rulesOf(promise inexact.Promise) []rule {
	e, _ := envelopeOf(promise)
	switch p := promise.(type) {
	case inexact.DeltaL:
		return []rule{upperRule(e), lowerRule(e, (*pair).residual)}
	case inexact.OneSided:
		return []rule{upperRule(e), valueRule(e.delta, math.Abs)}
	case inexact.DegreeQ:
		rules := []rule{upperRule(e), valueRule(p.ValueDelta, func(v float64) float64 { return v })}
		if p.TwoSided {
			rules = append(rules, lowerRule(e, (*pair).exactResidual))
		}
		return rules
	case inexact.AbsoluteError:
		return withValues(gradientRule(Gradient, p.Delta, 0), p.ValueDelta)
	case inexact.RelativeError:
		return withValues(gradientRule(Gradient, 0, p.Alpha), p.ValueDelta)
	case inexact.BoundedVariance:
		return withValues(gradientRule(Variance, p.Sigma, 0), p.ValueDelta)
	}
	return nil
}

func upperRule(e envelope) rule {
	room := func(p *pair) float64 { return e.at(p.distance) }
	return rule{Upper, func(p *pair) (float64, float64) { return p.residual(), room(p) }, room}
}

func lowerRule(e envelope, residual func(*pair) float64) rule {
	return rule{Lower, func(p *pair) (float64, float64) { return -residual(p), 0 }, func(p *pair) float64 { return e.at(p.distance) }}
}

func valueRule(delta float64, size func(float64) float64) rule {
	return rule{Value, func(p *pair) (float64, float64) { return size(p.y.v - p.y.value), delta }, func(*pair) float64 { return delta }}
}

func gradientRule(side Side, delta, alpha float64) rule {
	room := func(p *pair) float64 { return delta + alpha*p.y.gradNorm }
	return rule{side, func(p *pair) (float64, float64) { return p.y.gradError, room(p) }, room}
}

func withValues(main rule, valueDelta float64) []rule {
	if math.IsInf(valueDelta, 1) {
		return []rule{main}
	}
	return []rule{main, valueRule(valueDelta, math.Abs)}
}

// slack is how much of an excess at a pair may be rounding.
func (r rule) slack(p *pair) float64 {
	if r.side == Gradient || r.side == Variance {
		// A difference quotient magnifies the rounding of values by one over its step.
		quotient := min(quotientRounding*math.Abs(p.y.value), quotientShare*r.room(p))
		return p.y.gradSlack + gradientRounding*p.y.gradError + quotient
	}
	return p.slack + valueRounding*r.room(p)
}

// target scores above 0 exactly where the rule is broken.
func (r rule) target() *target {
	t := &target{score: func(p *pair) float64 {
		actual, allowed := r.measure(p)
		slack := r.slack(p)
		return excessScore(actual-allowed-slack, r.room(p)+slack)
	}}
	switch r.side {
	case Upper:
		t.pull = 1
	case Lower:
		t.pull = -1
	default:
	}
	return t
}
