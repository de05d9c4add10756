package methods

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// AdaptiveIPGM is NGN algorithm 2: IPGM with the tuned rho of corollary 1.2, for
// q in [1, 2), where the minimum is not known. It guesses that the minimum lies a
// margin below the lowest value so far. A step that falls below the guess is
// taken again, on the same oracle call, with twice the margin; after each step
// the margin is halved, down to a floor at rounding level.
//
// It reads the true f, and each value counts as inner work. It returns the point
// after the smallest gradient mapping. The bound is that of theorem 1,
//
//	min |G_k|^2 <= 2 (f(x_0) - f(x_N) + sum e_k) / sum a_k;
//
// the closed form that the paper claims is not proved, as rho changes between steps.
type AdaptiveIPGM struct {
	L      float64  // by default the promise's
	Q      *float64 // by default the promise's
	Margin float64  // the first one; by default a hundredth of max(1, |f(x_0)|)
}

// Iterate implements [inexact.Method].
func (m AdaptiveIPGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	model, err := m.model(run)
	if err != nil {
		return err
	}
	x, next, g := slices.Clone(run.Problem.X0), zeros(run), zeros(run)
	start := run.Value(x)
	lowest, margin := start, cmp.Or(m.Margin, max(1, math.Abs(start))/100)
	best, p := newBestStep(run), model.assumed
	var steps, excess float64 // sums of a_k and e_k
	for k := 0; ; k++ {
		if _, err := run.Call(g, x); err != nil {
			return err
		}
		margin = max(margin, 0x1p-52*max(math.Abs(start), math.Abs(lowest)), 1e-300)
		var l, value float64
		for ; ; margin *= 2 {
			tuned := bounds.IPGM{Q: p.Q, Delta: p.Delta, L: p.L, Drop: start - lowest + margin}.Tuned(float64(run.Horizon))
			l = p.L + p.Q*tuned.Rho
			proxStep(run, next, x, g, 1/l)
			run.AddWork(1)
			if value = run.Value(next); math.IsNaN(value) || value == -inf {
				return fmt.Errorf("step %d of AdaptiveIPGM: the function's value is %v", k+1, value)
			}
			if value >= lowest-margin {
				break
			}
		}
		lowest, margin = min(lowest, value), margin/2
		e, against := model.excess(l)
		if k == 0 || against != nil {
			guarantee(run, inexact.Bound{Theorem: "NGN theorem 1", On: inexact.Stationarity}, against)
		}
		steps, excess = steps+1/l, excess+e
		step := best.offer(next, l, vec.Dist(x, next))
		step.Bound = 2 * (start - value + excess) / steps
		x, next = next, x
		if !yield(step) {
			return nil
		}
	}
}

func (m AdaptiveIPGM) model(run *inexact.Run) (degreeModel, error) {
	fields := degreeFields{method: "AdaptiveIPGM", l: m.L, q: m.Q}
	if err := cmp.Or(
		fields.check(run),
		valid.Require(orDefault(m.Q, 1) >= 1, "AdaptiveIPGM.Q", orDefault(m.Q, 1), "at least 1 and below 2"),
		valid.NonNegative("AdaptiveIPGM.Margin", m.Margin),
		requireHorizon(run, "AdaptiveIPGM"),
	); err != nil {
		return degreeModel{}, err
	}
	return fields.model(run, 0)
}
