package problems

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/linop"
)

// Logistic returns the sum of ln(1 + exp(-y_i <row i of X, w>)), with L = |X|^2/4.
//
// The labels take two values, such as 0 and 1 or 2 and 4: the larger is read as 1 and the smaller
// as -1. If all are equal, they are read as 1 if above 0. The minimum is not known, and separable
// data have none.
func Logistic(x linop.Matrix, labels []float64) inexact.Function {
	d, err := newData("X", x, "labels", labels)
	if err == nil {
		err = toSigns(d.targets)
	}
	if err != nil {
		return invalid("Logistic", err)
	}
	return d.function(loss{
		name: "logistic loss", convex: true, slope: 1, curvature: 0.25, third: 1 / (6 * math.Sqrt(3)),
		sum: vec.Logistic,
	})
}

func toSigns(labels []float64) error {
	low, high := slices.Min(labels), slices.Max(labels)
	for i, label := range labels {
		switch {
		case label == high && (low < high || high > 0):
			labels[i] = 1
		case label == low:
			labels[i] = -1
		default:
			return fmt.Errorf("labels[%d] is %v, a third class beside %v and %v: map the labels to two values", i, label, low, high)
		}
	}
	return nil
}

// HuberLoss returns the sum of h(r_i) over the residuals r = Ax - b, where h(r) is r^2/2 for
// |r| <= t and t (|r| - t/2) beyond. It is a regression that resists outliers, with L = |A|^2.
func HuberLoss(a linop.Matrix, b []float64, t float64) inexact.Function {
	d, err := newData("A", a, "b", b)
	if err = cmp.Or(err, valid.Positive("t", t)); err != nil {
		return invalid("HuberLoss", err)
	}
	return d.function(loss{name: "Huber loss", convex: true, slope: t, curvature: 1, sum: func(z, b []float64) (sum float64) {
		for i := range z {
			value, slope := huber(z[i]-b[i], t)
			sum, z[i] = sum+value, slope
		}
		return sum
	}})
}

// LogLoss returns the sum of ln(1 + r_i^2) over the residuals r = Ax - b (NGN, section 5).
// It is not convex. L is 2 |A|^2; the paper's sum of squared row norms can be too small.
// The minimum is not known, but is at least 0. For the loss of a classifier, see [Logistic].
func LogLoss(a linop.Matrix, b []float64) inexact.Function {
	d, err := newData("A", a, "b", b)
	if err != nil {
		return invalid("LogLoss", err)
	}
	return d.function(loss{name: "log loss", slope: 1, curvature: 2, third: 1.5 + math.Sqrt2, sum: func(z, b []float64) (sum float64) {
		for i := range z {
			r := z[i] - b[i]
			sum += math.Log1p(r * r)
			z[i] = 2 * r / (1 + r*r)
		}
		return sum
	}})
}

// A loss is a function of one prediction and its target.
type loss struct {
	name   string
	convex bool
	// Bounds on the first three derivatives; third is 0 where there is none.
	slope, curvature, third float64
	// sum adds up the losses, and replaces each prediction by its derivative.
	sum func(z, targets []float64) float64
}

// data is a checked matrix with a target for each row.
type data struct {
	shape
	a       linop.Operator
	targets []float64
}

func newData(matrixName string, m linop.Matrix, targetName string, targets []float64) (data, error) {
	a, err := operator(matrixName, m)
	if err != nil {
		return data{}, err
	}
	rows, _ := a.Dims()
	return data{measure(a), a, slices.Clone(targets)}, checkPerRow(targetName, targets, rows)
}

func (d data) function(l loss) inexact.Function {
	f := newFunction(d.facts(l, spectralNorm(d.a)), d.eval(l))
	if t := d.terms(l); t != nil {
		return finiteSum{f, t}
	}
	return f
}

// facts returns what follows from a bound on the norm of the matrix.
func (d data) facts(l loss, norm float64) inexact.Facts {
	_, n := d.a.Dims()
	facts := inexact.Facts{Name: l.name, N: n, Convex: l.convex, L: l.curvature * norm * norm, LEntropy: l.curvature * d.maxColumnSq}
	if d.rowNorms != nil {
		facts.LHessian = l.third * slices.Max(d.rowNorms) * norm * norm
	}
	return facts
}

func (d data) eval(l loss) func(grad, x []float64) float64 {
	return evalOf(linop.NewComposite(d.a, func(first int, z []float64) float64 { return l.sum(z, d.targets[first:][:len(z)]) }))
}

func evalOf(c *linop.Composite) func(grad, x []float64) float64 {
	return func(grad, x []float64) float64 {
		if grad == nil {
			return c.Value(x)
		}
		return c.ValueGrad(grad, x)
	}
}

// terms returns nil where the rows cannot be reached one at a time.
func (d data) terms(l loss) *terms {
	rows, ok := d.a.(linop.Rows)
	if !ok {
		return nil
	}
	return &terms{data: d, rows: rows, loss: l}
}

type finiteSum struct {
	*function
	*terms
}

// terms gives mini-batch oracles the loss of each row.
type terms struct {
	data  data
	rows  linop.Rows
	loss  loss
	spare vec.Pool[[]float64]
}

// Terms returns the number of rows.
func (t *terms) Terms() int { return len(t.data.targets) }

// AddTerm adds weight times the gradient of term i to grad, and returns the value of the term.
func (t *terms) AddTerm(grad, x []float64, i int, weight float64) float64 {
	z := t.spare.Get(func() []float64 { return make([]float64, 1) })
	defer t.spare.Put(z)
	z[0] = t.rows.RowDot(i, x)
	value := t.loss.sum(z, t.data.targets[i:i+1])
	t.rows.AddRow(grad, i, weight*z[0])
	return value
}

// TermBound returns a bound on the norm of the gradient of term i, or +Inf if it knows none.
func (t *terms) TermBound(i int) float64 {
	if t.data.rowNorms == nil || math.IsInf(t.loss.slope, 1) {
		return math.Inf(1)
	}
	return t.loss.slope * t.data.rowNorms[i]
}
