package linop_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/linop"
)

func ExampleFrom() {
	a, err := linop.From(mat.NewDense(2, 3, []float64{1, 2, 3, 4, 5, 6}))
	if err != nil {
		panic(err)
	}
	y := make([]float64, 2)
	a.Apply(y, []float64{1, 0, -1})
	fmt.Printf("%v %.4f\n", y, linop.Norm(a))
	// Output: [-2 -2] 9.5080
}

func ExampleNewCSRFromEntries() {
	a, err := linop.NewCSRFromEntries(2, 3, []linop.Entry{{Row: 1, Col: 2, Value: 5}, {Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 2, Value: 2}})
	if err != nil {
		panic(err)
	}
	fmt.Println(mat.Formatted(a))
	// Output:
	// ⎡1  0  0⎤
	// ⎣0  0  7⎦
}

func ExampleFunc() {
	differences := linop.Func{
		Rows: 2, Cols: 3,
		Mul: func(dst, x []float64) {
			for i := range dst {
				dst[i] = x[i+1] - x[i]
			}
		},
		MulT: func(dst, y []float64) {
			for i, v := range y {
				dst[i] -= v
				dst[i+1] += v
			}
		},
	}
	fmt.Printf("%.4f\n", linop.Norm(differences))
	// Output: 1.7321
}

// Poisson regression. The method ValueGrad can serve as the Eval of an inexact.Func.
func ExampleComposite() {
	a, err := linop.NewDense(3, 2, []float64{1, 0, 1, 1, 1, 2})
	if err != nil {
		panic(err)
	}
	counts := []float64{1, 3, 8}
	f := linop.NewComposite(a, func(first int, z []float64) (sum float64) {
		for i, v := range z {
			sum += math.Exp(v) - counts[first+i]*v
			z[i] = math.Exp(v) - counts[first+i]
		}
		return sum
	})
	grad := make([]float64, 2)
	fmt.Println(f.ValueGrad(grad, []float64{0, 0}), grad)
	// Output: 3 [-9 -16]
}
