package inexact

import (
	"cmp"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// A Promise is one of the six definitions of an inexact oracle, with its
// constants. Their comments write (v, g) for the answer at y, r for |x - y|,
// and hold for all x and y. Promises can be compared with ==.
type Promise interface {
	fmt.Stringer
	// Check reports a constant that is out of range.
	Check() error

	promise()
}

// DeltaL is the (delta, L)-oracle of DGN, definition 1:
//
//	0 <= f(x) - v - <g, x - y> <= L/2 r^2 + Delta
//
// It is meant for a convex function, and puts f within Delta of one.
type DeltaL struct {
	Delta, L float64
}

// OneSided is the oracle of DVU, definition 1, for functions that need not be
// convex. With e = Controlled + Uncontrolled:
//
//	|f(y) - v| <= e    and    f(x) - v - <g, x - y> <= L/2 r^2 + e
//
// A [TunableOracle] makes Controlled as small as it is asked to, and L may then grow.
type OneSided struct {
	Controlled, Uncontrolled, L float64
}

// DegreeQ is the oracle of degree Q in [0, 2) of NGN, definition 2:
//
//	f(x) - v - <g, x - y> <= L/2 r^2 + Delta r^Q    and    v <= f(y) + ValueDelta
//
// The definition has exact values; ValueDelta is the delta_0 of remark 7.
// TwoSided adds f(x) - f(y) - <g, x - y> >= 0 (definition 3). That makes g a
// true subgradient, so a noisy gradient never has it.
type DegreeQ struct {
	Q, Delta, L float64
	TwoSided    bool
	ValueDelta  float64
}

// AbsoluteError promises |g - grad f(y)| <= Delta and |v - f(y)| <= ValueDelta.
// Its zero value describes an exact oracle. Here and in the two promises that
// follow, a ValueDelta of +Inf claims nothing about values.
type AbsoluteError struct {
	Delta, ValueDelta float64
}

// RelativeError promises |g - grad f(y)| <= Alpha |grad f(y)| and |v - f(y)| <= ValueDelta.
type RelativeError struct {
	Alpha, ValueDelta float64
}

// BoundedVariance promises that the mean of |g - grad f(y)|^2 is at most
// Sigma^2, bias included, and that |v - f(y)| <= ValueDelta.
type BoundedVariance struct {
	Sigma, ValueDelta float64
}

func (DeltaL) promise()          {}
func (OneSided) promise()        {}
func (DegreeQ) promise()         {}
func (AbsoluteError) promise()   {}
func (RelativeError) promise()   {}
func (BoundedVariance) promise() {}

func (p DeltaL) String() string {
	return fmt.Sprintf("(δ, L)-oracle with δ = %.4g, L = %.4g", p.Delta, p.L)
}

func (p OneSided) String() string {
	return fmt.Sprintf("one-sided oracle with δc = %.4g, δu = %.4g, L = %.4g", p.Controlled, p.Uncontrolled, p.L)
}

func (p DegreeQ) String() string {
	sides := "one-sided"
	if p.TwoSided {
		sides = "two-sided"
	}
	return fmt.Sprintf("%s oracle of degree %.4g with δ = %.4g, L = %.4g%s", sides, p.Q, p.Delta, p.L, valueClause(p.ValueDelta))
}

func (p AbsoluteError) String() string {
	if p == (AbsoluteError{}) {
		return "exact"
	}
	return fmt.Sprintf("absolute error ≤ %.4g%s", p.Delta, valueClause(p.ValueDelta))
}

func (p RelativeError) String() string {
	return fmt.Sprintf("relative error ≤ %.4g%s", p.Alpha, valueClause(p.ValueDelta))
}

func (p BoundedVariance) String() string {
	return fmt.Sprintf("root mean square error ≤ %.4g%s", p.Sigma, valueClause(p.ValueDelta))
}

func valueClause(delta float64) string {
	if delta == 0 || delta == inf {
		return ""
	}
	return fmt.Sprintf(", values within %.4g", delta)
}

// Check reports a constant that is out of range.
func (p DeltaL) Check() error {
	return cmp.Or(valid.NonNegative("DeltaL.Delta", p.Delta), valid.NonNegative("DeltaL.L", p.L))
}

// Check reports a constant that is out of range.
func (p OneSided) Check() error {
	return cmp.Or(
		valid.NonNegative("OneSided.Controlled", p.Controlled),
		valid.NonNegative("OneSided.Uncontrolled", p.Uncontrolled),
		valid.NonNegative("OneSided.L", p.L),
	)
}

// Check reports a constant that is out of range.
func (p DegreeQ) Check() error {
	return cmp.Or(
		valid.Degree("DegreeQ.Q", p.Q),
		valid.NonNegative("DegreeQ.Delta", p.Delta),
		valid.NonNegative("DegreeQ.L", p.L),
		valid.NonNegative("DegreeQ.ValueDelta", p.ValueDelta),
		valid.Require(!p.TwoSided || p.ValueDelta == 0, "DegreeQ.ValueDelta", p.ValueDelta, "0 in a two-sided promise"),
	)
}

// Check reports a constant that is out of range.
func (p AbsoluteError) Check() error {
	return checkLevels("AbsoluteError", "Delta", p.Delta, p.ValueDelta)
}

// Check reports a constant that is out of range.
func (p RelativeError) Check() error {
	return checkLevels("RelativeError", "Alpha", p.Alpha, p.ValueDelta)
}

// Check reports a constant that is out of range.
func (p BoundedVariance) Check() error {
	return checkLevels("BoundedVariance", "Sigma", p.Sigma, p.ValueDelta)
}

func checkLevels(kind, field string, level, valueDelta float64) error {
	return cmp.Or(
		valid.NonNegative(kind+"."+field, level),
		valid.Require(valueDelta >= 0, kind+".ValueDelta", valueDelta, "0 or more"),
	)
}
