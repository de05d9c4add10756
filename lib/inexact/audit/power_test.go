package audit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// A tightCase is a built-in oracle on a function that attains the named constants of its promise.
type tightCase struct {
	name   string
	oracle inexact.Oracle
	tight  string // fields of the promise, apart by spaces; "a+b" are tight only together
	set    inexact.Set
	calls  int // fewer than the default where calls are slow
}

func noiseCases(n int) []tightCase {
	f := problems.Nesterov(n, 1)
	kinds := []struct {
		name  string
		noise oracles.Noise
	}{
		{"sphere", oracles.Sphere(1)}, {"ball", oracles.Ball(1)}, {"bias", oracles.Bias(nil)},
		{"against", oracles.Against()}, {"along", oracles.Along()}, {"rotating", oracles.Rotating()},
		{"worst of 3", oracles.WorstOf(3, oracles.Ball(1), oracles.LongestMove(nil, 1))},
		{"own", oracles.NoiseFunc(1, func(e, x, _ []float64, _ *rand.Rand) { e[0] = math.Sin(x[0]) })},
	}
	var cases []tightCase
	for _, k := range kinds {
		cases = append(cases,
			tightCase{name: "absolute " + k.name, oracle: oracles.AbsoluteNoise(f, 0.1, k.noise), tight: "Delta"},
			tightCase{name: "relative " + k.name, oracle: oracles.RelativeNoise(f, 0.3, k.noise), tight: "Alpha"})
	}
	// In 50 variables, a draw from the cube is beyond 0.8 of the corner once in more than 10^10 calls.
	cube := tightCase{name: "cube", oracle: oracles.AbsoluteNoise(f, 0.1, oracles.Cube(1))}
	if n == 2 {
		cube.tight = "Delta"
	}
	sizes := inexact.AbsoluteError{Delta: 0.1, ValueDelta: 0.01}
	return append(cases, cube,
		tightCase{name: "gaussian", oracle: oracles.AbsoluteNoise(f, 0.1, oracles.Gaussian(1)), tight: "Sigma"},
		tightCase{name: "tunable", oracle: oracles.TunableNoise(f, sizes, sizes, oracles.Sphere(1)), tight: "Delta ValueDelta"},
		tightCase{name: "noisy values", oracle: oracles.ValueNoise(oracles.Exact(f), 0.1, 1), tight: "ValueDelta"},
		tightCase{name: "rounded", oracle: oracles.Rounded(bowl(n), 8, 53), tight: "Alpha"},
		tightCase{name: "shifted gradient", oracle: oracles.ShiftedGradient(bowl(n), 0.1, oracles.Sphere(1)), tight: "Delta"},
	)
}

func envelopeCases(n int) []tightCase {
	noisy, anywhere := oracles.AbsoluteNoise(bowl(n), 0.1, oracles.Sphere(1)), inexact.Setting{}
	exact := func(f inexact.Function) inexact.Oracle {
		return oracles.Convert[inexact.DeltaL](oracles.Exact(f), anywhere)
	}
	norm := problems.Power(n, 0)
	offCentre := separable(inexact.Func{N: n, Convex: true, Hoelder: inexact.Hoelder{H: 2 * math.Sqrt(float64(n))}},
		func(x float64) (float64, float64) { return math.Abs(x - 0.7), math.Copysign(1, x-0.7) })
	return []tightCase{
		{name: "exact", oracle: exact(valley(n)), tight: "L"},
		{name: "exact, nonconvex", oracle: oracles.Hoelder(problems.Cosine(n), 1), tight: "L"},
		{name: "noise as one-sided", oracle: oracles.Convert[inexact.OneSided](noisy, anywhere), tight: "Uncontrolled L"},
		{name: "noise as degree 1", oracle: oracles.Convert[inexact.DegreeQ](noisy, anywhere), tight: "Delta L"},
		{name: "noise as (δ, L)", oracle: oracles.Convert[inexact.DeltaL](noisy, anywhere), tight: "Delta L"},
		{
			name: "bias as (δ, L) on a ball", tight: "Delta L", set: prox.L2Ball(1),
			oracle: oracles.Convert[inexact.DeltaL](oracles.AbsoluteNoise(problems.Huber(n, 1, 10), 0.1, oracles.Bias(nil)), inexact.Setting{Diameter: 2}),
		},
		{name: "shifted point", oracle: oracles.ShiftedPoint(bowl(n), 0.1, oracles.Sphere(1)), tight: "Delta L"},
		{name: "Hoelder", oracle: oracles.Hoelder(norm, 0.1), tight: "Delta L"},
		{name: "Hoelder, kinks off the centre", oracle: oracles.Hoelder(offCentre, 100), tight: "Delta+L"},
		{name: "Hoelder, nu = 1/2", oracle: oracles.Hoelder(problems.Power(n, 0.5), 0.1), tight: "Delta+L"},
		{name: "Hoelder of degree 1/2", oracle: oracles.HoelderDegree(norm, 0.5, 0.1), tight: "Delta L"},
		{name: "Hoelder of degree 1", oracle: oracles.HoelderDegree(norm, 1, 2), tight: "Delta"},
		{name: "minorant", oracle: oracles.SmoothMinorant(norm, oracles.Exact(problems.Huber(n, 10, 0.1)), 0.05), tight: "Delta"},
		{name: "multiple", oracle: oracles.Scale(3, oracles.ShiftedPoint(bowl(n), 0.1, oracles.Sphere(1))), tight: "Delta L"},
		{name: "sum", oracle: oracles.Sum(oracles.Hoelder(norm, 0.1), oracles.Hoelder(norm, 0.1)), tight: "Delta L"},
		{name: "local average", oracle: oracles.LocalAverage(norm, 0.1, 3, 1)},
	}
}

func estimatorCases(n int) []tightCase {
	waves := separable(inexact.Func{N: n, L: 1, LHessian: 1}, func(x float64) (float64, float64) { return math.Sin(x), math.Cos(x) })
	// Terms that are linear far out and cancel in pairs attain the variance of a batch.
	rows := mat.NewDense(2*n, n, nil)
	for i := range 2 * n {
		rows.Set(i, i/2, 1)
	}
	targets := make([]float64, 2*n)
	for i := range targets {
		targets[i] = float64(i%2*2-1) * 1e4
	}
	return []tightCase{
		{name: "forward", oracle: oracles.Differences(bowl(n), oracles.Forward(), 0.01, oracles.Values{}), tight: "Delta"},
		{name: "central", calls: 300, oracle: oracles.Differences(waves, oracles.Central(), 0.1, oracles.Values{}), tight: "Delta"},
		{name: "mini-batch", oracle: oracles.MiniBatch(problems.HuberLoss(rows, targets, 1), 2, 1), tight: "Sigma"},
	}
}

// The delta of an inner solver is not tight, since it stops anywhere below its target.
func innerCases(n int) []tightCase {
	return []tightCase{
		{name: "Moreau", calls: 300, oracle: oracles.Moreau(oracles.Inner{Cost: valley(n), Prox: prox.Box(-1, 1)}, 2, 0.01), tight: "L"},
		{name: "Lagrangian", calls: 300, oracle: oracles.AugmentedLagrangian(oracles.Inner{A: identity(n), Prox: prox.L2Ball(10)}, 2, 0.01), tight: "L"},
		{name: "smoothed max", calls: 300, oracle: oracles.SmoothedMax(oracles.Inner{A: identity(n), Prox: prox.Box(-1, 1)}, 0.1, 0.01)},
		{name: "uniform max", calls: 300, oracle: oracles.UniformMax(oracles.Inner{A: identity(n)}, 3, 1, 0.01)},
	}
}

// tooStrong returns the promise with 20% taken off the named fields.
func tooStrong(p inexact.Promise, fields string) inexact.Promise {
	v := reflect.New(reflect.TypeOf(p)).Elem()
	v.Set(reflect.ValueOf(p))
	for name := range strings.SplitSeq(fields, "+") {
		v.FieldByName(name).SetFloat(0.8 * v.FieldByName(name).Float())
	}
	claim, _ := v.Interface().(inexact.Promise)
	return claim
}

func TestPower(t *testing.T) {
	for _, n := range []int{2, 50} {
		for _, family := range []func(int) []tightCase{noiseCases, envelopeCases, estimatorCases, innerCases} {
			for _, c := range family(n) {
				t.Run(fmt.Sprintf("%s/n=%d", c.name, n), c.test)
			}
		}
	}
}

func (c tightCase) test(t *testing.T) {
	opt := audit.Options{Set: c.set, Calls: c.calls}
	wantKept(t, c.oracle, opt)
	for fields := range strings.FieldsSeq(c.tight) {
		if claim := tooStrong(c.oracle.Promise(), fields); !check(t, c.oracle, claim, opt).Violated {
			t.Errorf("20%% off %s is not caught: %v", fields, claim)
		}
	}
}
