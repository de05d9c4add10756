package methods

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Adaptive is the universal gradient method of DVU, algorithm 1, for a function
// that need not be convex and whose L or Hoelder constants are not known. Each
// step tries M = M_{k-1}/2, M_{k-1}, 2 M_{k-1}, ..., asking oracle and prox for
// the accuracy Eps/(20 M), until w = prox(x_k - g/M, 1/M) satisfies
//
//	v(w) <= v(x_k) + <g, w - x_k> + M/2 |w - x_k|^2 + Eps/(10 M) + 2 Uncontrolled,
//
// where v is the oracle's value. A trial that is not finite is rejected. With
// G_k = M_k |x_k - x_{k+1}| it stops when G_k^2 <= Eps, and returns the x_{k+1}
// with the smallest G_k. Theorem 1 gives, after N steps,
//
//	min G_k^2 <= (f(x_0) - f* + N (4 Uncontrolled + the prox's)) / sum 1/(2 M_k) + Eps/2,
//
// where f(x_N) stands for an unknown f*. Each test is one call, or two if the
// oracle is tunable; limit the steps with Options.Steps. With an
// [inexact.Geometry] such as prox.Entropy it takes mirror steps, in that norm, and
// stops only if a plain gradient step in that norm is as short.
type Adaptive struct {
	L0  float64 // the first trial constant; by default 1
	Eps float64 // tolerance on the squared gradient mapping; by default 1e-8
	// Uncontrolled is the error that the oracle cannot be asked to remove; by
	// default the promise's, as an [inexact.OneSided].
	Uncontrolled *float64
	// NoStop switches the stopping test off.
	NoStop bool
}

const (
	maxDoublings = 400
	minTrialL    = 1e-100
	epsilon      = 0x1p-52
)

var errUnderstated = errors.New("the oracle's error is larger than Adaptive.Uncontrolled or its promise says, or Eps is below the rounding error")

// Iterate implements [inexact.Method].
func (m Adaptive) Iterate(run *inexact.Run, yield func(inexact.Step) bool) error {
	s, err := m.start(run)
	if err != nil {
		return err
	}
	best, drop := newBestStep(run), dropMeter(run)
	var weight, errorSum float64 // sums of 1/(2 M_k), and of the errors that the tests let through
	for trial := cmp.Or(m.L0, 1); ; {
		l, err := s.search(trial)
		if err != nil {
			return err
		}
		weight += 1 / (2 * l)
		errorSum += 4*s.uncontrolled + s.proxUncontrolled + s.rounding
		step := s.offer(best, l)
		step.Bound = (drop(s.w)+errorSum)/weight + s.eps/2
		step.Converged = !m.NoStop && step.Stationarity <= s.eps && !s.premature
		s.accept()
		if !yield(step) {
			return nil
		}
		if trial = l; s.move > 0 {
			trial = max(l/2, minTrialL)
		}
	}
}

// An adaptiveSearch holds the point x, the trial w and the oracle's answers at both.
type adaptiveSearch struct {
	run      *inexact.Run
	geometry inexact.Geometry
	oracle   controlledOracle

	eps, uncontrolled, proxUncontrolled float64

	x, g, w, gw   []float64
	difference    []float64
	value, valueW float64
	answered      bool    // value and g are those of x, and need not be asked for again
	move          float64 // |w - x|
	rounding      float64 // the allowance for it in the last test
	premature     bool    // the best step so far meets Eps, but was not settled
}

func (m Adaptive) start(run *inexact.Run) (*adaptiveSearch, error) {
	geometry, setting, err := setUp(run)
	if err := cmp.Or(
		err,
		valid.NonNegative("Adaptive.L0", m.L0),
		valid.NonNegative("Adaptive.Eps", m.Eps),
		valid.Optional(valid.NonNegative, "Adaptive.Uncontrolled", m.Uncontrolled),
	); err != nil {
		return nil, err
	}
	oracle := newControlledOracle(run.Problem.Oracle, setting)
	s := &adaptiveSearch{
		run: run, geometry: geometry, oracle: oracle,
		eps: cmp.Or(m.Eps, 1e-8), uncontrolled: orDefault(m.Uncontrolled, oracle.floor),
		x: slices.Clone(run.Problem.X0), g: zeros(run), w: zeros(run), gw: zeros(run), difference: zeros(run),
	}
	if h, ok := run.Problem.Prox.(inexact.InexactProx); ok {
		s.proxUncontrolled = h.Uncontrolled()
	}
	guarantee(run, inexact.Bound{Theorem: "DVU theorem 1", On: inexact.Stationarity}, oracle.needValuesWithin(s.uncontrolled))
	return s, nil
}

// search doubles l until the trial passes the test, and returns that l.
func (s *adaptiveSearch) search(l float64) (float64, error) {
	cause := errUnderstated
	for doublings := range maxDoublings {
		controlled := s.eps / (20 * l)
		request := inexact.Request{X: s.x, Accuracy: s.oracle.accuracy(controlled)}
		var err error
		if !s.answered {
			if s.value, err = s.run.Ask(s.g, request); err != nil {
				return 0, err
			}
			s.answered = !s.oracle.tunable
		}
		s.step(l, controlled)
		if doublings > 0 && s.move <= s.resolution() && l*s.resolution() > math.Sqrt(s.eps) {
			break
		}
		request.X = s.w
		s.valueW, err = s.run.Ask(s.gw, request)
		switch {
		case errors.Is(err, inexact.ErrNotFinite):
			cause = err
		case err != nil:
			return 0, err
		case s.passes(l):
			return l, nil
		}
		l *= 2
	}
	return 0, fmt.Errorf("Adaptive found no step that passes its test, up to M = %.4g: %w", l, cause)
}

// step computes the trial w.
func (s *adaptiveSearch) step(l, accuracy float64) {
	if s.geometry != nil {
		s.geometry.MirrorStep(s.w, s.x, s.g, l)
		s.move = s.geometry.Distance(s.w, s.x)
		return
	}
	if h, ok := s.run.Problem.Prox.(inexact.InexactProx); ok {
		vec.Combine(s.difference, 1, s.x, -1/l, s.g)
		s.run.AddWork(h.ProxWithin(s.w, s.difference, 1/l, accuracy))
	} else {
		proxStep(s.run, s.w, s.x, s.g, 1/l)
	}
	s.move = vec.Dist(s.w, s.x)
}

func (s *adaptiveSearch) passes(l float64) bool {
	vec.Sub(s.difference, s.w, s.x)
	s.rounding = 4 * epsilon * math.Abs(s.value)
	slack := s.eps/(10*l) + 2*s.uncontrolled + s.rounding
	return s.valueW-s.value <= vec.Dot(s.g, s.difference)+l/2*s.move*s.move+slack
}

// offer enters the accepted trial in the contest for the smallest gradient mapping.
func (s *adaptiveSearch) offer(best *bestStep, l float64) inexact.Step {
	// A move below the resolution of x proves nothing about the gradient mapping.
	length := max(s.move, s.resolution())
	squared := l * length * l * length
	if s.premature && squared <= s.eps/2 {
		best.stationarity = inf // this step is within the theorem's bound too, and later
	}
	if squared <= min(best.stationarity, s.eps) {
		s.premature = !s.settled(l)
	}
	return best.offer(s.w, l, length)
}

// settled guards the stopping test in a geometry. Near the boundary a mirror step
// is short whatever the gradient, so a plain step in the same norm must be short too.
func (s *adaptiveSearch) settled(l float64) bool {
	if s.geometry == nil {
		return true
	}
	s.geometry.GradientStep(s.difference, s.x, s.g, l)
	mapping := l * s.geometry.Distance(s.difference, s.x)
	return mapping*mapping <= s.eps
}

func (s *adaptiveSearch) resolution() float64 { return epsilon * vec.Norm(s.x) }

func (s *adaptiveSearch) accept() {
	s.x, s.w = s.w, s.x
	s.g, s.gw = s.gw, s.g
	s.value = s.valueW
}
