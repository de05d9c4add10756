package methods

import (
	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
)

// FIPGM is the fast inexact proximal gradient method of NGN, algorithm 3, as
// corrected: FGM with M = L + q rho in every place. With a_k = (k+1)/(2M):
//
//	y_k     = prox(x_k - g(x_k)/M, 1/M)
//	z_k     = prox(x_0 - sum a_i g(x_i), sum a_i)
//	x_{k+1} = y_k + 2/(k+3) (z_k - y_k)
//
// It returns y_{N-1}. On a two-sided oracle of degree q, with the e of
// DegreeQ.DegreeZero, corollary 3 (sharpened here) gives
//
//	gap <= 2 M R^2/(N(N+1)) + (N+2) e/3.
//
// With TuneRho the last term is of order N^(1 - 3q/2), so it falls for q above
// 2/3. A noisy gradient is not two-sided; it gets the bound of FGM where that applies.
type FIPGM struct {
	L   float64  // by default the promise's
	Q   *float64 // by default the promise's
	Rho float64  // by default L, or 0 for an exact oracle
	// TuneRho takes the best Rho for the budget. It needs the distance to a minimiser.
	TuneRho bool
}

// Iterate implements [inexact.Method].
func (m FIPGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	fields := degreeFields{method: "FIPGM", l: m.L, rho: m.Rho, q: m.Q, tuneRho: m.TuneRho}
	if err := fields.check(run); err != nil {
		return err
	}
	degree, err := fields.model(run, 0)
	if err != nil {
		return err
	}
	if p := degree.assumed; m.TuneRho {
		if err := fields.requireR(run); err != nil {
			return err
		}
		m.Rho = bounds.FIPGM{Q: p.Q, Delta: p.Delta, R: run.Problem.R}.Tuned(float64(run.Horizon)).Rho
	}
	models := deltaLFields{L: degree.curvature(m.Rho)}.source(run, "FIPGM", run.Problem.Setting())
	return iterateFast(run, nil, models, convexTheorem(run, "NGN corollary 3, sharpened here", "DGN theorem 4"), yield)
}
