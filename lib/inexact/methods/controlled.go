package methods

import (
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/premise"
)

// A controlledOracle is any oracle seen as that of DVU: with an error that can be
// asked down to a floor.
type controlledOracle struct {
	oracle  inexact.Oracle
	setting inexact.Setting
	tunable bool
	floor   float64
}

// utmost is the accuracy at which only the uncontrolled error is left.
const utmost = 1e-40

func newControlledOracle(o inexact.Oracle, s inexact.Setting) controlledOracle {
	c := controlledOracle{oracle: o, setting: s}
	c.tunable = inexact.Tunable(o)
	c.floor = c.errorAt(utmost)
	return c
}

// errorAt is the whole error of a one-sided oracle or, failing that, the error of the values.
func (c controlledOracle) errorAt(accuracy float64) float64 {
	promise := inexact.PromiseAt(c.oracle, accuracy)
	if oneSided, err := inexact.Convert[inexact.OneSided](promise, c.setting); err == nil {
		return oneSided.Promise.Controlled + oneSided.Promise.Uncontrolled
	}
	if e := valueError(promise); e < inf {
		return e
	}
	return 0
}

// accuracy returns what to ask for so that the error is at most controlled above the floor.
func (c controlledOracle) accuracy(controlled float64) float64 {
	if !c.tunable {
		return 0
	}
	accuracy := controlled
	for accuracy > utmost && c.errorAt(accuracy) > (c.floor+controlled)*(1+4*epsilon) {
		accuracy /= 2
	}
	return accuracy
}

// needValuesWithin is all that DVU theorem 1 asks of the oracle: the rest is
// checked by the method's own test.
func (c controlledOracle) needValuesWithin(uncontrolled float64) error {
	e := valueError(inexact.PromiseAt(c.oracle, utmost))
	switch {
	case e == inf:
		return premise.Need(false, "the oracle promises nothing about its values")
	case e > uncontrolled+utmost*1e10:
		return fmt.Errorf("the oracle's values may be off by %.4g, more than Uncontrolled = %.4g", e, uncontrolled)
	}
	return nil
}

// valueError bounds the error of an oracle's values.
func valueError(promise inexact.Promise) float64 {
	switch p := promise.(type) {
	case inexact.DeltaL:
		return p.Delta
	case inexact.OneSided:
		return p.Controlled + p.Uncontrolled
	case inexact.DegreeQ:
		if p.Q == 0 {
			return max(p.Delta, p.ValueDelta)
		}
		return p.ValueDelta
	case inexact.AbsoluteError:
		return p.ValueDelta
	case inexact.RelativeError:
		return p.ValueDelta
	case inexact.BoundedVariance:
		return p.ValueDelta
	}
	return inf
}
