package audit_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t *testing.T, o inexact.Oracle, p inexact.Promise, opt audit.Options) *audit.Verdict {
	t.Helper()
	v, err := audit.Check(t.Context(), o, p, opt)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func wantKept(t *testing.T, o inexact.Oracle, opt audit.Options) {
	t.Helper()
	if v := check(t, o, nil, opt); v.Violated {
		t.Errorf("%v is refuted:\n%v", o, v.Show())
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

func wantNear(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %v, want %v within %v%%", what, got, want, 100*relative)
	}
}

func repeat(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

// bowl is |x|^2/2.
func bowl(n int) inexact.Function { return problems.Diagonal(repeat(1, n), nil) }

// valley has curvatures from 0.1 to 1, and its minimiser away from the origin.
func valley(n int) inexact.Function {
	return problems.Diagonal(floats.Span(make([]float64, n), 0.1, 1), repeat(0.1, n))
}

func identity(n int) mat.Matrix { return mat.NewDiagDense(n, repeat(1, n)) }

// separable is the sum of term(x_i), where term also returns its derivative.
func separable(f inexact.Func, term func(x float64) (value, slope float64)) inexact.Func {
	f.Eval = func(grad, x []float64) (sum float64) {
		for i := range x {
			value, slope := term(x[i])
			sum, grad[i] = sum+value, slope
		}
		return sum
	}
	return f
}
