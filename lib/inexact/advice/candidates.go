package advice

import (
	"cmp"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/methods"
)

// A candidate is a way to run a method, with a bound that is known in advance or the reason for none.
type candidate struct {
	name    string
	theorem func(situation) (theorem, error)
}

// A theorem gives, for a number of calls, the bound and the run that has it.
type theorem struct {
	bound         func(calls float64) float64
	run           func(calls float64) (inexact.Method, inexact.Options)
	inExpectation bool
}

var candidates = map[inexact.Measure][]candidate{
	inexact.Gap: {
		{"PGM", pgm}, {"FGM", fgm}, {"IPGM", convexIPGM}, {"FIPGM", fipgm},
		{"STM", stm}, {"STM with a stopping rule", stoppedSTM}, {"STM, regularised", regularizedSTM},
		{"STM2", stm2}, {"TripleMomentum", tripleMomentum}, {"GD", gd}, {"SESOP", sesop},
	},
	inexact.Stationarity: {{"IPGM", ipgm}, {"Adaptive", adaptive}},
}

// tuned is the theorem of a method whose fields depend on the number of calls.
func tuned(bound func(float64) float64, method func(calls float64) inexact.Method) theorem {
	return theorem{bound: bound, run: func(calls float64) (inexact.Method, inexact.Options) {
		return method(calls), inexact.Options{Calls: int(calls)}
	}}
}

func fixed(bound func(float64) float64, m inexact.Method) theorem {
	return tuned(bound, func(float64) inexact.Method { return m })
}

// deltaL is the promise as PGM and FGM use it: where its L is 0, they step with the function's.
func deltaL(s situation) (inexact.DeltaL, error) {
	p, err := premise.Gradient[inexact.DeltaL](s.promise, s.setting)
	p.L = cmp.Or(p.L, s.setting.L)
	return p, cmp.Or(err, premise.Need(p.L > 0, "it needs a known L"), s.needR())
}

func pgm(s situation) (theorem, error) {
	p, err := deltaL(s)
	return fixed(bounds.PGM{L: p.L, R: s.r, Delta: p.Delta}.Gap, methods.PGM{}), err
}

func fgm(s situation) (theorem, error) {
	if s.divergence > 0 {
		s.r, s.setting.L = math.Sqrt(2*s.divergence), cmp.Or(s.lGeometry, s.setting.L)
	}
	p, err := deltaL(s)
	return fixed(bounds.FGM{L: p.L, R: s.r, Delta: p.Delta}.Gap, methods.FGM{}), cmp.Or(s.onBoundary, err)
}

func twoSided(s situation) (bounds.ConvexIPGM, error) {
	p, _ := s.promise.(inexact.DegreeQ)
	return bounds.ConvexIPGM{Q: p.Q, Delta: p.Delta, L: cmp.Or(p.L, s.setting.L), R: s.r},
		cmp.Or(premise.Need(p.TwoSided && p.Q > 0, "it differs from PGM and FGM only on a two-sided oracle of degree above 0"), s.needR())
}

func convexIPGM(s situation) (theorem, error) {
	b, err := twoSided(s)
	return fixed(func(calls float64) float64 { return b.Tuned(calls).Gap(calls) }, methods.IPGM{Average: true, TuneRho: true}), err
}

func fipgm(s situation) (theorem, error) {
	b, err := twoSided(s)
	return fixed(func(calls float64) float64 { return bounds.FIPGM(b).Tuned(calls).Gap(calls) }, methods.FIPGM{TuneRho: true}), err
}

func stmConstants(s situation) (b bounds.STM, random bool, err error) {
	delta, random, err := premise.GradientError(s.promise, s.setting)
	return bounds.STM{L: s.setting.L, Mu: s.setting.Mu, R: s.r, Delta: delta}, random, cmp.Or(err, premise.Convex(s.setting), premise.Smooth(s.setting), s.needR())
}

func stm(s situation) (theorem, error) {
	b, random, err := stmConstants(s)
	b.Reach, b.Tau = s.setting.Diameter, 2
	if b.Reach > 0 || b.Delta == 0 {
		b.Tau = b.BetterTau()
	}
	t := fixed(b.Gap, methods.STM{Tau: b.Tau})
	t.inExpectation = random
	return t, cmp.Or(err, premise.Need(b.Delta == 0 || b.Mu > 0 || b.Reach > 0, "without strong convexity or a bounded set, noise may carry its iterates arbitrarily far"))
}

func stoppedSTM(s situation) (theorem, error) {
	b, random, err := stmConstants(s)
	b.Mu = 0
	// This is the tolerance for which StopBy gives so many calls.
	eps := func(calls float64) float64 { return 4 * b.L * b.R * b.R / ((calls - 1) * (calls - 1)) }
	t := tuned(
		func(calls float64) float64 { return eps(calls) + b.Noise(calls) },
		func(calls float64) inexact.Method { return methods.STM{Rule: methods.GapRule, Eps: eps(max(calls, 2))} })
	return t, cmp.Or(err, premise.Need(b.Delta > 0, "an exact gradient needs no stopping rule"),
		premise.Need(!random, "the rule needs a sure bound on the error"), premise.Need(s.knowsMinimum, "the rule needs the minimum (set Problem.FStar)"))
}

func regularizedSTM(s situation) (theorem, error) {
	b, random, err := stmConstants(s)
	gap := func(calls, mu float64) float64 {
		return bounds.STM{L: b.L + mu, Mu: mu, R: b.R, Delta: b.Delta, Tau: 2}.Gap(calls) + mu*b.R*b.R/2
	}
	bestMu := func(calls float64) float64 {
		return b.L * math.Exp(minimise(func(exponent float64) float64 { return gap(calls, b.L*math.Exp(exponent)) }, -70, 0))
	}
	t := tuned(
		func(calls float64) float64 { return gap(calls, bestMu(calls)) },
		func(calls float64) inexact.Method {
			return methods.STM{Regularize: bestMu(calls), Mu: new(0.0), Tau: 2}
		})
	t.inExpectation = random
	return t, cmp.Or(err, premise.Need(b.Delta > 0 && b.Mu == 0, "it helps only with noise, on a function that is not strongly convex"))
}

func stm2(s situation) (theorem, error) {
	p, err := premise.Gradient[inexact.RelativeError](s.promise, s.setting)
	b := bounds.STM2{L: s.setting.L, Mu: s.setting.Mu, R: s.r, Drop: s.drop}
	return fixed(b.Gap, methods.STM2{}), cmp.Or(s.needFree(), s.needStronglyConvex(), err, s.needR(),
		premise.Need(p.Alpha <= b.MaxAlpha(), fmt.Sprintf("its theorem allows a relative error of %.3g at most", b.MaxAlpha())))
}

func tripleMomentum(s situation) (theorem, error) {
	p, err := premise.Gradient[inexact.AbsoluteError](s.promise, s.setting)
	b := bounds.TripleMomentum{L: s.setting.L, Mu: s.setting.Mu, R: s.r}
	return fixed(b.Gap, methods.TripleMomentum{}),
		cmp.Or(s.needFree(), s.needStronglyConvex(), premise.Need(err == nil && p.Delta == 0, "its bound needs an exact gradient"), s.needR())
}

func gd(s situation) (theorem, error) {
	delta, random, err := premise.GradientError(s.promise, s.setting)
	b := bounds.GD{L: s.setting.L, Mu: s.setting.Mu, Drop: s.drop, Delta: delta}
	if p, ok := s.promise.(inexact.RelativeError); ok {
		b.Alpha, b.Delta, err = p.Alpha, 0, premise.Downhill(p)
	}
	t := fixed(b.Gap, methods.GD{Step: 1 / b.L})
	t.inExpectation = random
	return t, cmp.Or(s.needFree(), s.needStronglyConvex(), err, premise.Need(s.drop > 0, "neither the minimum nor the distance to it is known"))
}

func sesop(s situation) (theorem, error) {
	p, err := premise.Gradient[inexact.AbsoluteError](s.promise, s.setting)
	return fixed(bounds.SESOP{L: s.setting.L, R: s.r, Delta: p.Delta, Quasar: s.quasar}.Gap, methods.SESOP{}),
		cmp.Or(premise.Need(s.trueFunction, "it needs the true function in a subspace (set Goal.TrueFunction)"),
			s.needFree(), err, premise.Quasar(s.quasar), premise.Smooth(s.setting), s.needR())
}

func ipgm(s situation) (theorem, error) {
	p, err := premise.Gradient[inexact.DegreeQ](s.promise, s.setting)
	// An error in the values counts like that much more to descend at each call.
	at := func(calls float64) bounds.IPGM {
		return bounds.IPGM{Q: p.Q, Delta: p.Delta, L: p.L, Drop: s.drop + calls*p.ValueDelta}.Tuned(calls)
	}
	return tuned(
		func(calls float64) float64 { return at(calls).Stationarity(calls) },
		func(calls float64) inexact.Method { return methods.IPGM{Rho: at(calls).Rho} },
	), cmp.Or(err, premise.Need(p.L > 0, "it needs a known L"), s.needDrop())
}

func adaptive(s situation) (theorem, error) {
	c, err := inexact.Convert[inexact.OneSided](s.promise, s.setting)
	b := bounds.Adaptive{L: c.Promise.L, L0: c.Promise.L, Drop: s.drop, Uncontrolled: c.Promise.Controlled + c.Promise.Uncontrolled}
	if err != nil && s.promise == (inexact.AbsoluteError{}) && s.hoelder.Nu > 0 {
		b.Hoelder, err = s.hoelder, nil
	}
	// From L0 = MaxL/2, so many steps take at most 2 steps + 1 calls.
	steps := func(calls float64) float64 { return (calls - 1) / 2 }
	with := func(logEps float64) bounds.Adaptive {
		b := b
		b.Eps, b.L0 = math.Exp(logEps), 0
		b.L0 = b.MaxL() / 2
		return b
	}
	// The run may stop as soon as it meets Eps, so that is part of the guarantee.
	bound := func(b bounds.Adaptive, calls float64) float64 {
		return max(b.Eps, b.Stationarity(math.Floor(steps(calls))))
	}
	best := func(calls float64) bounds.Adaptive {
		return with(minimise(func(logEps float64) float64 { return bound(with(logEps), max(calls, 3)) }, -70, 30))
	}
	return tuned(
			func(calls float64) float64 { return bound(best(calls), calls) },
			func(calls float64) inexact.Method {
				m := methods.Adaptive{L0: best(calls).L0, Eps: best(calls).Eps}
				if s.lGeometry > 0 { // the method's own default would follow from that constant
					m.Uncontrolled = &b.Uncontrolled
				}
				return m
			},
		), cmp.Or(premise.Need(s.promiseAt == nil, "it chooses the oracle's accuracy itself, so its cost is not known in advance"),
			s.onBoundary, err, s.needDrop())
}
