package methods_test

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

var (
	compositeMethods = []inexact.Method{
		methods.PGM{}, methods.DGM{}, methods.FGM{}, methods.IPGM{}, methods.AdaptiveIPGM{}, methods.FIPGM{},
		methods.STM{}, methods.GD{}, methods.Adaptive{Eps: 1e-14},
	}
	allMethods = append([]inexact.Method{methods.SESOP{}, methods.STM2{}, methods.TripleMomentum{}}, compositeMethods...)
)

func from(f inexact.Function, x0 float64) inexact.Problem {
	return inexact.Problem{Oracle: oracles.Exact(f), X0: []float64{x0}}
}

func TestCompositeMinimumDoesNotDependOnTheStep(t *testing.T) {
	for _, l := range []float64{1, 3.7} {
		f := parabola(1, 3)
		f.L = l
		for _, m := range compositeMethods {
			r := solve(t, inexact.Problem{Oracle: oracles.Exact(f), Prox: prox.L1(2)}, m, inexact.Options{Calls: 2000})
			near(t, r.Method+": x", r.Last[0], 1, 1e-5)
			near(t, r.Method+": value with h", r.Value, 4, 1e-5)
		}
	}
}

func TestNaNGradientIsAnErrorThatNamesTheCall(t *testing.T) {
	for _, below := range []float64{4, 2.9} {
		f := scalar(4, func(x float64) (float64, float64) {
			if x < below {
				return x * x, math.NaN()
			}
			return x * x, 2 * x
		})
		f.Mu = 2
		for _, m := range allMethods {
			r, err := inexact.Solve(t.Context(), from(f, 3), m, inexact.Options{Calls: 5000})
			if !errors.Is(err, inexact.ErrNotFinite) || !strings.Contains(err.Error(), "oracle call ") || r.Stop != inexact.Failed {
				t.Errorf("%T, NaN below %v: %v, error %v", m, below, r, err)
			}
		}
	}
}

func TestAdaptiveRejectsATrialThatIsNotFinite(t *testing.T) {
	f := scalar(0, func(x float64) (float64, float64) { return x - math.Log(x), 1 - 1/x })
	r := solve(t, from(f, 4), methods.Adaptive{L0: 1.0 / 8, Eps: 1e-12}, inexact.Options{})
	near(t, "x", r.X[0], 1, 1e-5)
	if r.Stop != inexact.Converged {
		t.Error(r)
	}
}

func TestMethodsStayAtTheMinimum(t *testing.T) {
	for _, m := range append(allMethods, methods.Adaptive{NoStop: true}) {
		r := solve(t, from(parabola(2, 2), 2), m, inexact.Options{Calls: 3000})
		near(t, r.Method+": x", r.X[0], 2, 1e-12)
		if l := r.Trace[len(r.Trace)-1].L; l < 0.5 || r.Bound.Missing != "" {
			t.Errorf("L ends at %v: %v", l, r)
		}
	}
}

func TestAdaptiveIsNotMisledByRounding(t *testing.T) {
	f := scalar(1, func(x float64) (float64, float64) { return 1e8 + x*x/2, x })
	for _, m := range []methods.Adaptive{{L0: 1}, {L0: 1, Eps: 1e-30, NoStop: true}, {L0: 1.3, Eps: 1e-30}} {
		for _, s := range solve(t, from(f, 1e-5), m, calls(200)).Trace[1:] {
			if s.L < 0.01 || s.L > 4 {
				t.Fatalf("%+v: L is %v after %d steps", m, s.L, s.Steps)
			}
		}
	}
}

func TestAdaptiveLowersItsConstant(t *testing.T) {
	r := solve(t, from(parabola(1, 0), 1), methods.Adaptive{L0: 1024}, inexact.Options{Steps: 10})
	near(t, "L", r.Trace[10].L, 2, 0)
}

func TestAdaptiveReportsAnUnderstatedError(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(parabola(1, 1), 0.5, oracles.Against()), X0: []float64{1.1}}
	r, err := inexact.Solve(t.Context(), p, methods.Adaptive{Uncontrolled: new(0.0)}, inexact.Options{})
	if err == nil || !strings.Contains(err.Error(), "Uncontrolled") {
		t.Errorf("%v, error %v", r, err)
	}
}

func TestBudgetIsSpentExactly(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.NesterovStrong(200, 100, 0.01))}
	for _, m := range allMethods {
		if r := solve(t, p, m, inexact.Options{Calls: 50}); r.Calls != 50 || r.Stop != inexact.BudgetSpent {
			t.Error(r)
		}
	}
}

func TestAFirstValueOfZeroStopsNothing(t *testing.T) {
	f := scalar(2, func(x float64) (float64, float64) { return x*x - 2*x, 2*x - 2 })
	f.Mu = 2
	for _, m := range allMethods {
		r := solve(t, from(f, 0), m, inexact.Options{})
		near(t, r.Method+": x", r.X[0], 1, 1e-5)
		near(t, r.Method+": value", r.Value, -1, 1e-9)
	}
}

func TestDivergenceIsAStopReason(t *testing.T) {
	for _, m := range []inexact.Method{methods.GD{Step: 3}, methods.STM{L: 0.1, Mu: new(0.0)}, methods.FGM{L: 0.1}, methods.PGM{L: 0.1}, methods.IPGM{L: 0.1}} {
		r := solve(t, from(parabola(1, 0), 1), m, inexact.Options{Calls: 1e5})
		if r.Stop != inexact.Diverged || r.Bound.Missing == "" {
			t.Error(r)
		}
	}
}

func TestPublishedWorstCases(t *testing.T) {
	r := solve(t, from(problems.Huber(1, 3, 1.0/9), 1), methods.GD{Step: 1.0 / 3}, calls(4))
	near(t, "gradient descent on Huber", r.Gap, 1.0/6, 1e-12)

	const e, l, mu = 0.1, 1, 0.1
	p := inexact.Problem{Oracle: oracles.RelativeNoise(parabola(mu, 0), e, oracles.Against()), X0: []float64{1}}
	r = solve(t, p, methods.GD{Step: 2 / ((1+e)*l + (1-e)*mu)}, calls(2))
	near(t, "gradient descent with relative error", r.Gap/r.Trace[0].Gap, 0.518917, 1e-6)

	for _, curvature := range []float64{mu, 0.5, l} {
		f := parabola(curvature, 0)
		f.L, f.Mu = l, mu
		r = solve(t, from(f, 1), methods.TripleMomentum{}, calls(4))
		near(t, "the bound of triple momentum", r.Bound.Value, 0.238925, 1e-6)
		if r.Gap > r.Bound.Value*(1+1e-12) { // it is attained
			t.Error(r)
		}
	}
}

func TestAMillionSteps(t *testing.T) {
	f := problems.NesterovStrong(4, 10, 1)
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))}
	steps := 1_000_000
	if testing.Short() {
		steps = 40_000 // A_k overflows long before
	}
	for _, m := range append(allMethods[:len(allMethods)-1:len(allMethods)-1], methods.Adaptive{NoStop: true}) {
		r := solve(t, p, m, inexact.Options{Steps: steps})
		if r.Steps != steps || !(r.Gap < 1e-3) || len(r.Trace) > 300 {
			t.Errorf("%v; %d samples", r, len(r.Trace))
		}
	}
}

func TestAStepAllocatesNothing(t *testing.T) {
	f := problems.NesterovStrong(20, 10, 1)
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))}
	for _, m := range append(allMethods[:len(allMethods)-1:len(allMethods)-1], methods.Adaptive{NoStop: true}) {
		allocations := func(steps int) float64 {
			return testing.AllocsPerRun(2, func() { solve(t, p, m, inexact.Options{Steps: steps, Every: steps}) })
		}
		// A progress note, ten a second, may come on top.
		if short, long := allocations(10), allocations(2010); long > short+100 {
			t.Errorf("%T: 2000 more steps made %v more allocations", m, long-short)
		}
	}
}
