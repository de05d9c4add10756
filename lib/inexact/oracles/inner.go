package oracles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Inner describes the problem in u that defines a function of x, for
// [SmoothedMax], [UniformMax], [Moreau] and [AugmentedLagrangian]. Their comments
// write C(u) for Cost(u) + Prox(u).
//
// Each call of those oracles runs accelerated proximal gradient steps, from where
// the run's last call ended, until a computed certificate shows the accuracy
// asked or rounding ends all progress. Each step is one unit of work. The
// oracle's Function solves the same problem from scratch to full precision.
type Inner struct {
	// A maps u to the space of x: it has a row for each element of x and a
	// column for each of u. B has an element for each row, and nil means zeros.
	// Moreau takes neither.
	A linop.Matrix
	B []float64
	// Cost is a smooth convex function of u. Nil means 0. Its L need not be
	// known, but its Mu sharpens the certificates.
	Cost inexact.Function
	// Prox is a regulariser of u, or the set U. Nil means none.
	Prox inexact.Prox

	// XStar and FStar are a minimiser and the minimum of the function of x, where known.
	XStar []float64
	FStar *float64
	// MaxWork is the most steps that one call may take; 0 means 200000.
	MaxWork int
}

const defaultMaxWork = 200_000

// An innerProblem is an Inner that has been checked.
type innerProblem struct {
	Inner
	op   linop.Operator
	n, m int     // the lengths of x and u
	mu   float64 // of Cost
}

func (in Inner) resolve(withMatrix bool) (innerProblem, error) {
	in.B, in.XStar = slices.Clone(in.B), slices.Clone(in.XStar)
	in.MaxWork = cmp.Or(in.MaxWork, defaultMaxWork)
	p := innerProblem{Inner: in}
	switch {
	case withMatrix:
		var err error
		if p.op, err = linop.From(in.A); err != nil {
			return p, fmt.Errorf("Inner.A: %w", err)
		}
		p.n, p.m = p.op.Dims()
	case in.A != nil || in.B != nil:
		return p, errors.New("Inner.A or Inner.B is set, but this oracle has no use for them: put them into Inner.Cost")
	case in.Cost == nil:
		return p, given("Inner.Cost", false)
	default:
		p.n = in.Cost.Facts().N
		p.m = p.n
	}
	if err := p.resolveCost(); err != nil {
		return p, fmt.Errorf("Inner.Cost: %w", err)
	}
	if h, ok := in.Prox.(interface{ Check(n int) error }); ok {
		if err := h.Check(p.m); err != nil {
			return p, fmt.Errorf("Inner.Prox: %w", err)
		}
	}
	return p, cmp.Or(
		valid.Point("Inner.B", in.B, p.n), valid.Point("Inner.XStar", in.XStar, p.n),
		valid.Optional(valid.Finite, "Inner.FStar", in.FStar), valid.Count("Inner.MaxWork", in.MaxWork),
	)
}

func (p *innerProblem) resolveCost() error {
	if p.Cost == nil {
		return nil
	}
	facts, err := factsOf(p.Cost)
	p.mu = facts.Mu
	return cmp.Or(err, needConvex(facts), valid.Require(facts.N == p.m, "N", facts.N, fmt.Sprint("the number of columns of A, ", p.m)))
}

func (p innerProblem) cost(grad, u []float64) float64 {
	if p.Cost == nil {
		clear(grad)
		return 0
	}
	return p.Cost.ValueGrad(grad, u)
}

// constraint writes Au - B to dst.
func (p innerProblem) constraint(dst, u []float64) {
	p.op.Apply(dst, u)
	if p.B != nil {
		vec.Sub(dst, dst, p.B)
	}
}

// tangentCertified reports whether tangentGap is finite.
func (p innerProblem) tangentCertified() bool {
	set, ok := p.Prox.(inexact.Set)
	return p.mu > 0 || ok && set.Diameter(p.m) < math.Inf(1)
}

// tangentGap bounds what is lost when C is replaced by the tangent that would
// make u optimal. It is V1 on a bounded set, unless strong convexity gives less.
func (p innerProblem) tangentGap(s *solver) float64 {
	return min(s.linearGap(), s.growthGap(2, p.mu))
}

// An innerRun answers at x with a certificate of at most target; 0 asks for full precision.
type innerRun func(ctx context.Context, grad, x []float64, target float64) (inexact.Answer, error)

// innerOracle builds the oracle and its true function from start, which begins a
// run. target is the certificate that an accuracy needs.
func (p innerProblem) innerOracle(name string, facts inexact.Facts, start func() innerRun, delta float64, target func(float64) float64) oracle {
	facts.N, facts.Convex = p.n, true
	if p.XStar != nil || p.FStar != nil {
		facts.XStar, facts.FStar = p.XStar, p.FStar
	}
	return oracle{name: name, f: innerFunction{facts, start}, open: func(int) (inexact.Query, error) {
		run := start()
		return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			answer, err := run(ctx, grad, req.X, target(asked(req, delta)))
			if err != nil && ctx.Err() == nil {
				err = fmt.Errorf("oracles.%s: %w", name, err)
			}
			return answer, err
		}, nil
	}}
}

// innerFunction is the true function of an oracle with an inner solver.
type innerFunction struct {
	facts inexact.Facts
	start func() innerRun
}

func (f innerFunction) Facts() inexact.Facts { return f.facts }

func (f innerFunction) Value(x []float64) float64 { return f.ValueGrad(make([]float64, len(x)), x) }

// ValueGrad has no way to return an error. It panics with one where the solver
// falls short, which Solve and the audits report.
func (f innerFunction) ValueGrad(grad, x []float64) float64 {
	answer, err := f.start()(context.Background(), grad, x, 0)
	if errors.Is(err, inexact.ErrNotFinite) {
		vec.Fill(grad, math.NaN())
		return math.NaN()
	}
	if err != nil {
		panic(fmt.Errorf("computing the %s to full precision: %w", f.facts.Name, err))
	}
	return answer.Value
}

// V1Recipe is the way of DGN section 3.1 to reach V1 <= delta with a solver that
// controls only the gap in value: on a set of this diameter, add mu/2 |u - u0|^2 to
// a cost whose gradient has the Lipschitz constant l, and solve to within gap. The
// oracles here compute V1 directly, which takes fewer steps.
func V1Recipe(delta, diameter, l float64) (mu, gap float64) {
	mu = delta / (3 * diameter * diameter)
	return mu, delta * delta / (18 * (l + mu) * diameter * diameter)
}
