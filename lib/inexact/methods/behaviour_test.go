package methods_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func TestRelatedMethodsAgree(t *testing.T) {
	f := randomQuadratic(rand.New(rand.NewPCG(1, 1)), 8, 0.1)
	l := 2 * f.Facts().L
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.05, oracles.Sphere(3))}
	for _, pair := range [][2]inexact.Method{
		{methods.PGM{L: l}, methods.DGM{L: l}},
		{methods.PGM{L: l}, methods.IPGM{Average: true}},
		{methods.FGM{L: l}, methods.FIPGM{}},
	} {
		a, b := solve(t, p, pair[0], calls(30)), solve(t, p, pair[1], calls(30))
		near(t, a.Method+" against "+b.Method, floats.Distance(a.X, b.X, 2), 0, 1e-12)
		near(t, "their bounds", a.Bound.Value, b.Bound.Value, 1e-12)
	}
	closed := solve(t, p, methods.SESOP{}, calls(15))
	p.Oracle = oracles.AbsoluteNoise(opaque(f), 0.05, oracles.Sphere(3))
	near(t, "SESOP's two subsolvers", floats.Distance(closed.X, solve(t, p, methods.SESOP{}, calls(15)).X, 2), 0, 1e-5)
}

func TestRunsReportTheClosedFormsOfPackageBounds(t *testing.T) {
	f := problems.Nesterov(30, 2)
	r0 := floats.Norm(f.Facts().XStar, 2)
	shifted := inexact.Problem{Oracle: oracles.ShiftedPoint(f, 0.01, oracles.Sphere(1))}
	noisy := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.01, oracles.Sphere(1))}
	degree := inexact.Problem{Oracle: oracles.HoelderDegree(problems.Power(2, 0.5), 1, 0.1), X0: []float64{3, 4}}
	dq, _ := degree.Oracle.Promise().(inexact.DegreeQ)
	nonconvex := bounds.IPGM{Q: 1, Delta: 0.01, L: 2, Drop: -*f.Facts().FStar}
	for _, c := range []struct {
		p    inexact.Problem
		m    inexact.Method
		want float64
	}{
		{shifted, methods.PGM{}, bounds.PGM{L: 4, R: r0, Delta: 2e-4}.Gap(40)},
		{shifted, methods.FGM{}, bounds.FGM{L: 4, R: r0, Delta: 2e-4}.Gap(40)},
		{noisy, methods.IPGM{}, nonconvex.Stationarity(40)},
		{noisy, methods.IPGM{TuneRho: true}, nonconvex.Tuned(40).Stationarity(40)},
		{noisy, methods.SESOP{}, bounds.SESOP{L: 2, R: r0, Delta: 0.01}.Gap(40)},
		{degree, methods.IPGM{Average: true, TuneRho: true}, bounds.ConvexIPGM{Q: 1, Delta: 0.1, L: dq.L, R: 5}.Tuned(40).Gap(40)},
		{degree, methods.FIPGM{TuneRho: true}, bounds.FIPGM{Q: 1, Delta: 0.1, L: dq.L, R: 5}.Tuned(40).Gap(40)},
	} {
		r := solve(t, c.p, c.m, calls(40))
		near(t, r.String(), r.Bound.Value, c.want, 1e-10*c.want)
	}
}

func TestClosedFormsCoverTheRunningBounds(t *testing.T) {
	f := problems.NesterovStrong(30, 10, 0.1)
	facts := f.Facts()
	for _, mu := range []float64{0, 0.1} {
		for tau := 1; tau <= 2; tau++ {
			p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.01, oracles.Sphere(1))}
			closed := bounds.STM{L: 10, Mu: mu, R: floats.Norm(facts.XStar, 2), Delta: 0.01, Tau: tau}
			for _, s := range solve(t, p, methods.STM{Mu: &mu, Tau: tau}, calls(500)).Trace[1:] {
				if !(s.Bound <= closed.Gap(float64(s.Calls))*(1+1e-12)) {
					t.Fatalf("%+v: after %d calls %g against %g", closed, s.Calls, s.Bound, closed.Gap(float64(s.Calls)))
				}
			}
		}
	}
	p := inexact.Problem{Oracle: oracles.TunableNoise(f, inexact.AbsoluteError{Delta: 1}, inexact.AbsoluteError{}, oracles.Sphere(1))}
	closed := bounds.IPGM{Q: 1, Delta: 1, L: 10, Drop: -*facts.FStar, Beta: 0.7, Zeta: 0.2}
	if r := solve(t, p, methods.IPGM{Beta: 0.7, Zeta: 0.2}, calls(300)); !(r.Bound.Value <= closed.Stationarity(300)) {
		t.Errorf("%v against %g", r, closed.Stationarity(300))
	}
}

func TestAdaptiveKeepsItsCorollaries(t *testing.T) {
	for i, nu := range []float64{0.25, 0.5, 0.75, 1} {
		f := problems.Power(1, nu)
		m := methods.Adaptive{L0: 0.37, Eps: 1e-3}
		r := solve(t, from(f, 3.3), m, calls(1000))
		near(t, "steps to the stop", float64(r.Steps), []float64{9, 7, 2, 6}[i], 0)

		m.NoStop = true
		r = solve(t, from(f, 3.3), m, inexact.Options{Steps: 300, Every: 1})
		closed := bounds.Adaptive{Hoelder: f.Facts().Hoelder, Drop: r.Trace[0].Gap, L0: 0.37, Eps: 1e-3}
		for _, s := range r.Trace[1:] {
			steps, tests := float64(s.Steps), float64(s.Calls-1)
			if !(s.L <= closed.MaxL() && s.Stationarity <= closed.Stationarity(steps) && tests <= closed.Tests(steps)) {
				t.Fatalf("nu = %v: %+v breaks %+v", nu, s, closed)
			}
			if s.Steps < 10 {
				near(t, "tests, by (42)", tests, 2*steps-1+math.Log2(s.L/0.37), 1e-9)
			}
		}
	}
}

func TestAdaptiveAsksOracleAndProxForWhatItNeeds(t *testing.T) {
	f := problems.Cosine(5)
	var asked []float64
	o := oracles.TunableFunc(f, 1, func(a float64) inexact.Promise { return inexact.OneSided{Controlled: a, L: 9} },
		func(grad, x []float64, accuracy float64) (float64, int) {
			asked = append(asked, accuracy)
			return f.ValueGrad(grad, x) - accuracy, 0
		})
	p := inexact.Problem{Oracle: o, Prox: prox.InexactL1Ball(2, 0), X0: []float64{0.1, -0.2, 0.3, 0.5, 0.1}}
	coarse := solve(t, p, methods.Adaptive{L0: 16, Eps: 0.1, NoStop: true}, inexact.Options{Steps: 10})
	near(t, "the first accuracy", asked[0], 0.1/(20*16), 1e-18)
	near(t, "the last accuracy", asked[len(asked)-1], 0.1/(20*coarse.Trace[10].L), 1e-18)
	fine := solve(t, p, methods.Adaptive{L0: 16, Eps: 1e-8, NoStop: true}, inexact.Options{Steps: 10})
	if coarse.Work == 0 || fine.Work <= coarse.Work {
		t.Errorf("the prox worked %d times for a coarse tolerance, %d for a fine one", coarse.Work, fine.Work)
	}
}

func TestStoppingRulesFireInTime(t *testing.T) {
	const delta, eps = 1e-5, 1e-4
	f := problems.Nesterov(100, 1)
	closed := bounds.STM{L: 1, R: floats.Norm(f.Facts().XStar, 2), Delta: delta}
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, delta, oracles.Sphere(1))}
	for rule, steps := range map[methods.StopRule]float64{methods.GapRule: 249, methods.PathRule: 266} {
		r := solve(t, p, methods.STM{Rule: rule, Eps: eps}, inexact.Options{Calls: int(closed.StopBy(eps))})
		near(t, "calls", float64(r.Calls), steps, 2)
		if r.Stop != inexact.Converged || r.Gap > eps+closed.Noise(float64(r.Calls)) {
			t.Error(r)
		}
	}
}

func TestPlansDeliver(t *testing.T) {
	const eps = 1e-3
	run := func(f inexact.Function, m inexact.Method, plan bounds.Plan) {
		t.Helper()
		for _, noise := range noises(1, f.Facts().XStar) {
			r := solve(t, inexact.Problem{Oracle: oracles.AbsoluteNoise(f, plan.Delta, noise)}, m, inexact.Options{Calls: int(plan.Calls)})
			if !(r.Gap <= eps) {
				t.Errorf("%+v: %v", plan, r)
			}
		}
	}
	strong, weak := problems.NesterovStrong(30, 10, 0.1), problems.Nesterov(30, 1)
	run(strong, methods.STM{Tau: 2}, bounds.STM{L: 10, Mu: 0.1, R: floats.Norm(strong.Facts().XStar, 2)}.Plan(eps))
	convex := bounds.STM{L: 1, R: floats.Norm(weak.Facts().XStar, 2)}
	plan, mu := convex.RegularizedPlan(eps)
	run(weak, methods.STM{Regularize: mu}, plan)
	run(weak, methods.STM{Rule: methods.GapRule, Eps: eps / 3}, convex.StoppingPlan(eps))
	run(weak, methods.SESOP{}, bounds.SESOP{L: 1, R: convex.R}.Plan(eps))
}

func TestTripleMomentumThresholdIsSharp(t *testing.T) {
	for _, chi := range []float64{10, 100, 1000} {
		f := parabola(chi, 0)
		f.Mu = 1
		threshold := bounds.TripleMomentum{L: chi, Mu: 1}.MaxAlpha()
		gap := func(share float64) float64 {
			p := inexact.Problem{Oracle: oracles.RelativeNoise(f, share*threshold, oracles.Along()), X0: []float64{1}}
			return solve(t, p, methods.TripleMomentum{}, inexact.Options{Calls: 20000}).Gap
		}
		if below, above := gap(0.95), gap(1.05); !(below < 1e-6) || above < 1e6 {
			t.Errorf("chi = %v: gap %g below the threshold, %g above", chi, below, above)
		}
	}
}

func TestRestartsRescueSTM2(t *testing.T) {
	f := problems.NesterovStrong(100, 100, 0.1)
	p := inexact.Problem{Oracle: oracles.RelativeNoise(f, 1.3, oracles.Sphere(1))}
	plain, restarted := solve(t, p, methods.STM2{}, calls(3000)), solve(t, p, methods.STM2{RestartEvery: 10}, calls(3000))
	if plain.Gap < plain.Trace[0].Gap || restarted.Gap > 1e-2*plain.Trace[0].Gap {
		t.Errorf("%v\n%v", plain, restarted)
	}
}

func TestSESOPTakesOneProductAStepAndKeepsItsAccuracy(t *testing.T) {
	f := problems.RandomQuadratic(60, 1)
	r := solve(t, inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 1e-6, oracles.Sphere(1))}, methods.SESOP{}, inexact.Options{Calls: 20000})
	if float64(r.Work) > 1.1*float64(r.Steps) || !(r.Gap < 1e-8*r.Trace[0].Gap) {
		t.Errorf("%v; work %d", r, r.Work)
	}
}

func TestSESOPLeavesTheSubproblemErrorAskedFor(t *testing.T) {
	quadratic := randomQuadratic(rand.New(rand.NewPCG(2, 2)), 5, 0.1)
	for _, f := range []inexact.Function{quadratic, problems.Quasar([]float64{1, 2, 3, 4, 5})} {
		p := inexact.Problem{Oracle: oracles.Exact(f), X0: []float64{1, 2, -1, 0.5, 1}}
		exact := solve(t, p, methods.SESOP{}, calls(1))
		for _, random := range []bool{false, true} {
			r := solve(t, p, methods.SESOP{SubproblemError: 0.01, RandomError: random}, calls(1))
			near(t, "the subproblem's gap", r.Value-exact.Value, 0.01, 1e-7)
		}
		if r := solve(t, p, methods.SESOP{SubproblemError: 1e6}, calls(3)); !slices.Equal(r.X, p.X0) {
			t.Errorf("moved to %v for a gain below the error", r.X)
		}
	}
}

func TestNoBoundWhereAnAssumptionFails(t *testing.T) {
	convex, strong := problems.Nesterov(5, 1), problems.NesterovStrong(5, 1, 0.1)
	noisy := func(f inexact.Function) inexact.Problem {
		return inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.01, oracles.Sphere(1))}
	}
	relative := inexact.Problem{Oracle: oracles.RelativeNoise(strong, 0.1, oracles.Sphere(1))}
	unpromised := inexact.Problem{Oracle: oracles.FromFunc(convex, nil, convex.ValueGrad)}
	gaussian := inexact.Problem{Oracle: oracles.AbsoluteNoise(convex, 0.01, oracles.Gaussian(1))}
	for _, c := range []struct {
		p      inexact.Problem
		m      inexact.Method
		reason string
	}{
		{noisy(convex), methods.STM{L: 1}, "below the 2"},
		{noisy(strong), methods.STM{Mu: new(0.5)}, "Mu = 0.5"},
		{noisy(problems.Cosine(2)), methods.STM{}, "convex"},
		{noisy(problems.Cosine(2)), methods.SESOP{}, "quasar"},
		{noisy(convex), methods.FGM{}, "bounded set"},
		{noisy(convex), methods.FIPGM{}, "bounded set"},
		{noisy(convex), methods.GD{}, "PGM"},
		{noisy(convex), methods.IPGM{Step: 1}, "shorter than 1/L"},
		{noisy(convex), methods.IPGM{Q: new(1.5)}, "degree"},
		{noisy(strong), methods.STM2{}, "not relative"},
		{noisy(strong), methods.PGM{Schedule: func(k int) (float64, float64) { return 0, 2 - float64(k)/8 }}, "below"},
		{relative, methods.STM2{}, "above the"},
		{relative, methods.STM{}, "relative"},
		{relative, methods.TripleMomentum{}, "without constants"},
		{unpromised, methods.PGM{}, "promises nothing"},
		{unpromised, methods.Adaptive{}, "promises nothing"},
		{gaussian, methods.STM{}, "bounded set"},
		{gaussian, methods.SESOP{}, "variance"},
		{inexact.Problem{Oracle: oracles.Exact(convex), Prox: prox.L1(0.01)}, methods.STM{}, "Problem.R"},
	} {
		r := solve(t, c.p, c.m, calls(12))
		shown := slices.ContainsFunc(r.Trace, func(s inexact.Sample) bool { return !math.IsNaN(s.Bound) })
		if !strings.Contains(r.Bound.Missing, c.reason) || !math.IsNaN(r.Bound.Value) || shown {
			t.Errorf("want no bound because of %q: %v", c.reason, r)
		}
	}
}

func TestBadFieldsAreNamed(t *testing.T) {
	free := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(3, 1))}
	boxed := inexact.Problem{Oracle: free.Oracle, Prox: prox.L1(1)}
	unknown := inexact.Problem{Oracle: oracles.Exact(problems.Power(3, 0.5))}
	for _, c := range []struct {
		p    inexact.Problem
		m    inexact.Method
		want string
	}{
		{free, methods.STM{L: -1}, "STM.L is -1"},
		{free, methods.STM{Tau: 3}, "STM.Tau is 3"},
		{free, methods.STM{Mu: new(math.NaN())}, "STM.Mu is NaN"},
		{free, methods.STM{Rule: methods.GapRule}, "STM.Eps is 0"},
		{boxed, methods.STM{Rule: methods.GapRule, Eps: 1}, "Problem.FStar"},
		{free, methods.PGM{L: math.Inf(1)}, "PGM.L is +Inf"},
		{free, methods.FGM{Schedule: func(int) (float64, float64) { return 0, -2 }}, "FGM.Schedule, L is -2"},
		{free, methods.DGM{Schedule: func(int) (float64, float64) { return 1, 0 }}, "accuracy is fixed"},
		{free, methods.IPGM{Q: new(2.0)}, "IPGM.Q is 2"},
		{free, methods.IPGM{Zeta: 1}, "IPGM.Zeta is 1"},
		{free, methods.IPGM{Beta: 0.5}, "accuracy is fixed"},
		{boxed, methods.IPGM{TuneRho: true}, "AdaptiveIPGM"},
		{boxed, methods.FIPGM{TuneRho: true}, "Problem.R"},
		{free, methods.AdaptiveIPGM{Q: new(0.5)}, "AdaptiveIPGM.Q is 0.5"},
		{free, methods.Adaptive{L0: -1}, "Adaptive.L0 is -1"},
		{free, methods.GD{Step: -1}, "GD.Step is -1"},
		{free, methods.TripleMomentum{}, "strongly convex"},
		{boxed, methods.SESOP{}, "SESOP takes no constraint"},
		{boxed, methods.STM2{}, "STM2 takes no constraint"},
		{unknown, methods.STM{}, "use Adaptive"},
		{unknown, methods.PGM{}, "use Adaptive"},
		{unknown, methods.IPGM{}, "use Adaptive"},
		{inexact.Problem{Oracle: free.Oracle, Prox: prox.Entropy(), X0: []float64{1, 0, 0}}, methods.FGM{}, "boundary"},
	} {
		r, err := inexact.Solve(t.Context(), c.p, c.m, inexact.Options{})
		if r != nil || err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%T%+v: want an error with %q, got %v", c.m, c.m, c.want, err)
		}
	}
	if _, err := inexact.Solve(t.Context(), free, methods.AdaptiveIPGM{}, inexact.Options{Time: time.Second}); err == nil || !strings.Contains(err.Error(), "Options.Calls") {
		t.Errorf("a run with no horizon: %v", err)
	}
}

func TestAMethodIsLabelledWithTheFieldsThatAreSet(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(3, 1))}
	for want, m := range map[string]inexact.Method{
		"STM":                                   methods.STM{},
		"STM{Mu: 0, Rule: GapRule, Eps: 1e-05}": methods.STM{Mu: new(0.0), Rule: methods.GapRule, Eps: 1e-5},
		"Adaptive{L0: 0.3333, NoStop}":          methods.Adaptive{L0: 1.0 / 3, NoStop: true},
		"PGM{Schedule}":                         methods.PGM{Schedule: wobble(1)},
	} {
		if r := solve(t, p, m, calls(1)); r.Label != want || !strings.HasPrefix(want+"{", r.Method+"{") {
			t.Errorf("labelled %q, named %q; want %q", r.Label, r.Method, want)
		}
	}
}
