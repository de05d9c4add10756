package prox

import (
	"errors"
	"slices"
)

// Func makes a convex term h from closures. Both are required.
type Func struct {
	// Eval returns h(x).
	Eval func(x []float64) float64
	// Step writes the minimiser of step h(x) + |x - v|^2/2 to dst. On entry dst
	// holds a copy of v, and the two never share memory.
	Step func(dst, v []float64, step float64)
}

// Prox calls Step.
func (f Func) Prox(dst, v []float64, step float64) {
	if len(v) > 0 && &dst[0] == &v[0] {
		v = slices.Clone(v)
	}
	copy(dst, v)
	f.Step(dst, v, step)
}

// Value calls Eval.
func (f Func) Value(x []float64) float64 { return f.Eval(x) }

// Check reports a missing closure.
func (f Func) Check(int) error {
	if f.Eval == nil || f.Step == nil {
		return errors.New("prox.Func has a nil Eval or Step: give both")
	}
	return nil
}
