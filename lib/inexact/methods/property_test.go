package methods_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

const dimension = 6

// A tally checks runs against their bounds, and counts those that had one by theorem.
type tally struct {
	t       *testing.T
	covered map[string]int
}

func newTally(t *testing.T) *tally {
	t.Helper()
	return &tally{t, map[string]int{}}
}

// check reads the bounds from Steps, which unlike Solve does not withdraw a refuted one.
func (c *tally) check(name string, p inexact.Problem, m inexact.Method) {
	c.t.Helper()
	opt := inexact.Options{Calls: 100}
	r := solve(c.t, p, m, opt)
	for s, err := range inexact.Steps(c.t.Context(), p, m, opt) {
		measured := s.Gap
		if r.Bound.On == inexact.Stationarity {
			measured = s.Stationarity
		}
		if err != nil || !math.IsNaN(s.Bound) && !(measured <= s.Bound*(1+1e-9)+1e-11) {
			c.t.Fatalf("%s, %T%+v: after %d calls the %s is %g, its bound %g; error %v", name, m, m, s.Calls, r.Bound.On, measured, s.Bound, err)
		}
	}
	if r.Bound.Missing == "" {
		c.covered[r.Method+": "+r.Bound.Theorem]++
	}
}

func (c *tally) want(theorems ...string) {
	c.t.Helper()
	for _, theorem := range theorems {
		if c.covered[theorem] < 5 {
			c.t.Errorf("%q was tried %d times only; all: %v", theorem, c.covered[theorem], c.covered)
		}
	}
}

// noises are random, biased, and hostile: the last pushes the iterate away from the minimiser.
func noises(seed uint64, xStar []float64) []oracles.Noise {
	outward := oracles.NoiseFunc(seed, func(e, x, _ []float64, _ *rand.Rand) {
		floats.SubTo(e, xStar, x)
		floats.Scale(1e12, e)
	})
	return []oracles.Noise{oracles.Sphere(seed), oracles.Bias(nil), oracles.Against(), oracles.Rotating(), outward}
}

func terms() []inexact.Prox {
	return []inexact.Prox{nil, prox.L1(0.3), prox.Box(-0.5, 1), prox.L1Ball(1.5), prox.L2Ball(1), prox.Entropy()}
}

// solved returns the problem with its minimiser, found by a long exact run.
func solved(t *testing.T, f inexact.Function, h inexact.Prox, random *rand.Rand) inexact.Problem {
	t.Helper()
	p := inexact.Problem{Oracle: oracles.Exact(f), Prox: h, X0: normal(random, dimension)}
	if _, ok := h.(inexact.Geometry); ok {
		p.X0 = nil
	}
	p.XStar = solve(t, p, methods.STM{}, inexact.Options{Calls: 3000}).X
	return p
}

func wobble(l float64) methods.Schedule {
	return func(k int) (float64, float64) { return 0, l * (2 + 5*math.Abs(math.Sin(float64(k*k)))) }
}

func TestConvexMethodsStayUnderTheirBoundsWithAbsoluteNoise(t *testing.T) {
	c := newTally(t)
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := opaque(randomQuadratic(random, dimension, 0.05))
		for _, h := range terms() {
			p := solved(t, f, h, random)
			f := f
			if seed%2 == 0 {
				f.Mu = 0
			}
			for i, noise := range noises(seed, p.XStar) {
				p.Oracle = oracles.AbsoluteNoise(f, []float64{0, 1e-3, 0.2}[(int(seed)+i)%3], noise)
				all := []inexact.Method{
					methods.PGM{}, methods.PGM{Schedule: wobble(f.L)}, methods.DGM{}, methods.DGM{Schedule: wobble(f.L)},
					methods.FGM{}, methods.FGM{Schedule: wobble(f.L)}, methods.FIPGM{}, methods.IPGM{Average: true},
					methods.STM{}, methods.STM{Tau: 1}, methods.STM{Tau: 2}, methods.STM{Regularize: 0.01},
					methods.STM{Regularize: 0.01, Tau: 1}, methods.STM{L: 5 * f.L}, methods.STM{Rule: methods.PathRule, Eps: 1e-3}, methods.GD{},
				}
				if h == nil {
					all = append(all, methods.SESOP{}, methods.SESOP{SubproblemError: 1e-3}, methods.SESOP{SubproblemError: 1e-3, RandomError: true})
				}
				for _, m := range all {
					c.check(fmt.Sprintf("seed %d, %v, noise %d", seed, h, i), p, m)
				}
			}
		}
	}
	c.want("PGM: DGN theorem 2", "PGM: derived here, for a gradient error", "DGM: DGN theorem 3", "FGM: DGN theorem 4",
		"DGM: DGN theorem 3, extended here to a regulariser", "FGM: DGN theorem 4, extended here to a regulariser",
		"STM: VGDS theorem 4.7", "STM: VGDS theorem 6.6", "GD: VGDS section 2, constants derived here",
		"GD: the classical rate of the proximal gradient method", "SESOP: derived here, in place of KS theorem 2")
}

func TestUnconstrainedMethodsStayUnderTheirBounds(t *testing.T) {
	c := newTally(t)
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := randomQuadratic(random, dimension, 0.1)
		facts := f.Facts()
		for i, noise := range noises(seed, facts.XStar) {
			name := fmt.Sprintf("seed %d, noise %d", seed, i)
			p := inexact.Problem{Oracle: oracles.RelativeNoise(f, facts.Mu/(28*facts.L), noise), X0: normal(random, dimension)}
			for _, m := range []inexact.Method{methods.STM2{}, methods.STM2{Restart: true}, methods.STM2{RestartEvery: 7}} {
				c.check(name, p, m)
			}
			p.Oracle = oracles.RelativeNoise(f, 0.9, noise)
			c.check(name, p, methods.GD{})
			p.Oracle = oracles.Exact(f)
			c.check(name, p, methods.TripleMomentum{})
			p.Oracle = oracles.AbsoluteNoise(f, 0.1, noise)
			c.check(name, p, methods.SESOP{})
			c.check(name, p, methods.SESOP{SubproblemError: 0.01})

			p.Oracle = oracles.AbsoluteNoise(problems.Quasar([]float64{1, 2, 3, 0.5, 0.1, 1}), 0.01, noise)
			floats.Scale(5, p.X0)
			c.check(name, p, methods.SESOP{})
		}
	}
	c.want("STM2: VGDS theorem 5.1", "TripleMomentum: Van Scoy, Freeman and Lynch", "SESOP: KS theorem 1, sharpened here",
		"SESOP: derived here, in place of KS theorem 2", "GD: VGDS section 2, constants derived here")
}

func TestNonconvexMethodsStayUnderTheirBounds(t *testing.T) {
	c := newTally(t)
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 3))
		f := randomQuadratic(random, dimension, -0.7)
		for _, h := range []inexact.Prox{prox.Box(-1, 2), prox.L2Ball(2), prox.Entropy(), prox.InexactL1Ball(2, 1e-3)} {
			for i, noise := range append(noises(seed, make([]float64, dimension)), oracles.WorstOf(10, oracles.Sphere(seed), oracles.LongestMove(h, 0.1))) {
				name := fmt.Sprintf("seed %d, %v, noise %d", seed, h, i)
				level := []float64{0, 1e-3, 0.3}[(int(seed)+i)%3]
				p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, level, noise), Prox: h}
				for _, m := range []inexact.Method{
					methods.IPGM{}, methods.IPGM{Q: new(0.0)}, methods.IPGM{Q: new(0.5), Rho: 3}, methods.IPGM{Zeta: 0.3},
					methods.AdaptiveIPGM{}, methods.Adaptive{NoStop: true}, methods.Adaptive{L0: 1e4, Eps: 1e-3},
				} {
					c.check(name, p, m)
				}
				p.Oracle = oracles.TunableNoise(f, inexact.AbsoluteError{Delta: 0.5, ValueDelta: 0.1}, inexact.AbsoluteError{Delta: level, ValueDelta: level / 10}, noise)
				c.check(name, p, methods.IPGM{Beta: 0.8, Zeta: 0.2})
				c.check(name, p, methods.Adaptive{Eps: 1e-4, NoStop: true})
			}
		}
	}
	c.want("IPGM: NGN theorem 1", "AdaptiveIPGM: NGN theorem 1", "Adaptive: DVU theorem 1")
}

func TestMethodsStayUnderTheirBoundsOnHoelderGradients(t *testing.T) {
	c := newTally(t)
	random := rand.New(rand.NewPCG(1, 4))
	shrinking := func(k int) (float64, float64) { return 0.1 / float64(k+1), 0 }
	for _, nu := range []float64{0, 0.25, 0.5, 0.75, 1} {
		f := problems.Power(dimension, nu)
		for _, h := range []inexact.Prox{nil, prox.L2Ball(3)} {
			name := fmt.Sprintf("nu %v, %v", nu, h)
			p := inexact.Problem{Oracle: oracles.Hoelder(f, 0.01), Prox: h, X0: normal(random, dimension)}
			for _, m := range []inexact.Method{methods.PGM{}, methods.DGM{}, methods.FGM{}, methods.Adaptive{Eps: 1e-3}} {
				c.check(name, p, m)
			}
			if nu < 1 {
				c.check(name, p, methods.PGM{Schedule: shrinking})
				c.check(name, p, methods.FGM{Schedule: shrinking})
			}
			for _, q := range []float64{0, 0.5, 0.9 + nu} {
				p.Oracle = oracles.HoelderDegree(f, q, 0.3)
				for _, m := range []inexact.Method{
					methods.IPGM{}, methods.IPGM{TuneRho: true}, methods.IPGM{Average: true}, methods.IPGM{Average: true, TuneRho: true},
					methods.FIPGM{}, methods.FIPGM{TuneRho: true}, methods.AdaptiveIPGM{},
				} {
					c.check(name, p, m)
				}
			}
		}
	}
	c.want("IPGM: NGN corollary 2", "FIPGM: NGN corollary 3, sharpened here", "IPGM: NGN theorem 1", "FGM: DGN theorem 4", "Adaptive: DVU theorem 1")
}

func TestSTMBoundHoldsInExpectation(t *testing.T) {
	f := problems.NesterovStrong(20, 4, 0.5)
	for _, p := range []inexact.Problem{{}, {Prox: prox.L2Ball(5)}} {
		var gaps []float64
		var bound inexact.Bound
		for seed := range uint64(50) {
			p.Oracle = oracles.AbsoluteNoise(f, 0.1, oracles.Gaussian(seed))
			r := solve(t, p, methods.STM{}, inexact.Options{Calls: 100})
			gaps, bound = append(gaps, r.Gap), r.Bound
		}
		if mean := floats.Sum(gaps) / 50; !bound.InExpectation || !(mean <= bound.Value) || slices.Min(gaps) <= 0 {
			t.Errorf("mean gap %g against %v", mean, bound)
		}
	}
}
