package methods

import (
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// PGM is the primal gradient method of DGN section 4.1:
//
//	x_{k+1} = prox(x_k - g(x_k)/L_k, 1/L_k)
//
// It returns the mean of x_1..x_N with weights 1/L_k. On a (delta_k, L_k)-oracle
// theorem 2 gives, nearly tightly,
//
//	gap <= (R^2/2 + sum delta_k/L_k) / sum 1/L_k,   or  L R^2/(2N) + delta.
//
// A gradient error E that gives no such oracle still has a bound, derived here:
// the same with E |x_{k+1} - x*| for delta_k.
type PGM struct {
	L        float64 // by default the promise's
	Schedule Schedule
}

// Iterate implements [inexact.Method].
func (m PGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	models := deltaLFields(m).source(run, "PGM", run.Problem.Setting())
	return iteratePrimal(run, models, composite(run, "DGN theorem 2"), yield)
}

// iteratePrimal takes proximal gradient steps, and yields their weighted mean.
func iteratePrimal(run *inexact.Run, models modelSource, theorem string, yield func(inexact.Step) bool) error {
	x, g := slices.Clone(run.Problem.X0), zeros(run)
	mean := newWeightedMean(run, theorem)
	noise := noisyFallback{run: run, setting: run.Problem.Setting(), accuracy: -1}
	for k := 0; ; k++ {
		model, err := models(k)
		if err != nil {
			return err
		}
		if _, err := run.Ask(g, inexact.Request{X: x, Accuracy: model.accuracy}); err != nil {
			return err
		}
		proxStep(run, x, x, g, 1/model.l)
		if model.against != nil && noise.covers(model) {
			model.delta, model.against = noise.delta*distance(&run.Problem, x), nil
			mean.theorem = "derived here, for a gradient error"
		}
		if !yield(mean.add(x, model)) {
			return nil
		}
	}
}

// noisyFallback knows whether the oracle is a smooth convex function's gradient, to within delta.
type noisyFallback struct {
	run      *inexact.Run
	setting  inexact.Setting
	accuracy float64 // for which the rest holds
	delta    float64
	holds    bool
}

func (n *noisyFallback) covers(model stepModel) bool {
	if model.accuracy != n.accuracy {
		p, err := gradientPromise[inexact.AbsoluteError](n.run, model.accuracy, n.setting)
		n.accuracy, n.delta, n.holds = model.accuracy, p.Delta, err == nil && n.setting.Convex && n.setting.L > 0
	}
	return n.holds && model.l >= n.setting.L
}

// A weightedMean is the output of PGM and DGM, with their common bound.
type weightedMean struct {
	run     *inexact.Run
	theorem string
	against error // the first reason against it

	x              []float64
	weight, errors float64 // sums of 1/L_k and delta_k/L_k
}

func newWeightedMean(run *inexact.Run, theorem string) *weightedMean {
	return &weightedMean{run: run, theorem: theorem, x: zeros(run)}
}

func (m *weightedMean) add(x []float64, model stepModel) inexact.Step {
	if m.weight == 0 || m.against == nil && model.against != nil {
		m.against = model.against
		guarantee(m.run, inexact.Bound{Theorem: m.theorem}, m.against, needR(m.run.Problem))
	}
	m.weight += 1 / model.l
	m.errors += model.delta / model.l
	vec.Lerp(m.x, 1/(model.l*m.weight), m.x, x)
	r := m.run.Problem.R
	return inexact.Step{X: m.x, Last: x, Bound: (r*r/2 + m.errors) / m.weight, L: model.l}
}
