package problems

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// The largest matrices that are factorised: each takes a second or a few.
const (
	maxEigen    = 600
	maxCholesky = 2500
)

// rounding is the error to allow in the eigenvalues or singular values of a matrix of size n and this norm.
func rounding(n int, norm float64) float64 { return float64(n+8) * 0x1p-52 * norm }

// analyseQuadratic returns what can be found out about x'Ax/2 - b'x at a moderate cost.
func analyseQuadratic(a linop.Operator, b []float64) inexact.Facts {
	n := len(b)
	if n > maxCholesky {
		return analyseByProducts(a, b)
	}
	entries, sym := densify(a), mat.NewSymDense(n, nil)
	largestEntry := 0.0
	for i := range n {
		for j := i; j < n; j++ {
			v := entries.At(j, i)
			sym.SetSym(i, j, v)
			largestEntry = max(largestEntry, math.Abs(v))
		}
	}
	facts, ok := analyseByEigenvalues(sym, b)
	if !ok {
		facts = analyseByCholesky(sym, b, linop.Norm(a))
	}
	facts.LEntropy = largestEntry
	return facts
}

func analyseByEigenvalues(a *mat.SymDense, b []float64) (facts inexact.Facts, ok bool) {
	var eigen mat.EigenSym
	n := len(b)
	if n > maxEigen || !eigen.Factorize(a, false) {
		return facts, false
	}
	values := eigen.Values(nil)
	norm := max(-values[0], values[n-1])
	slack := rounding(n, norm)
	facts = inexact.Facts{N: n, L: norm + slack, Convex: values[0] >= -slack, Mu: max(values[0]-slack, 0)}
	var factor mat.Cholesky
	if facts.Mu > 0 && factor.Factorize(a) {
		facts.XStar = make([]float64, n)
		solver(&factor)(facts.XStar, b)
	} else if facts.Convex && eigen.Factorize(a, true) {
		facts.XStar = solveSingular(&eigen, b, slack)
	}
	return facts, true
}

// solveSingular returns the shortest solution of Ax = b, or nil if b is outside the range of A.
func solveSingular(eigen *mat.EigenSym, b []float64, slack float64) []float64 {
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	x, v := make([]float64, len(b)), make([]float64, len(b))
	for j, value := range eigen.Values(nil) {
		along := vec.Dot(mat.Col(v, j, &vectors), b)
		if value > slack {
			vec.Axpy(x, along/value, v)
		} else if math.Abs(along) > 1e-12*vec.Norm(b) {
			return nil
		}
	}
	return x
}

func analyseByCholesky(a *mat.SymDense, b []float64, L float64) inexact.Facts {
	n := len(b)
	facts := inexact.Facts{N: n, L: L}
	slack := rounding(n, L)
	var factor mat.Cholesky
	if facts.Convex = factor.Factorize(a); !facts.Convex {
		for i := range n {
			a.SetSym(i, i, a.At(i, i)+slack)
		}
		facts.Convex = L == 0 || factor.Factorize(a)
		return facts
	}
	inverse := linop.Func{Rows: n, Cols: n, Mul: solver(&factor)}
	if mu := 1/linop.Norm(inverse) - slack; mu > 0 {
		facts.Mu, facts.XStar = mu, make([]float64, n)
		inverse.Apply(facts.XStar, b)
	}
	return facts
}

// solver returns the product with the inverse of U'U.
func solver(factor *mat.Cholesky) func(dst, b []float64) {
	var u mat.TriDense
	factor.UTo(&u)
	raw := u.RawTriangular()
	return func(dst, b []float64) {
		copy(dst, b)
		substitute(dst, func(i int) []float64 { return raw.Data[i*raw.Stride:][i:raw.N] })
	}
}

// substitute overwrites x with the solution of U'U y = x. Row i of U is given from its diagonal on.
func substitute(x []float64, row func(i int) []float64) {
	for i := range x {
		u := row(i)
		x[i] /= u[0]
		vec.Axpy(x[i+1:i+len(u)], -x[i], u[1:])
	}
	for i := range slices.Backward(x) {
		u := row(i)
		x[i] = (x[i] - vec.Dot(u[1:], x[i+1:i+len(u)])) / u[0]
	}
}

// analyseByProducts bounds the smallest eigenvalue by L - |LI - A|, and by Gershgorin's discs.
func analyseByProducts(a linop.Operator, b []float64) inexact.Facts {
	n, L := len(b), linop.Norm(a)
	lowest := L - linop.Norm(linop.Func{Rows: n, Cols: n, Mul: func(dst, x []float64) {
		a.Apply(dst, x)
		vec.Combine(dst, L, x, -1, dst)
	}})
	if sparse, ok := a.(*linop.CSR); ok {
		lowest = max(lowest, dominance(sparse))
	}
	slack := rounding(0, L)
	facts := inexact.Facts{N: n, L: L, Convex: lowest >= -slack, Mu: max(lowest-slack, 0)}
	if facts.Mu > 0 {
		facts.XStar = conjugateGradients(a, b)
	}
	return facts
}

// dominance returns the least margin by which a diagonal entry exceeds the rest of its row.
func dominance(a *linop.CSR) float64 {
	n, _ := a.Dims()
	least := math.Inf(1)
	for i := range n {
		index, value := a.Row(i)
		margin := 0.0
		for k, j := range index {
			if int(j) == i {
				margin += value[k]
			} else {
				margin -= math.Abs(value[k])
			}
		}
		least = min(least, margin)
	}
	return least
}

// conjugateGradients solves Ax = b to rounding, or returns nil if 1000 steps do not.
func conjugateGradients(a linop.Operator, b []float64) []float64 {
	x, product := make([]float64, len(b)), make([]float64, len(b))
	residual, direction := slices.Clone(b), slices.Clone(b)
	sq := vec.SqNorm(b)
	goal := 1e-30 * sq
	for range 1000 {
		if sq <= goal {
			return x
		}
		a.Apply(product, direction)
		step := sq / vec.Dot(direction, product)
		vec.Axpy(x, step, direction)
		vec.Axpy(residual, -step, product)
		previous := sq
		sq = vec.SqNorm(residual)
		vec.Combine(direction, 1, residual, sq/previous, direction)
	}
	return nil
}
