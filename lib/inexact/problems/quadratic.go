package problems

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Quadratic returns x'Ax/2 - b'x for a symmetric A, which need not be definite. A nil b is zero.
//
// Up to 2500 variables it factorises A, to learn whether f is convex, mu and x*. Beyond that it
// recognises a diagonally dominant sparse A, and any A with a condition number below about 100.
// To claim more, hand its ValueGrad to an [inexact.Func].
func Quadratic(a linop.Matrix, b []float64) inexact.Function {
	op, err := symmetricOperator(a)
	if err != nil {
		return invalid("Quadratic", err)
	}
	n, _ := op.Dims()
	if b, err = linearTerm(b, n); err != nil {
		return invalid("Quadratic", err)
	}
	if _, ok := a.(mat.Diagonal); ok {
		d := make([]float64, n)
		op.Apply(d, slices.Repeat([]float64{1}, n))
		return Diagonal(d, b)
	}
	return newQuadratic("quadratic", op, b)
}

// RandomQuadratic returns the test problem of KS, section 3: x'B'Bx + 2 b'x, where the entries of the
// n x n matrix B and of b are uniform on [-1, 1]. It is badly conditioned, and |x*| varies widely
// with the seed. n is at most 10000.
func RandomQuadratic(n int, seed uint64) inexact.Function {
	if err := checkSize("n", n, 10000); err != nil {
		return invalid("RandomQuadratic", err)
	}
	random := vec.NewRand(seed, 0x4b53)
	columns, b := make([]float64, n*n), make([]float64, n)
	random.Uniform(columns, -1, 1)
	random.Uniform(b, -2, 2)
	op, err := linop.NewSymmetric(n, func(i, j int) float64 {
		return 2 * vec.Dot(columns[i*n:][:n], columns[j*n:][:n])
	})
	if err != nil {
		return invalid("RandomQuadratic", err)
	}
	f := newQuadratic("random quadratic", op, b)
	f.facts.Convex = true
	return f
}

// Diagonal returns the sum of d_i x_i^2/2 - b_i x_i: a quadratic with the eigenvalues d, at a cost
// of O(n) a call. A nil b is zero.
func Diagonal(d, b []float64) inexact.Function {
	b, err := linearTerm(b, len(d))
	if err = cmp.Or(checkVector("d", d), err); err != nil {
		return invalid("Diagonal", err)
	}
	d = slices.Clone(d)
	lowest := slices.Min(d)
	L := max(slices.Max(d), -lowest)
	facts := inexact.Facts{Name: "diagonal quadratic", N: len(d), L: L, LEntropy: L, Convex: lowest >= 0, Mu: max(lowest, 0)}
	if facts.Convex {
		facts.XStar = solveDiagonal(d, b)
	}
	f := separable(facts, func(i int, x float64) (float64, float64) { return (d[i]*x/2 - b[i]) * x, d[i]*x - b[i] })
	return quadratic{f, diagonalHessian(d)}
}

func diagonalHessian(d []float64) hessian {
	return func(dst, v []float64) {
		for i, di := range d {
			dst[i] = di * v[i]
		}
	}
}

// solveDiagonal returns the shortest x with d_i x_i = b_i, or nil if there is none.
func solveDiagonal(d, b []float64) []float64 {
	x := make([]float64, len(d))
	for i := range x {
		if b[i] != 0 {
			x[i] = b[i] / d[i]
		}
	}
	if !vec.AllFinite(x) {
		return nil
	}
	return x
}

func newQuadratic(name string, a linop.Operator, b []float64) quadratic {
	facts := analyseQuadratic(a, b)
	facts.Name = name
	var spare vec.Pool[[]float64]
	return quadratic{newFunction(facts, func(grad, x []float64) float64 {
		if grad == nil {
			grad = spare.Get(func() []float64 { return make([]float64, len(x)) })
			defer spare.Put(grad)
		}
		a.Apply(grad, x)
		vec.Sub(grad, grad, b)
		return (vec.Dot(x, grad) - vec.Dot(x, b)) / 2
	}), a.Apply}
}

func linearTerm(b []float64, n int) ([]float64, error) {
	if b == nil {
		return make([]float64, n), nil
	}
	return slices.Clone(b), checkPerRow("b", b, n)
}

// symmetricOperator checks a, and packs it if it is dense.
func symmetricOperator(a linop.Matrix) (linop.Operator, error) {
	op, err := operator("A", a)
	if err != nil {
		return nil, err
	}
	n, cols := op.Dims()
	if n != cols {
		return nil, fmt.Errorf("the matrix is %d x %d: it must be square; for |Ax - b|^2/2 use LeastSquares", n, cols)
	}
	if !adjoint(n, n, op.Apply, op.Apply) {
		return nil, errors.New("the matrix is not symmetric: give (A + A')/2, or for |Ax - b|^2/2 use LeastSquares")
	}
	if dense, ok := op.(*linop.Dense); ok {
		return linop.NewSymmetric(n, func(i, j int) float64 { return dense.At(i, j)/2 + dense.At(j, i)/2 })
	}
	return op, nil
}
