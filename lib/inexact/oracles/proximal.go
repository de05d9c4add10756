package oracles

import (
	"cmp"
	"context"
	"errors"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Moreau is the oracle of the Moreau-Yosida regularisation (DGN section 3.3),
//
//	f(x) = min over u of C(u) + kappa/2 |u - x|^2,
//
// which has L = kappa and the minimisers of C. If the cost has a Mu, or Prox is a
// bounded set, the solver certifies V2 <= delta and the promise is the
// [inexact.DeltaL] (delta, kappa). Otherwise V2 cannot be bounded. The answer is
// then the regularised tangent of C at u, and the promise, derived here,
// (delta, 2 kappa). An accuracy replaces delta.
func Moreau(in Inner, kappa, delta float64) inexact.TunableOracle {
	p, err := in.resolve(false)
	if err = cmp.Or(err, valid.Positive("kappa", kappa), valid.Positive("delta", delta)); err != nil {
		return broken("Moreau", err)
	}
	facts := inexact.Facts{Name: "Moreau-Yosida regularisation", L: kappa, Mu: kappa * (p.mu / (p.mu + kappa))}
	if cost := p.Cost.Facts(); p.Prox == nil {
		facts.XStar, facts.FStar = cost.XStar, cost.FStar
	}
	l := kappa
	if !p.tangentCertified() {
		l *= 2
	}
	o := p.innerOracle("Moreau", facts, func() innerRun { return p.startMoreau(kappa) }, delta, itself)
	return o.tuned(delta, func(delta float64) inexact.Promise { return inexact.DeltaL{Delta: delta, L: l} })
}

func itself(delta float64) float64 { return delta }

func (p innerProblem) startMoreau(kappa float64) innerRun {
	centre := make([]float64, p.n)
	s := newSolver(p.m, func(grad, u []float64) float64 {
		value := p.cost(grad, u)
		for i, c := range centre {
			grad[i] += kappa * (u[i] - c)
		}
		return value + kappa/2*vec.SqDist(u, centre)
	}, p.Prox, p.MaxWork)
	byV2 := p.tangentCertified()
	certificate := func() float64 {
		if byV2 {
			return p.tangentGap(s)
		}
		return 2 * s.growthGap(2, kappa)
	}
	return func(ctx context.Context, grad, x []float64, target float64) (inexact.Answer, error) {
		copy(centre, x)
		work, err := s.solve(ctx, target, certificate)
		answer := inexact.Answer{Value: s.total(), Work: work}
		vec.Sub(grad, x, s.u)
		vec.Scale(grad, kappa, grad)
		switch {
		case target == 0:
		case byV2:
			answer.Value -= certificate()
		default:
			vec.Add(grad, grad, s.residual)
			answer.Value -= certificate() / 2
		}
		return answer, err
	}
}

// AugmentedLagrangian is the oracle of DGN section 3.4, for the dual function
//
//	f(x) = max over u of <Au - B, x> - C(u) - kappa/2 |Au - B|^2
//
// of the problem "minimise C(u) subject to Au = B", whose minimum is -f*. It has
// L = 1/kappa. The solver certifies V1 <= delta, and the promise is the
// [inexact.DeltaL] (delta, 1/kappa). An accuracy replaces delta.
//
// V1 needs Prox to be a bounded set. Where the cost has a Mu, the certificate
// |subgradient|^2/(2 Mu), derived here, serves in its place.
func AugmentedLagrangian(in Inner, kappa, delta float64) inexact.TunableOracle {
	p, err := in.resolve(true)
	if err = cmp.Or(err, valid.Positive("kappa", kappa), valid.Positive("delta", delta)); err == nil && !p.tangentCertified() {
		err = errors.New("no inner point can be certified: make Inner.Prox a bounded set, or give an Inner.Cost with a Mu")
	}
	if err != nil {
		return broken("AugmentedLagrangian", err)
	}
	facts := inexact.Facts{Name: "augmented dual", L: 1 / kappa}
	o := p.innerOracle("AugmentedLagrangian", facts, func() innerRun { return p.startLagrangian(kappa) }, delta, itself)
	return o.tuned(delta, func(delta float64) inexact.Promise { return inexact.DeltaL{Delta: delta, L: 1 / kappa} })
}

func (p innerProblem) startLagrangian(kappa float64) innerRun {
	multiplier, violation, pull := make([]float64, p.n), make([]float64, p.n), make([]float64, p.m)
	s := newSolver(p.m, func(grad, u []float64) float64 {
		p.constraint(violation, u)
		value := p.cost(grad, u) + kappa/2*vec.SqNorm(violation) - vec.Dot(violation, multiplier)
		vec.Combine(violation, kappa, violation, -1, multiplier)
		p.op.ApplyT(pull, violation)
		vec.Add(grad, grad, pull)
		return value
	}, p.Prox, p.MaxWork)
	certificate := func() float64 { return p.tangentGap(s) }
	return func(ctx context.Context, grad, x []float64, target float64) (inexact.Answer, error) {
		copy(multiplier, x)
		work, err := s.solve(ctx, target, certificate)
		p.constraint(grad, s.u)
		return inexact.Answer{Value: -s.total(), Work: work}, err
	}
}
