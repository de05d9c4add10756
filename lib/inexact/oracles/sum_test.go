package oracles_test

import (
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestSumsAndMultiplesOfPromises(t *testing.T) {
	smooth, rough := problems.Nesterov(3, 1), problems.Power(3, 0)
	noisy, relative := oracles.AbsoluteNoise(smooth, 0.5, oracles.Sphere(1)), oracles.RelativeNoise(smooth, 0.5, oracles.Sphere(1))
	for name, c := range map[string]struct {
		oracle inexact.Oracle
		want   inexact.Promise
	}{
		"DGN section 8.2": {oracles.Sum(oracles.Exact(smooth), oracles.Hoelder(rough, 0.25)), inexact.DeltaL{Delta: 0.25, L: 1 + 2*2/(2*0.25)}},
		"multiple":        {oracles.Scale(4, oracles.Hoelder(rough, 0.25)), inexact.DeltaL{Delta: 1, L: 32}},
		"absolute":        {oracles.Sum(noisy, noisy, oracles.Exact(rough)), inexact.AbsoluteError{Delta: 1}},
		"one-sided only":  {oracles.Sum(noisy, oracles.Hoelder(rough, 0.25)), inexact.OneSided{Controlled: 0.25, Uncontrolled: 0.125, L: 10}},
		"exact":           {oracles.Sum(oracles.Exact(smooth), oracles.Exact(rough)), inexact.AbsoluteError{}},
		"scaled relative": {oracles.Scale(4, relative), inexact.RelativeError{Alpha: 0.5}},
		"relative":        {oracles.Sum(relative, relative), nil},
		"no promise":      {oracles.Sum(noisy, oracles.WithPromise(noisy, nil)), nil},
	} {
		if got := c.oracle.Promise(); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestNonconvexPlusInnerSolverIsATunableOneSidedOracle(t *testing.T) {
	o := oracles.Sum(oracles.Exact(problems.Cosine(2)), oracles.UniformMax(oracles.Inner{A: randomMatrix(1, 2, 3)}, 3, 1, 0.1))
	if p, _ := inexact.PromiseAt(o, 1e-3).(inexact.OneSided); p.Controlled != 1e-3 || p.Uncontrolled != 0 {
		t.Fatalf("at an accuracy of 1e-3: %v", p)
	}
	r := solve(t, inexact.Problem{Oracle: o, X0: []float64{1, 2}}, methods.Adaptive{}, 2000)
	if r.Stop != inexact.Converged || !(r.Stationarity <= r.Bound.Value) {
		t.Errorf("%s at %v, with the bound %+v", r.Stop, r.Stationarity, r.Bound)
	}
}

func TestFactsOfSumsAndMultiples(t *testing.T) {
	f := problems.NesterovStrong(3, 2, 0.5)
	scaled := oracles.Scale(3, oracles.Exact(f)).Function()
	if facts := scaled.Facts(); facts.L != 6 || facts.Mu != 1.5 || *facts.FStar != 3**f.Facts().FStar || facts.XStar == nil {
		t.Errorf("3 f: %+v", facts)
	}
	sum, ok := oracles.Sum(oracles.Exact(scaled), oracles.Exact(problems.Nesterov(3, 1))).Function().(inexact.Quadratic)
	if !ok || sum.Facts().L != 7 || sum.Facts().Mu != 1.5 || sum.Facts().XStar != nil {
		t.Fatalf("a sum of quadratics: %+v", sum)
	}
	product := make([]float64, 3)
	sum.MulHessian(product, []float64{1, 0, 0})
	_, at := valueGrad(sum, []float64{1, 0, 0})
	_, origin := valueGrad(sum, []float64{0, 0, 0})
	wantClose(t, "the Hessian's first element", product[0], at[0]-origin[0], 1e-12)
	if facts := oracles.Sum(oracles.Exact(f), oracles.Exact(problems.Cosine(3))).Function().Facts(); facts.Convex || facts.Mu != 0 {
		t.Errorf("a sum with a nonconvex term: %+v", facts)
	}
}

func TestTunableFuncHearsTheAccuracy(t *testing.T) {
	o := oracles.TunableFunc(halfSquare(1), 0.5,
		func(accuracy float64) inexact.Promise { return inexact.AbsoluteError{Delta: accuracy} },
		func(grad, x []float64, accuracy float64) (float64, int) {
			grad[0] += x[0] + accuracy
			return x[0] * x[0] / 2, int(1 / accuracy)
		})
	s := open(t, oracles.Scale(2, o))
	for accuracy, want := range map[float64]int{0: 2, 0.25: 8} {
		if answer, g := s.ask(inexact.Request{X: []float64{0}, Accuracy: accuracy}); answer.Work != want || g[0] != 2/float64(want) {
			t.Errorf("accuracy %v: %+v, %v", accuracy, answer, g)
		}
	}
}
