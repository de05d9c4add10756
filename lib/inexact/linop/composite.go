package linop

// A Loss sums one term for each row of a matrix. It is handed the entries first, first+1, ... of
// z = A x, and returns the sum of their terms after replacing each entry by the derivative of its term.
// It may be called for several ranges of rows at once.
type Loss func(first int, z []float64) float64

// Composite is the function loss(A x).
type Composite struct {
	a    Operator
	loss Loss
}

// NewComposite returns the function loss(A x).
func NewComposite(a Operator, loss Loss) *Composite { return &Composite{a, loss} }

// Value returns loss(A x).
func (c *Composite) Value(x []float64) float64 { return c.ValueGrad(nil, x) }

// ValueGrad returns loss(A x) and writes its gradient to grad.
func (c *Composite) ValueGrad(grad, x []float64) float64 {
	rows, _ := c.a.Dims()
	z := make([]float64, rows)
	c.a.Apply(z, x)
	value := c.loss(0, z)
	if grad != nil {
		c.a.ApplyT(grad, z)
	}
	return value
}
