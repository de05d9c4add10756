package oracles_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestRandomNoiseHasItsMoments(t *testing.T) {
	const draws = 20000
	for name, c := range map[string]struct {
		noise      oracles.Noise
		meanSquare float64
	}{
		"sphere": {oracles.Sphere(1), 1}, "ball": {oracles.Ball(1), 3.0 / 5}, "cube": {oracles.Cube(1), 1.0 / 3}, "Gaussian": {oracles.Gaussian(1), 1},
	} {
		s, sum, squares := open(t, oracles.AbsoluteNoise(halfSquare(3), 2, c.noise)), make([]float64, 3), 0.0
		for range draws {
			_, e := s.at(0, 0, 0)
			floats.Add(sum, e)
			squares += floats.Dot(e, e)
		}
		wantClose(t, name+": the mean square", squares/draws, 4*c.meanSquare, 0.02)
		wantClose(t, name+": the mean", floats.Norm(sum, 2)/draws, 0, 0.04)
	}
}

func TestDirectedNoise(t *testing.T) {
	for name, c := range map[string]struct {
		oracle inexact.Oracle
		want   []float64
	}{
		"against":  {oracles.RelativeNoise(halfSquare(2), 0.1, oracles.Against()), []float64{2.7, 3.6}},
		"along":    {oracles.AbsoluteNoise(halfSquare(2), 5, oracles.Along()), []float64{6, 8}},
		"bias":     {oracles.AbsoluteNoise(halfSquare(2), 1, oracles.Bias([]float64{0, -9})), []float64{3, 3}},
		"rotating": {oracles.AbsoluteNoise(halfSquare(2), 5, oracles.Rotating()), []float64{-1, 7}},
		"longest":  {oracles.AbsoluteNoise(halfSquare(2), 5, oracles.WorstOf(1e4, oracles.Sphere(1), oracles.LongestMove(nil, 1))), []float64{6, 8}},
	} {
		s := open(t, c.oracle)
		if _, g := s.at(3, 4); !floats.EqualApprox(g, c.want, 0.01) {
			t.Errorf("%s: %v, want %v", name, g, c.want)
		}
		if _, g := s.at(0, 0); floats.HasNaN(g) {
			t.Errorf("%s: %v at the minimiser", name, g)
		}
	}
}

func TestGaussianNoisePromisesOnlyAVariance(t *testing.T) {
	if p := oracles.AbsoluteNoise(halfSquare(2), 0.1, oracles.Gaussian(1)).Promise(); p != (inexact.BoundedVariance{Sigma: 0.1}) {
		t.Errorf("absolute: %v", p)
	}
	if p := oracles.RelativeNoise(halfSquare(2), 0.1, oracles.Gaussian(1)).Promise(); p != nil {
		t.Errorf("relative: %v", p)
	}
}

func TestSeedsDiffer(t *testing.T) {
	_, first := open(t, oracles.AbsoluteNoise(halfSquare(2), 1, oracles.Sphere(1))).at(0, 0)
	_, second := open(t, oracles.AbsoluteNoise(halfSquare(2), 1, oracles.Sphere(2))).at(0, 0)
	if slices.Equal(first, second) {
		t.Error("seeds 1 and 2 give the same noise")
	}
}

func TestNoisyCallNeitherAllocatesNorRecomputes(t *testing.T) {
	f := inexact.Func{N: size, Eval: func(_, _ []float64) float64 { panic("the true gradient was given") }}
	req := inexact.Request{X: []float64{1, 2, 3, 4}, TrueGrad: []float64{1, 0, 0, 1}, TrueValue: 7}
	ctx, grad := t.Context(), make([]float64, size)
	for name, noise := range boundedNoises() {
		for _, o := range []inexact.Oracle{
			oracles.Exact(f), oracles.AbsoluteNoise(f, 0.1, noise), oracles.RelativeNoise(f, 0.1, noise),
			oracles.TunableNoise(f, inexact.AbsoluteError{Delta: 0.1}, inexact.AbsoluteError{}, noise),
		} {
			query := open(t, o).query
			allocations := testing.AllocsPerRun(20, func() {
				if answer, err := query(ctx, grad, req); err != nil || answer.Value != 7 {
					t.Fatal(answer, err)
				}
			})
			// The projection inside this score has scratch space of its own.
			if allocations > 0 && name != "worst" {
				t.Errorf("%v with %s: %v allocations", o, name, allocations)
			}
		}
	}
}

// DVU section 1.1: the error is e1 + e2 D, in a controlled and an uncontrolled part.
func TestTunableNoiseIsTheOracleOfDVU(t *testing.T) {
	controlled, uncontrolled := inexact.AbsoluteError{Delta: 20, ValueDelta: 1}, inexact.AbsoluteError{Delta: 10, ValueDelta: 3}
	o := oracles.Convert[inexact.OneSided](oracles.TunableNoise(halfSquare(2), controlled, uncontrolled, oracles.Sphere(1)), inexact.Setting{Diameter: 2})
	p, _ := o.Promise().(inexact.OneSided)
	wantClose(t, "Controlled", p.Controlled, 1+20*2, 1e-12)
	wantClose(t, "Uncontrolled", p.Uncontrolled, 3+10*2, 1e-12)
	_, e := open(t, o).ask(inexact.Request{X: []float64{0, 0}, Accuracy: 4.1})
	wantClose(t, "the error at a tenth of the accuracy", floats.Norm(e, 2), 10+2, 1e-9)
}

// The table of FGM's gaps on DGN's rotating example, from an independent implementation.
func TestRotatingNoiseMakesFGMAccumulate(t *testing.T) {
	const mu, delta = 0.01, 1e-5
	noisy := oracles.AbsoluteNoise(problems.Diagonal([]float64{mu, mu}, nil), math.Sqrt(2*delta*mu*(1-mu)), oracles.Rotating())
	o := oracles.Convert[inexact.DeltaL](noisy, inexact.Setting{Rho: 1 - mu})
	p, _ := o.Promise().(inexact.DeltaL)
	wantClose(t, "delta over the intended", p.Delta/delta, 1, 1e-6)
	wantClose(t, "L", p.L, 1, 1e-6)
	for calls, gap := range map[int]float64{100: 3.5e-5, 1000: 5.2e-4, 3000: 7.9e-4} {
		r := solve(t, inexact.Problem{Oracle: o, X0: []float64{1, 0}}, methods.FGM{}, calls)
		wantClose(t, "the gap over the published", r.Gap/gap, 1, 0.02)
	}
}

func TestRounded(t *testing.T) {
	x := []float64{math.Pi, -1e-30 / 3, 0}
	value, g := open(t, oracles.Rounded(halfSquare(3), 24, 3)).at(x...)
	for i := range x {
		if g[i] != float64(float32(x[i])) {
			t.Errorf("%v to 24 bits is %v", x[i], g[i])
		}
	}
	if value != 5 {
		t.Errorf("4.93 to 3 bits is %v", value)
	}
}

func TestNoiseStaysFiniteWhereItsDirectionVanishes(t *testing.T) {
	for _, noise := range []oracles.Noise{oracles.Against(), oracles.Rotating()} {
		_, grad := open(t, oracles.AbsoluteNoise(problems.Diagonal([]float64{1, 1}, nil), 1e12, noise)).at(1e-300, 1e-300)
		if length := math.Hypot(grad[0], grad[1]); !(length <= 1.001e12) {
			t.Errorf("the gradient is %v", grad)
		}
	}
}
