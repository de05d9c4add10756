package methods_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func solve(t *testing.T, p inexact.Problem, m inexact.Method, opt inexact.Options) *inexact.Result {
	t.Helper()
	r, err := inexact.Solve(t.Context(), p, m, opt)
	if err != nil {
		t.Fatalf("%T%+v: %v", m, m, err)
	}
	return r
}

func calls(n int) inexact.Options { return inexact.Options{Calls: n, Every: 1} }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g to within %g", what, got, want, tolerance)
	}
}

// scalar is a function of one variable, given with its derivative.
func scalar(l float64, eval func(x float64) (value, slope float64)) inexact.Func {
	return inexact.Func{N: 1, L: l, Eval: func(grad, x []float64) (value float64) {
		value, grad[0] = eval(x[0])
		return value
	}}
}

// parabola is curvature (x - centre)^2/2, with all its facts.
func parabola(curvature, centre float64) inexact.Func {
	f := scalar(curvature, func(x float64) (float64, float64) {
		return curvature * (x - centre) * (x - centre) / 2, curvature * (x - centre)
	})
	f.Mu, f.XStar = curvature, []float64{centre}
	return f
}

func normal(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

// randomQuadratic has the Hessian B'B/n + shift I.
func randomQuadratic(random *rand.Rand, n int, shift float64) inexact.Function {
	var h mat.SymDense
	h.SymOuterK(1/float64(n), mat.NewDense(n, n, normal(random, n*n)))
	for i := range n {
		h.SetSym(i, i, h.At(i, i)+shift)
	}
	return problems.Quadratic(&h, normal(random, n))
}

// opaque hides that f is quadratic, and lets a test change its facts.
func opaque(f inexact.Function) inexact.Func {
	facts := f.Facts()
	return inexact.Func{
		N: facts.N, Eval: f.ValueGrad, ValueOnly: f.Value, L: facts.L, LEntropy: facts.LEntropy,
		Convex: facts.Convex, Mu: facts.Mu, XStar: facts.XStar,
	}
}
