package problems

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// maxVariables keeps a mistyped size from exhausting memory.
const maxVariables = 1 << 28

// function is what every objective here is made of.
type function struct {
	facts inexact.Facts
	// eval returns f(x), and writes the gradient unless grad is nil.
	eval func(grad, x []float64) float64
}

// newFunction completes the facts with f*, where they hold x*.
func newFunction(facts inexact.Facts, eval func(grad, x []float64) float64) *function {
	if facts.FStar == nil && facts.XStar != nil {
		facts.FStar = new(eval(nil, facts.XStar))
	}
	return &function{facts, eval}
}

// invalid returns the function that stands for a constructor's bad argument.
func invalid(constructor string, err error) *function {
	facts := inexact.Facts{Name: constructor, Err: fmt.Errorf("problems.%s: %w", constructor, err)}
	return &function{facts, func(grad, _ []float64) float64 {
		vec.Fill(grad, math.NaN())
		return math.NaN()
	}}
}

func (f *function) Facts() inexact.Facts { return f.facts }

func (f *function) Value(x []float64) float64 {
	f.checkLength("x", x)
	return f.eval(nil, x)
}

func (f *function) ValueGrad(grad, x []float64) float64 {
	f.checkLength("x", x)
	f.checkLength("grad", grad)
	return f.eval(grad, x)
}

func (f *function) checkLength(name string, v []float64) {
	if len(v) != f.facts.N && f.facts.Err == nil {
		panic(fmt.Errorf("%s has %d elements, but %s has %d variables", name, len(v), f.facts.Name, f.facts.N))
	}
}

// String sums up the facts.
func (f *function) String() string {
	k := f.facts
	if k.Err != nil {
		return k.Err.Error()
	}
	s := fmt.Sprintf("%s: n = %d", k.Name, k.N)
	if k.L > 0 {
		s += fmt.Sprintf(", L = %.6g", k.L)
	} else if k.Hoelder.H > 0 {
		s += fmt.Sprintf(", H = %.6g, ν = %.6g", k.Hoelder.H, k.Hoelder.Nu)
	}
	switch {
	case k.Mu > 0:
		s += fmt.Sprintf(", μ = %.6g", k.Mu)
	case k.Convex:
		s += ", convex"
	case k.Quasar > 0:
		s += fmt.Sprintf(", quasar-convex with γ = %.6g", k.Quasar)
	}
	if k.FStar != nil {
		s += fmt.Sprintf(", f* = %.6g", *k.FStar)
	}
	return s
}

// hessian is the product that makes a function an inexact.Quadratic.
type hessian func(dst, v []float64)

func (h hessian) MulHessian(dst, v []float64) { h(dst, v) }

type quadratic struct {
	*function
	hessian
}

// Ridge returns f(x) + mu/2 |x|^2. It knows x* and f* only where f is smallest at the origin.
func Ridge(f inexact.Function, mu float64) inexact.Function {
	if f == nil {
		return invalid("Ridge", valid.Require(false, "f", f, "a function"))
	}
	inner := f.Facts()
	if err := cmp.Or(inner.Check(), valid.Positive("mu", mu)); err != nil {
		return invalid("Ridge", err)
	}
	sum := newFunction(ridgeFacts(inner, mu), func(grad, x []float64) float64 {
		penalty := mu / 2 * vec.SqNorm(x)
		if grad == nil {
			return f.Value(x) + penalty
		}
		value := f.ValueGrad(grad, x)
		vec.Axpy(grad, mu, x)
		return value + penalty
	})
	if q, ok := f.(inexact.Quadratic); ok {
		return quadratic{sum, func(dst, v []float64) {
			q.MulHessian(dst, v)
			vec.Axpy(dst, mu, v)
		}}
	}
	return sum
}

func ridgeFacts(inner inexact.Facts, mu float64) inexact.Facts {
	facts := inexact.Facts{Name: cmp.Or(inner.Name, "function") + " with a ridge", N: inner.N, LHessian: inner.LHessian}
	if inner.L > 0 {
		facts.L = inner.L + mu
	}
	if inner.LEntropy > 0 {
		facts.LEntropy = inner.LEntropy + mu
	}
	if inner.Convex || inner.Mu > 0 {
		facts.Convex, facts.Mu = true, inner.Mu+mu
	}
	if inner.XStar != nil && vec.Norm(inner.XStar) == 0 {
		facts.XStar = inner.XStar
	}
	return facts
}

func checkSize(name string, n, limit int) error {
	return valid.Require(n >= 1 && n <= limit, name, n, fmt.Sprintf("between 1 and %d", limit))
}

// checkVector requires one or more numbers, all finite.
func checkVector(name string, v []float64) error {
	if len(v) == 0 {
		return fmt.Errorf("%s is empty: give one or more numbers", name)
	}
	return valid.Point(name, v, len(v))
}

// checkPerRow requires a finite number for each row of a matrix.
func checkPerRow(name string, v []float64, rows int) error {
	if len(v) != rows {
		return fmt.Errorf("%s has %d elements, but the matrix has %d rows: give one for each", name, len(v), rows)
	}
	return checkVector(name, v)
}
