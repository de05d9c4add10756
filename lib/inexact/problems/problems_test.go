package problems_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestBadArgumentsAreNamed(t *testing.T) {
	a, nan := randomMatrix(3, 2), math.NaN()
	double := func(dst, x []float64) { vec.Scale(dst, 2, x) }
	same := func(dst, x []float64) { copy(dst, x) }
	for want, f := range map[string]inexact.Function{
		"problems.Nesterov: n is 0":      problems.Nesterov(0, 1),
		"n is 2000000000":                problems.Nesterov(2e9, 1),
		"L is -1":                        problems.Nesterov(3, -1),
		"mu is 2: it must be at most L":  problems.NesterovStrong(3, 1, 2),
		"the matrix is 3 x 2":            problems.Quadratic(a, nil),
		"the matrix is not symmetric":    problems.Quadratic(randomMatrix(3, 3), nil),
		"b has 1 elements":               problems.Quadratic(gram(3, 2), []float64{1}),
		"the matrix is nil":              problems.Quadratic((*mat.Dense)(nil), nil),
		"the matrix is 0 x 0":            problems.Logistic(&mat.Dense{}, nil),
		"d is empty":                     problems.Diagonal(nil, nil),
		"n is 100000":                    problems.RandomQuadratic(1e5, 1),
		"X[1, 0] is NaN":                 problems.Logistic(mat.NewDense(2, 1, []float64{1, nan}), []float64{0, 1}),
		"labels[1] is 2, a third class":  problems.Logistic(a, []float64{1, 2, 3}),
		"labels has 0 elements":          problems.Logistic(a, nil),
		"b[2] is NaN":                    problems.LeastSquares(a, []float64{1, 2, nan}),
		"the two products of A disagree": problems.LogLoss(linop.Func{Rows: 2, Cols: 2, Mul: double, MulT: same}, []float64{1, 2}),
		"a product with A: panic":        problems.LogLoss(linop.Func{Rows: 1, Cols: 1, Mul: func(dst, _ []float64) { dst[1] = 0 }}, []float64{1}),
		"t is 0":                         problems.HuberLoss(a, []float64{1, 2, 3}, 0),
		"t is NaN":                       problems.Huber(1, 1, nan),
		"nu is 1.5":                      problems.Power(1, 1.5),
		"smallest weight is -1":          problems.Quasar([]float64{1, -1}),
		"n is -2":                        problems.Ridge(problems.Cosine(-2), 1),
		"f is <nil>":                     problems.Ridge(nil, 1),
		"q is empty":                     problems.Laplace(nil),
		"cells is 1000":                  problems.LaplaceMesh([]float64{1}, 1000),
		"radius is 0":                    problems.LaplaceOracle([]float64{1}, 8, 0).Function(),
	} {
		err := f.Facts().Check()
		if err == nil || !strings.Contains(err.Error(), want) || fmt.Sprint(f) != err.Error() || !math.IsNaN(f.Value([]float64{1})) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	if _, err := problems.Blur2D(4, 4, 0); err == nil || !strings.Contains(err.Error(), "sigma is 0") {
		t.Errorf("Blur2D: got %v", err)
	}
}

func TestLogisticReadsAnyTwoLabels(t *testing.T) {
	a, x := randomMatrix(3, 2), []float64{0.3, -2}
	want := problems.Logistic(a, []float64{1, -1, 1}).Value(x)
	for _, labels := range [][]float64{{1, 0, 1}, {4, 2, 4}, {-1, -2, -1}} {
		first := labels[0]
		if got := problems.Logistic(a, labels).Value(x); got != want || labels[0] != first {
			t.Errorf("labels %v: got %v, want %v", labels, got, want)
		}
	}
}

func TestLogisticAtHugeMargins(t *testing.T) {
	s := evaluate(problems.Logistic(mat.NewDense(2, 1, []float64{1, 1}), []float64{0, 1}), []float64{1e6})
	if s.value != 1e6 || s.grad[0] != 1 {
		t.Errorf("value %v, gradient %v", s.value, s.grad)
	}
}

// The set-up of NGN, section 5, at n = 8.
func TestDeblurringConstants(t *testing.T) {
	blur, b := must(problems.Blur(8, 0.5)), make([]float64, 8)
	blur.Apply(b, []float64{2: 1, 5: -0.5, 7: 0})
	for i := range b {
		b[i] += 0.01 * math.Cos(7*float64(i))
	}
	f := problems.LogLoss(blur, b)
	if L, start := f.Facts().L, f.Value(make([]float64, 8)); math.Abs(L-2.0004) > 5e-5 || math.Abs(start-0.6633) > 5e-5 {
		t.Errorf("L = %v, f(0) = %v", L, start)
	}
}

func TestBlur2DIsAKroneckerProduct(t *testing.T) {
	var whole mat.Dense
	whole.Kronecker(must(problems.Blur(4, 0.8)), must(problems.Blur(7, 0.8)))
	x, got, want := normal(28, 1), make([]float64, 28), make([]float64, 28)
	must(problems.Blur2D(4, 7, 0.8)).Apply(got, x)
	must(linop.From(&whole)).Apply(want, x)
	if !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMeshErrorIsOfSecondOrder(t *testing.T) {
	q, x := []float64{0}, []float64{1}
	exact := evaluate(problems.Laplace(q), x).grad[0]
	for cells, want := range map[int]float64{16: 2.0e-2, 32: 5.0e-3, 64: 1.3e-3} {
		f := problems.LaplaceMesh(q, cells)
		got := evaluate(f, x).grad[0]
		if relative := got/exact - 1; math.Abs(relative/want-1) > 0.04 {
			t.Errorf("%d cells: relative error %v, want %v", cells, relative, want)
		}
		if L := f.Facts().L; got > L || got < L*(1-1e-9) {
			t.Errorf("%d cells: curvature %v, L = %v", cells, got, L)
		}
	}
}

func TestLaplaceOracleKeepsItsPromiseTightly(t *testing.T) {
	q := []float64{1, 0.25, 0.11, 0.06, 0.04, 0.03}
	for _, cells := range []int{3, 16} {
		o := problems.LaplaceOracle(q, cells, 2)
		promise, query := o.Promise().(inexact.AbsoluteError), must(o.Open())
		worst, grad := 0.0, make([]float64, len(q))
		for seed := range uint64(100) {
			x := normal(len(q), seed)
			x[0] *= float64(seed)
			vec.Scale(x, 2/vec.Norm(x), x)
			answer, exact := must(query(t.Context(), grad, inexact.Request{X: x})), evaluate(o.Function(), x)
			worst = max(worst, vec.Dist(grad, exact.grad)/promise.Delta, math.Abs(answer.Value-exact.value)/promise.ValueDelta)
		}
		if worst > 1 || worst < 0.98 {
			t.Errorf("%d cells: the largest error is %v of the promise", cells, worst)
		}
		if _, err := query(t.Context(), grad, inexact.Request{X: []float64{5: 3}}); err == nil {
			t.Errorf("%d cells: a point outside the radius was answered", cells)
		}
	}
}
