package linop

import "github.com/inexactlab/inexact/lib/inexact/internal/vec"

// A Loss sums one term for each row of a matrix. It is handed the entries first, first+1, ... of
// z = A x, and returns the sum of their terms after replacing each entry by the derivative of its term.
// It may be called for several ranges of rows at once, on different goroutines.
type Loss func(first int, z []float64) float64

// Composite is the function loss(A x). For a [Dense] or [CSR] matrix, its value and gradient
// together take one pass over the entries. It is safe for concurrent use.
type Composite struct {
	a      Operator
	loss   Loss
	fused  *sweeper // nil unless a is stored by rows
	images vec.Pool[[]float64]
}

// NewComposite returns the function loss(A x).
func NewComposite(a Operator, loss Loss) *Composite {
	c := &Composite{a: a, loss: loss}
	switch a := a.(type) {
	case *Dense:
		c.fused = a.products
	case *CSR:
		c.fused = a.products
	}
	return c
}

// Value returns loss(A x).
func (c *Composite) Value(x []float64) float64 {
	_, cols := c.a.Dims()
	checkLength("the point", x, cols)
	return c.eval(nil, x)
}

// ValueGrad returns loss(A x) and writes its gradient to grad.
func (c *Composite) ValueGrad(grad, x []float64) float64 {
	_, cols := c.a.Dims()
	checkProduct(cols, cols, grad, x)
	return c.eval(grad, x)
}

func (c *Composite) eval(grad, x []float64) float64 {
	if c.fused != nil {
		return c.fused.run(product{x: x, dst: grad, loss: c.loss})
	}
	rows, _ := c.a.Dims()
	z := c.images.Get(func() []float64 { return make([]float64, rows) })
	defer c.images.Put(z)
	c.a.Apply(z, x)
	value := c.loss(0, z)
	if grad != nil {
		c.a.ApplyT(grad, z)
	}
	return value
}
