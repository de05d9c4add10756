// Package valid words the errors for numbers that are out of range, so that
// every package names the field, the value and the remedy in the same way.
package valid

import (
	"fmt"
	"math"
)

// Positive requires a finite value above zero.
func Positive(field string, v float64) error {
	return Require(v > 0 && !math.IsInf(v, 0), field, v, "a finite number above 0")
}

// NonNegative requires a finite value of at least zero.
func NonNegative(field string, v float64) error {
	return Require(v >= 0 && !math.IsInf(v, 0), field, v, "a finite number, 0 or more")
}

// Finite requires a value that is neither NaN nor infinite.
func Finite(field string, v float64) error {
	return Require(!math.IsNaN(v) && !math.IsInf(v, 0), field, v, "a finite number")
}

// Count requires a whole number of at least zero.
func Count(field string, n int) error {
	return Require(n >= 0, field, n, "0 or more")
}

// Degree requires the q of an oracle of degree q.
func Degree(field string, q float64) error {
	return Require(q >= 0 && q < 2, field, q, "at least 0 and below 2")
}

// Optional applies check to the value of a field that is set.
func Optional(check func(string, float64) error, field string, v *float64) error {
	if v == nil {
		return nil
	}
	return check(field, *v)
}

// Point requires nil, or n finite numbers.
func Point(field string, x []float64, n int) error {
	if x != nil && len(x) != n {
		return fmt.Errorf("%s has %d elements, but the function has %d variables: give one for each, or leave it nil", field, len(x), n)
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return Finite(fmt.Sprintf("%s[%d]", field, i), v)
		}
	}
	return nil
}

// Require reports, unless ok, that a field's value must be as want says.
func Require[T any](ok bool, field string, v T, want string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s is %v: it must be %s", field, v, want)
}
