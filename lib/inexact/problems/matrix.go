package problems

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// operator converts a matrix, and checks that its entries are finite and that its two products agree.
func operator(name string, m linop.Matrix) (_ linop.Operator, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("a product with %s: panic: %v", name, p)
		}
	}()
	a, err := linop.From(m)
	if err != nil {
		return nil, err
	}
	rows, cols := a.Dims()
	sums := make([]float64, rows)
	a.Apply(sums, slices.Repeat([]float64{1}, cols))
	if i := slices.IndexFunc(sums, notFinite); i >= 0 {
		return nil, badRow(name, a, i)
	}
	if !adjoint(rows, cols, a.Apply, a.ApplyT) {
		return nil, fmt.Errorf("the two products of %s disagree: <Ax, y> must equal <x, A'y>", name)
	}
	return a, nil
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

func badRow(name string, a linop.Operator, i int) error {
	if m, ok := a.(mat.Matrix); ok {
		_, cols := m.Dims()
		for j := range cols {
			if v := m.At(i, j); notFinite(v) {
				return fmt.Errorf("%s[%d, %d] is %v: every entry must be a finite number", name, i, j, v)
			}
		}
	}
	return fmt.Errorf("row %d of %s gives a product that is not finite: every entry must be a finite number", i, name)
}

// adjoint reports whether back is the transpose of forward, on a random pair of vectors.
func adjoint(rows, cols int, forward, back func(dst, x []float64)) bool {
	x, y := make([]float64, cols), make([]float64, rows)
	random := vec.NewRand(2, 0)
	random.Normal(x)
	random.Normal(y)
	ax, aty := make([]float64, rows), make([]float64, cols)
	forward(ax, x)
	back(aty, y)
	return math.Abs(vec.Dot(ax, y)-vec.Dot(x, aty)) <= 1e-9*(vec.Norm(ax)+vec.Norm(aty))
}

// spectralNorm returns an upper estimate of |a|.
func spectralNorm(a linop.Operator) float64 {
	if blur, ok := a.(*planeBlur); ok {
		return linop.Norm(blur.down) * linop.Norm(blur.across)
	}
	return linop.Norm(a)
}

// shape holds what one pass over the entries of a stored matrix tells.
type shape struct {
	rowNorms    []float64
	maxColumnSq float64 // the largest squared norm of a column
	entries     int
}

// measure returns the shape of a, with nil rowNorms where a is not stored row by row.
func measure(a linop.Operator) shape {
	rows, cols := a.Dims()
	s := shape{rowNorms: make([]float64, rows)}
	columnSq := make([]float64, cols)
	switch a := a.(type) {
	case *linop.Dense:
		for i := range rows {
			s.rowNorms[i] = vec.Norm(a.Row(i))
			for j, v := range a.Row(i) {
				columnSq[j] += v * v
			}
		}
		s.entries = rows * cols
	case *linop.CSR:
		for i := range rows {
			index, value := a.Row(i)
			s.rowNorms[i] = vec.Norm(value)
			for k, j := range index {
				columnSq[j] += value[k] * value[k]
			}
		}
		s.entries = a.NNZ()
	default:
		return shape{entries: rows * cols}
	}
	s.maxColumnSq = slices.Max(columnSq)
	return s
}

// densify returns the entries of a, for reading only.
func densify(a linop.Operator) mat.Matrix {
	if m, ok := a.(mat.Matrix); ok {
		return m
	}
	rows, cols := a.Dims()
	transposed, unit := mat.NewDense(cols, rows, nil), make([]float64, cols)
	for j := range unit {
		unit[j] = 1
		a.Apply(transposed.RawRowView(j), unit)
		unit[j] = 0
	}
	return transposed.T()
}
