package advice_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/advice"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func Example() {
	f := problems.NesterovStrong(100, 10, 0.1)
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))}
	a, err := advice.For(p, advice.Goal{Target: 1e-3})
	if err != nil {
		log.Fatal(err)
	}
	best := a.Ranked[0]
	r, err := inexact.Solve(context.Background(), p, best.Method, best.Options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Name, best.Calls, r.Gap <= best.Guarantee)
	// Output: STM 320 true
}

func TestEveryRecommendationDelivers(t *testing.T) {
	convex, strong := problems.Nesterov(10, 1), problems.NesterovStrong(10, 4, 0.5)
	start := []float64{1, -2, 0.5}
	tried := map[string]bool{}
	for name, p := range map[string]inexact.Problem{
		"exact":      {Oracle: oracles.Exact(strong)},
		"bias":       {Oracle: oracles.AbsoluteNoise(convex, 1e-4, oracles.Bias(nil))},
		"large bias": {Oracle: oracles.AbsoluteNoise(strong, 0.3, oracles.Bias(nil))},
		"ball":       {Oracle: oracles.AbsoluteNoise(convex, 1e-4, oracles.Against()), Prox: prox.L2Ball(2)},
		"relative":   {Oracle: oracles.RelativeNoise(strong, 0.004, oracles.Against())},
		"shifted":    {Oracle: oracles.ShiftedPoint(convex, 0.003, oracles.Sphere(1))},
		"wide":       {Oracle: oracles.WithPromise(oracles.Exact(strong), inexact.DeltaL{L: 400})},
		"flat":       {Oracle: oracles.WithPromise(oracles.Exact(problems.Huber(1, 1, 1)), inexact.DeltaL{Delta: 0.02}), Prox: prox.Box(-0.1, 0.1), X0: []float64{0.1}},
		"hoelder":    {Oracle: oracles.Hoelder(problems.Power(3, 0.5), 1), X0: start},
		"degree":     {Oracle: oracles.WithPromise(oracles.Exact(problems.Power(3, 0)), inexact.DegreeQ{Q: 1, Delta: 2, L: 0.01, TwoSided: true}), X0: []float64{0.1, 0, 0}},
		"tunable":    {Oracle: oracles.TunableNoise(strong, inexact.AbsoluteError{Delta: 1}, inexact.AbsoluteError{}, oracles.Bias(nil))},
		"nonconvex":  {Oracle: oracles.AbsoluteNoise(problems.Cosine(3), 1e-3, oracles.Against()), X0: start},
		"entropy":    {Oracle: oracles.Exact(problems.Diagonal([]float64{1, 2, 2}, []float64{0.5, 0.5, 0.5})), Prox: prox.Entropy()},
	} {
		for _, goal := range []advice.Goal{{Target: 0.02, TrueFunction: true}, {Budget: 300}, {Target: 1e-9, Budget: 2000}} {
			a, err := advice.For(p, goal)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			for _, rec := range a.Ranked {
				if goal.Budget > 0 && rec.Cost > goal.Budget || rec.Reaches != (rec.Guarantee <= goal.Target) || rec.Floor > rec.Guarantee*1.001 {
					t.Errorf("%s: %+v for %+v", name, rec, goal)
				}
				if rec.Calls > 1e5 {
					continue
				}
				r, err := inexact.Solve(t.Context(), p, rec.Method, rec.Options)
				if err != nil {
					t.Fatalf("%s, %s: %v", name, rec.Name, err)
				}
				got := map[inexact.Measure]float64{inexact.Gap: r.Gap, inexact.Stationarity: r.Stationarity}[a.On]
				if !(got <= rec.Guarantee+1e-14) || r.Calls > rec.Calls || r.Bound.Missing != "" {
					t.Errorf("%s, %s: promised %g in %d calls: %v", name, rec.Name, rec.Guarantee, rec.Calls, r)
				}
				tried[rec.Name] = true
			}
		}
	}
	if len(tried) != 12 {
		t.Errorf("ran only %v", tried)
	}
}

func find(t *testing.T, a *advice.Advice, name string) advice.Recommendation {
	t.Helper()
	for _, r := range a.Ranked {
		if r.Name == name {
			return r
		}
	}
	t.Fatalf("%s is excluded: %s", name, a.Excluded[name])
	return advice.Recommendation{}
}

func TestFloorsAndStopsAreThoseOfTheTheorems(t *testing.T) {
	a, err := advice.ForPromise(inexact.DeltaL{Delta: 1e-3, L: 1}, inexact.Setting{}, 1, advice.Goal{Target: 0.005})
	if err != nil {
		t.Fatal(err)
	}
	pgm, fgm := find(t, a, "PGM"), find(t, a, "FGM")
	if a.Ranked[0].Name != "PGM" || pgm.Calls != 125 || !math.IsInf(pgm.BestStop, 1) || math.Abs(pgm.Floor-1e-3) > 1e-9 || math.Abs(pgm.Needs-0.005) > 1e-5 {
		t.Errorf("%+v", pgm)
	}
	if fgm.Reaches || fgm.BestStop != 22 || fgm.Calls != 22 || math.Abs(fgm.Floor-0.0120) > 1e-4 {
		t.Errorf("%+v", fgm)
	}
	if best := (bounds.FGM{L: 1, R: 1, Delta: fgm.Needs}).BestGap(); math.Abs(best-0.005) > 2e-4 {
		t.Errorf("with the error %g that FGM is said to need, it reaches %g", fgm.Needs, best)
	}
}

func TestAnUnreachableTargetIsSaidToBeSo(t *testing.T) {
	a, err := advice.ForPromise(inexact.DeltaL{Delta: 1e-3, L: 1}, inexact.Setting{}, 1, advice.Goal{Target: 1e-4})
	if err != nil {
		t.Fatal(err)
	}
	if a.Reachable || !strings.Contains(a.String(), "No method can guarantee 0.0001 with this oracle. At best, PGM guarantees a gap of 0.0011") {
		t.Error(a)
	}
}

func TestTheCostOfAccuracyDecidesBetweenFastAndSlow(t *testing.T) {
	for exponent, want := range map[float64]string{0.5: "FGM", 2: "PGM"} {
		goal := advice.Goal{Target: 1e-6, Cost: func(delta float64) float64 { return math.Pow(delta, -exponent) }}
		a, err := advice.ForPromise(inexact.DeltaL{L: 1}, inexact.Setting{}, 1, goal)
		if err != nil || a.Ranked[0].Name != want || !a.Reachable {
			t.Errorf("cost delta^-%v: want %s, got %v, %v", exponent, want, a, err)
		}
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	f := problems.Nesterov(3, 1)
	biased := oracles.AbsoluteNoise(f, 0.1, oracles.Bias(nil))
	for want, c := range map[string]struct {
		p    inexact.Problem
		goal advice.Goal
	}{
		"Goal.Target is 0":    {inexact.Problem{Oracle: oracles.Exact(f)}, advice.Goal{}},
		"Goal.Budget is -1":   {inexact.Problem{Oracle: oracles.Exact(f)}, advice.Goal{Budget: -1}},
		"accuracy is fixed":   {inexact.Problem{Oracle: oracles.Exact(f)}, advice.Goal{Target: 1, Cost: math.Sqrt}},
		"promises nothing":    {inexact.Problem{Oracle: oracles.FromFunc(f, nil, f.ValueGrad)}, advice.Goal{Target: 1}},
		"set Problem.R":       {inexact.Problem{Oracle: oracles.Exact(f), Prox: prox.L1(1)}, advice.Goal{Target: 1}},
		"minimiser already":   {inexact.Problem{Oracle: oracles.Exact(problems.Power(2, 1))}, advice.Goal{Target: 1}},
		"set of diameter 2":   {inexact.Problem{Oracle: oracles.Convert[inexact.DeltaL](biased, inexact.Setting{Diameter: 2})}, advice.Goal{Target: 1}},
		"use oracles.Hoelder": {inexact.Problem{Oracle: oracles.Exact(problems.Power(1, 0)), X0: []float64{1}}, advice.Goal{Target: 1}},
		"Problem.Oracle":      {inexact.Problem{}, advice.Goal{Target: 1}},
	} {
		if _, err := advice.For(c.p, c.goal); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestALowerModelDoesNotMakeAFunctionConvex(t *testing.T) {
	rippled := inexact.Func{N: 1, L: 21, XStar: []float64{0}, Eval: func(grad, x []float64) float64 {
		grad[0] = x[0] + 0.1*math.Sin(200*x[0])
		return x[0]*x[0]/2 + 0.0005*(1-math.Cos(200*x[0]))
	}}
	o := oracles.SmoothMinorant(rippled, oracles.Exact(problems.Power(1, 1)), 0.001)
	a, err := advice.For(inexact.Problem{Oracle: o, X0: []float64{1}}, advice.Goal{Target: 0.01, TrueFunction: true})
	if err != nil || len(a.Ranked) != 2 || !strings.Contains(a.Excluded["STM, regularised"], "convex") {
		t.Errorf("only PGM and FGM have a theorem, but: %v, %v", a, err)
	}
}

func TestAStartOnTheBoundaryRulesOutTheEntropySetUp(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(2, 1)), Prox: prox.Entropy(), X0: []float64{0, 1}}
	if a, err := advice.For(p, advice.Goal{Target: 0.01}); err != nil || !strings.Contains(a.Excluded["FGM"], "boundary") {
		t.Errorf("FGM would refuse this start, but: %v, %v", a, err)
	}
}

func TestNoGuaranteeIsInfinite(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Cosine(1)), X0: []float64{3}}
	if a, err := advice.For(p, advice.Goal{Budget: 2}); err != nil || !strings.Contains(a.Excluded["Adaptive"], "too small") {
		t.Errorf("two calls do not pay for a step of Adaptive, but: %v, %v", a, err)
	}
}

func TestAPromiseWithoutAnyLGivesNoStep(t *testing.T) {
	if a, err := advice.ForPromise(inexact.DeltaL{Delta: 1e-3}, inexact.Setting{}, 1, advice.Goal{Target: 0.01}); !strings.Contains(fmt.Sprint(err), "known L") {
		t.Errorf("%v, %v", a, err)
	}
}
