package bounds

import (
	"cmp"
	"math"
)

// SESOP holds the constants of sequential subspace optimization on an L-smooth,
// quasar-convex function whose gradient is known to within Delta.
type SESOP struct {
	L, R, Delta float64
	Quasar      float64 // gamma; 0 means 1, as for a convex function

	// The rest describes an inexact subproblem, and is 0 for an exact one.

	// Delta2 and Delta3 bound |<grad f(x_j), s_{j-1}>|/j^2 and |<grad f(x_j), x_j - x_0>|.
	Delta2, Delta3 float64
	// Delta4 bounds the gap in the subproblem.
	Delta4 float64
	// Rising says that f may increase from one step to the next.
	Rising bool
}

// Gap is derived here. With an exact subproblem it is
//
//	2 L R^2/(gamma (calls+1))^2 + 3 R Delta/gamma,
//
// which implies KS theorem 1: the error does not accumulate. Otherwise it
// replaces theorem 2, which is false as printed, by adding
// (3 R sqrt(Delta2) + Delta3)/gamma and 2 R/gamma sqrt(L Delta4/(calls+1)), the
// latter calls Delta4 if f may rise.
func (b SESOP) Gap(calls float64) float64 {
	gamma := cmp.Or(b.Quasar, 1)
	reach := b.R / gamma
	subproblem := 2 * reach * math.Sqrt(b.L*b.Delta4/(calls+1))
	if b.Rising {
		subproblem = calls * b.Delta4
	}
	return 2*b.L*reach*reach/((calls+1)*(calls+1)) + 3*reach*(b.Delta+math.Sqrt(b.Delta2)) + b.Delta3/gamma + subproblem
}

// GapWithin is Gap where only Delta4 is known of the subproblem, and the iterates
// stay within radius of the start. It is derived here, in place of KS theorem 3.
func (b SESOP) GapWithin(calls, radius float64) float64 {
	b.Delta2, b.Delta3 = 0, (b.R+radius)*math.Sqrt(2*b.L*b.Delta4)
	return b.Gap(calls)
}

// PrintedGap is KS theorem 1, for an exact subproblem. It is above Gap.
func (b SESOP) PrintedGap(calls float64) float64 {
	reach := b.R / cmp.Or(b.Quasar, 1)
	return 8*b.L*reach*reach/(calls*calls) + 4*(reach+17)*b.Delta
}

// Plan gives half of eps to each term of Gap, for an exact subproblem. It ignores Delta.
func (b SESOP) Plan(eps float64) Plan {
	reach := b.R / cmp.Or(b.Quasar, 1)
	return Plan{Calls: max(1, math.Ceil(2*reach*math.Sqrt(b.L/eps))), Delta: eps / (6 * reach)}
}
