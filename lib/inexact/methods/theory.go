package methods

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// What follows decides whether a theorem applies. Each "need" function returns
// nil, or the reason why there is no bound.

// guarantee claims a theorem for the run, unless there is a reason against it.
func guarantee(run *inexact.Run, b inexact.Bound, against ...error) {
	if err := cmp.Or(against...); err != nil {
		b.Missing = err.Error()
	}
	run.Guarantee(b)
}

func needR(p inexact.Problem) error {
	return premise.Distance(p.R > 0 || p.XStar != nil)
}

// needL requires the constant of the steps to be at least the theorem's, rounding aside.
func needL(l, least float64) error {
	if l >= least*(1-1e-12) {
		return nil
	}
	return fmt.Errorf("the steps assume L = %.4g, below the %.4g that the theorem needs", l, least)
}

func needMu(mu float64, s inexact.Setting) error {
	if mu <= s.Mu {
		return nil
	}
	return fmt.Errorf("the steps assume Mu = %.4g, above the function's %.4g", mu, s.Mu)
}

// gradientPromise is [premise.Gradient] for the run's oracle at an accuracy.
func gradientPromise[P inexact.Promise](run *inexact.Run, accuracy float64, s inexact.Setting) (P, error) {
	return premise.Gradient[P](inexact.PromiseAt(run.Problem.Oracle, accuracy), s)
}

// knownL returns the smoothness constant of the oracle's own promise, or else
// of the function, or 0.
func knownL(run *inexact.Run, accuracy float64, s inexact.Setting) float64 {
	switch p := inexact.PromiseAt(run.Problem.Oracle, accuracy).(type) {
	case inexact.DeltaL:
		return cmp.Or(p.L, s.L)
	case inexact.OneSided:
		return cmp.Or(p.L, s.L)
	case inexact.DegreeQ:
		return cmp.Or(p.L, s.L)
	}
	return s.L
}

// functionL is the constant for a theorem on the true gradient: the function's,
// and only failing that the one of the promise, which allows for the error too.
func functionL(run *inexact.Run, s inexact.Setting) float64 { return cmp.Or(s.L, knownL(run, 0, s)) }

// distance bounds |x - x*|, by the way of the start where x* is not known.
func distance(p *inexact.Problem, x []float64) float64 {
	if p.XStar != nil {
		return vec.Dist(x, p.XStar)
	}
	return p.R + vec.Dist(x, p.X0)
}

// dropMeter returns a function that bounds the value at the start less that at x.
func dropMeter(run *inexact.Run) func(x []float64) float64 {
	start := run.Value(run.Problem.X0)
	if fStar := run.Problem.FStar; fStar != nil {
		return func([]float64) float64 { return start - *fStar }
	}
	return func(x []float64) float64 { return start - run.Value(x) }
}

// What follows refuses a run that cannot start.

func errNoL(field string) error {
	return fmt.Errorf("%s is 0, and neither the oracle nor the function knows L: "+
		"set one of them, wrap a nonsmooth function in oracles.Hoelder, or use Adaptive, which needs none", field)
}

func refuseProx(run *inexact.Run, method string) error {
	if run.Problem.Prox == nil {
		return nil
	}
	return fmt.Errorf("%s takes no constraint or regulariser: leave Problem.Prox nil, or use STM or FGM", method)
}

func requireTunable(run *inexact.Run, field string, v float64) error {
	if v == 0 || inexact.Tunable(run.Problem.Oracle) {
		return nil
	}
	return fmt.Errorf("%s is %v, but the oracle's accuracy is fixed: leave it 0, or use a tunable oracle", field, v)
}

func requireHorizon(run *inexact.Run, what string) error {
	if run.Horizon > 0 {
		return nil
	}
	return fmt.Errorf("%s needs the number of steps in advance: set Options.Calls", what)
}

func orDefault(v *float64, fallback float64) float64 {
	if v != nil {
		return *v
	}
	return fallback
}

func zeros(run *inexact.Run) []float64 { return make([]float64, len(run.Problem.X0)) }

// proxStep writes prox(x - step g, step) to dst, which may be x.
func proxStep(run *inexact.Run, dst, x, g []float64, step float64) {
	vec.Combine(dst, 1, x, -step, g)
	run.Prox(dst, dst, step)
}

var inf = math.Inf(1)
