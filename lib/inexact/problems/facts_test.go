package problems_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func normal(n int, seed uint64) []float64 {
	x := make([]float64, n)
	vec.NewRand(seed, 0).Normal(x)
	return x
}

func randomMatrix(rows, cols int) *mat.Dense { return mat.NewDense(rows, cols, normal(rows*cols, 7)) }

func gram(rows, cols int) *mat.SymDense {
	var g mat.SymDense
	g.SymOuterK(1, randomMatrix(rows, cols).T())
	return &g
}

func signs(n int) []float64 {
	y := normal(n, 3)
	for i := range y {
		y[i] = math.Copysign(1, y[i])
	}
	return y
}

func catalogue() map[string]inexact.Function {
	a, b, q := randomMatrix(30, 6), normal(30, 1), []float64{1, 0.25, -0.1, 0.06, 0.04}
	return map[string]inexact.Function{
		"Nesterov":             problems.Nesterov(9, 3),
		"Nesterov of 1":        problems.Nesterov(1, 3),
		"Nesterov of 2":        problems.Nesterov(2, 3),
		"NesterovStrong":       problems.NesterovStrong(7, 10, 0.1),
		"NesterovStrong of 1":  problems.NesterovStrong(1, 10, 0.1),
		"NesterovStrong, flat": problems.NesterovStrong(3, 2, 2),
		"Quadratic":            problems.Quadratic(gram(9, 5), normal(5, 1)),
		"Quadratic, dense":     problems.Quadratic(mat.DenseCopyOf(gram(9, 5)), normal(5, 1)),
		"Quadratic, singular":  problems.Quadratic(gram(3, 5), randomMatrix(3, 5).RawRowView(0)),
		"Quadratic, saddle":    problems.Quadratic(mat.NewSymDense(2, []float64{1, 2, 2, -3}), nil),
		"Quadratic, diagonal":  problems.Quadratic(mat.NewDiagDense(2, []float64{1, 3}), normal(2, 1)),
		"Diagonal":             problems.Diagonal([]float64{0, 1, 5}, []float64{0, 2, 3}),
		"RandomQuadratic":      problems.RandomQuadratic(12, 1),
		"LeastSquares":         problems.LeastSquares(a, b),
		"LeastSquares, wide":   problems.LeastSquares(a.T(), b[:6]),
		"LeastSquares, free":   problems.LeastSquares(must(problems.Blur2D(5, 6, 0.7)), b),
		"Logistic":             problems.Logistic(a, signs(30)),
		"Logistic, sparse":     problems.Logistic(must(problems.Blur(30, 1)), signs(30)),
		"HuberLoss":            problems.HuberLoss(a, b, 0.5),
		"LogLoss":              problems.LogLoss(must(problems.Blur(30, 0.5)), b),
		"LogLoss of a picture": problems.LogLoss(must(problems.Blur2D(6, 5, 1)), problems.Phantom(6, 5)),
		"Huber":                problems.Huber(3, 2, 0.5),
		"Power 0":              problems.Power(3, 0),
		"Power 0.4":            problems.Power(1, 0.4),
		"Power 1":              problems.Power(3, 1),
		"Quasar":               problems.Quasar([]float64{1, 0.3, 2}),
		"Cosine":               problems.Cosine(2),
		"Ridge":                problems.Ridge(problems.Logistic(a, signs(30)), 0.5),
		"Ridge of a quadratic": problems.Ridge(problems.Diagonal([]float64{1, 2}, nil), 0.5),
		"Laplace":              problems.Laplace(q),
		"LaplaceMesh":          problems.LaplaceMesh(q, 8),
		"LaplaceMesh, coarse":  problems.LaplaceMesh(q, 2),
	}
}

type sample struct {
	x, grad []float64
	value   float64
}

// evaluate starts from a gradient buffer full of NaN, which must not matter.
func evaluate(f inexact.Function, x []float64) sample {
	grad := make([]float64, len(x))
	vec.Fill(grad, math.NaN())
	return sample{x, grad, f.ValueGrad(grad, x)}
}

func TestGradientsMatchDifferences(t *testing.T) {
	for name, f := range catalogue() {
		if err := f.Facts().Check(); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		s := evaluate(f, normal(f.Facts().N, 5))
		want := fd.Gradient(nil, f.Value, s.x, &fd.Settings{Formula: fd.Central})
		if !(vec.Dist(s.grad, want) <= 1e-7*vec.Norm(want)) || math.Abs(s.value-f.Value(s.x)) > 1e-14*math.Abs(s.value) {
			t.Errorf("%s: gradient %v, differences %v; values %v and %v", name, s.grad, want, s.value, f.Value(s.x))
		}
	}
}

func TestFactsHoldOnRandomPairs(t *testing.T) {
	for name, f := range catalogue() {
		facts := f.Facts()
		for seed := range uint64(300) {
			x, y := normal(facts.N, seed), normal(facts.N, seed+1000)
			vec.Scale(x, math.Pow(3, float64(seed%5)-3), x)
			vec.Combine(y, 1, x, math.Pow(5, float64(seed%3)-2), y)
			for claim, excess := range claims(facts, evaluate(f, x), evaluate(f, y)) {
				if !(excess <= 1e-9) {
					t.Fatalf("%s: %s fails by %v at %v and %v", name, claim, excess, x, y)
				}
			}
		}
	}
}

// claims returns, for each fact that is claimed, a quantity that must not be positive.
func claims(facts inexact.Facts, a, b sample) map[string]float64 {
	step, change := make([]float64, facts.N), make([]float64, facts.N)
	vec.Sub(step, b.x, a.x)
	vec.Sub(change, b.grad, a.grad)
	r := vec.Norm(step)
	excess := map[string]float64{}
	if facts.L > 0 {
		excess["L"] = vec.Norm(change) - facts.L*r
	}
	if facts.LEntropy > 0 {
		excess["LEntropy"] = floats.Norm(change, math.Inf(1)) - facts.LEntropy*floats.Norm(step, 1)
	}
	if facts.LHessian > 0 { // the error of the trapezoidal rule
		excess["LHessian"] = math.Abs(b.value-a.value-vec.Dot(a.grad, step)-vec.Dot(change, step)/2) - facts.LHessian*r*r*r/12
	}
	if h := facts.Hoelder; h.H > 0 {
		excess["Hoelder"] = vec.Norm(change) - h.H*math.Pow(r, h.Nu)
	}
	if facts.Convex {
		excess["Mu"] = a.value + vec.Dot(a.grad, step) + facts.Mu/2*r*r - b.value
	}
	if facts.FStar != nil {
		excess["FStar"] = *facts.FStar - a.value
	}
	if facts.Quasar > 0 {
		excess["Quasar"] = a.value + (vec.Dot(a.grad, facts.XStar)-vec.Dot(a.grad, a.x))/facts.Quasar - *facts.FStar
	}
	return excess
}

func TestMinimisersAreStationary(t *testing.T) {
	known := 0
	for name, f := range catalogue() {
		if facts := f.Facts(); facts.XStar != nil {
			known++
			if s := evaluate(f, facts.XStar); !(vec.Norm(s.grad) < 1e-9 && math.Abs(s.value-*facts.FStar) < 1e-9) {
				t.Errorf("%s: gradient %v and value %v at x*, with f* = %v", name, s.grad, s.value, *facts.FStar)
			}
		}
	}
	if known != 23 {
		t.Errorf("%d problems know x*, want 23", known)
	}
}

func TestHessiansMatchGradients(t *testing.T) {
	quadratics := 0
	for name, f := range catalogue() {
		if q, ok := f.(inexact.Quadratic); ok {
			quadratics++
			n := f.Facts().N
			v, product := normal(n, 2), normal(n, 3)
			q.MulHessian(product, v)
			vec.Add(product, product, evaluate(f, make([]float64, n)).grad)
			if want := evaluate(f, v).grad; !floats.EqualApprox(product, want, 1e-12) {
				t.Errorf("%s: got %v, want %v", name, product, want)
			}
		}
	}
	if quadratics != 18 {
		t.Errorf("%d problems are quadratics, want 18", quadratics)
	}
}

type finiteSum interface {
	Terms() int
	AddTerm(grad, x []float64, i int, weight float64) float64
	TermBound(i int) float64
}

func TestTermsAddUp(t *testing.T) {
	all := catalogue()
	for _, name := range []string{"LeastSquares", "Logistic", "Logistic, sparse", "HuberLoss", "LogLoss"} {
		sum, want := all[name].(finiteSum), evaluate(all[name], normal(all[name].Facts().N, 4))
		value, grad := 0.0, make([]float64, len(want.x))
		for i := range sum.Terms() {
			one := make([]float64, len(grad))
			value += sum.AddTerm(one, want.x, i, 2)
			if vec.Norm(one)/2 > sum.TermBound(i)*(1+1e-12) {
				t.Errorf("%s: term %d breaks its bound", name, i)
			}
			vec.Axpy(grad, 0.5, one)
		}
		if math.Abs(value-want.value) > 1e-11 || !floats.EqualApprox(grad, want.grad, 1e-12) {
			t.Errorf("%s: the terms give %v and %v, want %v and %v", name, value, grad, want.value, want.grad)
		}
	}
}

func TestCallsAllocateNothing(t *testing.T) {
	for name, f := range catalogue() {
		s := evaluate(f, normal(f.Facts().N, 1))
		if allocs := testing.AllocsPerRun(20, func() { f.ValueGrad(s.grad, s.x); f.Value(s.x) }); allocs > 0 {
			t.Errorf("%s: %v allocations a call", name, allocs)
		}
	}
}

// tridiagonal has the eigenvalues diagonal - 2 cos(k pi/(n+1)).
func tridiagonal(n int, diagonal float64) *linop.CSR {
	entries := []linop.Entry{{Value: diagonal}}
	for i := 1; i < n; i++ {
		entries = append(entries, linop.Entry{Row: i, Col: i, Value: diagonal},
			linop.Entry{Row: i, Col: i - 1, Value: -1}, linop.Entry{Row: i - 1, Col: i, Value: -1})
	}
	return must(linop.NewCSRFromEntries(n, n, entries))
}

func TestQuadraticConstantsAtEverySize(t *testing.T) {
	for _, n := range []int{40, 700, 3000} {
		spread := 2 * math.Cos(math.Pi/float64(n+1))
		for _, diagonal := range []float64{1.5, 2, 2.5} {
			f := problems.Quadratic(tridiagonal(n, diagonal), normal(n, 1))
			facts, L, mu := f.Facts(), diagonal+spread, diagonal-spread
			if facts.L < L || facts.L > 1.006*L || facts.Convex != (mu > 0) || facts.Mu > max(mu, 0) {
				t.Errorf("n = %d, L = %v, mu = %v: got %v", n, L, mu, f)
			}
			if diagonal == 2.5 && (facts.Mu < 0.99*mu || vec.Norm(evaluate(f, facts.XStar).grad) > 1e-10) {
				t.Errorf("n = %d, mu = %v: mu or x* is off in %v", n, mu, f)
			}
		}
	}
}

func TestLargeSingularQuadraticIsConvex(t *testing.T) {
	if facts := problems.Quadratic(gram(5, 620), nil).Facts(); !facts.Convex || facts.Mu != 0 {
		t.Errorf("Convex = %v, Mu = %v", facts.Convex, facts.Mu)
	}
}

func TestUnboundedQuadraticHasNoMinimum(t *testing.T) {
	b := []float64{1, 1}
	for _, f := range []inexact.Function{problems.Diagonal([]float64{1, 0}, b), problems.Quadratic(mat.NewSymDense(2, []float64{1, 0, 0, 0}), b)} {
		if facts := f.Facts(); !facts.Convex || facts.XStar != nil || facts.FStar != nil {
			t.Errorf("got %+v", facts)
		}
	}
}

func TestLargeLeastSquaresKnowsItsMinimum(t *testing.T) {
	f := problems.LeastSquares(tridiagonal(500, 3), normal(500, 1))
	if facts := f.Facts(); facts.Mu < 0.99 || facts.Mu > 1.0001 || *facts.FStar > 1e-20 {
		t.Errorf("got %v", f)
	}
}
