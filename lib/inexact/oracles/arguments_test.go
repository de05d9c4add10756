package oracles_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if !strings.Contains(fmt.Sprint(err), words) {
		t.Errorf("%q is missing from the error: %v", words, err)
	}
}

func TestSolveNamesEachBadArgument(t *testing.T) {
	f, sphere, none := problems.Nesterov(2, 1), oracles.Sphere(1), inexact.AbsoluteError{}
	exact, rough, a := oracles.Exact(f), problems.Power(2, 0), randomMatrix(1, 2, 3)
	unknown := inexact.Func{N: 2, Eval: f.ValueGrad}
	badInner := oracles.Moreau(oracles.Inner{Cost: f}, -3, 1)
	for _, c := range []struct {
		oracle inexact.Oracle
		words  string
	}{
		{oracles.Exact(nil), "function"},
		{oracles.AbsoluteNoise(f, -1, sphere), "AbsoluteNoise: delta is -1"},
		{oracles.RelativeNoise(f, math.NaN(), sphere), "alpha is NaN"},
		{oracles.AbsoluteNoise(f, 1, oracles.Noise{}), "the noise is empty"},
		{oracles.AbsoluteNoise(f, 1, oracles.Bias([]float64{1})), "has 1 elements"},
		{oracles.AbsoluteNoise(f, 1, oracles.Bias([]float64{0, 0})), "Bias is zero"},
		{oracles.AbsoluteNoise(f, 1, oracles.NoiseFunc(1, nil)), "NoiseFunc is nil"},
		{oracles.AbsoluteNoise(f, 1, oracles.WorstOf(0, sphere, oracles.LongestMove(nil, 1))), "m is 0"},
		{oracles.TunableNoise(f, none, inexact.AbsoluteError{Delta: -1}, sphere), "uncontrolled.Delta is -1"},
		{oracles.FromFunc(f, nil, nil), "closure is nil"},
		{oracles.FromFunc(f, inexact.DeltaL{L: -1}, f.ValueGrad), "DeltaL.L is -1"},
		{oracles.TunableFunc(f, 1, nil, nil), "promiseAt is nil"},
		{oracles.WithPromise(nil, none), "WithPromise: the oracle is nil"},
		{oracles.OffsetValues(exact, math.Inf(1)), "offset is +Inf"},
		{oracles.ValueNoise(exact, -1, 1), "delta is -1"},
		{oracles.Convert[inexact.DeltaL](oracles.AbsoluteNoise(f, 1, sphere), inexact.Setting{}), "diameter"},
		{oracles.Convert[inexact.DeltaL](oracles.Hoelder(rough, 0), inexact.Setting{}), "delta is 0"},
		{oracles.Scale(0, exact), "c is 0"},
		{oracles.Scale(2, badInner), "kappa is -3"},
		{oracles.Sum(), "no parts"},
		{oracles.Sum(exact, nil), "part 2 is nil"},
		{oracles.Sum(exact, badInner), "kappa is -3"},
		{oracles.Sum(exact, oracles.AbsoluteNoise(f, -2, sphere)), "delta is -2"},
		{oracles.Sum(exact, oracles.Exact(halfSquare(3))), "part 2 has 3 variables"},
		{oracles.Hoelder(unknown, 1), "Hoelder constants are not known"},
		{oracles.HoelderDegree(rough, 1.5, 1), "q is 1.5"},
		{oracles.ShiftedPoint(problems.Cosine(2), 1, sphere), "convex"},
		{oracles.ShiftedPoint(f, 1, oracles.Gaussian(1)), "bounded kind"},
		{oracles.ShiftedGradient(rough, 1, sphere), "L is 0"},
		{oracles.LocalAverage(f, 1, 1, 1), "variation"},
		{oracles.SmoothMinorant(rough, nil, 1), "oracle is nil"},
		{oracles.SmoothMinorant(rough, oracles.Exact(halfSquare(3)), 1), "N is 3"},
		{oracles.Rounded(f, 0, 53), "gradientBits is 0"},
		{oracles.MiniBatch(f, 1, 1), "not a sum of terms"},
		{oracles.MiniBatch(problems.LeastSquares(a, []float64{1, 2}), 3, 1), "size is 3"},
		{oracles.Differences(f, oracles.Forward(), 0, oracles.Values{}), "best step needs"},
		{oracles.Differences(f, oracles.SphereSmoothing(0, 1), 1, oracles.Values{}), "directions is 0"},
		{oracles.Differences(f, oracles.Central(), 1, oracles.RoundedValues(-1)), "unit of RoundedValues is -1"},
		{oracles.SmoothedMax(oracles.Inner{}, 1, 1), "Inner.A"},
		{oracles.SmoothedMax(oracles.Inner{A: a}, 0, 1), "kappa is 0"},
		{oracles.SmoothedMax(oracles.Inner{A: a, Cost: f}, 1, 1), "columns of A"},
		{oracles.SmoothedMax(oracles.Inner{A: a, B: []float64{1}}, 1, 1), "Inner.B has 1"},
		{oracles.SmoothedMaxGradient(oracles.Inner{A: a, Prox: prox.L1(-1)}, 1, 1), "Inner.Prox"},
		{oracles.UniformMax(oracles.Inner{A: a}, 1.5, 1, 1), "rho is 1.5"},
		{oracles.Moreau(oracles.Inner{Cost: unknown}, 1, 1), "convex"},
		{oracles.Moreau(oracles.Inner{A: a, Cost: f}, 1, 1), "no use for them"},
		{oracles.AugmentedLagrangian(oracles.Inner{A: a}, 1, 1), "bounded set"},
	} {
		_, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: c.oracle}, methods.GD{Step: 0.1}, inexact.Options{Calls: 1})
		wantError(t, err, c.words)
		if _, err := c.oracle.Open(); err == nil {
			t.Errorf("%v opens", c.oracle)
		}
	}
}

func TestQueriesRefuseWhatTheyCannotAnswer(t *testing.T) {
	f := problems.Nesterov(2, 1)
	_, err := open(t, oracles.Exact(f)).query(t.Context(), make([]float64, 2), inexact.Request{X: []float64{1}})
	wantError(t, err, "the point 1, but the function has 2")
	tiny := oracles.Differences(f, oracles.Forward(), 1e-20, oracles.Values{})
	_, err = open(t, tiny).query(t.Context(), make([]float64, 2), inexact.Request{X: []float64{1, 1}})
	wantError(t, err, "lost in rounding")
}
