package oracles

import (
	"cmp"
	"context"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// SmoothedMax is the oracle of DGN section 3.2, for
//
//	f(x) = max over u of <Au - B, x> - C(u) - kappa/2 |u|^2.
//
// With k = kappa plus the Mu of the cost, which must be above 0, f has L = |A|^2/k.
// The solver certifies a gap V3 <= delta/2, and the promise is the
// [inexact.DeltaL] (delta, 2 L). An accuracy replaces delta.
func SmoothedMax(in Inner, kappa, delta float64) inexact.TunableOracle {
	p, err := newMax(in, 2, kappa, delta)
	if err != nil {
		return broken("SmoothedMax", err)
	}
	o := p.innerOracle("SmoothedMax", p.facts("smoothed max"), p.start, delta, func(delta float64) float64 { return delta / 2 })
	return o.tuned(delta, func(delta float64) inexact.Promise { return inexact.DeltaL{Delta: delta, L: 2 * p.hoelder().H} })
}

// SmoothedMaxGradient is [SmoothedMax] with the accuracy stated for the gradient
// (NGN example 3). The solver certifies that u is within E = delta/|A| of the
// maximiser, and the promise is an [inexact.AbsoluteError] of delta, with values
// within k E^2/2. That makes it an oracle of degree 1 with the L of f.
func SmoothedMaxGradient(in Inner, kappa, delta float64) inexact.TunableOracle {
	p, err := newMax(in, 2, kappa, delta)
	if err != nil {
		return broken("SmoothedMaxGradient", err)
	}
	gap := func(delta float64) float64 { return delta * delta / (2 * p.hoelder().H) }
	o := p.innerOracle("SmoothedMaxGradient", p.facts("smoothed max"), p.start, delta, gap)
	return o.tuned(delta, func(delta float64) inexact.Promise {
		return inexact.AbsoluteError{Delta: delta, ValueDelta: gap(delta)}
	})
}

// UniformMax is the oracle of DVU section 1.3, for rho >= 2 and
//
//	f(x) = max over u of <Au - B, x> - C(u) - kappa/rho |u|^rho.
//
// The last term is uniformly convex with sigma = kappa 2^(2-rho), so the gradient
// of f is Hoelder with nu = 1/(rho-1) and H = |A|^(1+nu)/sigma^nu. The solver
// certifies a gap of delta/4, and the promise is the [inexact.DeltaL] with delta and
// twice the [HoelderL] of delta/4. Its upper half is the paper's one-sided oracle.
// An accuracy replaces delta.
func UniformMax(in Inner, rho, kappa, delta float64) inexact.TunableOracle {
	p, err := newMax(in, rho, kappa, delta)
	if err != nil {
		return broken("UniformMax", err)
	}
	o := p.innerOracle("UniformMax", p.facts("uniformly concave max"), p.start, delta, func(delta float64) float64 { return delta / 4 })
	return o.tuned(delta, func(delta float64) inexact.Promise {
		return inexact.DeltaL{Delta: delta, L: 2 * HoelderL(p.hoelder(), delta/4)}
	})
}

type maxProblem struct {
	innerProblem
	rho, kappa float64
	sigma      float64 // of the uniform convexity of all that is subtracted
	norm       float64 // of A
}

func newMax(in Inner, rho, kappa, delta float64) (maxProblem, error) {
	inner, err := in.resolve(true)
	p := maxProblem{innerProblem: inner, rho: rho, kappa: kappa, sigma: kappa * math.Pow(2, 2-rho)}
	if rho == 2 {
		p.sigma += p.mu
	}
	err = cmp.Or(err,
		valid.Require(rho >= 2 && rho < math.Inf(1), "rho", rho, "a finite number, 2 or more"),
		valid.NonNegative("kappa", kappa), valid.Positive("delta", delta),
		valid.Require(p.sigma > 0, "kappa", kappa, "above 0, unless the degree is 2 and Inner.Cost has a Mu"),
	)
	if err != nil {
		return p, err
	}
	p.norm = linop.Norm(p.op)
	return p, valid.Positive("the norm of Inner.A", p.norm)
}

func (p maxProblem) hoelder() inexact.Hoelder {
	nu := 1 / (p.rho - 1)
	return inexact.Hoelder{H: p.norm * math.Pow(p.norm/p.sigma, nu), Nu: nu}
}

func (p maxProblem) facts(name string) inexact.Facts {
	facts := inexact.Facts{Name: name, Hoelder: p.hoelder()}
	if p.rho == 2 {
		facts.L = facts.Hoelder.H
	} else if p.mu > 0 {
		facts.L = p.norm * p.norm / p.mu
	}
	return facts
}

func (p maxProblem) start() innerRun {
	price := make([]float64, p.m) // A'x
	s := newSolver(p.m, func(grad, u []float64) float64 {
		value, squared := p.cost(grad, u), vec.SqNorm(u)
		weight := p.kappa * math.Pow(squared, p.rho/2-1)
		vec.Combine3(grad, 1, grad, weight, u, -1, price)
		return value + weight*squared/p.rho - vec.Dot(price, u)
	}, p.Prox, p.MaxWork)
	gap := func() float64 { return min(s.growthGap(p.rho, p.sigma), p.tangentGap(s)) }
	return func(ctx context.Context, grad, x []float64, target float64) (inexact.Answer, error) {
		p.op.ApplyT(price, x)
		work, err := s.solve(ctx, target, gap)
		p.constraint(grad, s.u)
		value := -s.total()
		if p.B != nil {
			value -= vec.Dot(p.B, x)
		}
		return inexact.Answer{Value: value, Work: work}, err
	}
}
