package audit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// wantTableAndPlot checks what every estimate displays.
func wantTableAndPlot(t *testing.T, s show.Shower) {
	t.Helper()
	report := s.Show()
	_, isTable := report[0].(*show.Table)
	if figure, ok := report[1].(*show.Figure); !isTable || !ok || figure.Err != nil {
		t.Errorf("want a table and a figure, got:\n%v", report)
	}
}

func TestEstimateErrors(t *testing.T) {
	f := problems.Nesterov(10, 1)
	estimate := func(o inexact.Oracle) *audit.Errors {
		e := must(audit.EstimateErrors(t.Context(), o, audit.Options{}))
		wantTableAndPlot(t, e)
		wantKept(t, e.Oracle, audit.Options{Seed: 5})
		return e
	}
	absolute := estimate(oracles.ValueNoise(oracles.AbsoluteNoise(f, 0.1, oracles.Ball(1)), 0.02, 1))
	wantNear(t, "the absolute error", absolute.Absolute, 0.1, 0.01)
	wantNear(t, "the value error", absolute.Value, 0.02, 0.01)
	wantNear(t, "the root mean square", absolute.RMS, 0.1*math.Sqrt(10.0/12), 0.03)
	if _, ok := absolute.Promise.(inexact.AbsoluteError); !ok || !math.IsInf(absolute.Relative, 1) {
		t.Errorf("absolute noise: %v", absolute)
	}
	relative := estimate(oracles.RelativeNoise(f, 0.3, oracles.Sphere(1)))
	wantNear(t, "the relative error", relative.Relative, 0.3, 1e-3)
	if _, ok := relative.Promise.(inexact.RelativeError); !ok {
		t.Errorf("relative noise: %v", relative)
	}
	f = problems.Nesterov(2, 1)
	if gaussian, ok := estimate(oracles.AbsoluteNoise(f, 0.1, oracles.Gaussian(1))).Promise.(inexact.BoundedVariance); !ok || gaussian.Sigma > 0.14 {
		t.Errorf("Gaussian noise: %v", gaussian)
	}
	if exact := estimate(oracles.Exact(f)); exact.Promise != (inexact.AbsoluteError{}) {
		t.Errorf("no noise: %v", exact)
	}
}

func TestFrontierMatchesTheory(t *testing.T) {
	const noise, mu = 0.1, 0.1
	for _, n := range []int{2, 50} {
		noisy := oracles.AbsoluteNoise(bowl(n), noise, oracles.Sphere(1))
		excess := func(l float64) float64 { return noise * noise / (2 * (l - 1)) }
		for _, c := range []struct {
			oracle inexact.Oracle
			kind   inexact.Promise
			delta  func(l float64) float64
		}{
			{noisy, inexact.OneSided{}, excess},
			{noisy, inexact.DeltaL{}, func(l float64) float64 { return noise*noise/2 + excess(l) }},
			{noisy, inexact.DegreeQ{Q: 1}, func(float64) float64 { return noise }},
			{noisy, inexact.DegreeQ{Q: 0.5}, func(l float64) float64 { return 2 * noise / 3 * math.Sqrt(2*noise/(3*(l-1))) }},
			{oracles.Exact(problems.Power(n, 0)), inexact.DeltaL{}, func(l float64) float64 { return 2 / l }},
			{oracles.AbsoluteNoise(valley(2), noise, oracles.Bias([]float64{1, 0})), inexact.OneSided{}, func(l float64) float64 { return excess(l + 1 - mu) }},
		} {
			t.Run(fmt.Sprintf("%v/n=%d", c.kind, n), func(t *testing.T) {
				frontier := must(audit.EstimateFrontier(t.Context(), c.oracle, c.kind, audit.Options{Calls: 1000}))
				for _, l := range []float64{1.5, 2, 4, 10} {
					wantNear(t, fmt.Sprint("delta at L = ", l), frontier.Delta(l), c.delta(l), 0.03)
				}
				wantTableAndPlot(t, frontier)
				wantKept(t, frontier.Oracle, audit.Options{Seed: 5, Calls: 500})
			})
		}
	}
}

func TestShiftIsFoundAlongAFlatValley(t *testing.T) {
	curvatures := floats.LogSpan(make([]float64, 50), 1e-4, 1)
	o := oracles.AbsoluteNoise(problems.Diagonal(curvatures, nil), 0.1, oracles.Bias(nil))
	want := 0.0
	for _, c := range curvatures {
		want -= 0.1 * 0.1 / 50 / (2 * c)
	}
	wantNear(t, "the shift", must(audit.EstimateFrontier(t.Context(), o, inexact.DeltaL{}, audit.Options{})).Shift, want, 0.02)
}

func TestFrontierOfAnExactOracleIsItsL(t *testing.T) {
	frontier := must(audit.EstimateFrontier(t.Context(), oracles.Exact(bowl(5)), inexact.DeltaL{}, audit.Options{Calls: 300}))
	if l := bowl(5).Facts().L; frontier.Promise != (inexact.DeltaL{L: l}) || frontier.Shift != 0 || frontier.Delta(0.9) < 1000 {
		t.Errorf("got:\n%v", frontier)
	}
}

func TestFrontierSaysWhenNoDeltaIsFinite(t *testing.T) {
	noisy := oracles.AbsoluteNoise(bowl(3), 0.1, oracles.Sphere(1))
	for _, kind := range []inexact.DegreeQ{{Q: 1.5}, {Q: 1, TwoSided: true}} {
		frontier := must(audit.EstimateFrontier(t.Context(), noisy, kind, audit.Options{Calls: 100}))
		if frontier.Promise != nil || !math.IsInf(frontier.Delta(2), 1) || len(frontier.Show()) != 1 {
			t.Errorf("%v: %v", kind, frontier)
		}
	}
	_, err := audit.EstimateFrontier(t.Context(), noisy, inexact.AbsoluteError{}, audit.Options{})
	wantError(t, err, "use EstimateErrors")
	_, err = audit.EstimateFrontier(t.Context(), noisy, inexact.DegreeQ{Q: 2}, audit.Options{})
	wantError(t, err, "DegreeQ.Q is 2")
}

// roundedDifferences is a gradient as a user might write it.
func roundedDifferences(f inexact.Function) inexact.Oracle {
	const h = 1e-3
	rounded := func(x []float64) float64 { return math.Round(f.Value(x)*1e6) / 1e6 }
	return oracles.FromFunc(f, nil, func(grad, x []float64) float64 {
		value := rounded(x)
		for i, xi := range x {
			x[i] = xi + h
			grad[i] = (rounded(x) - value) / h
			x[i] = xi
		}
		return value
	})
}

func TestMeasuredPromiseGivesARunItsBound(t *testing.T) {
	o := roundedDifferences(problems.NesterovStrong(5, 1, 0.1))
	if !check(t, o, inexact.AbsoluteError{Delta: 1e-4, ValueDelta: 1e-6}, audit.Options{}).Violated {
		t.Error("an error of 1e-4 passes")
	}
	levels := must(audit.EstimateErrors(t.Context(), o, audit.Options{}))
	frontier := must(audit.EstimateFrontier(t.Context(), o, inexact.DeltaL{}, audit.Options{}))
	for _, c := range []struct {
		oracle inexact.Oracle
		method inexact.Method
	}{{levels.Oracle, methods.STM{}}, {frontier.Oracle, methods.FGM{}}} {
		wantKept(t, c.oracle, audit.Options{Seed: 1})
		r := must(inexact.Solve(t.Context(), inexact.Problem{Oracle: c.oracle}, c.method, inexact.Options{Calls: 200}))
		if !(r.Gap <= r.Bound.Value) {
			t.Errorf("%s: the gap is %v and the bound %+v", r.Method, r.Gap, r.Bound)
		}
	}
}

// moved is f(x - 3), which tells nothing of itself.
func moved(f inexact.Function) inexact.Function {
	n := f.Facts().N
	return inexact.Func{N: n, Convex: true, Eval: func(grad, x []float64) float64 {
		z := make([]float64, n)
		for i := range x {
			z[i] = x[i] - 3
		}
		return f.ValueGrad(grad, z)
	}}
}

func TestEstimateHoelder(t *testing.T) {
	for _, n := range []int{1, 2, 50} {
		for _, nu := range []float64{0, 0.25, 0.5, 0.8, 1} {
			for _, f := range []inexact.Function{problems.Power(n, nu), moved(problems.Power(n, nu))} {
				c := must(audit.EstimateHoelder(t.Context(), f, audit.Options{}))
				if math.Abs(c.Nu-nu) > 0.02 || math.Abs(c.H/math.Pow(2, 1-nu)-1) > 0.15 || c.Calls > 2000 {
					t.Errorf("n = %d, nu = %v, %q: got nu = %v, H = %v in %d calls", n, nu, f.Facts().Name, c.Nu, c.H, c.Calls)
				}
				wantTableAndPlot(t, c)
				wantKept(t, oracles.Hoelder(c.Function, 0.01), audit.Options{Calls: 200})
			}
		}
	}
	smooth := must(audit.EstimateHoelder(t.Context(), moved(problems.Nesterov(50, 4)), audit.Options{}))
	if smooth.Nu != 1 || smooth.H < 3.8 || smooth.H > 4 || smooth.Function.Facts().L != audit.Margin*smooth.H {
		t.Errorf("a quadratic with L = 4:\n%v", smooth)
	}
	_, err := audit.EstimateHoelder(t.Context(), separable(inexact.Func{N: 2}, func(x float64) (float64, float64) { return x, 1 }), audit.Options{})
	wantError(t, err, "affine")
}

func TestEstimateQuasar(t *testing.T) {
	// The ratio of x^2/(1+x^2)^(3/4) falls from 2 to 1/2.
	root := separable(inexact.Func{N: 3, XStar: repeat(0, 3)}, func(x float64) (float64, float64) {
		return x * x * math.Pow(1+x*x, -0.75), (2*x + x*x*x/2) * math.Pow(1+x*x, -1.75)
	})
	for _, c := range []struct {
		f     inexact.Function
		gamma float64
	}{{problems.Quasar([]float64{1, 3}), 1}, {valley(5), 1}, {root, 0.5}, {problems.Cosine(3), 0}} {
		q := must(audit.EstimateQuasar(t.Context(), c.f, audit.Options{}))
		wantNear(t, "gamma", q.Gamma, c.gamma, 0.01)
		if attached := q.Function.Facts().Quasar; attached > c.gamma || attached < 0.79*c.gamma {
			t.Errorf("gamma = %v is attached as %v", c.gamma, attached)
		}
		wantTableAndPlot(t, q)
	}
	if _, ok := must(audit.EstimateQuasar(t.Context(), valley(2), audit.Options{Calls: 9})).Function.(inexact.Quadratic); !ok {
		t.Error("the function is no longer a Quadratic")
	}
	_, err := audit.EstimateQuasar(t.Context(), moved(bowl(2)), audit.Options{})
	wantError(t, err, "XStar is not known")
	root.XStar = repeat(1, 3)
	_, err = audit.EstimateQuasar(t.Context(), root, audit.Options{})
	wantError(t, err, "no minimiser")
}

func TestEstimatesStopWithTheirContext(t *testing.T) {
	for name, estimate := range map[string]func(context.Context, inexact.Function, audit.Options) (fmt.Stringer, error){
		"errors": func(ctx context.Context, f inexact.Function, opt audit.Options) (fmt.Stringer, error) {
			return audit.EstimateErrors(ctx, oracles.Exact(f), opt)
		},
		"frontier": func(ctx context.Context, f inexact.Function, opt audit.Options) (fmt.Stringer, error) {
			return audit.EstimateFrontier(ctx, oracles.Exact(f), inexact.DeltaL{}, opt)
		},
		"Hoelder": func(ctx context.Context, f inexact.Function, opt audit.Options) (fmt.Stringer, error) {
			return audit.EstimateHoelder(ctx, f, opt)
		},
		"quasar": func(ctx context.Context, f inexact.Function, opt audit.Options) (fmt.Stringer, error) {
			return audit.EstimateQuasar(ctx, f, opt)
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		evaluations := 0
		f := inexact.Func{N: 2, XStar: repeat(0, 2), Eval: func(grad, x []float64) float64 {
			if evaluations++; evaluations == 500 {
				cancel()
			}
			return bowl(2).ValueGrad(grad, x)
		}}
		result, err := estimate(ctx, f, audit.Options{})
		if !errors.Is(err, context.Canceled) || evaluations != 500 || result.String() == "" {
			t.Errorf("%s: %v after %d evaluations", name, err, evaluations)
		}
		cancel()
	}
}
