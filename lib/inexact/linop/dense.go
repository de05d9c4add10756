package linop

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Dense is a matrix stored row by row. It is also a mat.Matrix.
type Dense struct {
	rows, cols, stride int
	data               []float64
	products           *sweeper
}

// NewDense returns the matrix whose entries are data, row by row. It keeps data without copying.
func NewDense(rows, cols int, data []float64) (*Dense, error) {
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	if len(data)%cols != 0 || len(data)/cols != rows {
		return nil, fmt.Errorf("linop: %d entries do not make a %d x %d matrix", len(data), rows, cols)
	}
	return newDense(rows, cols, cols, data), nil
}

func newDense(rows, cols, stride int, data []float64) *Dense {
	a := &Dense{rows: rows, cols: cols, stride: stride, data: data}
	a.products = newSweeper(a, rows, cols, denseBlock, func(row int) int { return row * (cols + rowWork) })
	return a
}

// Dims returns the number of rows and columns.
func (a *Dense) Dims() (rows, cols int) { return a.rows, a.cols }

// At returns the entry in row i and column j.
func (a *Dense) At(i, j int) float64 {
	checkIndex(i, j, a.rows, a.cols)
	return a.data[i*a.stride+j]
}

// T returns the transpose, without copying.
func (a *Dense) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// Row returns row i, without copying.
func (a *Dense) Row(i int) []float64 {
	checkIndex(i, 0, a.rows, a.cols)
	return a.data[i*a.stride:][:a.cols:a.cols]
}

// RowDot returns the inner product of row i and x.
func (a *Dense) RowDot(i int, x []float64) float64 { return vec.Dot(a.Row(i), x) }

// AddRow adds alpha times row i to dst.
func (a *Dense) AddRow(dst []float64, i int, alpha float64) { vec.Axpy(dst, alpha, a.Row(i)) }

// Apply sets dst = A x.
func (a *Dense) Apply(dst, x []float64) {
	checkProduct(a.rows, a.cols, dst, x)
	a.products.run(product{x: x, z: dst})
}

// ApplyT sets dst = A'y.
func (a *Dense) ApplyT(dst, y []float64) {
	checkProduct(a.cols, a.rows, dst, y)
	a.products.run(product{z: y, dst: dst})
}

func (a *Dense) mulRows(z []float64, first int, x []float64) {
	vec.RowDots(z, a.data[first*a.stride:], a.stride, x)
}

func (a *Dense) addRows(dst []float64, first int, z []float64, ahead int) {
	vec.AddRows(dst, a.data[first*a.stride:], a.stride, z, ahead)
}
