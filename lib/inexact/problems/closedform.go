package problems

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Huber returns the function that is L/2 |x|^2 for |x| <= t, and L t (|x| - t/2) beyond.
// With t = R/(2N+1), it is the worst case for N steps of gradient descent from a distance R.
func Huber(n int, L, t float64) inexact.Function {
	if err := cmp.Or(checkSize("n", n, maxVariables), valid.Positive("L", L), valid.Positive("t", t)); err != nil {
		return invalid("Huber", err)
	}
	facts := inexact.Facts{Name: "Huber function", N: n, L: L, LEntropy: L, Convex: true}
	return radial(facts, func(r float64) (float64, float64) {
		value, slope := huber(r, t)
		return L * value, L * slope
	})
}

func huber(r, t float64) (value, slope float64) {
	slope = max(-t, min(t, r))
	return slope * (r - slope/2), slope
}

// Power returns |x|^(1+nu)/(1+nu), for nu in [0, 1]. Its gradient is Hoelder continuous with the
// exponent nu and the constant 2^(1-nu). So nu = 0 gives the Euclidean norm, and only nu = 1 has an L.
func Power(n int, nu float64) inexact.Function {
	if err := cmp.Or(checkSize("n", n, maxVariables), valid.Require(nu >= 0 && nu <= 1, "nu", nu, "between 0 and 1")); err != nil {
		return invalid("Power", err)
	}
	facts := inexact.Facts{
		Name: fmt.Sprintf("power %.6g of the norm", 1+nu), N: n, Convex: true,
		Hoelder: inexact.Hoelder{H: math.Pow(2, 1-nu), Nu: nu},
	}
	if nu == 1 {
		facts.L, facts.LEntropy, facts.Mu = 1, 1, 1
	}
	return radial(facts, func(r float64) (float64, float64) {
		slope := math.Pow(r, nu)
		return r * slope / (1 + nu), slope
	})
}

// radial returns profile(|x|), for an increasing profile that gives its value and slope.
func radial(facts inexact.Facts, profile func(r float64) (value, slope float64)) *function {
	facts.XStar = make([]float64, facts.N)
	return newFunction(facts, func(grad, x []float64) float64 {
		r := vec.Norm(x)
		value, slope := profile(r)
		if r == 0 {
			clear(grad)
			return value
		}
		for i := range grad {
			grad[i] = slope * (x[i] / r) // slope/r can overflow
		}
		return value
	})
}

// Quasar returns the sum of w_i |x_i| (1 - exp(-|x_i|)), for weights w above 0 (KS, section 1).
// It is concave where all |x_i| > 2, yet quasar-convex with gamma = 1. L is twice the largest weight.
func Quasar(weights []float64) inexact.Function {
	if err := checkVector("weights", weights); err != nil {
		return invalid("Quasar", err)
	}
	if err := valid.Positive("the smallest weight", slices.Min(weights)); err != nil {
		return invalid("Quasar", err)
	}
	weights = slices.Clone(weights)
	largest := slices.Max(weights)
	facts := inexact.Facts{
		Name: "quasar-convex example", N: len(weights), L: 2 * largest, LEntropy: 2 * largest, LHessian: 3 * largest,
		Quasar: 1, XStar: make([]float64, len(weights)),
	}
	return separable(facts, func(i int, x float64) (float64, float64) {
		r := math.Abs(x)
		rise := -math.Expm1(-r)
		return weights[i] * r * rise, weights[i] * math.Copysign(rise+r*(1-rise), x)
	})
}

// Cosine returns the sum of x_i^2/2 + 2 cos(2 x_i), a function with L = 9 and many local minima.
// It is smallest wherever every x_i is 1.393 or -1.393; XStar is the positive one of those points.
func Cosine(n int) inexact.Function {
	if err := checkSize("n", n, maxVariables); err != nil {
		return invalid("Cosine", err)
	}
	root := 1.4
	for range 6 { // Newton's method on the derivative
		root -= (root - 4*math.Sin(2*root)) / (1 - 8*math.Cos(2*root))
	}
	facts := inexact.Facts{
		Name: "cosine example", N: n, L: 9, LEntropy: 9, LHessian: 16,
		XStar: slices.Repeat([]float64{root}, n),
	}
	return separable(facts, func(_ int, x float64) (float64, float64) {
		sin, cos := math.Sincos(2 * x)
		return x*x/2 + 2*cos, x - 4*sin
	})
}

// separable returns the sum of one term for each variable.
func separable(facts inexact.Facts, term func(i int, x float64) (value, slope float64)) *function {
	return newFunction(facts, func(grad, x []float64) (sum float64) {
		for i, xi := range x {
			value, slope := term(i, xi)
			sum += value
			if grad != nil {
				grad[i] = slope
			}
		}
		return sum
	})
}
