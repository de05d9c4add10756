package inexact_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func TestAPromiseOnASetGivesNoBoundBeyondIt(t *testing.T) {
	f := problems.Nesterov(3, 1)
	noise := oracles.TunableNoise(f, inexact.AbsoluteError{Delta: 0.01}, inexact.AbsoluteError{}, oracles.Sphere(1))
	onSet := oracles.Convert[inexact.DeltaL](noise, inexact.Setting{Diameter: 2})
	for name, o := range map[string]inexact.Oracle{
		"converted": onSet,
		"retuned":   inexact.WithAccuracy(onSet, 0.1),
		"wrapped":   oracles.Sum(oracles.Exact(f), oracles.Scale(2, oracles.ValueNoise(onSet, 0.1, 1))),
	} {
		for h, covered := range map[inexact.Prox]bool{nil: false, prox.L1(1): false, prox.L2Ball(1.1): false, prox.L2Ball(1): true} {
			b := solve(t, inexact.Problem{Oracle: o, Prox: h, R: 3}, methods.FGM{}, inexact.Options{Calls: 20}).Bound
			if (b.Missing == "") != covered || !covered && !strings.Contains(b.Missing, "diameter 2") {
				t.Errorf("%s, with %v: %v", name, h, b)
			}
		}
	}
	unused := oracles.Convert[inexact.DeltaL](oracles.Exact(f), inexact.Setting{Diameter: 2})
	fixed := oracles.Convert[inexact.DeltaL](oracles.AbsoluteNoise(f, 0.01, oracles.Sphere(1)), inexact.Setting{Diameter: 2})
	for _, o := range []inexact.Oracle{unused, oracles.WithPromise(fixed, inexact.DeltaL{Delta: 1, L: 2})} {
		if b := solve(t, inexact.Problem{Oracle: o}, methods.FGM{}, inexact.Options{Calls: 20}).Bound; b.Missing != "" {
			t.Errorf("the promise of %v does not rest on the diameter, but: %v", o, b)
		}
	}
}

func TestRCoversTheStartThatIsUsed(t *testing.T) {
	p := solve(t, inexact.Problem{Oracle: oracles.Exact(bowl(nil))}, methods.PGM{}, inexact.Options{Calls: 1}).Problem
	p.X0 = []float64{3, 104}
	if moved, err := p.Resolve(); err != nil || moved.R != 100 {
		t.Errorf("after the start was moved, R = %v, %v; want 100", moved.R, err)
	}

	// With h(x) = -10 x on x >= 0, the minimiser of 50 x^2 + h is 0.1, but the step from -0.1 goes to 9.9.
	h := prox.Func{
		Eval: func(x []float64) float64 { return prox.NonNegative().Value(x) - 10*x[0] },
		Step: func(dst, v []float64, step float64) { dst[0] = max(v[0]+10*step, 0) },
	}
	p = inexact.Problem{Oracle: oracles.Exact(problems.Diagonal([]float64{100}, nil)), Prox: h, X0: []float64{-0.1}, R: 0.2}
	if moved, err := p.Resolve(); err != nil || moved.R < moved.X0[0]-0.1 {
		t.Errorf("from %v, R = %v, %v", moved.X0, moved.R, err)
	}
}

func TestBoundsAreJudgedAtTheScaleOfTheProblem(t *testing.T) {
	tiny := oracles.AbsoluteNoise(problems.Diagonal([]float64{1e-10, 1e-10}, nil), 1e-11, oracles.Bias(nil))
	boast := inexact.Problem{Oracle: oracles.WithPromise(tiny, inexact.AbsoluteError{}), X0: []float64{1, 1}}
	if r := solve(t, boast, methods.STM{}, inexact.Options{}); r.Bound.Missing == "" {
		t.Errorf("a false bound stands: %v", r)
	}

	const centre = 1e13 // where x has a resolution of 0.002
	far := inexact.Func{N: 1, L: 10, Mu: 1, XStar: []float64{centre}, Eval: func(grad, x []float64) float64 {
		grad[0] = x[0] - centre
		return grad[0] * grad[0] / 2
	}}
	p := inexact.Problem{Oracle: oracles.Exact(far), X0: []float64{centre + 1}}
	if r := solve(t, p, methods.GD{}, inexact.Options{}); r.Gap == 0 || r.Bound.Missing != "" {
		t.Errorf("want a gap from rounding, and a bound all the same: %v", r)
	}
}

func TestBoundShare(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(bowl(nil))}
	// One step of 1/2 leaves a gap of 25/8, against a bound of 25.
	half, none := solve(t, p, methods.PGM{L: 2}, inexact.Options{Calls: 1}), solve(t, p, methods.PGM{L: 0.9}, inexact.Options{})
	if share := inexact.BoundShare(solve(t, p, methods.PGM{}, inexact.Options{}), half); share != 0.125 {
		t.Errorf("the share is %v, want 0.125", share)
	}
	if share := inexact.BoundShare(half, none); !math.IsNaN(share) {
		t.Errorf("with a run that has no bound the share is %v, want NaN", share)
	}
}

func TestNaNOutsideTheOracleIsAnError(t *testing.T) {
	broken := prox.Func{Eval: func([]float64) float64 { return 0 }, Step: func(dst, _ []float64, _ float64) { dst[1] = math.NaN() }}
	for _, m := range []inexact.Method{methods.STM{}, methods.FGM{}, methods.Adaptive{}} {
		for _, steps := range []int{1, 5} {
			_, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Exact(bowl(nil)), Prox: broken}, m, inexact.Options{Steps: steps})
			if !errors.Is(err, inexact.ErrNotFinite) || !strings.Contains(err.Error(), "Problem.Prox") {
				t.Errorf("%v, %d steps: %v", m, steps, err)
			}
		}
	}

	f := bowl(nil)
	f.ValueOnly = func(x []float64) float64 { return math.Log(1 - x[0]) }
	f.XStar = nil
	r, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Exact(f)}, methods.GD{}, inexact.Options{Calls: 3})
	if !errors.Is(err, inexact.ErrNotFinite) || r.Stop != inexact.Failed {
		t.Errorf("the value is NaN, but: %v, %v", r, err)
	}
}

func TestACarelessMethodEnds(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(bowl(nil))}
	idle := inexact.MethodFunc(func(run *inexact.Run, yield func(inexact.Step) bool) error {
		for more := true; more; {
			more = yield(inexact.Step{X: run.Problem.X0})
		}
		return nil
	})
	if _, err := inexact.Solve(t.Context(), p, idle, inexact.Options{}); err == nil || !strings.Contains(err.Error(), "without an oracle call") {
		t.Errorf("a method that never calls the oracle: %v", err)
	}

	deaf := inexact.MethodFunc(func(run *inexact.Run, yield func(inexact.Step) bool) error {
		for grad := make([]float64, 2); ; yield(inexact.Step{X: run.Problem.X0, Converged: true}) {
			if _, err := run.Call(grad, run.Problem.X0); err != nil {
				return err
			}
		}
	})
	if r := solve(t, p, deaf, inexact.Options{Steps: 5}); r.Calls != 1 || r.Stop != inexact.Converged {
		t.Errorf("a method that ignores what yield returns: %v", r)
	}
}

func TestAFalseMinimumWithdrawsTheBound(t *testing.T) {
	for fStar, stands := range map[float64]bool{1e-6: true, 2: false} {
		r := solve(t, inexact.Problem{Oracle: oracles.Exact(bowl(nil)), FStar: &fStar}, methods.STM{}, inexact.Options{})
		if (r.Bound.Missing == "") != stands || !stands && !strings.Contains(r.Bound.Missing, "below the minimum") {
			t.Errorf("with FStar = %v: %v", fStar, r)
		}
	}
}

func TestARunawayHasDivergedBeforeItOverflows(t *testing.T) {
	if r := solve(t, inexact.Problem{Oracle: oracles.Exact(bowl(nil))}, methods.GD{Step: 3}, inexact.Options{Calls: 200}); r.Stop != inexact.Diverged {
		t.Error(r)
	}
}

func TestAFunctionThatWritesToItsPointIsNamed(t *testing.T) {
	f := inexact.Func{N: 1, L: 1, Eval: func(grad, x []float64) float64 {
		x[0] -= 3
		grad[0] = x[0]
		return x[0] * x[0] / 2
	}}
	if _, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Exact(f)}, methods.STM{}, inexact.Options{}); err == nil || !strings.Contains(err.Error(), "changed the point") {
		t.Error(err)
	}
}
