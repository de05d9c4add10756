package methods

import (
	"cmp"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// GD is gradient descent with a fixed step:
//
//	x_{k+1} = prox(x_k - Step g(x_k), Step)
//
// It returns x_N. For Step <= 1/L on a strongly convex f without a prox term, the
// gap falls linearly: to d^2/(2 Mu) under an absolute error d, and to 0 under a
// relative error below 1 (VGDS section 2). On an exact convex problem,
// gap <= R^2/(2 Step N).
type GD struct {
	Step float64 // by default 1/L
}

// Iterate implements [inexact.Method].
func (m GD) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	if err := valid.NonNegative("GD.Step", m.Step); err != nil {
		return err
	}
	s := run.Problem.Setting()
	step := cmp.Or(m.Step, 1/functionL(run, s))
	if step == inf {
		return errNoL("GD.Step")
	}
	bound := descentBound(run, s, 1/step)
	x, g := slices.Clone(run.Problem.X0), zeros(run)
	for calls := 1.0; ; calls++ {
		if _, err := run.Call(g, x); err != nil {
			return err
		}
		proxStep(run, x, x, g, step)
		if !yield(inexact.Step{X: x, Bound: bound(calls), L: 1 / step}) {
			return nil
		}
	}
}

// descentBound claims the theorem that fits, and returns its value by calls.
func descentBound(run *inexact.Run, s inexact.Setting, l float64) func(calls float64) float64 {
	p := run.Problem
	delta, random, against := premise.GradientError(run.Problem.Oracle.Promise(), s)
	if s.Mu == 0 || p.Prox != nil {
		guarantee(run, inexact.Bound{Theorem: "the classical rate of the proximal gradient method"},
			premise.Need(against == nil && delta == 0, "with an inexact gradient the last iterate has a bound only for a strongly convex f without a prox term; PGM has one for the mean"),
			premise.Convex(s), premise.Smooth(s), needL(l, s.L), needR(p))
		return bounds.PGM{L: l, R: p.R}.Gap
	}
	theorem := bounds.GD{L: l, Mu: s.Mu, Delta: delta, Drop: s.L * p.R * p.R / 2}
	if relative, ok := p.Oracle.Promise().(inexact.RelativeError); ok {
		theorem.Alpha, against = relative.Alpha, premise.Downhill(relative)
	}
	unknownStart := needR(p)
	if p.FStar != nil {
		theorem.Drop, unknownStart = dropMeter(run)(nil), nil
	}
	guarantee(run, inexact.Bound{Theorem: "VGDS section 2, constants derived here", InExpectation: random},
		against, premise.Smooth(s), needL(l, s.L), unknownStart)
	return theorem.Gap
}
