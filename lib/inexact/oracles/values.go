package oracles

import (
	"cmp"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Values says how the values that [Differences] works from are spoiled. The zero
// Values leaves them exact.
type Values struct {
	delta float64
	err   error
	open  func(f inexact.Function) func(x []float64) float64
}

func (v Values) start(f inexact.Function) func(x []float64) float64 {
	if v.open == nil {
		return f.Value
	}
	return v.open(f)
}

// NoisyValues have independent errors, uniform on [-delta, delta].
func NoisyValues(delta float64, seed uint64) Values {
	return Values{delta, valid.NonNegative("the delta of NoisyValues", delta), func(f inexact.Function) func([]float64) float64 {
		r := vec.NewRand(seed, valueStream)
		return func(x []float64) float64 { return f.Value(x) + delta*(2*r.Float64()-1) }
	}}
}

// RoundedValues are rounded to the nearest multiple of unit, and so are within unit/2.
func RoundedValues(unit float64) Values {
	return Values{unit / 2, valid.Positive("the unit of RoundedValues", unit), func(f inexact.Function) func([]float64) float64 {
		return func(x []float64) float64 { return unit * math.Round(f.Value(x)/unit) }
	}}
}

// ValuesFunc takes the values from a closure, such as a simulation, which the
// caller claims to be within delta of the function.
func ValuesFunc(delta float64, value func(x []float64) float64) Values {
	err := cmp.Or(valid.NonNegative("the delta of ValuesFunc", delta), given("the closure of ValuesFunc", value != nil))
	return Values{delta, err, func(inexact.Function) func([]float64) float64 { return value }}
}
