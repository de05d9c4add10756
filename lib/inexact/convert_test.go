package inexact_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
)

func converts[P inexact.Promise](t *testing.T, from inexact.Promise, s inexact.Setting, want P, shift float64) {
	t.Helper()
	c, err := inexact.Convert[P](from, s)
	if err != nil || fmt.Sprint(c.Promise) != fmt.Sprint(want) || math.Abs(c.Shift-shift) > 1e-15 || (c.Source == "") != (from == inexact.Promise(want)) {
		t.Errorf("%v in %+v: got %+v, %v; want %v, shifted by %v", from, s, c, err, want, shift)
	}
}

func refuses[P inexact.Promise](t *testing.T, from inexact.Promise, s inexact.Setting, want string) {
	t.Helper()
	if c, err := inexact.Convert[P](from, s); !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("%v in %+v: got %+v, %v; want an error with %q", from, s, c, err, want)
	}
}

func TestConversionsGiveThePapersConstants(t *testing.T) {
	noise := inexact.AbsoluteError{Delta: 0.1}
	converts(t, inexact.AbsoluteError{}, inexact.Setting{L: 3, Convex: true}, inexact.DeltaL{L: 3}, 0)
	converts(t, noise, inexact.Setting{L: 3, Convex: true, Diameter: 2}, inexact.DeltaL{Delta: 0.4, L: 3}, -0.2)
	converts(t, noise, inexact.Setting{L: 2, Mu: 0.5}, inexact.DeltaL{Delta: 0.0125, L: 4}, -0.01)
	converts(t, noise, inexact.Setting{L: 2, Mu: 1e-6, Diameter: 2}, inexact.DeltaL{Delta: 0.4, L: 2}, -0.2)
	converts(t, noise, inexact.Setting{L: 2}, inexact.OneSided{Uncontrolled: 0.0025, L: 4}, 0)
	converts(t, inexact.AbsoluteError{Delta: 1, ValueDelta: 0.5}, inexact.Setting{L: 2, Diameter: 0.1}, inexact.OneSided{Uncontrolled: 0.6, L: 2}, 0)
	converts(t, noise, inexact.Setting{L: 2}, inexact.DegreeQ{Q: 1, Delta: 0.1, L: 2}, 0)
	converts(t, noise, inexact.Setting{L: 2, Diameter: 4, Q: new(0.5)}, inexact.DegreeQ{Q: 0.5, Delta: 0.2, L: 2}, 0)
	converts(t, noise, inexact.Setting{}, inexact.BoundedVariance{Sigma: 0.1}, 0)
	converts(t, noise, inexact.Setting{}, noise, 0)
	converts(t, inexact.DeltaL{Delta: 0.5, L: 4}, inexact.Setting{}, inexact.AbsoluteError{Delta: 2, ValueDelta: 0.5}, 0)
	converts(t, inexact.DegreeQ{Q: 1, Delta: 2, L: 1, TwoSided: true}, inexact.Setting{Rho: 4}, inexact.DeltaL{Delta: 0.5, L: 5}, 0)
	converts(t, inexact.RelativeError{Alpha: 0.1}, inexact.Setting{L: 2, MaxGradient: 3}, inexact.DegreeQ{Q: 1, Delta: 0.3, L: 2}, 0)
}

func TestAConversionSaysWhatIsMissing(t *testing.T) {
	noise := inexact.AbsoluteError{Delta: 0.1}
	refuses[inexact.DeltaL](t, noise, inexact.Setting{L: 1, Convex: true}, "diameter")
	refuses[inexact.DeltaL](t, noise, inexact.Setting{L: 1, Diameter: 1}, "convex")
	refuses[inexact.DeltaL](t, noise, inexact.Setting{Mu: 1}, "Lipschitz")
	refuses[inexact.DeltaL](t, inexact.OneSided{L: 1}, inexact.Setting{}, "lower model")
	refuses[inexact.DeltaL](t, inexact.DegreeQ{Q: 1, Delta: 1, TwoSided: true}, inexact.Setting{}, "Rho")
	refuses[inexact.DeltaL](t, nil, inexact.Setting{}, "promises nothing")
	refuses[inexact.DeltaL](t, noise, inexact.Setting{Diameter: -1}, "Setting.Diameter is -1")
	refuses[inexact.OneSided](t, inexact.AbsoluteError{ValueDelta: math.Inf(1)}, inexact.Setting{L: 1}, "values")
	refuses[inexact.DegreeQ](t, noise, inexact.Setting{L: 1, Q: new(0.5)}, "diameter")
	refuses[inexact.AbsoluteError](t, inexact.DeltaL{Delta: 1, L: 1}, inexact.Setting{Diameter: 1}, "whole space")
	refuses[inexact.AbsoluteError](t, inexact.BoundedVariance{Sigma: 1}, inexact.Setting{}, "single call")
	refuses[inexact.AbsoluteError](t, inexact.RelativeError{Alpha: 1}, inexact.Setting{}, "MaxGradient")
	refuses[inexact.RelativeError](t, noise, inexact.Setting{}, "not relative")
	refuses[inexact.Promise](t, noise, inexact.Setting{}, "six promises")
}

func TestDegreeZeroIsTight(t *testing.T) {
	for _, q := range []float64{0, 0.3, 1, 1.7} {
		p := inexact.DegreeQ{Q: q, Delta: 0.4, L: 2}
		l, e := p.DegreeZero(0.7)
		least := math.Inf(1)
		for r := 1e-4; r < 1e3; r *= 1.001 {
			least = min(least, l/2*r*r+e-p.L/2*r*r-p.Delta*math.Pow(r, q))
		}
		if least < -1e-9 || least > 1e-6 {
			t.Errorf("q = %v: the models come within %g", q, least)
		}
	}
}
