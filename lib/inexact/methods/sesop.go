package methods

import (
	"cmp"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// SESOP is sequential subspace optimization (KS algorithm 1), for a smooth,
// gamma-quasar-convex f without constraints whose gradient has an absolute error d:
//
//	w_k     = 1/2 + sqrt(1/4 + w_{k-1}^2),   s_k = s_{k-1} + w_k g(x_k)
//	x_{k+1} = the minimiser of the true f over x_k + span(g(x_k), x_k - x_0, s_k)
//
// It returns x_N. The noise only picks directions, so it does not accumulate:
//
//	gap <= 2 L R^2/(gamma (N+1))^2 + 3 R d/gamma,
//
// which is derived here and implies theorem 1. The subproblem is solved in closed
// form on an [inexact.Quadratic], and otherwise by BFGS; each product with the
// Hessian or true gradient is inner work. Where the solution is not exact, the bound
// has the further terms of bounds.SESOP, with the errors that the run measured.
type SESOP struct {
	// SubproblemError leaves each subproblem this far above its minimum (the
	// paper's delta_4), by stopping short of it, or staying put.
	SubproblemError float64
	// RandomError misses the minimum in a random direction instead, drawn from Seed.
	RandomError bool
	Seed        uint64
}

// Iterate implements [inexact.Method].
func (m SESOP) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	if err := cmp.Or(refuseProx(run, "SESOP"), valid.NonNegative("SESOP.SubproblemError", m.SubproblemError)); err != nil {
		return err
	}
	space := newSubspace(run)
	var solver subsolver = newIterativeSubsolver(space)
	exact := false
	if f, ok := run.Problem.Oracle.Function().(inexact.Quadratic); ok {
		solver, exact = newQuadraticSubsolver(space, f), m.SubproblemError == 0
	}
	theorem := m.theorem(run, exact)
	random := vec.NewRand(m.Seed, 0)
	for k, w := 1.0, 0.0; ; k++ {
		if _, err := run.Ask(space.g, inexact.Request{X: space.x, TrueGrad: space.grad, TrueValue: space.value}); err != nil {
			return err
		}
		w = 0.5 + math.Sqrt(0.25+w*w)
		vec.Axpy(space.sum, w, space.g)
		t, err := solver.solve(w)
		if err != nil {
			return err
		}
		if m.SubproblemError > 0 {
			t = m.spoil(solver, t, space.rank, random)
		}
		solver.move(t)
		if !exact {
			theorem.Delta2 = max(theorem.Delta2, math.Abs(vec.Dot(space.grad, space.sum))/(k*k))
			theorem.Delta3 = max(theorem.Delta3, math.Abs(vec.Dot(space.grad, space.travel)))
		}
		if !yield(inexact.Step{X: space.x, Bound: theorem.Gap(k)}) {
			return nil
		}
	}
}

func (m SESOP) theorem(run *inexact.Run, exact bool) bounds.SESOP {
	s, quasar := run.Problem.Setting(), run.Problem.Oracle.Function().Facts().Quasar
	if s.Convex {
		quasar = 1
	}
	name := "KS theorem 1, sharpened here"
	if !exact {
		name = "derived here, in place of KS theorem 2"
	}
	noise, against := gradientPromise[inexact.AbsoluteError](run, 0, s)
	guarantee(run, inexact.Bound{Theorem: name},
		against, premise.Quasar(quasar), premise.Smooth(s), needR(run.Problem))
	return bounds.SESOP{L: s.L, R: run.Problem.R, Delta: noise.Delta, Quasar: quasar, Delta4: m.SubproblemError, Rising: m.RandomError}
}

// spoil moves away from the subproblem's solution until f has risen by SubproblemError.
func (m SESOP) spoil(solver subsolver, best coordinates, rank int, random *vec.Rand) coordinates {
	var direction coordinates
	if m.RandomError {
		for i := range rank {
			direction[i] = random.NormFloat64()
		}
	} else {
		direction = direction.plus(-1, best)
	}
	lowest := solver.change(best)
	rise := func(length float64) float64 { return solver.change(best.plus(length, direction)) - lowest }
	length, risen := 1.0, rise(1)
	if !(risen > 0) || !m.RandomError && risen <= m.SubproblemError {
		return coordinates{}
	}
	// On a quadratic the first correction is exact.
	for range 20 {
		if math.Abs(risen-m.SubproblemError) <= 1e-6*m.SubproblemError || !(risen > 0) {
			break
		}
		length *= math.Sqrt(m.SubproblemError / risen * (1 - 1e-7))
		risen = rise(length)
	}
	for ; length > 0 && !(risen <= m.SubproblemError); risen = rise(length) {
		length /= 2
	}
	return best.plus(length, direction)
}
