package methods

import (
	"cmp"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// FGM is the fast gradient method of DGN section 5.1. With a_k = (k+1)/(2 L_k)
// and A_k = a_0 + ... + a_k:
//
//	y_k     = prox(x_k - g(x_k)/L_k, 1/L_k)
//	z_k     = prox(x_0 - sum a_i g(x_i), A_k)
//	x_{k+1} = y_k + a_{k+1}/A_{k+1} (z_k - y_k)
//
// It returns y_{N-1}. On a (delta_k, L_k)-oracle theorem 4 gives
//
//	gap <= (R^2/2 + sum A_k delta_k)/A_{N-1},   or  2 L R^2/(N(N+1)) + (N+2) delta/3:
//
// the error accumulates, and bounds.FGM says when to stop. Where L_k falls, a_k
// is cut so that the theorem still holds. With an [inexact.Geometry] such as
// prox.Entropy the two steps use its norm and divergence, and R^2/2 is V[x_0](x*).
type FGM struct {
	L        float64 // by default the promise's
	Schedule Schedule
}

// Iterate implements [inexact.Method].
func (m FGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	geometry, s, err := setUp(run)
	if err != nil {
		return err
	}
	models := deltaLFields(m).source(run, "FGM", s)
	return iterateFast(run, geometry, models, composite(run, "DGN theorem 4"), yield)
}

// iterateFast is FGM in a geometry, or with a nil one in the Euclidean set-up.
func iterateFast(run *inexact.Run, geometry inexact.Geometry, models modelSource, theorem string, yield func(inexact.Step) bool) error {
	p := &run.Problem
	x, y, z := zeros(run), slices.Clone(p.X0), slices.Clone(p.X0)
	g, sum := zeros(run), zeros(run)
	radius := p.R * p.R / 2 // d(x*)
	if geometry != nil {
		radius = geometry.Divergence(p.XStar, p.X0)
	}
	var weight, errors float64 // A_k and the sum of A_i delta_i
	var against error
	for k := 0; ; k++ {
		model, err := models(k)
		if err != nil {
			return err
		}
		if k == 0 || against == nil && model.against != nil {
			against = model.against
			guarantee(run, inexact.Bound{Theorem: theorem}, against, needR(*p))
		}
		// The second term is the largest alpha with alpha^2/L_k <= A_k.
		a := min(float64(k+1), 1+math.Sqrt(1+4*model.l*weight)) / (2 * model.l)
		weight += a
		errors += weight * model.delta
		vec.Lerp(x, a/weight, y, z)
		if _, err := run.Ask(g, inexact.Request{X: x, Accuracy: model.accuracy}); err != nil {
			return err
		}
		vec.Axpy(sum, a, g)
		if geometry != nil {
			geometry.GradientStep(y, x, g, model.l)
			geometry.MirrorStep(z, p.X0, sum, 1)
		} else {
			proxStep(run, y, x, g, 1/model.l)
			vec.Sub(z, p.X0, sum)
			run.Prox(z, z, weight)
		}
		if !yield(inexact.Step{X: y, Bound: (radius + errors) / weight, L: model.l}) {
			return nil
		}
	}
}

// setUp returns the problem's geometry, nil for the Euclidean, and its setting in that norm.
func setUp(run *inexact.Run) (inexact.Geometry, inexact.Setting, error) {
	s := run.Problem.Setting()
	geometry, ok := run.Problem.Prox.(inexact.Geometry)
	if !ok {
		return nil, s, nil
	}
	s.L = cmp.Or(geometry.Smoothness(run.Problem.Oracle.Function().Facts()), s.L)
	return geometry, s, premise.Inside(geometry, run.Problem.X0)
}
