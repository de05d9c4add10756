// Package advice says which method to run on an oracle, for how long, and what
// theory then guarantees.
//
//	a, err := advice.For(problem, advice.Goal{Target: 1e-4})
//	best := a.Ranked[0]
//	r, err := inexact.Solve(ctx, problem, best.Method, best.Options)
//
// The ranking rests on worst-case bounds that are known before the run. Real
// runs are usually better, and random noise does far less harm than the bounds allow.
//
// # The cost of accuracy
//
// A tunable oracle can be made more accurate at a price. Each method is then
// given the accuracy at which it is cheapest, by [Goal].Cost. Fast methods need
// fewer but more accurate calls: with a cost of 1/accuracy^c, FGM wins for c
// below 1 and PGM above (DGN section 6.1).
package advice

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/domain"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Goal is a Target to reach, a Budget to spend, or both.
type Goal struct {
	// Target is the gap to reach or, if the function is not known to be convex
	// or quasar-convex, the squared gradient mapping.
	Target float64
	// Budget is the most that may be spent: calls, or with Cost its units.
	Budget float64
	// Cost is the price of one call of a tunable oracle at an accuracy. The default,
	// 1 + ln(1 + 1/accuracy), is that of an inner solver that converges linearly.
	Cost func(accuracy float64) float64
	// TrueFunction says that the exact function may be used in a subspace, as SESOP does.
	TrueFunction bool
}

// An Advice ranks the methods for one problem and goal.
type Advice struct {
	// Ranked is never empty. Those that reach the target come first, the cheapest
	// first; the others follow, the most accurate first.
	Ranked []Recommendation
	// Reachable says that Ranked[0] reaches the target, or that there was none.
	Reachable bool
	// Excluded gives, by name, why a method has no guarantee here.
	Excluded map[string]string

	Goal    Goal
	On      inexact.Measure // what the guarantees bound
	Promise inexact.Promise
}

// A Recommendation is one method, ready for [inexact.Solve], with its guarantee.
type Recommendation struct {
	Name    string
	Method  inexact.Method
	Options inexact.Options

	Guarantee float64 // the bound at the end of that run
	Reaches   bool    // whether that meets the target
	Calls     int     // the most that the run takes
	Cost      float64 // Calls, times the price of each where the oracle is tunable

	// Floor is the lowest bound that any number of calls gives at this oracle
	// accuracy, and BestStop that number: +Inf where more calls never hurt.
	Floor, BestStop float64
	// Needs is the oracle accuracy that the method needs, in the units of the promise.
	// For a tunable oracle it is the one to ask for; otherwise the largest error
	// with which the target could be reached, or NaN without a target.
	Needs float64
	// InExpectation says that the guarantee is for the mean over a random oracle.
	InExpectation bool

	bound func(calls float64) float64
}

// For advises on a problem. It needs R, from Problem.R, XStar or a bounded constraint.
func For(p inexact.Problem, goal Goal) (*Advice, error) {
	p, err := p.Resolve()
	if err != nil {
		return nil, err
	}
	if _, err := p.Oracle.Open(); err != nil {
		return nil, err
	}
	if err := cmp.Or(
		domain.Check(p.Oracle, p.Setting().Diameter),
		premise.Need(p.R > 0 || p.XStar == nil, "Problem.X0, which is zero by default, is the minimiser already: start elsewhere"),
	); err != nil {
		return nil, err
	}
	facts := p.Oracle.Function().Facts()
	s := situation{
		promise: p.Oracle.Promise(), setting: p.Setting(), r: p.R,
		quasar: facts.Quasar, hoelder: facts.Hoelder, composite: p.Prox != nil,
	}
	if p.FStar != nil {
		s.knowsMinimum, s.drop = true, p.Oracle.Function().Value(p.X0)-*p.FStar
		if p.Prox != nil {
			s.drop += p.Prox.Value(p.X0)
		}
	}
	if geometry, ok := p.Prox.(inexact.Geometry); ok {
		s.divergence, s.lGeometry = geometry.Divergence(p.XStar, p.X0), geometry.Smoothness(facts)
		s.onBoundary = premise.Inside(geometry, p.X0)
	}
	if inexact.Tunable(p.Oracle) {
		s.promiseAt = func(accuracy float64) inexact.Promise { return inexact.PromiseAt(p.Oracle, accuracy) }
	}
	return advise(s, goal)
}

// ForPromise advises on any problem with this promise and setting, whose
// minimiser is within r of the start. With Goal.Cost, the promise's error is
// taken to be tunable at no change in L. Under a promise with a lower side, the
// function is taken to be convex.
func ForPromise(promise inexact.Promise, setting inexact.Setting, r float64, goal Goal) (*Advice, error) {
	if _, err := inexact.Convert[inexact.DegreeQ](inexact.DegreeQ{}, setting); err != nil {
		return nil, err
	}
	setting.Convex = setting.Convex || hasLowerModel(promise)
	s := situation{promise: promise, setting: setting, r: cmp.Or(r, setting.Diameter), composite: setting.Constrained || setting.Diameter > 0}
	if goal.Cost != nil {
		s.promiseAt = func(accuracy float64) inexact.Promise { return level.With(promise, accuracy) }
	}
	return advise(s, goal)
}

func advise(s situation, goal Goal) (*Advice, error) {
	if err := check(s, goal); err != nil {
		return nil, err
	}
	s.complete(goal)
	a := &Advice{Goal: goal, On: s.measure(), Promise: s.promise, Excluded: map[string]string{}}
	for _, c := range candidates[a.On] {
		r, err := recommend(c, s, goal)
		if err = cmp.Or(err, premise.Need(r.Guarantee < inf, "the budget is too small for its bound to say anything")); err != nil {
			a.Excluded[c.name] = err.Error()
			continue
		}
		a.Ranked = append(a.Ranked, r)
	}
	if len(a.Ranked) == 0 {
		remedy := ""
		if s.setting.L == 0 && s.hoelder.H > 0 && s.promise == (inexact.AbsoluteError{}) {
			remedy = " (for a Hoelder gradient, use oracles.Hoelder in place of oracles.Exact)"
		}
		return nil, fmt.Errorf("no theorem covers this oracle and problem%s:\n%v", remedy, a.exclusions())
	}
	slices.SortStableFunc(a.Ranked, rank)
	a.Reachable = a.Ranked[0].Reaches || goal.Target == 0
	return a, nil
}

func check(s situation, goal Goal) error {
	if s.promise == nil {
		return errors.New("the oracle promises nothing: measure it with package audit, and attach the promise that holds")
	}
	return cmp.Or(
		s.promise.Check(),
		valid.NonNegative("R", s.r),
		valid.NonNegative("Goal.Target", goal.Target),
		valid.NonNegative("Goal.Budget", goal.Budget),
		valid.Require(goal.Target > 0 || goal.Budget > 0, "Goal.Target", 0, "above 0, unless there is a Goal.Budget"),
		valid.Require(s.promiseAt != nil || goal.Budget == 0 || goal.Budget >= 1, "Goal.Budget", goal.Budget, "at least one call"),
		valid.Require(s.promiseAt != nil || goal.Cost == nil, "Goal.Cost", "set", "nil, as this oracle's accuracy is fixed"),
	)
}

func rank(a, b Recommendation) int {
	switch {
	case a.Reaches && b.Reaches:
		return cmp.Compare(a.Cost, b.Cost)
	case a.Reaches:
		return -1
	case b.Reaches:
		return 1
	}
	return cmp.Or(cmp.Compare(a.Guarantee, b.Guarantee), cmp.Compare(a.Cost, b.Cost))
}

var (
	inf = math.Inf(1)
	nan = math.NaN()
)
