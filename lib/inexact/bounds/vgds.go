package bounds

import (
	"cmp"
	"math"
)

// STM holds the constants of the similar triangles method, run with 2 L, on a
// gradient that is known to within Delta (VGDS theorem 4.7). The paper's x_N
// costs N + 1 calls. The bounds hold for composite problems too, and in
// expectation where Delta bounds the root mean square error.
type STM struct {
	L, Mu, R, Delta float64
	// Tau is 1 or 2 and matters if Mu is above 0. The default is BetterTau.
	Tau int
	// Reach bounds the distance of every iterate from the minimiser. The default,
	// R, is right without noise and until a stopping rule fires. A diameter is always right.
	Reach float64
}

// Gap is the sum of a term that decays and of Noise.
func (b STM) Gap(calls float64) float64 {
	l := 2 * b.L
	inverseA := 4 * l / ((calls + 1) * (calls + 1))
	if b.Mu > 0 {
		inverseA = min(inverseA, l*math.Exp(-(calls-1)*math.Sqrt(b.muTau()/l)/2))
	}
	return b.R*b.R*inverseA/2 + b.Noise(calls)
}

// Noise is the share of Gap that is due to Delta. It grows without end if Mu is
// 0; otherwise Noise(+Inf) is the floor.
func (b STM) Noise(calls float64) float64 {
	if b.Delta == 0 {
		return 0
	}
	l, squared := 2*b.L, b.Delta*b.Delta
	sum := min(calls, 1+math.Sqrt(l/b.muTau()))
	if b.Mu > 0 && b.tau() == 2 {
		return (squared/l + squared/b.Mu) * sum
	}
	return squared/l*sum + 3*cmp.Or(b.Reach, b.R)*b.Delta
}

func (b STM) tau() int {
	if b.Tau != 0 {
		return b.Tau
	}
	return b.BetterTau()
}

func (b STM) muTau() float64 { return b.Mu / float64(b.tau()) }

// BetterTau is the Tau with the lower floor (remark 7.3), and 1 where there is no noise.
func (b STM) BetterTau() int {
	one, two := b, b
	one.Tau, two.Tau = 1, 2
	if b.Mu > 0 && two.Noise(inf) < one.Noise(inf) {
		return 2
	}
	return 1
}

// StopBy is the number of calls by which either stopping rule with tolerance
// eps has fired (theorem 4.8). The gap is then at most eps + Noise(calls) for Mu = 0.
func (b STM) StopBy(eps float64) float64 { return math.Ceil(2*b.R*math.Sqrt(b.L/eps)) + 1 }

// Plan reaches eps with Tau = 2 on a strongly convex function (remark 7.4). It ignores Delta.
func (b STM) Plan(eps float64) Plan {
	if b.Mu <= 0 {
		return Plan{nan, nan}
	}
	s := math.Sqrt(4 * b.L / b.Mu)
	return Plan{
		Calls: max(0, math.Ceil(2*s*math.Log(4*b.L*b.R*b.R/eps))) + 1,
		Delta: math.Sqrt(eps * b.Mu * b.L / ((b.Mu + 2*b.L) * (1 + s))),
	}
}

// RegularizedPlan reaches eps on a convex function by adding mu/2 |x - x0|^2,
// with Tau = 2 (remark 7.5). It ignores Mu and Delta.
func (b STM) RegularizedPlan(eps float64) (plan Plan, mu float64) {
	mu = 2 * eps / (3 * b.R * b.R)
	l := 2 * (b.L + mu)
	s := math.Sqrt(2 * l / mu)
	return Plan{
		Calls: max(0, math.Ceil(2*s*math.Log(3*l*b.R*b.R/eps))) + 1,
		Delta: math.Sqrt(eps / (3 * (1 + s) * (1/l + 1/mu))),
	}, mu
}

// StoppingPlan reaches eps on a convex function by a stopping rule with
// tolerance eps/3 (remark 7.6). To solve Ax = b to a residual r, minimise
// |Ax - b|^2/2 with eps = r^2/2. It ignores Mu and Delta.
func (b STM) StoppingPlan(eps float64) Plan {
	calls := b.StopBy(eps / 3)
	return Plan{Calls: calls, Delta: min(eps/(9*b.R), math.Sqrt(2*b.L*eps/(3*calls)))}
}

// STM2 holds the constants of the second similar triangles method, run with 2 L,
// under a relative error of at most MaxAlpha (VGDS theorem 5.1).
type STM2 struct {
	L, Mu, R float64
	Drop     float64 // 0 means L R^2/2
}

// MaxAlpha is Mu/(28 L), the relative error up to which the theorem holds.
func (b STM2) MaxAlpha() float64 { return b.Mu / (28 * b.L) }

// Gap falls linearly, as if there were no noise.
func (b STM2) Gap(calls float64) float64 {
	s, drop := math.Sqrt(4*b.L/b.Mu), cmp.Or(b.Drop, b.L*b.R*b.R/2)
	return (5*b.L*b.R*b.R*s/2 + 15*drop/(196*s)) * math.Exp(-calls/(4*s))
}

// TripleMomentum holds the constants of the method of Van Scoy, Freeman and
// Lynch, with which VGDS remark 7.7 compares.
type TripleMomentum struct {
	L, Mu, R float64
}

// Gap is L^2 R^2/(2 Mu) (1 - sqrt(Mu/L))^(2 calls), for an exact gradient.
func (b TripleMomentum) Gap(calls float64) float64 {
	return b.L * b.L * b.R * b.R / (2 * b.Mu) * math.Pow(1-math.Sqrt(b.Mu/b.L), 2*calls)
}

// MaxAlpha is the relative error below which the method converges linearly. It is sharp.
func (b TripleMomentum) MaxAlpha() float64 {
	root := math.Sqrt(b.L / b.Mu)
	return (root + 1) / (4*root*root - 3*root + 1)
}

// GD holds the constants of gradient descent with step 1/L, without
// constraints, on a strongly convex function whose gradient has an absolute
// error Delta or a relative error Alpha below 1 (VGDS section 2).
type GD struct {
	L, Mu, Drop  float64
	Delta, Alpha float64
}

// Gap falls linearly to the floor Delta^2/(2 Mu), which is attained.
func (b GD) Gap(calls float64) float64 {
	if b.Alpha >= 1 || b.Alpha > 0 && b.Delta > 0 || b.Mu <= 0 {
		return nan
	}
	return b.Drop*math.Pow(1-(1-b.Alpha*b.Alpha)*b.Mu/b.L, calls) + b.Delta*b.Delta/(2*b.Mu)
}
