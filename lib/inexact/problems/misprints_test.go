package problems_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestMisprintNGNLogLossConstant(t *testing.T) {
	const printed, step = 1, 1e-6 // the squared norm of the one row
	f, slope := problems.LogLoss(mat.NewDense(1, 1, []float64{1}), []float64{0}), []float64{0}
	f.ValueGrad(slope, []float64{step})
	if curvature := slope[0] / step; curvature <= printed || curvature > f.Facts().L {
		t.Errorf("the curvature at 0 is %v, and L %v", curvature, f.Facts().L)
	}
}

// The printed conditions ask two different values of one derivative, so there is nothing to solve.
func TestMisprintVGDSAdjointCondition(t *testing.T) {
	slope := []float64{0}
	problems.LaplaceMesh([]float64{1}, 64).ValueGrad(slope, []float64{0})
	if want := -2 / math.Pow(math.Cosh(math.Pi), 2); math.Abs(slope[0]/want-1) > 2e-3 {
		t.Errorf("the adjoint gradient is %v, the true one %v", slope[0], want)
	}
}
