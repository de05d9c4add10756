package bounds_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func Example() {
	fast, slow := bounds.FGM{L: 1, R: 1, Delta: 1e-3}, bounds.PGM{L: 1, R: 1, Delta: 1e-3}
	fmt.Printf("FGM is best after %.0f calls, at %.4f\n", math.Floor(fast.BestCalls()), fast.BestGap())
	fmt.Printf("PGM needs %.0f calls for that, and %.0f for 0.002\n", fast.Matched(), slow.Calls(0.002))
	// Output:
	// FGM is best after 22 calls, at 0.0121
	// PGM needs 45 calls for that, and 500 for 0.002
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.8g, want %.8g", what, got, want)
	}
}

// least minimises f over twenty factors of ten around 1.
func least(f func(float64) float64) float64 {
	lowest := math.Inf(1)
	for v := 1e-10; v < 1e10; v *= 1.0005 {
		lowest = min(lowest, f(v))
	}
	return lowest
}

func TestLandmarksOfFGM(t *testing.T) {
	for _, c := range []struct{ delta, lastLead, n1, best, n3 float64 }{
		{1e-2, 10, 10, 0.0582, 11}, {1e-3, 37, 22, 0.0120, 46}, {1e-4, 120, 49, 0.00252, 207},
	} {
		b := bounds.FGM{L: 1, R: 1, Delta: c.delta}
		near(t, "N1", b.BestCalls(), c.n1, 1/c.n1)
		near(t, "the bound at N1", b.Gap(c.n1), c.best, 0.005)
		near(t, "the best bound", b.BestGap(), c.best, 0.035)
		near(t, "N2", b.Overtaken(), c.lastLead, 2.5/c.lastLead)
		near(t, "N3", b.Matched(), c.n3, 1.1/c.n3)
		if b.Gap(b.BestCalls()) > b.BestGap() {
			t.Errorf("BestGap is no bound for %+v", b)
		}
	}
}

func TestPlansMeetTheirOwnBounds(t *testing.T) {
	for _, eps := range []float64{1, 1e-2, 1e-6} {
		const l, r, mu = 3, 2, 0.01
		fgm, sesop := bounds.FGM{L: l, R: r}.Plan(eps), bounds.SESOP{L: l, R: r, Quasar: 0.5}.Plan(eps)
		strong, stopped := bounds.STM{L: l, R: r, Mu: mu}.Plan(eps), bounds.STM{L: l, R: r}.StoppingPlan(eps)
		regular, added := bounds.STM{L: l, R: r}.RegularizedPlan(eps)
		pgm := bounds.PGM{L: l, R: r, Delta: eps / 2}
		for name, gap := range map[string]float64{
			"PGM":         pgm.Gap(pgm.Calls(eps)),
			"FGM":         bounds.FGM{L: l, R: r, Delta: fgm.Delta}.Gap(fgm.Calls),
			"SESOP":       bounds.SESOP{L: l, R: r, Quasar: 0.5, Delta: sesop.Delta}.Gap(sesop.Calls),
			"STM":         bounds.STM{L: l, R: r, Mu: mu, Tau: 2, Delta: strong.Delta}.Gap(strong.Calls),
			"stopped":     bounds.STM{L: l, R: r, Delta: stopped.Delta}.Noise(stopped.Calls) + eps/3,
			"regularized": bounds.STM{L: l + added, R: r, Mu: added, Tau: 2, Delta: regular.Delta}.Gap(regular.Calls) + added*r*r/2,
		} {
			if !(gap <= eps*(1+1e-12) && gap > eps/4) {
				t.Errorf("%s: the plan for %g gives %g", name, eps, gap)
			}
		}
	}
}

func TestTunedConstantsAreTheBest(t *testing.T) {
	const calls = 100
	for _, nu := range []float64{0, 0.3, 0.8} {
		h, b := inexact.Hoelder{H: 2, Nu: nu}, bounds.Hoelder{H: 2, Nu: nu, L: 0.5, R: 3}
		pgm := func(delta float64) float64 {
			return bounds.PGM{L: 0.5 + oracles.HoelderL(h, delta), R: 3, Delta: delta}.Gap(calls)
		}
		fgm := func(delta float64) float64 {
			return bounds.FGM{L: 0.5 + oracles.HoelderL(h, delta), R: 3, Delta: delta}.Gap(calls)
		}
		near(t, "PGM at its delta", pgm(b.PGMDelta(calls)), b.PGMGap(calls), 1e-12)
		near(t, "PGM at best", least(pgm), b.PGMGap(calls), 1e-5)
		near(t, "FGM at its delta", fgm(b.FGMDelta(calls)), b.FGMGap(calls), 1e-12)
		near(t, "FGM at best", least(fgm), b.FGMGap(calls), 1e-5)
	}
	for _, q := range []float64{0.5, 1, 1.4} {
		slow, fast := bounds.ConvexIPGM{Q: q, Delta: 0.1, L: 1, R: 2}, bounds.FIPGM{Q: q, Delta: 0.1, L: 1, R: 2}
		near(t, "convex I-PGM", slow.Tuned(calls).Gap(calls), least(func(rho float64) float64 { b := slow; b.Rho = rho; return b.Gap(calls) }), 1e-5)
		near(t, "FI-PGM", fast.Tuned(calls).Gap(calls), least(func(rho float64) float64 { b := fast; b.Rho = rho; return b.Gap(calls) }), 1e-5)
		near(t, "Hoelder I-PGM", bounds.HoelderIPGM{H: 2, Nu: 0.5, Q: q, Drop: 3}.Stationarity(calls), least(func(delta float64) float64 {
			return bounds.IPGM{Q: q, Delta: delta, L: oracles.HoelderDegreeL(inexact.Hoelder{H: 2, Nu: 0.5}, q, delta), Drop: 3}.Stationarity(calls)
		}), 1e-5)
	}
}

func TestTheErrorOfFIPGMStopsGrowingAtTwoThirds(t *testing.T) {
	for q, growth := range map[float64]float64{0.2: math.Pow(10, 0.7), 2.0 / 3: 1, 1: math.Pow(10, -0.5)} {
		b := bounds.FIPGM{Q: q, Delta: 1, R: 1}
		near(t, "growth over a factor of ten", b.Tuned(1e6).Gap(1e6)/b.Tuned(1e5).Gap(1e5), growth, 1e-4)
	}
}

func TestTradeoff(t *testing.T) {
	b := bounds.Tradeoff{C1: 2, P: 2, C2: 1.0 / 3, Q: 1, L: 3, R: 2}
	delta := b.Delta(1e-3)
	near(t, "the best bound", least(func(k float64) float64 { return b.C1*b.L*b.R*b.R/(k*k) + b.C2*k*delta }), 1e-3, 1e-5)
	if free := (bounds.Tradeoff{P: 2}); free.Possible() || !b.Possible() {
		t.Error("acceleration without accumulation is held possible, or FGM impossible")
	}
}

func TestOutsideATheoremTheAnswerIsNoNumber(t *testing.T) {
	for name, v := range map[string]float64{
		"Adaptive from a large L0": bounds.Adaptive{L: 1, L0: 3, Eps: 1}.Stationarity(1),
		"Adaptive at nu = 0":       bounds.Adaptive{Hoelder: inexact.Hoelder{H: 1}, L0: 1, Eps: 1}.Tests(1),
		"IPGM with Beta = 1":       bounds.IPGM{L: 1, Beta: 1}.Stationarity(1),
		"HoelderIPGM at nu = 1":    bounds.HoelderIPGM{H: 1, Nu: 1}.Stationarity(1),
		"GD at Alpha = 1":          bounds.GD{L: 1, Mu: 1, Alpha: 1}.Gap(1),
		"STM's plan without Mu":    bounds.STM{L: 1, R: 1}.Plan(1).Calls,
	} {
		if !math.IsNaN(v) {
			t.Errorf("%s: %v", name, v)
		}
	}
	if v := (bounds.PGM{L: 1, R: 1, Delta: 0.1}).Calls(0.1); !math.IsInf(v, 1) {
		t.Errorf("PGM reaches its floor in %v calls", v)
	}
}

func TestWhatADeltaLOracleSaysAboutGradients(t *testing.T) {
	f, random := problems.Nesterov(4, 2), rand.New(rand.NewPCG(1, 1))
	o := oracles.ShiftedPoint(f, 0.2, oracles.Sphere(1))
	p, _ := o.Promise().(inexact.DeltaL)
	query, _ := o.Open()
	ball := prox.L2Ball(2)
	ask := func() (x, g, exact []float64) {
		x, g, exact = []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64(), 0}, make([]float64, 4), make([]float64, 4)
		ball.Prox(x, x, 1)
		f.ValueGrad(exact, x)
		if _, err := query(t.Context(), g, inexact.Request{X: x}); err != nil {
			t.Fatal(err)
		}
		return x, g, exact
	}
	for range 500 {
		x, gx, exactX := ask()
		y, gy, exactY := ask()
		apart := floats.Distance(x, y, 2)
		if floats.Distance(gx, exactX, 2) > bounds.GradientError(p, math.Inf(1)) || floats.Distance(gx, gy, 2) > bounds.GradientVariation(p, apart) ||
			floats.Distance(exactX, exactY, 2) > bounds.SubgradientVariation(p, apart) || f.Value(x)-*f.Facts().FStar > bounds.Certificate(p, ball, x, gx) {
			t.Fatalf("a bound fails at %v and %v", x, y)
		}
	}
	unit := inexact.DeltaL{Delta: 2, L: 1}
	near(t, "near the boundary", bounds.GradientError(unit, 1), 2.5, 0)
	near(t, "deep inside", bounds.GradientError(unit, 2), 2, 0)
	near(t, "the certificate at an optimum", bounds.Certificate(unit, ball, []float64{2, 0}, []float64{-5, 0}), 2, 0)
}

func TestASmallGradientMappingMeansNearlyStationary(t *testing.T) {
	f, box := problems.Cosine(3), prox.Box(-1, 3)
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.05, oracles.Sphere(1)), Prox: box, X0: []float64{0.3, -0.2, 2.9}}
	for s, err := range inexact.Steps(t.Context(), p, methods.Adaptive{NoStop: true}, inexact.Options{Steps: 8}) {
		if err != nil {
			t.Fatal(err)
		}
		grad := make([]float64, 3)
		f.ValueGrad(grad, s.X)
		m := bounds.Mapping{Norm: math.Sqrt(s.Stationarity), Step: 1 / s.L, L: 9, Delta: 0.05}
		if descent := bounds.Certificate(inexact.DeltaL{}, box, s.X, grad); descent > m.Descent(box.Diameter(3), 0) || math.Abs(grad[0]) > m.Subgradient() && s.X[0] < 3 {
			t.Errorf("step %d: descent %g, gradient %v, against %+v", s.Steps, descent, grad, m)
		}
	}
}

func TestAdaptiveStopsByItsEstimate(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(20, 1))}
	r, err := inexact.Solve(t.Context(), p, methods.Adaptive{Eps: 1e-3}, inexact.Options{})
	b := bounds.Adaptive{L: 1, L0: 1, Eps: 1e-3, Drop: r.Trace[0].Gap}
	if err != nil || r.Stop != inexact.Converged || float64(r.Steps) > b.Steps() || b.Stationarity(b.Steps()) > 1e-3 {
		t.Errorf("%v, %v; estimate %v", r, err, b.Steps())
	}
	if b.Uncontrolled = 1e-4; !math.IsInf(b.Steps(), 1) {
		t.Errorf("a floor of %g is said to reach 1e-3", b.Floor())
	}
}

func TestTheSharperBoundOfSESOPImpliesThePrintedOne(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	draw := func() float64 { return math.Exp(4 * random.NormFloat64()) }
	for range 1000 {
		b, calls := bounds.SESOP{L: draw(), R: draw(), Delta: draw(), Quasar: random.Float64()}, math.Ceil(draw())
		if b.Gap(calls) > b.PrintedGap(calls) {
			t.Fatalf("%+v after %v calls", b, calls)
		}
	}
}
