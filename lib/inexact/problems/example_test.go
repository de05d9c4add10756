package problems_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func ExampleNesterov() {
	f := problems.Nesterov(3, 1)
	fmt.Println(f)
	fmt.Println(f.Facts().XStar)
	fmt.Println(problems.Nesterov(3, -1).Facts().Err)
	// Output:
	// Nesterov's function: n = 3, L = 1, convex, f* = -0.09375
	// [0.75 0.5 0.25]
	// problems.Nesterov: L is -1: it must be a finite number above 0
}

func ExampleQuadratic() {
	f := problems.Quadratic(mat.NewSymDense(2, []float64{2, 1, 1, 2}), []float64{3, 3})
	fmt.Println(f)
	// Output: quadratic: n = 2, L = 3, μ = 1, f* = -3
}

func ExampleLeastSquares() {
	// A line through three points; the column of ones is the intercept.
	a := mat.NewDense(3, 2, []float64{1, 0, 1, 1, 1, 2})
	fmt.Printf("%.3f\n", problems.LeastSquares(a, []float64{1, 3, 4}).Facts().XStar)
	// Output: [1.167 1.500]
}

func ExampleLogistic() {
	f := problems.Logistic(mat.NewDense(2, 2, []float64{2, 0, 0, 1}), []float64{1, 0})
	grad := make([]float64, 2)
	fmt.Printf("%.4f %v\n", f.ValueGrad(grad, []float64{0, 0}), grad)
	// Output: 1.3863 [-1 0.5]
}

func ExampleBlur2D() {
	sharp := problems.Phantom(32, 32)
	blur, err := problems.Blur2D(32, 32, 1.5)
	if err != nil {
		panic(err)
	}
	blurred := make([]float64, len(sharp))
	blur.Apply(blurred, sharp)
	f := problems.LogLoss(blur, blurred)
	fmt.Printf("L = %.1f, f(sharp) = %.6f\n", f.Facts().L, f.Value(sharp))
	// Output: L = 2.0, f(sharp) = 0.000000
}

func ExampleLaplaceOracle() {
	for _, cells := range []int{8, 16} {
		fmt.Println(problems.LaplaceOracle([]float64{1, 0.25, 0.1}, cells, 2).Promise())
	}
	// Output:
	// absolute error ≤ 0.003044, values within 0.003643
	// absolute error ≤ 0.0007515, values within 0.0009012
}
