package problems

import (
	"errors"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// mesh is the linear map from the sine coefficients of u(1, y) to u(0, y) at the nodes, by the
// five-point scheme on the unit square.
//
// The unknowns are u(ih, kh) for i = 0..cells-1 and k = 1..cells-1, in lines of constant x. The line
// x = 0 takes its condition on the flux by reflection, and its equations are halved, which makes the
// system symmetric. So the forward and the adjoint problem share one Cholesky factor.
type mesh struct {
	n, line int         // the numbers of coefficients, and of nodes on a line
	modes   [][]float64 // the sines that the mesh resolves, at those nodes
	factor  blas64.TriangularBand
	fields  vec.Pool[[]float64]
}

func newMesh(n, cells int) (*mesh, error) {
	m := &mesh{n: n, line: cells - 1}
	for j := range min(n, m.line) {
		mode := make([]float64, m.line)
		for k := range mode {
			mode[k] = sineMode(j, float64(k+1)/float64(cells))
		}
		m.modes = append(m.modes, mode)
	}
	var ok bool
	if m.factor, ok = lapack64.Pbtrf(fivePoint(cells)); !ok {
		return nil, errors.New("the five-point matrix could not be factorised")
	}
	return m, nil
}

// fivePoint returns -h^2 times the discrete Laplacian.
func fivePoint(cells int) blas64.SymmetricBand {
	line := cells - 1
	a := blas64.SymmetricBand{Uplo: blas.Upper, N: cells * line, K: line, Stride: line + 1}
	a.Data = make([]float64, a.N*a.Stride)
	for node := range a.N {
		row, weight := a.Data[node*a.Stride:], 1.0
		if node < line {
			weight = 0.5
		}
		row[0] = 4 * weight
		if (node+1)%line != 0 {
			row[1] = -weight
		}
		if node+line < a.N {
			row[line] = -1
		}
	}
	return a
}

func (m *mesh) Dims() (rows, cols int) { return m.line, m.n }

// Apply solves the forward problem: the boundary values drive the last line, and the first is observed.
func (m *mesh) Apply(dst, x []float64) {
	u, first, last := m.borrowField()
	defer m.fields.Put(u)
	for j, mode := range m.modes {
		vec.Axpy(last, x[j], mode)
	}
	m.solve(u)
	copy(dst, first)
}

// ApplyT solves the adjoint problem: the residual is a flux through the first line, and the flux
// through x = 1, where the solution vanishes, is read off the last.
func (m *mesh) ApplyT(dst, residual []float64) {
	psi, first, last := m.borrowField()
	defer m.fields.Put(psi)
	copy(first, residual)
	m.solve(psi)
	clear(dst)
	for j, mode := range m.modes {
		dst[j] = vec.Dot(mode, last)
	}
}

func (m *mesh) borrowField() (field, first, last []float64) {
	field = m.fields.Get(func() []float64 { return make([]float64, m.factor.N) })
	clear(field)
	return field, field[:m.line], field[len(field)-m.line:]
}

func (m *mesh) solve(field []float64) {
	u := m.factor
	substitute(field, func(i int) []float64 { return u.Data[i*u.Stride:][:min(u.K+1, u.N-i)] })
}
