package linop

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// CSR is a sparse matrix in compressed rows. It is also a mat.Matrix.
type CSR struct {
	rows, cols int
	start      []int
	index      []int32
	value      []float64
	products   *sweeper
}

// NewCSR returns the matrix whose row i has the entries value[start[i]:start[i+1]], in the columns
// index[start[i]:start[i+1]]. Columns count from 0 and must increase along a row. The arrays are
// checked and then kept without copying; start and index must not change afterwards.
func NewCSR(rows, cols int, start []int, index []int32, value []float64) (*CSR, error) {
	if err := checkSparseDims(rows, cols); err != nil {
		return nil, err
	}
	switch {
	case len(start) != rows+1:
		return nil, fmt.Errorf("linop: start has length %d; %d rows need %d", len(start), rows, rows+1)
	case len(index) != len(value):
		return nil, fmt.Errorf("linop: index has length %d but value has length %d", len(index), len(value))
	case start[0] != 0 || start[rows] != len(value) || !slices.IsSorted(start):
		return nil, fmt.Errorf("linop: start must rise from 0 to %d, the number of entries", len(value))
	}
	for i := range rows {
		previous := int32(-1)
		for _, j := range index[start[i]:start[i+1]] {
			if j <= previous || int(j) >= cols {
				return nil, fmt.Errorf("linop: row %d has column %d; columns must increase and lie in 0..%d", i, j, cols-1)
			}
			previous = j
		}
	}
	a := &CSR{rows: rows, cols: cols, start: start, index: index, value: value}
	a.products = newSweeper(a, rows, cols, sparseBlock, func(row int) int { return sparseWork*start[row] + rowWork*row })
	return a, nil
}

// Entry is one entry of a sparse matrix. Rows and columns count from 0.
type Entry struct {
	Row, Col int
	Value    float64
}

// NewCSRFromEntries returns the matrix with the given entries, in any order. Entries in one place add up.
func NewCSRFromEntries(rows, cols int, entries []Entry) (*CSR, error) {
	if err := checkSparseDims(rows, cols); err != nil {
		return nil, err
	}
	entries = slices.Clone(entries)
	slices.SortStableFunc(entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Col, b.Col))
	})
	start := make([]int, rows+1)
	index, value := make([]int32, 0, len(entries)), make([]float64, 0, len(entries))
	for k, e := range entries {
		switch {
		case e.Row < 0 || e.Row >= rows || e.Col < 0 || e.Col >= cols:
			return nil, fmt.Errorf("linop: entry (%d, %d) is outside the %d x %d matrix", e.Row, e.Col, rows, cols)
		case k > 0 && e.Row == entries[k-1].Row && e.Col == entries[k-1].Col:
			value[len(value)-1] += e.Value
		default:
			index, value = append(index, int32(e.Col)), append(value, e.Value)
			start[e.Row+1]++
		}
	}
	for i := range rows {
		start[i+1] += start[i]
	}
	return NewCSR(rows, cols, start, index, value)
}

func checkSparseDims(rows, cols int) error {
	if max(rows, cols) > math.MaxInt32 {
		return fmt.Errorf("linop: the matrix is %d x %d; a sparse one has at most %d rows and columns", rows, cols, math.MaxInt32)
	}
	return checkDims(rows, cols)
}

// Dims returns the number of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.rows, a.cols }

// NNZ returns the number of stored entries.
func (a *CSR) NNZ() int { return len(a.value) }

// At returns the entry in row i and column j.
func (a *CSR) At(i, j int) float64 {
	checkIndex(i, j, a.rows, a.cols)
	index, value := a.Row(i)
	if k, found := slices.BinarySearch(index, int32(j)); found {
		return value[k]
	}
	return 0
}

// T returns the transpose, without copying.
func (a *CSR) T() mat.Matrix { return mat.Transpose{Matrix: a} }

func (a *CSR) transposedEntries() []Entry {
	entries := make([]Entry, 0, a.NNZ())
	for i := range a.rows {
		index, value := a.Row(i)
		for k, j := range index {
			entries = append(entries, Entry{int(j), i, value[k]})
		}
	}
	return entries
}

// Row returns the columns and values stored in row i, without copying. The columns must not be changed.
func (a *CSR) Row(i int) (index []int32, value []float64) {
	checkIndex(i, 0, a.rows, a.cols)
	lo, hi := a.start[i], a.start[i+1]
	return a.index[lo:hi:hi], a.value[lo:hi:hi]
}

// RowDot returns the inner product of row i and x.
func (a *CSR) RowDot(i int, x []float64) float64 {
	checkLength("the operand", x, a.cols)
	checkIndex(i, 0, a.rows, a.cols)
	var z [1]float64
	a.mulRows(z[:], i, x)
	return z[0]
}

// AddRow adds alpha times row i to dst.
func (a *CSR) AddRow(dst []float64, i int, alpha float64) {
	checkLength("the destination", dst, a.cols)
	checkIndex(i, 0, a.rows, a.cols)
	a.addRows(dst, i, []float64{alpha}, 0)
}

// Apply sets dst = A x.
func (a *CSR) Apply(dst, x []float64) {
	checkProduct(a.rows, a.cols, dst, x)
	a.products.run(product{x: x, z: dst})
}

// ApplyT sets dst = A'y.
func (a *CSR) ApplyT(dst, y []float64) {
	checkProduct(a.cols, a.rows, dst, y)
	a.products.run(product{z: y, dst: dst})
}

func (a *CSR) mulRows(z []float64, first int, x []float64) {
	vec.SparseDots(z, a.start[first:], a.index, a.value, x)
}

func (a *CSR) addRows(dst []float64, first int, z []float64, _ int) {
	vec.AddSparseRows(dst, a.start[first:], a.index, a.value, z)
}
