package methods_test

import (
	"math"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// Each TestMisprint computes what a paper prints, shows it to fail, and checks
// what the library has in its place. docs/corrections.md lists them.

// between requires printed < measured <= corrected.
func between(t *testing.T, printed, measured, corrected float64) {
	t.Helper()
	if !(printed < measured && measured <= corrected*(1+1e-12)) {
		t.Errorf("want the printed %g < the measured %g <= the corrected %g", printed, measured, corrected)
	}
}

func TestMisprintDGNTwoMeaningsOfR(t *testing.T) {
	const n = 100
	r := solve(t, from(problems.Huber(1, 1, 1.0/(n+2)), 1), methods.PGM{}, calls(n))
	between(t, bounds.PGM{L: 1, R: math.Sqrt(0.5)}.Gap(n), r.Gap, r.Bound.Value)
	near(t, "gap over bound", r.Gap/r.Bound.Value, 0.98, 0.005)
}

func TestMisprintDGNWhereFGMLeads(t *testing.T) {
	for delta, lead := range map[float64][2]float64{0.01: {4, 10}, 0: {4, 1000}} {
		for n := 1.0; n <= 1000; n++ {
			leads := bounds.FGM{L: 1, R: 1, Delta: delta}.Gap(n) < bounds.PGM{L: 1, R: 1, Delta: delta}.Gap(n)
			if leads != (n >= lead[0] && n <= lead[1]) {
				t.Errorf("delta = %v, %v calls: FGM leads is %v", delta, n, leads)
			}
		}
	}
}

func TestMisprintDGNDeltaForATarget(t *testing.T) {
	const eps = 0.1
	b := bounds.FGM{L: 1, R: math.Sqrt2}
	plan := b.Plan(eps)
	b.Delta = 3 * math.Pow(eps, 1.5) / (2 * math.Sqrt(8+4*math.Sqrt(eps)))
	near(t, "the bound with the printed delta", b.Gap(plan.Calls), 0.1016, 1e-4)
	b.Delta = plan.Delta
	near(t, "the bound with ours", b.Gap(plan.Calls), 0.0944, 1e-4)
}

func TestMisprintDGNOrders(t *testing.T) {
	near(t, "delta for R = 100 over that for R = 1", bounds.FGM{L: 1, R: 100}.Plan(1e-8).Delta/bounds.FGM{L: 1, R: 1}.Plan(1e-8).Delta, 0.01, 1e-4)
	near(t, "N3 for L = 1000 over that for L = 1", bounds.FGM{L: 1000, R: 1, Delta: 1e-3}.Matched()/bounds.FGM{L: 1, R: 1, Delta: 1e-3}.Matched(), 100, 5)
}

func TestMisprintDGNNonsmoothConstants(t *testing.T) {
	slow := bounds.Hoelder{H: 1, R: 1}
	near(t, "delta, printed as 0.0707", slow.PGMDelta(100), 0.05, 1e-12)
	near(t, "the bound, printed as 0.141", slow.PGMGap(100), 0.1, 1e-12)
	near(t, "FGM's bound, printed as 0.281", bounds.Hoelder{H: 1, R: math.Sqrt2}.FGMGap(101), 0.163, 1e-3)
}

// violation is how far w fails DVU (34) in one variable, for u within 1 of w.
func violation(g, m, displacement, subgradient float64) float64 {
	return math.Abs(g + m*displacement + subgradient)
}

func TestMisprintDVUProxStep(t *testing.T) {
	w := []float64{0 - 1} // from 0 with g = 1, M = 1, h = 0
	near(t, "the printed sign at the true step", violation(1, 1, 0-w[0], 0), 2, 0)
	near(t, "the corrected sign", violation(1, 1, w[0]-0, 0), 0, 0)

	prox.L1(1).Prox(w, []float64{1 - 0.5}, 1) // from 1 with g = 0.5, h = |x|
	near(t, "the printed subgradient, at 1", violation(0.5, 1, w[0]-1, 1), 0.5, 0)
	near(t, "a subgradient at w", violation(0.5, 1, w[0]-1, 0.5), 0, 0)

	descent, hStart, hEnd := 0.5*(1-w[0])-(1-w[0])*(1-w[0]), 1.0, math.Abs(w[0])
	if descent >= hStart-hEnd || descent < hEnd-hStart {
		t.Errorf("(40) should fail as printed and hold corrected: %v", descent)
	}
}

func TestMisprintDVUStoppingTest(t *testing.T) {
	m := methods.Adaptive{L0: 0.5, Eps: 0.01, NoStop: true}
	r := solve(t, from(parabola(1, 0), 0.04), m, inexact.Options{Steps: 1000})
	near(t, "the smallest G, which the printed test wants below 0.01", math.Sqrt(r.Stationarity), 0.04, 1e-12)
	near(t, "the last point of the cycle", r.Last[0], 0.04, 1e-12)
	m.NoStop = false
	if r := solve(t, from(parabola(1, 0), 0.04), m, calls(1000)); r.Stop != inexact.Converged || r.Steps != 1 {
		t.Error(r)
	}
}

func TestMisprintDVULargeFirstConstant(t *testing.T) {
	r := solve(t, from(parabola(1, 0), 1), methods.Adaptive{L0: 1e6, Eps: 1e-3}, inexact.Options{Steps: 10})
	between(t, bounds.Adaptive{L: 1, Drop: 0.5, Eps: 1e-3}.Stationarity(10), r.Stationarity, r.Bound.Value)
	if v := (bounds.Adaptive{L: 1, L0: 1e6, Drop: 0.5, Eps: 1e-3}).Stationarity(10); !math.IsNaN(v) {
		t.Errorf("corollary 1 gives %v outside its range", v)
	}
}

func TestErrorAccumulatesInFGMOnly(t *testing.T) {
	const mu, delta = 0.01, 1e-5
	f := opaque(problems.Diagonal([]float64{mu, mu}, nil))
	o := oracles.AbsoluteNoise(f, math.Sqrt(2*delta*mu*(1-mu)), oracles.Rotating())
	p := inexact.Problem{Oracle: o, X0: []float64{1, 0}}
	fast, slow := solve(t, p, methods.FGM{L: 1}, calls(3000)), solve(t, p, methods.PGM{L: 1}, calls(3000))
	near(t, "FGM at its best", fast.Trace[38].Gap, 9.2e-6, 1e-7)
	near(t, "FGM at the end", fast.Gap, 7.9e-4, 1e-5)
	near(t, "PGM at the end", slow.Gap, 4.9e-6, 1e-7)
	near(t, "FGM's bound", fast.Bound.Value, bounds.FGM{L: 1, R: 1, Delta: delta}.Gap(3000), 1e-9)
}
