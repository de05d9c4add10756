package methods

import (
	"cmp"
	"math"
)

// An iterativeSubsolver runs BFGS in the subspace, from the current point, and
// never accepts an increase. Its first step, of length 1/L along the true
// gradient, already gives the decrease on which the bound of SESOP rests.
type iterativeSubsolver struct {
	*subspace
	l                float64
	trial, trialGrad []float64
}

const (
	subproblemTolerance = 1e-9 // on the gradient in the subspace, relative to its start
	maxSubproblemSteps  = 40
	maxHalvings         = 50
)

func newIterativeSubsolver(s *subspace) *iterativeSubsolver {
	return &iterativeSubsolver{subspace: s, l: cmp.Or(s.run.Problem.Setting().L, 1), trial: zeros(s.run), trialGrad: zeros(s.run)}
}

func (s *iterativeSubsolver) evaluate(t coordinates) (change float64, slope coordinates) {
	copy(s.trial, s.x)
	s.addCombination(s.trial, t, &s.basis)
	s.run.AddWork(1)
	return s.f.ValueGrad(s.trialGrad, s.trial) - s.value, s.project(s.trialGrad)
}

func (s *iterativeSubsolver) change(t coordinates) float64 {
	change, _ := s.evaluate(t)
	return change
}

func (s *iterativeSubsolver) solve(float64) (t coordinates, err error) {
	s.rank = 0
	s.extend(s.g)
	s.extend(s.travel)
	s.extend(s.sum)

	change, slope := 0.0, s.project(s.grad)
	enough := subproblemTolerance * subproblemTolerance * slope.dot(slope)
	inverse := inverseHessian{{1 / s.l, 0, 0}, {0, 1 / s.l, 0}, {0, 0, 1 / s.l}}
	for range maxSubproblemSteps {
		if err := s.run.Context().Err(); err != nil || slope.dot(slope) <= enough {
			return t, err
		}
		step, nextChange, nextSlope, ok := s.backtrack(t, coordinates{}.plus(-1, inverse.times(slope)), change, slope)
		if !ok {
			break
		}
		inverse.update(step, nextSlope.plus(-1, slope))
		t, change, slope = t.plus(1, step), nextChange, nextSlope
	}
	return t, nil
}

// backtrack halves a step from t until f falls enough, or the fall is lost in rounding.
func (s *iterativeSubsolver) backtrack(t, step coordinates, change float64, slope coordinates) (coordinates, float64, coordinates, bool) {
	for range maxHalvings {
		nextChange, nextSlope := s.evaluate(t.plus(1, step))
		if nextChange <= change+1e-4*slope.dot(step) {
			return step, nextChange, nextSlope, true
		}
		if -slope.dot(step) <= 4*epsilon*math.Abs(s.value) {
			break
		}
		step = coordinates{}.plus(0.5, step)
	}
	return step, change, slope, false
}

func (s *iterativeSubsolver) move(t coordinates) {
	s.shift(t)
	s.run.AddWork(1)
	s.value = s.f.ValueGrad(s.grad, s.x)
}

type inverseHessian [3]coordinates

func (h *inverseHessian) times(v coordinates) coordinates {
	return coordinates{h[0].dot(v), h[1].dot(v), h[2].dot(v)}
}

// update is that of BFGS for a step s that changed the gradient by y. Where f
// did not curve upwards it lengthens the steps instead.
func (h *inverseHessian) update(s, y coordinates) {
	sy, hy := s.dot(y), h.times(y)
	for i := range h {
		if sy > 0 {
			h[i] = h[i].plus((s[i]*(1+y.dot(hy)/sy)-hy[i])/sy, s).plus(-s[i]/sy, hy)
		} else {
			h[i] = h[i].plus(1, h[i])
		}
	}
}
