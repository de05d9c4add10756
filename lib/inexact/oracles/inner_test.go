package oracles_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func TestTrueFunctionsMatchTheirClosedForms(t *testing.T) {
	eye, d := mat.NewDiagDense(3, []float64{1, 1, 1}), []float64{0.01, 1, 30}
	cost := problems.Diagonal(d, nil)
	mapped := func(f func(d float64) float64) inexact.Function {
		return problems.Diagonal([]float64{f(d[0]), f(d[1]), f(d[2])}, nil)
	}
	zero := inexact.Func{N: 3, Convex: true, Eval: func(_, _ []float64) float64 { return 0 }}
	r := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		oracle inexact.Oracle
		want   inexact.Function
	}{
		"max over a ball":   {oracles.SmoothedMax(oracles.Inner{A: eye, Prox: prox.L2Ball(1)}, 0.5, 1), problems.Huber(3, 2, 0.5)},
		"conjugate":         {oracles.SmoothedMax(oracles.Inner{A: eye, Cost: cost}, 0, 1), mapped(func(d float64) float64 { return 1 / d })},
		"degree 3":          {oracles.UniformMax(oracles.Inner{A: eye}, 3, 1, 1), problems.Power(3, 0.5)},
		"degree 5":          {oracles.UniformMax(oracles.Inner{A: eye}, 5, 1, 1), problems.Power(3, 0.25)},
		"Moreau, quadratic": {oracles.Moreau(oracles.Inner{Cost: cost}, 2, 1), mapped(func(d float64) float64 { return 2 * d / (2 + d) })},
		"Moreau, l1":        {oracles.Moreau(oracles.Inner{Cost: zero, Prox: prox.L1(0.5)}, 1, 1), problems.HuberLoss(eye, []float64{0, 0, 0}, 0.5)},
		"Lagrangian":        {oracles.AugmentedLagrangian(oracles.Inner{A: eye, Cost: cost}, 0.1, 1), mapped(func(d float64) float64 { return 1 / (d + 0.1) })},
	} {
		for _, scale := range []float64{0, 1e-6, 0.3, 1, 1e4} {
			x := normals(r, 3, scale)
			value, grad := valueGrad(c.oracle.Function(), x)
			wantValue, wantGrad := valueGrad(c.want, x)
			if math.Abs(value-wantValue) > 1e-12*wantValue || floats.Distance(grad, wantGrad, 2) > 1e-10*floats.Norm(wantGrad, 2) {
				t.Errorf("%s at %v: %v %v, want %v %v", name, x, value, grad, wantValue, wantGrad)
			}
		}
	}
}

func TestWorkBuysAccuracyAndWarmStartsSaveIt(t *testing.T) {
	all, x := catalogue(), []float64{0.3, -0.2, 0.1, 0.4}
	for _, name := range []string{"smoothed max", "smoothed max gradient", "uniform max", "Moreau by V1", "Moreau by V2", "Moreau by tangent", "Lagrangian by V1"} {
		o := all[name]
		_, exact := valueGrad(o.Function(), x)
		coarse, coarseGrad := open(t, o).ask(inexact.Request{X: x, Accuracy: 0.1})
		s := open(t, o)
		fine, fineGrad := s.ask(inexact.Request{X: x, Accuracy: 1e-9})
		warm, _ := s.ask(inexact.Request{X: x, Accuracy: 1e-8})
		if coarse.Work < 1 || fine.Work < 2*coarse.Work || warm.Work > fine.Work/3 {
			t.Errorf("%s: %d steps for 0.1, %d for 1e-9, then %d from there", name, coarse.Work, fine.Work, warm.Work)
		}
		if floats.Distance(fineGrad, exact, 2) > floats.Distance(coarseGrad, exact, 2)/100 {
			t.Errorf("%s: the gradient goes from %v to %v, not to %v", name, coarseGrad, fineGrad, exact)
		}
		// An accuracy beyond float64 gets what there is.
		utmost, _ := s.ask(inexact.Request{X: x, Accuracy: 1e-40})
		wantClose(t, name+": the value at the utmost accuracy", utmost.Value, o.Function().Value(x), 1e-12)
	}
}

// min |u|^2/2 subject to u1 + u2 = 2 is 1, with the multiplier 1.
func TestLagrangianDualSolvesTheConstrainedProblem(t *testing.T) {
	o := oracles.AugmentedLagrangian(oracles.Inner{
		A: mat.NewDense(1, 2, []float64{1, 1}), B: []float64{2}, Cost: halfSquare(2), Prox: prox.Box(-5, 5), XStar: []float64{1},
	}, 1, 1e-10)
	for _, m := range []inexact.Method{methods.FGM{}, methods.PGM{}} {
		r := solve(t, inexact.Problem{Oracle: o}, m, 200)
		wantClose(t, "the dual value", r.Value, -1, 1e-4)
		if !(r.Gap <= r.Bound.Value) || r.Work < r.Calls {
			t.Errorf("%s: gap %v, bound %+v, work %d", r.Method, r.Gap, r.Bound, r.Work)
		}
	}
}

func TestInnerSolverReportsWhatItCannotCertify(t *testing.T) {
	grad, req := make([]float64, 20), inexact.Request{X: make([]float64, 20)}
	slow := oracles.Inner{Cost: problems.Nesterov(20, 100), MaxWork: 5}
	_, err := open(t, oracles.Moreau(slow, 0.01, 1e-9)).query(t.Context(), grad, req)
	wantError(t, err, "raise Inner.MaxWork")
	_, err = inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Moreau(slow, 0.01, 1e-9)}, methods.FGM{}, inexact.Options{})
	wantError(t, err, "to full precision")

	req.X[0] = 0.1
	_, err = open(t, oracles.Moreau(oracles.Inner{Cost: problems.Power(20, 0)}, 1, 1e-6)).query(t.Context(), grad, req)
	wantError(t, err, "Inner.Cost")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	slow.MaxWork = 0
	if answer, err := open(t, oracles.Moreau(slow, 0.01, 1e-9)).query(ctx, grad, req); !errors.Is(err, context.Canceled) || answer.Work > 20 {
		t.Errorf("after %d steps: %v", answer.Work, err)
	}
}

// At a fixed point the line search learns nothing, and must neither underflow nor get stuck.
func TestManyCallsAtOnePoint(t *testing.T) {
	o := oracles.SmoothedMax(oracles.Inner{A: mat.NewDense(1, 1, []float64{1}), Prox: prox.Box(-1, 1)}, 1, 1e-9)
	s := open(t, o)
	for range 20000 {
		s.at(5)
	}
	value, _ := s.at(0.5)
	wantClose(t, "the value", value, 0.125, 1e-9)
}

// The cost (u - 0.3)^2/2 on [0, 1], with the worst u that the recipe lets pass.
func TestV1Recipe(t *testing.T) {
	for _, delta := range []float64{1e-4, 1e-2, 1} {
		mu, gap := oracles.V1Recipe(delta, 1, 1)
		u := 0.3/(1+mu) - math.Sqrt(2*gap/(1+mu))
		if v1 := (0.3 - u) * (1 - max(u, 0)); v1 > delta || v1 < delta/10 {
			t.Errorf("delta = %v gives V1 = %v", delta, v1)
		}
	}
}
