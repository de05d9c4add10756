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

// printedFIPGM is NGN algorithm 3 in one variable, with the misprints that its fields switch on.
type printedFIPGM struct {
	m, l                float64 // the constants of the gradient step and of the weights
	swapped, unweighted bool
}

func (m printedFIPGM) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	x, y, z, g := []float64{run.Problem.X0[0]}, []float64{0}, []float64{0}, []float64{0}
	for k, sum, weight := 0.0, 0.0, 0.0; ; k++ {
		if _, err := run.Call(g, x); err != nil {
			return err
		}
		a, tau := (k+1)/(2*m.l), 2/(k+3)
		if sum, weight = sum+a*g[0], weight+a; m.unweighted {
			weight = 1
		}
		run.Prox(y, []float64{x[0] - g[0]/m.m}, 1/m.m)
		run.Prox(z, []float64{run.Problem.X0[0] - sum}, weight)
		if m.swapped {
			tau = 1 - tau
		}
		x[0] = tau*z[0] + (1-tau)*y[0]
		if !yield(inexact.Step{X: y}) {
			return nil
		}
	}
}

func TestMisprintNGNMomentumIsSwapped(t *testing.T) {
	p := from(parabola(1, 0), 1)
	near(t, "the printed gap", solve(t, p, printedFIPGM{m: 2, l: 2, swapped: true}, calls(30)).Gap, 1.9e11, 1e10)
	near(t, "the corrected gap", solve(t, p, methods.FIPGM{L: 2}, calls(30)).Gap, 6e-14, 1e-14)
}

func TestMisprintNGNRegulariserLacksItsWeight(t *testing.T) {
	p := inexact.Problem{Oracle: oracles.Exact(parabola(1, 3)), Prox: prox.L1(1)}
	near(t, "the printed limit", solve(t, p, printedFIPGM{m: 2, l: 2, unweighted: true}, calls(5000)).X[0], 2.5, 1e-2)
	near(t, "the corrected limit", solve(t, p, methods.FIPGM{L: 2}, calls(5000)).X[0], 2, 1e-9)
}

func TestMisprintNGNWeightsUseLForM(t *testing.T) {
	p := from(problems.Power(1, 0), 1)
	p.Oracle = oracles.WithPromise(p.Oracle, inexact.DegreeQ{Q: 1, Delta: 2, L: 0.01, TwoSided: true})
	r := solve(t, p, methods.FIPGM{Rho: 717.7}, calls(100))
	if printed := solve(t, p, printedFIPGM{m: 717.71, l: 0.01}, calls(100)); printed.Gap < 10 || !(r.Gap <= r.Bound.Value) {
		t.Errorf("%v\n%v", printed, r)
	}
	near(t, "the corrected gap", r.Gap, 0.041, 1e-3)
}

func TestMisprintNGNTheoremOneLacksAHalf(t *testing.T) {
	r := solve(t, from(parabola(1, 0), 1), methods.IPGM{}, calls(1))
	between(t, 0.5, r.Stationarity, r.Bound.Value)
}

func TestMisprintNGNCorollaryOneCoefficient(t *testing.T) {
	f := scalar(0, func(x float64) (float64, float64) {
		root := math.Sqrt(max(x, 0))
		return x*x/2 + 0.1*root*root*root - 1.15*x, x + 0.15*root - 1.15
	})
	f.XStar = []float64{1}
	p := inexact.Problem{Oracle: oracles.FromFunc(f, inexact.DegreeQ{Q: 1.5, Delta: 0.1, L: 1}, f.Eval)}
	r := solve(t, p, methods.IPGM{TuneRho: true}, calls(1))
	const w = 1.1
	between(t, w+1.5*0.1*math.Pow(w, 0.75)+0.75*0.01*math.Sqrt(w), r.Stationarity, r.Bound.Value)
	near(t, "the corrected bound", r.Bound.Value, 1.3227, 1e-4)
}

func TestMisprintNGNHoelderRate(t *testing.T) {
	b := bounds.HoelderIPGM{H: 1, Nu: 0.5, Q: 0.5, Drop: 1}
	c := oracles.HoelderDegreeL(inexact.Hoelder{H: 1, Nu: 0.5}, 0.5, 1)
	c1, c2 := 3*c, 2.25*math.Pow(c, 2.0/3)
	near(t, "the printed rate", b.Delta(100)*(c1+c2), 0.0735, 1e-4)
	near(t, "the least that the theorem gives", b.Stationarity(100), 0.1104, 1e-4)
}

func TestMisprintNGNMarginUnderflows(t *testing.T) {
	// Halved at each of these steps, any margin would be 0, and doubling it would never end.
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(problems.Diagonal([]float64{1, 1, 1}, nil), 0.1, oracles.Sphere(1)), X0: []float64{1, 1, 1}}
	if r := solve(t, p, methods.AdaptiveIPGM{}, inexact.Options{Calls: 20000}); r.Calls != 20000 || r.Work <= r.Calls || r.Bound.Missing != "" {
		t.Errorf("%v; work %d", r, r.Work)
	}
}

func TestMisprintNGNNoisyGradientsAreNotTwoSided(t *testing.T) {
	const n = 10000
	f := parabola(1, 0)
	f.Mu, f.Convex = 0, true
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, 0.1, oracles.Bias(nil)), X0: []float64{1}}
	b := bounds.ConvexIPGM{Q: 1, Delta: 0.1, L: 1, R: 1}
	slow := solve(t, p, methods.IPGM{Average: true, TuneRho: true}, inexact.Options{Calls: n})
	between(t, b.Tuned(n).Gap(n), slow.Gap, slow.Bound.Value)
	fast := solve(t, p, methods.FIPGM{TuneRho: true}, inexact.Options{Calls: n})
	if fast.Gap <= bounds.FIPGM(b).Tuned(n).Gap(n) || fast.Bound.Missing == "" {
		t.Error(fast)
	}
}

func TestMisprintNGNLooseConstants(t *testing.T) {
	b := bounds.ConvexIPGM{Q: 1, Delta: 0.1, L: 1, R: 2}
	near(t, "corollary 2, printed as 0.05", b.Tuned(100).Gap(100), 0.04, 1e-12)
	near(t, "(16), printed as 0.058", bounds.FIPGM(b).Tuned(100).Gap(100), 0.024, 1e-3)
	near(t, "remark 4, printed as 4 L D/N", bounds.IPGM{L: 1, Drop: 1}.Stationarity(10), 0.2, 1e-12)
	_, e := inexact.DegreeQ{Delta: 0.1, L: 1}.DegreeZero(1)
	near(t, "the error at q = 0, which (13) erases", e, 0.1, 0)
}
