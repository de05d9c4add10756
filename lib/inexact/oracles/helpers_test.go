package oracles_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

// A session is an open oracle.
type session struct {
	t     *testing.T
	query inexact.Query
}

func open(t *testing.T, o inexact.Oracle) session {
	t.Helper()
	query, err := o.Open()
	if err != nil {
		t.Fatal(err)
	}
	return session{t, query}
}

// ask hands over a gradient full of NaN, which the oracle must overwrite.
func (s session) ask(req inexact.Request) (inexact.Answer, []float64) {
	s.t.Helper()
	grad := slices.Repeat([]float64{math.NaN()}, len(req.X))
	answer, err := s.query(s.t.Context(), grad, req)
	if err != nil {
		s.t.Fatal(err)
	}
	return answer, grad
}

func (s session) at(x ...float64) (float64, []float64) {
	s.t.Helper()
	answer, grad := s.ask(inexact.Request{X: x})
	return answer.Value, grad
}

func valueGrad(f inexact.Function, x []float64) (float64, []float64) {
	grad := make([]float64, len(x))
	return f.ValueGrad(grad, x), grad
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, tolerance, tolerance) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func normals(r *rand.Rand, n int, scale float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = scale * r.NormFloat64()
	}
	return x
}

func randomMatrix(seed uint64, rows, cols int) *mat.Dense {
	return mat.NewDense(rows, cols, normals(rand.New(rand.NewPCG(seed, 1)), rows*cols, 1))
}

// halfSquare is |x|^2/2.
func halfSquare(n int) inexact.Function {
	return problems.Diagonal(slices.Repeat([]float64{1}, n), nil)
}

func solve(t *testing.T, p inexact.Problem, m inexact.Method, calls int) *inexact.Result {
	t.Helper()
	r, err := inexact.Solve(t.Context(), p, m, inexact.Options{Calls: calls})
	if err != nil {
		t.Fatal(err)
	}
	return r
}
