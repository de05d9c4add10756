package inexact

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Function is the true objective f. It must be safe for concurrent use, and
// neither changes nor keeps the slices that it is handed.
type Function interface {
	// Facts says what is known about f.
	Facts() Facts
	// Value returns f(x).
	Value(x []float64) float64
	// ValueGrad returns f(x) and writes the gradient, or a subgradient, to grad.
	ValueGrad(grad, x []float64) float64
}

// A Quadratic is a Function with a constant Hessian. SESOP solves its
// subproblem in closed form on one.
type Quadratic interface {
	Function
	// MulHessian writes the product of the Hessian and v to dst.
	MulHessian(dst, v []float64)
}

// Facts are what is known about a Function. Only N is required; a zero field
// means "not known". Bounds rest on these claims, and package audit tests them.
type Facts struct {
	Name string
	N    int // number of variables

	L        float64 // Lipschitz constant of the gradient, or an upper estimate
	LEntropy float64 // the same from the l1 to the max norm, for the entropy set-up
	LHessian float64 // Lipschitz constant of the Hessian
	Hoelder  Hoelder // continuity of a gradient that need not be Lipschitz

	Convex bool
	Mu     float64 // strong convexity constant; above 0 it implies Convex
	Quasar float64 // gamma in (0, 1] with f* >= f(x) + <grad f(x), x* - x>/gamma; Convex implies 1

	XStar []float64 // a minimiser over the whole space; not to be modified
	FStar *float64  // the minimum; computed from XStar where nil

	// Err is what the function's constructor found wrong with its arguments.
	Err error
}

// Hoelder says that |g(x) - g(y)| <= H |x - y|^Nu for all subgradients g, with
// Nu in [0, 1]. Nu = 0 describes a nonsmooth function; H = 0 means "not known".
type Hoelder struct {
	H, Nu float64
}

// Check reports Err, or the first fact that no function could satisfy.
func (f Facts) Check() error {
	if f.Err != nil {
		return f.Err
	}
	err := cmp.Or(
		valid.Require(f.N > 0, "N", f.N, "the number of variables, 1 or more"),
		valid.NonNegative("L", f.L),
		valid.NonNegative("LEntropy", f.LEntropy),
		valid.NonNegative("LHessian", f.LHessian),
		valid.NonNegative("Hoelder.H", f.Hoelder.H),
		valid.Require(f.Hoelder.Nu >= 0 && f.Hoelder.Nu <= 1, "Hoelder.Nu", f.Hoelder.Nu, "between 0 and 1"),
		valid.NonNegative("Mu", f.Mu),
		valid.Require(f.L == 0 || f.Mu <= f.L, "Mu", f.Mu, fmt.Sprintf("at most L, which is %v", f.L)),
		valid.Require(f.Quasar >= 0 && f.Quasar <= 1, "Quasar", f.Quasar, "between 0 and 1"),
		valid.Point("XStar", f.XStar, f.N),
		valid.Optional(valid.Finite, "FStar", f.FStar),
	)
	if err != nil {
		return fmt.Errorf("the function's %w", err)
	}
	return nil
}

// Func makes a Function from a closure. N and Eval are required. The other
// fields are the [Facts] of the same names: the more are given, the more
// theorems apply. Most need L and Convex, and XStar or Problem.R.
type Func struct {
	N int
	// Eval returns f(x) and writes the gradient to grad, which is never nil
	// and holds zeros on entry. It must not change x.
	Eval func(grad, x []float64) float64
	// ValueOnly returns f(x), where that is cheaper than Eval. It may be nil.
	ValueOnly func(x []float64) float64

	Name                  string
	L, LEntropy, LHessian float64
	Hoelder               Hoelder
	Convex                bool
	Mu, Quasar            float64
	XStar                 []float64
	FStar                 *float64
}

// Facts returns what the fields of f claim.
func (f Func) Facts() Facts {
	facts := Facts{
		Name: f.Name, N: f.N,
		L: f.L, LEntropy: f.LEntropy, LHessian: f.LHessian, Hoelder: f.Hoelder,
		Convex: f.Convex || f.Mu > 0, Mu: f.Mu, Quasar: f.Quasar,
		XStar: f.XStar, FStar: f.FStar,
	}
	if f.Eval == nil {
		facts.Err = errors.New("Func.Eval is nil: give a function that returns f(x) and writes the gradient")
	}
	return facts
}

// Value returns f(x).
func (f Func) Value(x []float64) float64 {
	if f.ValueOnly != nil {
		return f.ValueOnly(x)
	}
	return f.Eval(make([]float64, len(x)), x)
}

// ValueGrad returns f(x) and writes the gradient to grad.
func (f Func) ValueGrad(grad, x []float64) float64 {
	clear(grad)
	return f.Eval(grad, x)
}
