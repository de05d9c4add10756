package oracles_test

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func Example() {
	f := problems.Nesterov(100, 1)
	fmt.Println(oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1)).Promise())
	fmt.Println(oracles.AbsoluteNoise(f, 1e-3, oracles.Gaussian(1)).Promise())
	fmt.Println(oracles.RelativeNoise(f, 0.1, oracles.Against()).Promise())
	fmt.Println(oracles.ShiftedPoint(f, 0.1, oracles.Ball(1)).Promise())
	// Output:
	// absolute error ≤ 0.001
	// root mean square error ≤ 0.001
	// relative error ≤ 0.1
	// (δ, L)-oracle with δ = 0.01, L = 2
}

func ExampleConvert() {
	noisy := oracles.AbsoluteNoise(problems.Nesterov(100, 1), 0.01, oracles.Sphere(1))
	fmt.Println(oracles.Convert[inexact.DeltaL](noisy, inexact.Setting{Diameter: 2}).Promise())
	// Output: (δ, L)-oracle with δ = 0.04, L = 1
}

// A smooth term plus a nonsmooth one is a (delta, L)-oracle for every delta.
func ExampleSum() {
	o := oracles.Sum(oracles.Exact(problems.Nesterov(100, 1)), oracles.Hoelder(problems.Power(100, 0), 0.1))
	fmt.Println(o.Promise())
	fmt.Println(inexact.PromiseAt(o, 0.001))
	// Output:
	// (δ, L)-oracle with δ = 0.1, L = 21
	// (δ, L)-oracle with δ = 0.001, L = 2001
}

func ExampleDifferences() {
	f := problems.Nesterov(100, 1)
	fmt.Println(oracles.BestStep(oracles.Forward(), f.Facts(), 1e-6))
	fmt.Println(oracles.Differences(f, oracles.Forward(), 0, oracles.NoisyValues(1e-6, 1)).Promise())
	// Output:
	// 0.002
	// absolute error ≤ 0.02, values within 1e-06
}

// The dual of "minimise |u|^2/2 subject to u1 + u2 + u3 = 3" has the minimum -3/2.
func ExampleAugmentedLagrangian() {
	o := oracles.AugmentedLagrangian(oracles.Inner{
		A:    mat.NewDense(1, 3, []float64{1, 1, 1}),
		B:    []float64{3},
		Cost: problems.Diagonal([]float64{1, 1, 1}, nil),
		Prox: prox.Box(0, 2),
	}, 1, 1e-9)
	r, err := inexact.Solve(context.Background(), inexact.Problem{Oracle: o}, methods.FGM{}, inexact.Options{Calls: 100})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("multiplier %.3f, value %.3f\n", r.X[0], r.Value)
	// Output: multiplier 1.000, value -1.500
}
