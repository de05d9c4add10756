package advice

import (
	"errors"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/internal/level"
)

const (
	// maxCalls stands for "any number of calls".
	maxCalls = 1e15
	// An unreachable target is replaced by this multiple of the floor, where that is only a limit.
	nearFloor = 1.1
)

// recommend finds the best way to run one method.
func recommend(c candidate, s situation, goal Goal) (Recommendation, error) {
	if s.promiseAt != nil {
		return cheapestAccuracy(c, s, goal)
	}
	t, err := c.theorem(s)
	if err != nil {
		return Recommendation{}, err
	}
	r := schedule(c.name, t, goal, 1)
	if goal.Target > 0 {
		r.Needs = tolerableError(c, s, goal)
	}
	return r, nil
}

// schedule chooses the number of calls, at this price each.
func schedule(name string, t theorem, goal Goal, price float64) Recommendation {
	r := Recommendation{Name: name, InExpectation: t.inExpectation, Needs: nan, bound: t.bound}
	r.BestStop = bestCalls(t.bound, maxCalls)
	r.Floor = t.bound(r.BestStop)
	calls := r.BestStop
	if t.bound(maxCalls) <= 1.001*r.Floor {
		r.BestStop = inf
		if goal.Budget == 0 {
			calls = fewestCalls(t.bound, nearFloor*r.Floor, calls)
		} else {
			calls = maxCalls
		}
	}
	if r.Floor <= goal.Target {
		calls = fewestCalls(t.bound, goal.Target, min(r.BestStop, maxCalls))
	}
	if goal.Budget > 0 {
		calls = min(calls, math.Floor(goal.Budget/price))
	}
	r.Guarantee, r.Calls, r.Cost = t.bound(calls), int(calls), calls*price
	r.Reaches = r.Guarantee <= goal.Target && goal.Target > 0
	r.Method, r.Options = t.run(calls)
	return r
}

// cheapestAccuracy tries a tunable oracle at accuracies from 1e-16 to 1e4.
func cheapestAccuracy(c candidate, s situation, goal Goal) (best Recommendation, err error) {
	const perDecade = 20
	cost := goal.Cost
	if cost == nil {
		cost = func(accuracy float64) float64 { return 1 + math.Log1p(1/accuracy) }
	}
	err = errors.New("the budget does not pay for one call")
	for i := -16 * perDecade; i <= 4*perDecade; i++ {
		accuracy := math.Pow(10, float64(i)/perDecade)
		price := cost(accuracy)
		if !(price > 0) {
			return best, errors.New("Goal.Cost must be above 0 at every accuracy")
		}
		if goal.Budget > 0 && price > goal.Budget {
			continue
		}
		s.promise = s.promiseAt(accuracy)
		t, against := c.theorem(s)
		if against != nil {
			err = against
			continue
		}
		r := schedule(c.name, t, goal, price)
		r.Needs, r.Options.Accuracy = accuracy, accuracy
		if best.Method == nil || rank(r, best) < 0 {
			best = r
		}
	}
	if best.Method == nil {
		return best, err
	}
	return best, nil
}

// tolerableError is the largest error with which the method reaches the target within the budget.
func tolerableError(c candidate, s situation, goal Goal) float64 {
	promise := s.promise
	fails := func(exponent float64) bool {
		s.promise = level.With(promise, math.Exp(exponent))
		t, err := c.theorem(s)
		return err != nil || !schedule(c.name, t, goal, 1).Reaches
	}
	lo, hi := math.Log(1e-30), math.Log(1e30)
	if fails(lo) {
		return 0
	}
	for hi-lo > 1e-4 {
		if middle := (lo + hi) / 2; fails(middle) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return math.Exp(lo)
}

// bestCalls minimises a bound that falls and then may rise, over the whole numbers up to limit.
func bestCalls(bound func(float64) float64, limit float64) float64 {
	at := math.Exp(minimise(func(logCalls float64) float64 { return bound(math.Exp(logCalls)) }, 0, math.Log(limit)))
	below, above := max(1, math.Floor(at)), min(limit, math.Ceil(at))
	if bound(below) <= bound(above) {
		return below
	}
	return above
}

// minimise is a golden-section search. On a plateau it goes left.
func minimise(f func(float64) float64, lo, hi float64) float64 {
	const shrink = 1 / math.Phi
	left, right := hi-shrink*(hi-lo), lo+shrink*(hi-lo)
	fLeft, fRight := f(left), f(right)
	for hi-lo > 1e-4 {
		if fLeft <= fRight {
			hi, right, fRight = right, left, fLeft
			left = hi - shrink*(hi-lo)
			fLeft = f(left)
		} else {
			lo, left, fLeft = left, right, fRight
			right = lo + shrink*(hi-lo)
			fRight = f(right)
		}
	}
	return (lo + hi) / 2
}

// fewestCalls is the first whole number up to enough at which a falling bound is at most target.
func fewestCalls(bound func(float64) float64, target, enough float64) float64 {
	for tooFew := 0.0; enough-tooFew > 1; {
		if middle := math.Floor((tooFew + enough) / 2); bound(middle) <= target {
			enough = middle
		} else {
			tooFew = middle
		}
	}
	return enough
}
