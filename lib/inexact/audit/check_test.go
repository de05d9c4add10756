package audit_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/progress"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func TestTourScenario(t *testing.T) {
	o := oracles.AbsoluteNoise(problems.Nesterov(5, 1), 0.1, oracles.Sphere(1))
	tooSmall := check(t, o, inexact.AbsoluteError{Delta: 0.01}, audit.Options{})
	if !tooSmall.Violated || tooSmall.Side != audit.Gradient {
		t.Errorf("a claim of 0.01: %v", tooSmall)
	}
	wantNear(t, "the excess", tooSmall.Excess, 0.09, 1e-9)
	if v := check(t, o, inexact.AbsoluteError{Delta: 0.1}, audit.Options{}); v.Violated || v.String() != "no violation found in 2000 calls" {
		t.Errorf("the true claim: %v", v)
	}
	if v := check(t, o, inexact.DeltaL{Delta: 1e-6, L: 1}, audit.Options{}); !v.Findings[0].Violated || !v.Findings[1].Violated {
		t.Errorf("both envelopes should fail: %+v", v.Findings)
	}
}

func TestViolationCanBeRecomputedFromItsPair(t *testing.T) {
	f := bowl(3)
	o := oracles.AbsoluteNoise(f, 0.1, oracles.Bias([]float64{1, 0, 0}))
	v := check(t, o, inexact.DeltaL{Delta: 1, L: 2}, audit.Options{})
	g, step := make([]float64, 3), make([]float64, 3)
	value := f.ValueGrad(g, v.Y)
	g[0] += 0.1
	floats.SubTo(step, v.X, v.Y)
	if v.Side != audit.Lower {
		t.Fatalf("the failing side is the %s", v.Side)
	}
	wantNear(t, "the excess", v.Excess, value+floats.Dot(g, step)-f.Value(v.X), 1e-6)
	wantNear(t, "the excess against the true worst case", v.Excess, 0.1*0.1/2, 0.01)
}

func TestEachSideIsCaught(t *testing.T) {
	f := bowl(4)
	raised, lowered := oracles.OffsetValues(oracles.Exact(f), 0.1), oracles.OffsetValues(oracles.Exact(f), -0.1)
	for _, c := range []struct {
		name   string
		oracle inexact.Oracle
		claim  inexact.Promise
		side   audit.Side
	}{
		{"values above f", raised, inexact.DeltaL{Delta: 1, L: 1}, audit.Lower},
		{"values far below f", lowered, inexact.DeltaL{Delta: 0.09, L: 1}, audit.Upper},
		{"one-sided values", raised, inexact.OneSided{Controlled: 0.05, Uncontrolled: 0.04, L: 1}, audit.Value},
		{"degree q values", raised, inexact.DegreeQ{Q: 1, L: 1}, audit.Value},
		{"values beside a relative error", lowered, inexact.RelativeError{Alpha: 1}, audit.Value},
		{"no convexity", oracles.Exact(problems.Cosine(4)), inexact.DeltaL{L: 9}, audit.Lower},
		{"no subgradient", oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1)), inexact.DegreeQ{Q: 1, Delta: 1, L: 1, TwoSided: true}, audit.Lower},
		{"too high a degree", oracles.AbsoluteNoise(f, 0.01, oracles.Sphere(1)), inexact.DegreeQ{Q: 1.5, Delta: 1, L: 1}, audit.Upper},
		{"Gaussian noise is unbounded", oracles.AbsoluteNoise(f, 0.1, oracles.Gaussian(1)), inexact.AbsoluteError{Delta: 0.15}, audit.Gradient},
		{"absolute noise is not relative", oracles.AbsoluteNoise(f, 1e-6, oracles.Sphere(1)), inexact.RelativeError{Alpha: 0.9}, audit.Gradient},
		{"noise is not exact", oracles.AbsoluteNoise(f, 1e-8, oracles.Sphere(1)), inexact.BoundedVariance{}, audit.Variance},
	} {
		if v := check(t, c.oracle, c.claim, audit.Options{Calls: 500}); !v.Violated || v.Side != c.side {
			t.Errorf("%s: %v; want a violation of the %s", c.name, v, c.side)
		}
	}
}

func TestRoundingIsNoViolation(t *testing.T) {
	for name, f := range map[string]inexact.Function{
		"a large constant":  separable(inexact.Func{N: 3, L: 1, Convex: true}, func(x float64) (float64, float64) { return 1e8 + x*x/2, x }),
		"cancellation":      separable(inexact.Func{N: 3, L: 1}, func(x float64) (float64, float64) { return 1 - math.Cos(x), math.Sin(x) }),
		"an expanded power": separable(inexact.Func{N: 3, L: 2, Convex: true}, func(x float64) (float64, float64) { return x*x - 200*x + 1e4, 2*x - 200 }),
		"tiny values":       oracles.Scale(1e-30, oracles.Exact(valley(3))).Function(),
		"huge values":       oracles.Scale(1e30, oracles.Exact(valley(3))).Function(),
		"a far minimiser":   problems.RandomQuadratic(20, 1),
		"the quasar":        problems.Quasar([]float64{1, 2}),
	} {
		t.Run(name, func(t *testing.T) {
			o := oracles.Convert[inexact.DegreeQ](oracles.Exact(f), inexact.Setting{})
			wantKept(t, o, audit.Options{})
			if !check(t, o, inexact.OneSided{L: f.Facts().L / 2}, audit.Options{Calls: 300}).Violated {
				t.Error("half the true L passes")
			}
		})
	}
}

func TestEnvelopesNeedOnlyTrueValues(t *testing.T) {
	f := inexact.Func{N: 3, Eval: func(_, x []float64) float64 { return floats.Dot(x, x) / 2 }}
	o := oracles.FromFunc(f, inexact.DeltaL{L: 1}, bowl(3).ValueGrad)
	wantKept(t, o, audit.Options{})
	if !check(t, o, inexact.DeltaL{L: 0.8}, audit.Options{}).Violated {
		t.Error("L = 0.8 passes")
	}
}

func TestSearchStaysInItsRegion(t *testing.T) {
	centre := []float64{5, -5, 0}
	for name, c := range map[string]struct {
		opt    audit.Options
		inside func(x []float64) bool
	}{
		"ball":    {audit.Options{Center: centre, Radius: 0.5}, func(x []float64) bool { return floats.Distance(x, centre, 2) <= 0.5+1e-9 }},
		"simplex": {audit.Options{Set: prox.Simplex()}, func(x []float64) bool { return prox.Simplex().Value(x) == 0 }},
		"both": {audit.Options{Set: prox.NonNegative(), Radius: 2}, func(x []float64) bool {
			return floats.Min(x) >= 0 && floats.Norm(x, 2) <= 2+1e-8
		}},
	} {
		f := inexact.Func{N: 3, Eval: func(grad, x []float64) float64 {
			if !c.inside(x) {
				t.Fatalf("%s: evaluated at %v", name, x)
			}
			return bowl(3).ValueGrad(grad, x)
		}}
		c.opt.Calls = 200
		if !check(t, oracles.Exact(f), inexact.DeltaL{L: 0.8}, c.opt).Violated {
			t.Errorf("%s: L = 0.8 passes", name)
		}
	}
}

func TestPointsOutsideTheDomainAreSkipped(t *testing.T) {
	barrier := separable(inexact.Func{N: 10}, func(x float64) (float64, float64) { return x - math.Log(x), 1 - 1/x })
	if v := check(t, oracles.Exact(barrier), nil, audit.Options{Calls: 200}); v.Violated || v.Calls != 200 {
		t.Errorf("x - ln x: %v", v)
	}
	nowhere := inexact.Func{N: 2, Eval: func(_, _ []float64) float64 { return math.NaN() }}
	_, err := audit.Check(t.Context(), oracles.Exact(nowhere), nil, audit.Options{Calls: 50})
	wantError(t, err, "not finite at any point")
}

func TestBudgetAndSeed(t *testing.T) {
	calls := 0
	o := oracles.FromFunc(bowl(2), nil, func(grad, x []float64) float64 {
		calls++
		return bowl(2).ValueGrad(grad, x)
	})
	for _, claim := range []inexact.Promise{inexact.DeltaL{L: 0.5}, inexact.AbsoluteError{}, inexact.BoundedVariance{Sigma: 1}} {
		for _, budget := range []int{1, 2, 37} {
			calls = 0
			if v := check(t, o, claim, audit.Options{Calls: budget}); v.Calls != budget || calls != budget {
				t.Errorf("%v: a budget of %d made %d calls and reports %d", claim, budget, calls, v.Calls)
			}
		}
	}
	at := func(seed uint64) []float64 {
		return check(t, o, inexact.DeltaL{L: 0.5}, audit.Options{Calls: 50, Seed: seed}).X
	}
	if first := at(1); !reflect.DeepEqual(first, at(1)) || reflect.DeepEqual(first, at(2)) {
		t.Error("the seed does not fix the search")
	}
}

type recorder struct {
	total, done int
	ended       bool
}

func (r *recorder) Start(_ string, total int) progress.Task { r.total = total; return r }
func (r *recorder) Update(done int, _ string)               { r.done = done }
func (r *recorder) End()                                    { r.ended = true }

func TestCancellationAndProgress(t *testing.T) {
	var bar recorder
	ctx, cancel := context.WithCancel(progress.With(t.Context(), &bar))
	defer cancel()
	calls := 0
	o := oracles.FromFunc(bowl(2), nil, func(grad, x []float64) float64 {
		if calls++; calls == 100 {
			cancel()
		}
		return bowl(2).ValueGrad(grad, x)
	})
	v, err := audit.Check(ctx, o, inexact.DeltaL{L: 0.5}, audit.Options{Calls: 1000})
	if !errors.Is(err, context.Canceled) || v == nil || v.Calls != 100 || !v.Violated {
		t.Fatalf("got %v, %v; want the violation found in 100 calls, and the context's error", v, err)
	}
	if bar != (recorder{1000, 100, true}) {
		t.Errorf("progress: %+v", bar)
	}
	if _, err := audit.Check(ctx, o, inexact.DeltaL{}, audit.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a context that has ended: %v", err)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	exact := oracles.Exact(bowl(2))
	own := func(eval func(grad, x []float64) float64) inexact.Oracle {
		return oracles.FromFunc(bowl(2), inexact.AbsoluteError{}, eval)
	}
	for words, c := range map[string]struct {
		o   inexact.Oracle
		p   inexact.Promise
		opt audit.Options
	}{
		"oracle is nil":           {},
		"gives a promise":         {o: oracles.WithPromise(exact, nil)},
		"DeltaL.L is -1":          {o: exact, p: inexact.DeltaL{L: -1}},
		"is a pointer":            {o: exact, p: &inexact.DeltaL{}},
		"Options.Calls is -1":     {o: exact, opt: audit.Options{Calls: -1}},
		"Options.Center has 1":    {o: exact, opt: audit.Options{Center: []float64{1}}},
		"Options.Radius is NaN":   {o: exact, opt: audit.Options{Radius: math.NaN()}},
		"Options.Set":             {o: exact, opt: audit.Options{Set: prox.L2Ball(-1)}},
		"oracle call 1: panic":    {o: own(func(_, x []float64) float64 { return x[5] })},
		"answer is not finite":    {o: own(func(_, _ []float64) float64 { return math.NaN() })},
		"true function: panic: x": {o: oracles.Exact(inexact.Func{N: 1, Eval: func(_, _ []float64) float64 { panic("x") }})},
	} {
		_, err := audit.Check(t.Context(), c.o, c.p, c.opt)
		wantError(t, err, words)
	}
}

// A rare large error makes most samples small, and a rare exact answer most of them too large.
func TestSkewedNoiseKeepsItsVariance(t *testing.T) {
	for _, period := range []int{1, 200} {
		for _, rare := range []bool{true, false} {
			calls, share := 0, 1/float64(period)
			if !rare {
				share = 1 - share
			}
			o := oracles.FromFunc(bowl(1), inexact.BoundedVariance{Sigma: math.Sqrt(share)}, func(grad, x []float64) float64 {
				value := bowl(1).ValueGrad(grad, x)
				if calls++; (calls%period == 0) == rare {
					grad[0]++
				}
				return value
			})
			wantKept(t, o, audit.Options{})
		}
	}
}

func TestPictureShowsTheViolation(t *testing.T) {
	o := oracles.AbsoluteNoise(problems.Nesterov(5, 1), 0.1, oracles.Sphere(1))
	for _, claim := range []inexact.Promise{inexact.DeltaL{Delta: 1e-3, L: 2}, inexact.AbsoluteError{Delta: 0.05}} {
		v := check(t, o, claim, audit.Options{Calls: 300})
		layers := v.Figure().Panels[0].Layers
		f, upper, lower := layers[0].Y, layers[1].Y, layers[2].Y
		outside := 0
		for i := range f {
			if f[i] > upper[i] || f[i] < lower[i] {
				outside++
			}
		}
		if outside < 10 {
			t.Errorf("%v: f leaves the envelopes at %d points of the picture", claim, outside)
		}
		if text := v.Show().String(); !strings.Contains(text, "violated: the") || strings.Contains(text, "proved") {
			t.Errorf("the report reads:\n%s", text)
		}
	}
}
