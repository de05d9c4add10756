package methods

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// IPGM is the inexact proximal gradient method of NGN, algorithm 1, for an
// oracle of degree q and a function that need not be convex:
//
//	x_{k+1} = prox(x_k - a_k g(x_k), a_k),   a_k = 1/((L + q rho) (k+1)^Zeta)
//	G_k     = (x_k - x_{k+1})/a_k
//
// It returns the x_{k+1} with the smallest |G_k|. With the e_k of
// DegreeQ.DegreeZero, theorem 1 gives, nearly tightly,
//
//	min |G_k|^2 <= 2 (f(x_0) - f* + sum e_k) / sum a_k,
//
// where f(x_N) stands for an unknown f*. G contains the oracle's error.
type IPGM struct {
	L   float64  // by default the promise's
	Q   *float64 // by default the promise's: 1 for a gradient error
	Rho float64  // by default L (corollary 1.1), or 0 for an exact oracle
	// TuneRho takes the best Rho for the budget (corollary 1.2). It needs the
	// minimum, or with Average the distance to a minimiser.
	TuneRho bool
	// Step replaces 1/(L + q rho).
	Step float64

	// Beta and Zeta, in [0, 1), are the schedules of theorem 2. At step k a tunable
	// oracle is asked for its own error divided by (k+1)^(Beta (2-q)/2).
	Beta, Zeta float64

	// Average returns the mean of x_1..x_N, with a bound on its gap for a convex
	// f: corollary 2 on a two-sided oracle, and otherwise those of PGM.
	Average bool
}

// Iterate implements [inexact.Method].
func (m IPGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	models, err := m.source(run)
	if err != nil {
		return err
	}
	if m.Average {
		return iteratePrimal(run, models, convexTheorem(run, "NGN corollary 2", "DGN theorem 2"), yield)
	}
	x, next, g := slices.Clone(run.Problem.X0), zeros(run), zeros(run)
	best, drop := newBestStep(run), dropMeter(run)
	var steps, excess float64 // sums of a_k and e_k
	var against error
	for k := 0; ; k++ {
		model, err := models(k)
		if err != nil {
			return err
		}
		if k == 0 || against == nil && model.against != nil {
			against = model.against
			guarantee(run, inexact.Bound{Theorem: "NGN theorem 1", On: inexact.Stationarity}, against)
		}
		if _, err := run.Ask(g, inexact.Request{X: x, Accuracy: model.accuracy}); err != nil {
			return err
		}
		proxStep(run, next, x, g, 1/model.l)
		steps, excess = steps+1/model.l, excess+model.delta
		step := best.offer(next, model.l, vec.Dist(x, next))
		step.Bound = 2 * (drop(next) + excess) / steps
		x, next = next, x
		if !yield(step) {
			return nil
		}
	}
}

func (m IPGM) fields() degreeFields {
	return degreeFields{method: "IPGM", l: m.L, rho: m.Rho, q: m.Q, tuneRho: m.TuneRho}
}

func (m IPGM) check(run *inexact.Run) error {
	return cmp.Or(
		m.fields().check(run),
		valid.NonNegative("IPGM.Step", m.Step),
		valid.Require(m.Beta >= 0 && m.Beta < 1, "IPGM.Beta", m.Beta, "at least 0 and below 1"),
		valid.Require(m.Zeta >= 0 && m.Zeta < 1, "IPGM.Zeta", m.Zeta, "at least 0 and below 1"),
		requireTunable(run, "IPGM.Beta", m.Beta),
	)
}

// source gives each step's model, whose delta is the excess e_k unless m.Average is set.
func (m IPGM) source(run *inexact.Run) (modelSource, error) {
	if err := m.check(run); err != nil {
		return nil, err
	}
	if m.Step > 0 && m.L == 0 && knownL(run, 0, run.Problem.Setting()) == 0 {
		m.L = 1 / m.Step
	}
	first, err := m.fields().model(run, 0)
	if err != nil {
		return nil, err
	}
	rho, err := m.chooseRho(run, first.assumed)
	if err != nil {
		return nil, err
	}
	return memoize(m.Beta == 0 && m.Zeta == 0, func(k int) (stepModel, error) {
		count := float64(k + 1)
		accuracy := 0.0
		if m.Beta > 0 {
			accuracy = level.Of(run.Problem.Oracle.Promise()) / math.Pow(count, m.Beta*(2-first.assumed.Q)/2)
		}
		degree, err := m.fields().model(run, accuracy)
		l := degree.curvature(rho)
		if m.Step > 0 {
			l = 1 / m.Step
		}
		l *= math.Pow(count, m.Zeta)
		if m.Average {
			return deltaLModel(run, run.Problem.Setting(), accuracy, l), err
		}
		e, against := degree.excess(l)
		return stepModel{accuracy: accuracy, l: l, delta: e, against: against}, err
	}), nil
}

func (m IPGM) chooseRho(run *inexact.Run, p inexact.DegreeQ) (float64, error) {
	horizon := float64(run.Horizon)
	switch {
	case !m.TuneRho:
		return m.Rho, nil
	case m.Average:
		return bounds.ConvexIPGM{Q: p.Q, Delta: p.Delta, R: run.Problem.R}.Tuned(horizon).Rho, m.fields().requireR(run)
	case run.Problem.FStar == nil:
		return 0, errors.New("IPGM.TuneRho needs the minimum: set Problem.FStar, or use AdaptiveIPGM, which estimates it")
	}
	drop := dropMeter(run)(nil)
	if drop <= 0 {
		return 0, nil
	}
	return bounds.IPGM{Q: p.Q, Delta: p.Delta, L: p.L, Drop: drop, Beta: m.Beta}.Tuned(horizon).Rho, nil
}

// convexTheorem names NGN's theorem for a two-sided oracle of degree q, and DGN's for others.
func convexTheorem(run *inexact.Run, ngn, dgn string) string {
	if p, err := gradientPromise[inexact.DegreeQ](run, 0, run.Problem.Setting()); err == nil && p.TwoSided {
		return ngn
	}
	return composite(run, dgn)
}

// A bestStep remembers the point after the smallest gradient mapping.
type bestStep struct {
	x            []float64
	stationarity float64
}

func newBestStep(run *inexact.Run) *bestStep {
	return &bestStep{x: slices.Clone(run.Problem.X0), stationarity: inf}
}

// offer takes the point after a step of this length, made with the constant l.
func (b *bestStep) offer(x []float64, l, length float64) inexact.Step {
	if squared := l * length * l * length; squared <= b.stationarity {
		b.stationarity = squared
		copy(b.x, x)
	}
	return inexact.Step{X: b.x, Last: x, Stationarity: b.stationarity, L: l}
}
