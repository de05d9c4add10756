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

// STM2 is algorithm 2 of VGDS, for a strongly convex f without constraints whose
// gradient has a relative error alpha. With m = Mu/2, and B and t as in STM:
//
//	y = (1-t) x + t u
//	u = u - t/(B+m) (g(y) + m (u - y))
//	x = (1-t) x + t u
//
// It returns y; Result.Last is x. If alpha <= Mu/(14 L), theorem 5.1 gives,
// with s = sqrt(2 L/Mu),
//
//	gap <= (5 L R^2 s/4 + 15 gap_0/(196 s)) exp(-N/(4 s)).
//
// Random noise is tolerated far beyond that level. After a restart the theorem
// is applied anew from the restart point, which needs the minimum.
type STM2 struct {
	L  float64  // by default twice the function's
	Mu *float64 // by default the function's
	// Restart begins again from x whenever its gap has halved (section 2.2). It needs the minimum.
	Restart bool
	// RestartEvery begins again from x after so many steps.
	RestartEvery int
}

// Iterate implements [inexact.Method].
func (m STM2) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	theorem, err := m.constants(run)
	if err != nil {
		return err
	}
	p := &run.Problem
	x, u, y, next, g := slices.Clone(p.X0), zeros(run), zeros(run), zeros(run), zeros(run)
	for {
		copy(u, x)
		w := triangleWeights{l: 2 * theorem.L, m: theorem.Mu / 2, b: 2 * theorem.L}
		bound, decay := theorem.Gap(0), math.Exp(-math.Sqrt(theorem.Mu/theorem.L)/8)
		for k := 1; ; k++ {
			w.advance()
			vec.Lerp(next, w.t, x, u)
			if _, err := run.Call(g, next); err != nil {
				return err
			}
			y, next = next, y
			w.descend(u, g, y)
			vec.Lerp(x, w.t, x, u)
			bound = max(bound*decay, 1e-300)
			if !yield(inexact.Step{X: y, Last: x, Bound: bound, L: w.l}) {
				return nil
			}
			if k == m.RestartEvery || m.Restart && theorem.Drop > 0 && run.Value(x)-*p.FStar <= theorem.Drop/2 {
				break
			}
		}
		if p.FStar != nil {
			theorem.Drop = max(run.Value(x)-*p.FStar, 0)
			theorem.R = math.Sqrt(2 * theorem.Drop / theorem.Mu)
		}
	}
}

func (m STM2) constants(run *inexact.Run) (theorem bounds.STM2, err error) {
	p, s := run.Problem, run.Problem.Setting()
	if err := cmp.Or(
		refuseProx(run, "STM2"),
		valid.NonNegative("STM2.L", m.L),
		valid.Optional(valid.NonNegative, "STM2.Mu", m.Mu),
		valid.Count("STM2.RestartEvery", m.RestartEvery),
		valid.Require(!m.Restart || p.FStar != nil, "STM2.Restart", m.Restart, "false, as the minimum is not known: set Problem.FStar, or use RestartEvery"),
	); err != nil {
		return theorem, err
	}
	theorem = bounds.STM2{L: cmp.Or(m.L/2, functionL(run, s)), Mu: orDefault(m.Mu, s.Mu), R: p.R}
	if theorem.L == 0 {
		return theorem, errNoL("STM2.L")
	}
	if p.FStar != nil {
		theorem.Drop = dropMeter(run)(nil)
	}
	relative, against := gradientPromise[inexact.RelativeError](run, 0, s)
	guarantee(run, inexact.Bound{Theorem: "VGDS theorem 5.1"},
		against, premise.StronglyConvex(theorem.Mu), premise.Smooth(s), needL(2*theorem.L, 2*s.L), needMu(theorem.Mu, s), needR(p),
		premise.Need(relative.Alpha <= theorem.MaxAlpha(),
			fmt.Sprintf("the relative error %.4g is above the %.4g that the theorem allows", relative.Alpha, theorem.MaxAlpha())),
		premise.Need(m.RestartEvery == 0 || p.FStar != nil, "the distance after a restart is not known without the minimum"))
	return theorem, nil
}
