package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// STM is the similar triangles method of VGDS, algorithm 1, for a convex f whose
// gradient has an absolute error d. With m = Mu/Tau, B = 1/A_k and t = alpha_k/A_k:
//
//	y = (1-t) x + t z
//	v = v - t/(B+m) (g(y) + m (v - y))
//	z = prox(v, 1/(B+m))
//	x = (1-t) x + t z
//
// It returns x. With S = sum A_j/A_k, and Rt the largest distance of an iterate
// from the minimiser, theorem 4.7 gives
//
//	gap <= R^2 B/2 + S d^2/L + 3 Rt d        if Tau = 1 or Mu = 0,
//	gap <= R^2 B/2 + S (d^2/L + d^2/Mu)      if Tau = 2.
//
// Without Mu, B is about 4L/N^2 and S about N/3; with it, B falls linearly and S
// is bounded. The bounds hold for a composite problem (theorem 6.6), and in
// expectation where d^2 bounds the variance (theorem 6.3).
type STM struct {
	// L is twice the function's by default, as the theorem needs where there is noise.
	L float64
	// Mu is the function's by default, and 0 with a stopping rule.
	Mu *float64
	// Tau is 1 or 2; by default the one with the lower floor (remark 7.3).
	Tau int
	// Regularize adds Regularize/2 |x - x_0|^2 to f (remark 7.5). Values and
	// bounds stay those of f itself; see bounds.STM.RegularizedPlan.
	Regularize float64
	// Rule stops the run, to within Eps, before noise can carry it away. It needs
	// the minimum, R, and an oracle that promises an absolute error.
	Rule StopRule
	Eps  float64
}

// A StopRule is one of the two stopping rules of STM. Either fires within
// bounds.STM.StopBy calls, and until then no iterate is further than R from the minimiser.
type StopRule int

// The stopping rules. P is the weighted mean of |y - z|, which is at most 2 R.
const (
	NoRule   StopRule = iota
	GapRule           // VGDS (32): gap <= S d^2/L + 3 R d + Eps
	PathRule          // VGDS (36): gap <= S d^2/L + (R + P) d + Eps; later, and more accurate
)

// Iterate implements [inexact.Method].
func (m STM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	c, err := m.constants(run)
	if err != nil {
		return err
	}
	p := &run.Problem
	x, v, y, g := slices.Clone(p.X0), slices.Clone(p.X0), zeros(run), zeros(run)
	z := v
	if p.Prox != nil {
		z = slices.Clone(v)
	}
	w := triangleWeights{l: c.l, m: c.mu / float64(c.tau), b: c.l, t: 1}
	var sum, path float64 // S and P
	for ; ; w.advance() {
		vec.Lerp(y, w.t, x, z)
		if _, err := run.Call(g, y); err != nil {
			return err
		}
		if m.Regularize > 0 {
			vec.Combine3(g, 1, g, m.Regularize, y, -m.Regularize, p.X0)
		}
		sum = 1 + (1-w.t)*sum
		if m.Rule == PathRule {
			path = (1-w.t)*path + w.t*vec.Dist(y, z)
		}
		w.descend(v, g, y)
		run.Prox(z, v, 1/(w.b+w.m))
		vec.Lerp(x, w.t, x, z)

		c.widenReach(p, z)
		step := inexact.Step{X: x, L: c.l, Bound: p.R*p.R*(w.b+m.Regularize)/2 + c.perSum*sum + c.perReach*c.reach}
		if m.Rule != NoRule {
			drift := 2 * p.R
			if m.Rule == PathRule {
				drift = path
			}
			step.Converged = run.Value(x)-*p.FStar <= c.perSum*sum+(p.R+drift)*c.delta+m.Eps
		}
		if !yield(step) {
			return nil
		}
	}
}

// triangleWeights are those of STM and STM2, in a form that cannot overflow:
// b = 1/A_k and t = alpha_k/A_k.
type triangleWeights struct {
	l, m, b, t float64
}

func (w *triangleWeights) advance() {
	c := (w.b + w.m) / w.l
	w.t = 2 * c / (c + math.Sqrt(c*c+4*c))
	if w.b *= 1 - w.t; w.b < 1e-280*w.m {
		w.b = 0 // subnormal numbers are slow
	}
}

// descend moves the minimiser v of the accumulated model by the gradient g at y.
func (w *triangleWeights) descend(v, g, y []float64) {
	step := w.t / (w.b + w.m)
	if w.m == 0 {
		vec.Axpy(v, -step, g)
	} else {
		vec.Combine3(v, 1-step*w.m, v, -step, g, step*w.m, y)
	}
}

// stmConstants are those of the steps, and of the bound R^2 B/2 + perSum S + perReach reach.
type stmConstants struct {
	l, mu, delta     float64
	tau              int
	perSum, perReach float64

	reach, diameter float64
	measured        bool // reach follows the iterates
	regularized     bool
}

// widenReach takes in a new z. Every other iterate is a mean of those and the start.
func (c *stmConstants) widenReach(p *inexact.Problem, z []float64) {
	switch {
	case !c.measured:
		return
	case c.regularized: // its minimiser is not known, but lies within R of the start
		c.reach = max(c.reach, p.R+vec.Dist(z, p.X0))
	default:
		c.reach = max(c.reach, distance(p, z))
	}
	if c.diameter > 0 {
		c.reach = min(c.reach, c.diameter)
	}
}

func (m STM) check(run *inexact.Run) error {
	err := cmp.Or(
		valid.NonNegative("STM.L", m.L),
		valid.Optional(valid.NonNegative, "STM.Mu", m.Mu),
		valid.Require(m.Tau >= 0 && m.Tau <= 2, "STM.Tau", m.Tau, "1 or 2, or 0 for the better one"),
		valid.NonNegative("STM.Regularize", m.Regularize),
		valid.Require(m.Rule >= NoRule && m.Rule <= PathRule, "STM.Rule", m.Rule, "NoRule, GapRule or PathRule"),
	)
	switch {
	case err != nil:
		return err
	case m.Rule == NoRule:
		return valid.Require(m.Eps == 0, "STM.Eps", m.Eps, "0, unless STM.Rule is GapRule or PathRule")
	case orDefault(m.Mu, 0) > 0 || m.Regularize > 0:
		return errors.New("STM.Rule is for the convex case: leave STM.Mu and STM.Regularize unset")
	case run.Problem.FStar == nil || needR(run.Problem) != nil:
		return errors.New("STM.Rule needs the minimum and the distance to it: set Problem.FStar and Problem.R")
	}
	return valid.Positive("STM.Eps", m.Eps)
}

func (m STM) constants(run *inexact.Run) (c stmConstants, err error) {
	if err := m.check(run); err != nil {
		return c, err
	}
	s := run.Problem.Setting()
	delta, random, against := premise.GradientError(run.Problem.Oracle.Promise(), s)
	if m.Rule != NoRule {
		if err := cmp.Or(against, premise.Need(!random, "it bounds only the variance")); err != nil {
			return c, fmt.Errorf("STM.Rule needs an oracle that promises an absolute error: %w", err)
		}
		m.Mu = new(0.0)
	}
	smooth, mu := functionL(run, s), orDefault(m.Mu, s.Mu)
	if m.L == 0 && smooth == 0 {
		return c, errNoL("STM.L")
	}
	c = stmConstants{
		l: cmp.Or(m.L, 2*(smooth+m.Regularize)), mu: mu + m.Regularize, delta: delta,
		reach: run.Problem.R, diameter: s.Diameter, regularized: m.Regularize > 0,
	}
	c.tau = cmp.Or(m.Tau, c.defaultTau(random))
	c.perSum = delta * delta / c.l
	if c.mu > 0 && c.tau == 2 {
		c.perSum += delta * delta / c.mu
	} else {
		c.perReach = 3 * delta
	}

	least := s.L + m.Regularize
	if delta > 0 {
		least *= 2
	}
	bound := inexact.Bound{Theorem: "VGDS theorem 4.7", InExpectation: random}
	if _, isSet := run.Problem.Prox.(inexact.Set); run.Problem.Prox != nil && !isSet {
		bound.Theorem = "VGDS theorem 6.6"
	}
	var unbounded error
	if c.measured = c.perReach > 0 && !random; random {
		bound.Theorem, c.reach = "VGDS theorem 6.3", s.Diameter
		unbounded = premise.Need(c.perReach == 0 || s.Diameter > 0, "with a random error the theorem needs a bounded set, or strong convexity and Tau = 2")
	}
	guarantee(run, bound, against, premise.Convex(s), premise.Smooth(s), needL(c.l, least), needMu(mu, s), needR(run.Problem), unbounded)
	return c, nil
}

func (c *stmConstants) defaultTau(random bool) int {
	if c.delta > 0 && (c.regularized || c.reach == 0 || random && c.diameter == 0) {
		return 2 // its bound needs no Rt
	}
	return bounds.STM{L: c.l / 2, Mu: c.mu, R: c.reach, Delta: c.delta}.BetterTau()
}
