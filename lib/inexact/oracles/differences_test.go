package oracles_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestBestStepsInClosedForm(t *testing.T) {
	const d = 1e-6
	first, both := inexact.Facts{N: 9, L: 4}, inexact.Facts{N: 9, L: 4, LHessian: 3}
	for name, c := range map[string]struct {
		scheme      oracles.Scheme
		facts       inexact.Facts
		step, error float64
	}{
		"forward":         {oracles.Forward(), both, 2 * math.Sqrt(d/4), 2 * math.Sqrt(9*4*d)},
		"central":         {oracles.Central(), both, math.Cbrt(d), 1.04 * 3 * math.Cbrt(3*d*d)},
		"central, L only": {oracles.Central(), first, math.Sqrt(2 * d / 4), 3 * math.Sqrt(2*4*d)},
		"sphere":          {oracles.SphereSmoothing(1, 1), first, math.Sqrt(3 * d / 4), 2 * math.Sqrt(4*3*d)},
		"Gaussian":        {oracles.GaussianSmoothing(1, 1), both, math.Cbrt(0.79788 * d / 27), 1.5 * math.Cbrt(27*0.79788*0.79788*d*d)},
	} {
		h := oracles.BestStep(c.scheme, c.facts, d)
		at := func(h float64) float64 { return oracles.DifferenceError(c.scheme, c.facts, d, h) }
		wantClose(t, name+": the step over the formula's", h/c.step, 1, 1e-3)
		wantClose(t, name+": the error over the formula's", at(h)/c.error, 1, 1e-3)
		if at(h*1.01) < at(h) || at(h/1.01) < at(h) {
			t.Errorf("%s: the step %v is not the best", name, h)
		}
	}
	if h := oracles.BestStep(oracles.Forward(), inexact.Facts{N: 2}, d); h != 0 {
		t.Errorf("the best step without L is %v", h)
	}
}

// Values that err against the difference make the bounds equalities.
func TestDifferenceErrorIsAttained(t *testing.T) {
	const d = 1e-9
	sines := inexact.Func{N: 3, L: 1, LHessian: 1, Eval: func(grad, x []float64) (sum float64) {
		for i := range x {
			sum, grad[i] = sum+math.Sin(x[i]), math.Cos(x[i])
		}
		return sum
	}}
	for _, c := range []struct {
		scheme oracles.Scheme
		at     float64
		work   int
	}{{oracles.Forward(), math.Pi / 2, 4}, {oracles.Central(), 0, 7}} {
		y := []float64{c.at, c.at, c.at}
		hostile := oracles.ValuesFunc(d, func(x []float64) float64 { return sines.Value(x) + math.Copysign(d, floats.Sum(y)-floats.Sum(x)) })
		o := oracles.Differences(sines, c.scheme, 0, hostile)
		answer, g := open(t, o).ask(inexact.Request{X: y})
		_, exact := valueGrad(sines, y)
		p, _ := o.Promise().(inexact.AbsoluteError)
		wantClose(t, "the error over its bound", floats.Distance(g, exact, 2)/p.Delta, 1, 1e-3)
		if answer.Work != c.work {
			t.Errorf("%d values were counted, want %d", answer.Work, c.work)
		}
	}
}

func TestSmoothingIsUnbiasedWithItsRelativeError(t *testing.T) {
	const n, directions, calls = 5, 4, 5000
	x := []float64{1, 0, 0, 0, 0}
	for _, c := range []struct {
		scheme     oracles.Scheme
		meanSquare float64
	}{{oracles.GaussianSmoothing(directions, 1), (n + 1.0) / directions}, {oracles.SphereSmoothing(directions, 1), (n - 1.0) / directions}} {
		o := oracles.Differences(halfSquare(n), c.scheme, 1e-3, oracles.Values{})
		s, mean, squares := open(t, o), make([]float64, n), 0.0
		for range calls {
			_, g := s.at(x...)
			floats.AddScaled(mean, 1.0/calls, g)
			squares += math.Pow(floats.Distance(g, x, 2), 2) / calls
		}
		wantClose(t, "the bias", floats.Distance(mean, x, 2), 0, 0.04)
		wantClose(t, "the mean square error", squares, c.meanSquare, 0.06)
		bounded, _ := oracles.Differences(halfSquare(n), c.scheme.WithMaxGradient(1), 1e-3, oracles.Values{}).Promise().(inexact.BoundedVariance)
		wantClose(t, "the variance promised", bounded.Sigma*bounded.Sigma, c.meanSquare, 1e-9)
		if o.Promise() != nil {
			t.Errorf("without a bound on the gradient: %v", o.Promise())
		}
	}
}

func TestMiniBatchIsUnbiased(t *testing.T) {
	const calls = 20000
	f, x := problems.LeastSquares(randomMatrix(1, 6, 2), []float64{1, 2, 3, 4, 5, 6}), []float64{1, -1}
	o := oracles.MiniBatch(f, 4, 1)
	s, mean, meanValue := open(t, o), make([]float64, 2), 0.0
	for range calls {
		answer, g := s.ask(inexact.Request{X: x})
		floats.AddScaled(mean, 1.0/calls, g)
		meanValue += answer.Value / calls
	}
	value, grad := valueGrad(f, x)
	wantClose(t, "the mean value", meanValue, value, 0.01)
	wantClose(t, "the relative bias", floats.Distance(mean, grad, 2)/floats.Norm(grad, 2), 0, 0.02)
	if o.Promise() != nil {
		t.Errorf("terms with unbounded gradients promise %v", o.Promise())
	}
}
