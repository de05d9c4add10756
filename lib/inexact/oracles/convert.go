package oracles

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
)

// Convert returns o under another definition: its promise is the P that
// [inexact.Convert] derives, and its values are shifted as that conversion needs.
//
//	o = oracles.Convert[inexact.DeltaL](o, inexact.Setting{Diameter: 2})
//
// Where s leaves L, Convex or Mu out, those of the function are used. If nothing
// follows, Open says what is missing. A promise that rests on the diameter gives
// a bound only to a run whose constraint is no wider.
//
// A tunable oracle stays so, and takes accuracies in the units of P. As an
// [inexact.OneSided] oracle, the error that no request removes is Uncontrolled
// and the rest Controlled.
func Convert[P inexact.Promise](o inexact.Oracle, s inexact.Setting) inexact.Oracle {
	w := wrapper("Convert", o)
	if w.err != nil || w.f == nil {
		return w
	}
	known := inexact.Problem{Oracle: o}.Setting()
	s.L, s.Mu, s.Convex = cmp.Or(s.L, known.L), cmp.Or(s.Mu, known.Mu), s.Convex || known.Convex
	c := converter[P]{o: o, setting: s, tunable: inexact.Tunable(o)}
	if _, err := c.at(0); err != nil {
		_, cause := o.Open()
		w.err = cmp.Or(cause, err)
		return w
	}
	if least, err := c.at(finestAccuracy); err == nil && level.Of(least.Promise) > vanished {
		c.floor = level.Of(least.Promise)
	}
	if c.usesDiameter(0) || c.usesDiameter(finestAccuracy) || c.usesDiameter(coarsestAccuracy) {
		w.diameter = s.Diameter
	}
	return w.around(c.query).following(c.promiseAt, o)
}

const (
	// The range of accuracies in which one is sought.
	finestAccuracy, coarsestAccuracy = 1e-150, 1e150
	// A converted error below this is what is left of the finest accuracy, or of its root.
	vanished = 1e-60
)

type converter[P inexact.Promise] struct {
	o       inexact.Oracle
	setting inexact.Setting
	tunable bool
	floor   float64 // the converted error that no request removes
}

// at converts what o promises for an accuracy in its own units.
func (c converter[P]) at(accuracy float64) (inexact.Conversion[P], error) {
	return inexact.Convert[P](inexact.PromiseAt(c.o, accuracy), c.setting)
}

// usesDiameter reports whether the conversion would differ on an unbounded set.
func (c converter[P]) usesDiameter(accuracy float64) bool {
	bounded, _ := c.at(accuracy)
	c.setting.Constrained, c.setting.Diameter = c.setting.Constrained || c.setting.Diameter > 0, 0
	unbounded, err := c.at(accuracy)
	return err != nil || inexact.Promise(unbounded.Promise) != inexact.Promise(bounded.Promise)
}

// translate finds the largest accuracy in o's units that meets one in P's.
func (c converter[P]) translate(accuracy float64) float64 {
	if !c.tunable || !(accuracy > 0) {
		return 0
	}
	if same, err := c.at(accuracy); err != nil || same.Source == "" {
		return accuracy
	}
	meets := func(a float64) bool {
		converted, err := c.at(a)
		return err == nil && level.Of(converted.Promise)-c.floor <= accuracy
	}
	if meets(coarsestAccuracy) {
		return accuracy
	}
	// Positive numbers are ordered as their bits are.
	low, high := math.Float64bits(finestAccuracy), math.Float64bits(coarsestAccuracy)
	for high-low > 1 {
		if middle := low + (high-low)/2; meets(math.Float64frombits(middle)) {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(low)
}

func (c converter[P]) promiseAt(accuracy float64) inexact.Promise {
	converted, err := c.at(c.translate(accuracy))
	if err != nil {
		return nil
	}
	if p, ok := any(converted.Promise).(inexact.OneSided); ok && converted.Source != "" && c.tunable {
		whole := level.Of(p)
		p.Uncontrolled = min(c.floor, whole)
		p.Controlled = whole - p.Uncontrolled
		return p
	}
	return converted.Promise
}

func (c converter[P]) query(inner inexact.Query) inexact.Query {
	type plan struct{ accuracy, shift float64 }
	const remembered = 256 // an adaptive method comes back to the same few accuracies
	plans := map[float64]plan{}
	return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
		p, ok := plans[req.Accuracy]
		if !ok {
			p.accuracy = c.translate(req.Accuracy)
			converted, err := c.at(p.accuracy)
			if err != nil {
				return inexact.Answer{}, fmt.Errorf("oracles.Convert: %w", err)
			}
			if p.shift = converted.Shift; len(plans) == remembered {
				clear(plans)
			}
			plans[req.Accuracy] = p
		}
		req.Accuracy = p.accuracy
		answer, err := inner(ctx, grad, req)
		answer.Value += p.shift
		return answer, err
	}
}
