package methods

import (
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// DGM is the dual gradient method of DGN section 4.2:
//
//	y_k     = prox(x_k - g(x_k)/L_k, 1/L_k)
//	x_{k+1} = prox(x_0 - sum g(x_i)/L_i, sum 1/L_i)
//
// It returns the mean of y_0..y_{N-1} with weights 1/L_k. On a (delta_k, L_k)-
// oracle theorem 3 gives the bound of PGM: L R^2/(2N) + delta for constant
// steps. Without a prox term the two methods are the same.
type DGM struct {
	L        float64 // by default the promise's
	Schedule Schedule
}

// Iterate implements [inexact.Method].
func (m DGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	models := deltaLFields(m).source(run, "DGM", run.Problem.Setting())
	x, dual := slices.Clone(run.Problem.X0), slices.Clone(run.Problem.X0)
	y, g := zeros(run), zeros(run)
	mean := newWeightedMean(run, composite(run, "DGN theorem 3"))
	for k := 0; ; k++ {
		model, err := models(k)
		if err != nil {
			return err
		}
		if _, err := run.Ask(g, inexact.Request{X: x, Accuracy: model.accuracy}); err != nil {
			return err
		}
		proxStep(run, y, x, g, 1/model.l)
		step := mean.add(y, model)
		vec.Axpy(dual, -1/model.l, g)
		run.Prox(x, dual, mean.weight)
		if !yield(step) {
			return nil
		}
	}
}
