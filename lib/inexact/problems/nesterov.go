package problems

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Nesterov returns the worst convex function for first-order methods (VGDS, section 8):
//
//	f(x) = L/8 (x_1^2 + sum (x_j - x_{j+1})^2 + x_n^2) - L/4 x_1
//
// It is smallest at x_j = 1 - j/(n+1), where it equals -L n/(8(n+1)). Its facts claim the given L
// and no strong convexity, as the theory does for every n.
func Nesterov(n int, L float64) inexact.Function {
	if err := cmp.Or(checkSize("n", n, maxVariables), valid.Positive("L", L)); err != nil {
		return invalid("Nesterov", err)
	}
	xStar := make([]float64, n)
	for j := range xStar {
		xStar[j] = float64(n-j) / float64(n+1)
	}
	return chain{spring: L / 4, lastSpring: L / 4}.quadratic(inexact.Facts{
		Name: "Nesterov's function", N: n, L: L, LEntropy: L / 2, Convex: true,
		XStar: xStar, FStar: new(-L * float64(n) / (8 * float64(n+1))),
	})
}

// NesterovStrong returns the worst strongly convex function, for 0 < mu < L (VGDS, section 8):
//
//	f(x) = (L-mu)/8 (x_1^2 + sum (x_j - x_{j+1})^2 - 2 x_1) + mu/2 |x|^2
//
// It is smallest at x_j = (q^j + q^(2n+1-j))/(1 + q^(2n+1)), with q = (sqrt L - sqrt mu)/(sqrt L + sqrt mu).
func NesterovStrong(n int, L, mu float64) inexact.Function {
	err := cmp.Or(
		checkSize("n", n, maxVariables), valid.Positive("L", L), valid.Positive("mu", mu),
		valid.Require(mu <= L, "mu", mu, fmt.Sprintf("at most L, which is %v", L)),
	)
	if err != nil {
		return invalid("NesterovStrong", err)
	}
	q := (math.Sqrt(L) - math.Sqrt(mu)) / (math.Sqrt(L) + math.Sqrt(mu))
	power := func(k int) float64 { return math.Pow(q, float64(k)) }
	xStar := make([]float64, n)
	for j := range xStar {
		xStar[j] = (power(j+1) + power(2*n-j)) / (1 + power(2*n+1))
	}
	return chain{spring: (L - mu) / 4, mu: mu}.quadratic(inexact.Facts{
		Name: "Nesterov's strongly convex function", N: n, L: L, LEntropy: (L + mu) / 2, Convex: true, Mu: mu,
		XStar: xStar, FStar: new(-(L - mu) / 8 * xStar[0]),
	})
}

// chain is the energy of a row of springs, pulled at its first end. lastSpring ties the other end to zero.
type chain struct {
	spring, lastSpring, mu float64
}

func (c chain) quadratic(facts inexact.Facts) quadratic {
	return quadratic{newFunction(facts, c.eval), c.mulHessian}
}

func (c chain) eval(grad, x []float64) float64 {
	n := len(x)
	twice := c.spring*(x[0]*(x[0]-2)+vec.SqDist(x[1:], x[:n-1])) + c.lastSpring*x[n-1]*x[n-1]
	if c.mu > 0 {
		twice += c.mu * vec.SqNorm(x)
	}
	if grad != nil {
		c.mulHessian(grad, x)
		grad[0] -= c.spring
	}
	return twice / 2
}

func (c chain) mulHessian(dst, v []float64) {
	n := len(v)
	dst[n-1] = (c.spring + c.lastSpring + c.mu) * v[n-1]
	if n == 1 {
		return
	}
	diagonal := 2*c.spring + c.mu
	dst[0] = diagonal*v[0] - c.spring*v[1]
	vec.Combine3(dst[1:n-1], -c.spring, v[:n-2], diagonal, v[1:n-1], -c.spring, v[2:])
	dst[n-1] -= c.spring * v[n-2]
}
