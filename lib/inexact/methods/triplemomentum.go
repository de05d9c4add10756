package methods

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// TripleMomentum is the method of Van Scoy, Freeman and Lynch for a strongly
// convex f without constraints, with which VGDS remark 7.7 compares. With
// rho = 1 - sqrt(Mu/L) and d_k = e_k - e_{k-1}:
//
//	e_{k+1} = e_k + rho^2/(2-rho) d_k - (1+rho)/L g(e_k + rho^2/((1+rho)(2-rho)) d_k)
//	x_k     = e_k + rho^2/(1-rho^2) d_k
//
// It returns x_N. With an exact gradient, gap <= L^2 R^2/(2 Mu) rho^(2N). A
// relative error above bounds.TripleMomentum.MaxAlpha can make it diverge.
type TripleMomentum struct {
	L  float64  // by default the function's
	Mu *float64 // by default the function's
}

// Iterate implements [inexact.Method].
func (m TripleMomentum) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	theorem, err := m.constants(run)
	if err != nil {
		return err
	}
	rho := 1 - math.Sqrt(theorem.Mu/theorem.L)
	beta := rho * rho / (2 - rho)
	step, gamma, delta := (1+rho)/theorem.L, beta/(1+rho), rho*rho/(1-rho*rho)
	e, d, y, x, g := slices.Clone(run.Problem.X0), zeros(run), zeros(run), zeros(run), zeros(run)
	for bound := theorem.Gap(0); ; {
		vec.Combine(y, 1, e, gamma, d)
		if _, err := run.Call(g, y); err != nil {
			return err
		}
		vec.Combine(d, beta, d, -step, g)
		vec.Add(e, e, d)
		vec.Combine(x, 1, e, delta, d)
		bound = max(bound*rho*rho, 1e-300)
		if !yield(inexact.Step{X: x, Bound: bound, L: theorem.L}) {
			return nil
		}
	}
}

func (m TripleMomentum) constants(run *inexact.Run) (bounds.TripleMomentum, error) {
	s := run.Problem.Setting()
	theorem := bounds.TripleMomentum{L: cmp.Or(m.L, functionL(run, s)), Mu: orDefault(m.Mu, s.Mu), R: run.Problem.R}
	if err := cmp.Or(refuseProx(run, "TripleMomentum"), valid.NonNegative("TripleMomentum.L", m.L)); err != nil {
		return theorem, err
	}
	if theorem.L == 0 {
		return theorem, errNoL("TripleMomentum.L")
	}
	relative, against := gradientPromise[inexact.RelativeError](run, 0, s)
	guarantee(run, inexact.Bound{Theorem: "Van Scoy, Freeman and Lynch"},
		against, premise.Smooth(s), needL(theorem.L, s.L), needMu(theorem.Mu, s), needR(run.Problem),
		premise.Need(relative.Alpha == 0,
			fmt.Sprintf("under a relative error only linear convergence is known, without constants, and only below %.4g", theorem.MaxAlpha())))
	return theorem, valid.Require(theorem.Mu > 0 && theorem.Mu <= theorem.L, "TripleMomentum.Mu", theorem.Mu,
		"above 0 and at most L: the method is for strongly convex functions")
}
