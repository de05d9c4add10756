package bounds

import (
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// PGM holds the constants of the primal and the dual gradient method on a
// (Delta, L)-oracle (DGN theorems 2 and 3). The error does not accumulate.
type PGM struct {
	L, R, Delta float64
}

// Gap is L R^2/(2 calls) + Delta.
func (b PGM) Gap(calls float64) float64 { return b.L*b.R*b.R/(2*calls) + b.Delta }

// Calls is the fewest calls after which Gap is at most eps.
func (b PGM) Calls(eps float64) float64 {
	if eps <= b.Delta {
		return inf
	}
	return max(1, math.Ceil(b.L*b.R*b.R/(2*(eps-b.Delta))))
}

// FGM holds the constants of the fast gradient method on a (Delta, L)-oracle
// (DGN theorem 5). In a set-up other than the Euclidean, R is sqrt(2 d(x*)).
type FGM struct {
	L, R, Delta float64
}

// Gap is 2 L R^2/(calls (calls+1)) + (calls+2) Delta/3. The error accumulates.
func (b FGM) Gap(calls float64) float64 {
	return 2*b.L*b.R*b.R/(calls*(calls+1)) + (calls+2)*b.Delta/3
}

// BestCalls is N1 of DGN section 6.2: where Gap is least, to within one call.
func (b FGM) BestCalls() float64 { return math.Cbrt(12 * b.L * b.R * b.R / b.Delta) }

// BestGap bounds Gap at BestCalls. It is of order Delta^(2/3).
func (b FGM) BestGap() float64 { return math.Cbrt(1.5*b.L*b.R*b.R*b.Delta*b.Delta) + 2*b.Delta/3 }

// Overtaken is N2: about the call from which the bound of PGM is the lower one again.
func (b FGM) Overtaken() float64 { return math.Sqrt(1.5 * b.L * b.R * b.R / b.Delta) }

// Matched is N3: the calls that PGM needs to guarantee BestGap.
func (b FGM) Matched() float64 { return PGM(b).Calls(b.BestGap()) }

// Plan gives half of eps to each term of Gap (DGN (43)). It ignores Delta.
func (b FGM) Plan(eps float64) Plan {
	calls := max(1, math.Ceil(2*b.R*math.Sqrt(b.L/eps)))
	return Plan{Calls: calls, Delta: 3 * eps / (2 * (calls + 2))}
}

// Hoelder holds the constants of a convex function whose gradient is (H, Nu)-
// Hoelder, plus, if L is above 0, an L-smooth one (DGN section 8). Its exact
// subgradient is a (delta, L(delta))-oracle for every delta; the methods give the
// best delta for a number of calls, and the bound with it. A term that is
// M-Lipschitz has Nu = 0 and H = 2 M.
type Hoelder struct {
	H, Nu, L, R float64
}

// PGMDelta is the best delta for PGM and DGM.
func (b Hoelder) PGMDelta(calls float64) float64 { return b.delta(b.R * b.R / calls) }

// PGMGap is their bound with it, of order calls^(-(1+Nu)/2).
func (b Hoelder) PGMGap(calls float64) float64 {
	return b.excess(b.R*b.R/calls) + PGM{L: b.L, R: b.R}.Gap(calls)
}

// FGMDelta is the best delta for FGM.
func (b Hoelder) FGMDelta(calls float64) float64 { return b.delta(fastReach(b.R, calls)) }

// FGMGap is its bound with it, of the optimal order calls^(-(1+3 Nu)/2).
func (b Hoelder) FGMGap(calls float64) float64 {
	return (calls+2)/3*b.excess(fastReach(b.R, calls)) + FGM{L: b.L, R: b.R}.Gap(calls)
}

func (b Hoelder) excess(w float64) float64 { return b.H / (1 + b.Nu) * math.Pow(w, (1+b.Nu)/2) }
func (b Hoelder) delta(w float64) float64  { return (1 - b.Nu) / 2 * b.excess(w) }

// fastReach is the squared distance at which a fast method balances its two terms.
func fastReach(r, calls float64) float64 { return 12 * r * r / (calls * (calls + 1) * (calls + 2)) }

// Tradeoff describes any method whose gap is at most
// C1 L R^2/calls^P + C2 calls^Q delta on a (delta, L)-oracle (DGN theorems 6 and 7).
type Tradeoff struct {
	C1, P, C2, Q float64
	L, R         float64
}

// Possible reports whether such a method can exist: speed forces Q >= P - 1.
func (b Tradeoff) Possible() bool { return b.Q >= b.P-1 }

// Delta is the largest oracle error with which the bound reaches eps.
func (b Tradeoff) Delta(eps float64) float64 {
	sum := b.P + b.Q
	return b.P * eps / (sum * b.C2) * math.Pow(b.Q*eps/(sum*b.C1*b.L*b.R*b.R), b.Q/b.P)
}

// GradientError bounds the distance from the oracle's vector to any subgradient,
// and so that between their gradient mappings, at a point this far inside the
// set: +Inf on the whole space (DGN (6), (7), (10)).
func GradientError(p inexact.DeltaL, depth float64) float64 {
	if p.L*depth*depth < 2*p.Delta {
		return p.L*depth/2 + p.Delta/depth
	}
	return math.Sqrt(2 * p.Delta * p.L)
}

// GradientVariation bounds the distance between the oracle's vectors at two
// points of the whole space that lie this far apart (DGN corollary 1).
func GradientVariation(p inexact.DeltaL, distance float64) float64 {
	return math.Sqrt(p.L*p.L*distance*distance + 4*p.L*p.Delta)
}

// SubgradientVariation is [GradientVariation] for true subgradients. A function
// whose subgradients vary more has no such oracle.
func SubgradientVariation(p inexact.DeltaL, distance float64) float64 {
	return (2*math.Sqrt2+2)*math.Sqrt(p.L*p.Delta) + p.L*distance
}

// Certificate bounds the gap at a point y of a set from the oracle's vector g
// there, with no knowledge of the minimum. It is Delta where -g points straight
// out of the set (DGN section 2.2).
func Certificate(p inexact.DeltaL, set inexact.Set, y, g []float64) float64 {
	downhill := make([]float64, len(g))
	vec.Scale(downhill, -1, g)
	return p.Delta + vec.Dot(g, y) + set.Support(downhill)
}
