package audit_test

import (
	"context"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func ExampleCheck() {
	o := oracles.AbsoluteNoise(problems.Nesterov(5, 1), 0.1, oracles.Sphere(1))
	for _, delta := range []float64{0.08, 0.1} {
		fmt.Println(audit.Check(context.Background(), o, inexact.AbsoluteError{Delta: delta}, audit.Options{}))
	}
	// Output:
	// violated: the bound on the gradient error fails by 0.02 <nil>
	// no violation found in 2000 calls <nil>
}

// A gradient that is 10% too long.
func ExampleEstimateErrors() {
	f := problems.Nesterov(5, 1)
	o := oracles.FromFunc(f, nil, func(grad, x []float64) float64 {
		value := f.ValueGrad(grad, x)
		for i := range grad {
			grad[i] *= 1.1
		}
		return value
	})
	levels, err := audit.EstimateErrors(context.Background(), o, audit.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("measured %.3f, attached: %v\n", levels.Relative, levels.Oracle.Promise())
	// Output: measured 0.100, attached: relative error ≤ 0.125
}

// The norm |x| has a (2/L, L)-oracle for every L.
func ExampleEstimateFrontier() {
	frontier, err := audit.EstimateFrontier(context.Background(), oracles.Exact(problems.Power(3, 0)), inexact.DeltaL{}, audit.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.1f %.1f\n", frontier.Delta(4), frontier.Delta(10))
	// Output: 0.5 0.2
}

func ExampleEstimateHoelder() {
	c, err := audit.EstimateHoelder(context.Background(), problems.Power(3, 0.5), audit.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("nu = %.2f, H = %.2f\n", c.Nu, c.H)
	// Output: nu = 0.50, H = 1.41
}

func ExampleConvert() {
	c, err := audit.Convert(inexact.AbsoluteError{Delta: 0.1}, inexact.Setting{L: 1, Convex: true, Diameter: 2})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v, by %s\n", c.Rows[0].Promise, c.Rows[0].Source)
	// Output: (δ, L)-oracle with δ = 0.4, L = 1, by DGN section 7
}
