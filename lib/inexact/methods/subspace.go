package methods

import (
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// coordinates are those of a point in the basis of a subspace. Unused ones are 0.
type coordinates [3]float64

func (a coordinates) plus(scale float64, b coordinates) coordinates {
	return coordinates{a[0] + scale*b[0], a[1] + scale*b[1], a[2] + scale*b[2]}
}

func (a coordinates) dot(b coordinates) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// A subsolver minimises the true f over the subspace of SESOP.
type subsolver interface {
	// solve builds the basis, after g has entered the sum with weight w, and returns the minimiser.
	solve(w float64) (coordinates, error)
	// change returns f at t less f at the current point.
	change(t coordinates) float64
	// move makes t the current point, and brings value and grad up to date.
	move(t coordinates)
}

// A subspace is the current point of SESOP and its three directions.
type subspace struct {
	run *inexact.Run
	f   inexact.Function

	x, grad []float64 // the point, and the true gradient there
	value   float64

	g, travel, sum []float64 // the oracle's vector, x - x_0 and s

	basis [3][]float64 // orthonormal; the first rank of them span the directions
	rank  int
}

func newSubspace(run *inexact.Run) *subspace {
	s := &subspace{
		run: run, f: run.Problem.Oracle.Function(),
		x: slices.Clone(run.Problem.X0), grad: zeros(run),
		g: zeros(run), travel: zeros(run), sum: zeros(run),
		basis: [3][]float64{zeros(run), zeros(run), zeros(run)},
	}
	s.value = s.f.ValueGrad(s.grad, s.x)
	return s
}

// A direction with less than this share outside the span of the others is rounding error.
const rankTolerance = 1e-10

// extend adds a direction to the basis, unless it lies in its span. The new
// vector is (direction/norm - sum overlap[i] basis[i])/residual.
func (s *subspace) extend(direction []float64) (norm, residual float64, overlap coordinates, added bool) {
	if norm = vec.Norm(direction); norm < 1e-300 {
		return norm, 0, overlap, false
	}
	q := s.basis[s.rank]
	vec.Scale(q, 1/norm, direction)
	residual = 1
	for pass := 0; s.rank > 0 && pass < 2; pass++ {
		for i := range s.rank {
			c := vec.Dot(s.basis[i], q)
			vec.Axpy(q, -c, s.basis[i])
			overlap[i] += c
		}
		if residual = vec.Norm(q); residual > 0.1 {
			break // too little has cancelled for a second pass to matter
		}
	}
	if residual < rankTolerance {
		return norm, residual, overlap, false
	}
	if s.rank > 0 {
		vec.Scale(q, 1/residual, q)
	}
	s.rank++
	return norm, residual, overlap, true
}

// project returns the coordinates of v.
func (s *subspace) project(v []float64) (t coordinates) {
	for i := range s.rank {
		t[i] = vec.Dot(s.basis[i], v)
	}
	return t
}

// addCombination adds the first rank vectors, with weights t, to dst.
func (s *subspace) addCombination(dst []float64, t coordinates, vectors *[3][]float64) {
	if s.rank >= 2 {
		vec.Combine3(dst, 1, dst, t[0], vectors[0], t[1], vectors[1])
	}
	if s.rank%2 == 1 {
		vec.Axpy(dst, t[s.rank-1], vectors[s.rank-1])
	}
}

func (s *subspace) shift(t coordinates) {
	s.addCombination(s.x, t, &s.basis)
	vec.Sub(s.travel, s.x, s.run.Problem.X0)
}
