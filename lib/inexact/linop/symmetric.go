package linop

import (
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Symmetric is a symmetric matrix that stores one triangle, so that a product reads half the memory
// of a [Dense] one. It is also a mat.Symmetric.
type Symmetric struct {
	n    int
	data []float64
}

// NewSymmetric returns the n x n symmetric matrix with the entries at(i, j), which is called once for each j <= i.
func NewSymmetric(n int, at func(i, j int) float64) (*Symmetric, error) {
	if err := checkDims(n, n); err != nil {
		return nil, err
	}
	a := &Symmetric{n: n}
	for i := range n {
		for j := range i + 1 {
			a.data = append(a.data, at(i, j))
		}
	}
	return a, nil
}

// Dims returns the number of rows and columns.
func (a *Symmetric) Dims() (rows, cols int) { return a.n, a.n }

// SymmetricDim returns the number of rows.
func (a *Symmetric) SymmetricDim() int { return a.n }

// At returns the entry in row i and column j.
func (a *Symmetric) At(i, j int) float64 {
	checkIndex(i, j, a.n, a.n)
	i, j = max(i, j), min(i, j)
	return a.data[i*(i+1)/2+j]
}

// T returns the matrix itself.
func (a *Symmetric) T() mat.Matrix { return a }

// Apply sets dst = A x.
func (a *Symmetric) Apply(dst, x []float64) {
	checkProduct(a.n, a.n, dst, x)
	for i := range dst {
		row := a.data[i*(i+1)/2:][:i+1]
		dst[i] = vec.Dot(row, x[:i+1])
		vec.Axpy(dst[:i], x[i], row[:i])
	}
}

// ApplyT is Apply.
func (a *Symmetric) ApplyT(dst, y []float64) { a.Apply(dst, y) }
