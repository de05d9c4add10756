package methods_test

import (
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func TestAdaptiveDoesNotStopAtAVertexThatItOnlyLeavesSlowly(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Power(2, 1)), Prox: prox.Entropy(), X0: []float64{1 - 1e-9, 1e-9}}
	r := solve(t, p, methods.Adaptive{}, inexact.Options{})
	near(t, "x[0]", r.X[0], 0.5, 1e-3)
	if r.Stop != inexact.Converged || r.Bound.Missing != "" {
		t.Error(r)
	}
}

// unknownNorm is a set-up for whose norm the facts hold no constant.
type unknownNorm struct{ inexact.Geometry }

func (unknownNorm) Smoothness(inexact.Facts) float64 { return 0 }

func TestTheEntropyConstantServesTheEntropySetUpOnly(t *testing.T) {
	f := opaque(problems.Nesterov(4, 1))
	f.L, f.LEntropy = 1, 0.5
	for h, want := range map[inexact.Prox]float64{prox.Entropy(): 0.5, unknownNorm{prox.Entropy()}: 1} {
		r := solve(t, inexact.Problem{Oracle: oracles.Exact(f), Prox: h}, methods.FGM{}, calls(1))
		near(t, "L", r.Trace[1].L, want, 0)
	}
}
