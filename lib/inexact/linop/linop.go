package linop

import (
	"errors"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Operator is a linear map A, known by its products. Products may run concurrently, overwrite dst,
// and panic on a vector of the wrong length. The destination must not overlap the operand.
type Operator interface {
	// Dims returns the number of rows and columns of A.
	Dims() (rows, cols int)
	// Apply sets dst = A x.
	Apply(dst, x []float64)
	// ApplyT sets dst = A'y.
	ApplyT(dst, y []float64)
}

// Rows is an Operator whose rows can be used one at a time, as mini-batches need.
// [Dense] and [CSR] are Rows.
type Rows interface {
	Operator
	// RowDot returns the inner product of row i and x.
	RowDot(i int, x []float64) float64
	// AddRow adds alpha times row i to dst.
	AddRow(dst []float64, i int, alpha float64)
}

// Matrix stands for either an [Operator] or a gonum matrix, in arguments that take both.
type Matrix interface {
	Dims() (rows, cols int)
}

// From returns m as an Operator. An Operator is returned as it is, a *mat.Dense becomes a [Dense] on
// the same memory, and any other gonum matrix is copied: into a [CSR] if it can list its nonzeros
// (banded, diagonal and transposed CSR ones too), else into a [Symmetric] or a [Dense].
func From(m Matrix) (Operator, error) {
	if v := reflect.ValueOf(m); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("linop: the matrix is nil")
	}
	rows, cols := m.Dims()
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	switch m := m.(type) {
	case Func:
		return m, m.check()
	case *Func:
		return *m, m.check()
	case Operator:
		return m, nil
	case *mat.Dense:
		raw := m.RawMatrix()
		return newDense(rows, cols, raw.Stride, raw.Data), nil
	case *mat.DiagDense:
		return NewCSRFromEntries(rows, cols, diagonalEntries(m))
	case mat.NonZeroDoer:
		var entries []Entry
		m.DoNonZero(func(i, j int, v float64) { entries = append(entries, Entry{i, j, v}) })
		return NewCSRFromEntries(rows, cols, entries)
	case mat.Symmetric:
		return NewSymmetric(rows, m.At)
	case mat.Matrix:
		if t, ok := m.(mat.Transpose); ok {
			if sparse, ok := t.Matrix.(*CSR); ok {
				return NewCSRFromEntries(rows, cols, sparse.transposedEntries())
			}
		}
		return From(mat.DenseCopyOf(m))
	}
	return nil, fmt.Errorf("linop: %T is neither a linop.Operator nor a mat.Matrix", m)
}

func diagonalEntries(m *mat.DiagDense) []Entry {
	entries := make([]Entry, m.Diag())
	for i := range entries {
		entries[i] = Entry{i, i, m.At(i, i)}
	}
	return entries
}

// Kernels names the instructions that products and vector updates use here: "AVX-512", "AVX2" or "plain Go".
func Kernels() string { return vec.Kernels() }

// Func is a matrix-free operator. Its functions may be called from several runs at once.
type Func struct {
	Rows, Cols int
	Mul        func(dst, x []float64) // sets dst = A x
	MulT       func(dst, y []float64) // sets dst = A'y; nil says that A is symmetric
}

// Dims returns the number of rows and columns.
func (f Func) Dims() (rows, cols int) { return f.Rows, f.Cols }

// Apply sets dst = A x. Mul is handed a dst of zeros.
func (f Func) Apply(dst, x []float64) {
	checkProduct(f.Rows, f.Cols, dst, x)
	clear(dst)
	f.Mul(dst, x)
}

// ApplyT sets dst = A'y. MulT is handed a dst of zeros.
func (f Func) ApplyT(dst, y []float64) {
	if f.MulT == nil {
		f.Apply(dst, y)
		return
	}
	checkProduct(f.Cols, f.Rows, dst, y)
	clear(dst)
	f.MulT(dst, y)
}

func (f Func) check() error {
	switch {
	case f.Mul == nil:
		return errors.New("linop: Func.Mul is nil; set it to the product with A")
	case f.MulT == nil && f.Rows != f.Cols:
		return fmt.Errorf("linop: Func.MulT is nil, but a %d x %d operator is not symmetric; set it to the product with A'", f.Rows, f.Cols)
	}
	return nil
}

func checkDims(rows, cols int) error {
	if rows < 1 || cols < 1 {
		return fmt.Errorf("linop: the matrix is %d x %d; it needs at least one row and one column", rows, cols)
	}
	return nil
}

func checkProduct(rows, cols int, dst, x []float64) {
	checkLength("the operand", x, cols)
	checkLength("the destination", dst, rows)
	if rows > 0 && cols > 0 && &dst[0] == &x[0] {
		panic(errors.New("linop: the destination of a product is its operand; give it a vector of its own"))
	}
}

func checkLength(name string, v []float64, want int) {
	if len(v) != want {
		panic(fmt.Errorf("linop: %s has length %d, but the matrix needs %d", name, len(v), want))
	}
}

func checkIndex(i, j, rows, cols int) {
	if i < 0 || i >= rows || j < 0 || j >= cols {
		panic(fmt.Errorf("linop: entry (%d, %d) is outside the %d x %d matrix", i, j, rows, cols))
	}
}
