package audit_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
)

// exactSum is the exact oracle of the sum of a term over three variables.
func exactSum(term func(i int, x float64) (value, slope float64)) inexact.Oracle {
	return oracles.Exact(inexact.Func{N: 3, Eval: func(grad, x []float64) (sum float64) {
		for i, xi := range x {
			value, slope := term(i, xi)
			sum, grad[i] = sum+value, slope
		}
		return sum
	}})
}

func TestAMistakeInTheFunctionsOwnGradientIsNamed(t *testing.T) {
	for want, term := range map[string]func(int, float64) (float64, float64){
		"element 0 is 0, ": func(_ int, x float64) (float64, float64) { return x * x, 0 },
		"element 0 is":     func(_ int, x float64) (float64, float64) { return x * x, x },
		"element 2 is":     func(i int, x float64) (float64, float64) { return x * x, 2*x + 0.1*float64(i/2) },
		"does not match":   func(_ int, x float64) (float64, float64) { return max(x, 0) * x, 2 * x },
	} {
		_, checked := audit.Check(t.Context(), exactSum(term), nil, audit.Options{Calls: 20})
		_, estimated := audit.EstimateErrors(t.Context(), exactSum(term), audit.Options{Calls: 20})
		if !strings.Contains(fmt.Sprint(checked), want) || !strings.Contains(fmt.Sprint(estimated), want) {
			t.Errorf("want errors with %q, got %v and %v", want, checked, estimated)
		}
	}
}

func TestARightGradientOfARoughFunctionPasses(t *testing.T) {
	terms := map[string]func(int, float64) (float64, float64){
		"kinks":   func(_ int, x float64) (float64, float64) { return math.Abs(x), math.Copysign(1, x) },
		"ripples": func(_ int, x float64) (float64, float64) { return x*x + 1e-9*math.Sin(1e9*x), 2*x + math.Cos(1e9*x) },
		"offset":  func(_ int, x float64) (float64, float64) { return 1e10 + x*x, 2 * x },
		"float32": func(_ int, x float64) (float64, float64) { return float64(float32(x * x)), 2 * x },
	}
	for unit := 1e-9; unit < 1; unit *= 3 {
		terms[fmt.Sprint("values rounded to ", unit)] = func(_ int, x float64) (float64, float64) { return unit * math.Round(x*x/unit), 2 * x }
	}
	for name, term := range terms {
		if _, err := audit.Check(t.Context(), exactSum(term), nil, audit.Options{Calls: 20}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
