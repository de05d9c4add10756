package linop

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

const (
	lanczosSteps = 150
	// normRisk is the probability, over the starting vector, that Norm falls short.
	normRisk = 1e-10
)

// Norm returns an upper estimate of the spectral norm of a, at most 0.6% too large, from about 150
// products with each of A and A'. It is NaN if a product is not finite.
//
// It runs the Lanczos method on A'A from a fixed pseudo-random vector, and adds the margin that covers
// every spectrum for all but a fraction 1e-10 of starting vectors (Kuczynski and Wozniakowski, 1992).
func Norm(a Operator) float64 {
	rows, cols := a.Dims()
	if rows < cols {
		return Norm(Func{Rows: cols, Cols: rows, Mul: a.ApplyT, MulT: a.Apply})
	}
	v, image := make([]float64, cols), make([]float64, rows)
	vec.NewRand(1, 0).Normal(v)
	vec.Scale(v, 1/vec.Norm(v), v)
	a.Apply(image, v)
	unit := vec.Norm(image) // Working on A/unit keeps the squares in range.
	if !vec.AllFinite(image) {
		return math.NaN()
	} else if unit == 0 {
		return 0
	}
	gram := NewComposite(a, func(_ int, z []float64) float64 {
		vec.Scale(z, 1/unit, z)
		return 0
	})
	top, exhausted := lanczos(v, func(dst, x []float64) {
		gram.ValueGrad(dst, x)
		vec.Scale(dst, 1/unit, dst)
	})
	shortfall := 1e-9
	if !exhausted {
		shortfall = math.Pow(math.Log(1.648*math.Sqrt(float64(cols))/normRisk)/(2*lanczosSteps-1), 2)
	}
	return unit * math.Sqrt(top/(1-shortfall))
}

// lanczos returns the largest Ritz value of a positive semidefinite product from the unit vector v,
// which it overwrites, and whether the Krylov space ran out, which makes that value exact.
func lanczos(v []float64, product func(dst, x []float64)) (top float64, exhausted bool) {
	n := len(v)
	var diagonal, offDiagonal []float64
	basis, largest := [][]float64{v}, 0.0
	next := make([]float64, n)
	for step := 0; step < lanczosSteps && !exhausted; step++ {
		v = basis[len(basis)-1]
		product(next, v)
		alpha := vec.Dot(next, v)
		for range 2 {
			for _, u := range basis {
				vec.Axpy(next, -vec.Dot(next, u), u)
			}
		}
		beta := vec.Norm(next)
		if math.IsNaN(beta) || math.IsInf(beta, 0) {
			return math.NaN(), true
		}
		diagonal, offDiagonal = append(diagonal, alpha), append(offDiagonal, beta)
		largest = max(largest, alpha)
		exhausted = beta <= 1e-14*largest || len(basis) == n
		vec.Scale(next, 1/beta, next)
		basis = append(basis, next)
		// Only a small space is worth exhausting; otherwise the three-term recurrence does.
		if n > lanczosSteps && len(basis) > 2 {
			next, basis = basis[0], basis[1:]
		} else {
			next = make([]float64, n)
		}
	}
	if !(gonum.Implementation{}).Dsterf(len(diagonal), diagonal, offDiagonal) {
		return math.NaN(), true
	}
	return diagonal[len(diagonal)-1], exhausted
}
