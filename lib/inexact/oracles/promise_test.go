package oracles_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/internal/level"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

const size = 4

// catalogue has every kind of oracle, on functions of size variables.
func catalogue() map[string]inexact.Oracle {
	strong, rough, wavy := problems.NesterovStrong(size, 3, 0.2), problems.Power(size, 0), problems.Cosine(size)
	logistic := problems.Logistic(randomMatrix(1, 9, size), []float64{1, 0, 0, 1, 1, 0, 1, 0, 0})
	huber := problems.Huber(size, 2, 0.5)
	noisy := oracles.AbsoluteNoise(strong, 0.1, oracles.Sphere(1))
	tunable := oracles.TunableNoise(strong, inexact.AbsoluteError{Delta: 0.1, ValueDelta: 0.02}, inexact.AbsoluteError{Delta: 0.01, ValueDelta: 1e-3}, oracles.Sphere(2))
	a, b := randomMatrix(2, size, 6), []float64{0.3, -0.2, 0, 0.1}
	curved, flat := problems.NesterovStrong(6, 2, 0.3), problems.LeastSquares(randomMatrix(3, 2, 6), []float64{1, -1})
	anywhere := inexact.Setting{}
	all := map[string]inexact.Oracle{
		"exact":            oracles.Exact(wavy),
		"tunable":          tunable,
		"tunable Gaussian": oracles.TunableNoise(wavy, inexact.AbsoluteError{Delta: 0.1}, inexact.AbsoluteError{}, oracles.Gaussian(1)),
		"worst Gaussian":   oracles.AbsoluteNoise(strong, 0.1, oracles.WorstOf(20, oracles.Gaussian(1), oracles.LongestMove(nil, 1))),
		"rounded":          oracles.Rounded(wavy, 5, 8),

		"as DeltaL":    oracles.Convert[inexact.DeltaL](tunable, anywhere),
		"as OneSided":  oracles.Convert[inexact.OneSided](tunable, anywhere),
		"as DegreeQ":   oracles.Convert[inexact.DegreeQ](tunable, anywhere),
		"as absolute":  oracles.Convert[inexact.AbsoluteError](oracles.Hoelder(problems.Power(size, 0.5), 0.1), anywhere),
		"with promise": oracles.WithPromise(tunable, inexact.BoundedVariance{Sigma: 1, ValueDelta: 1}),

		"shifted point":    oracles.ShiftedPoint(logistic, 0.3, oracles.Against()),
		"shifted gradient": oracles.ShiftedGradient(wavy, 0.3, oracles.Ball(1)),
		"Hoelder":          oracles.Hoelder(problems.Power(size, 0.3), 0.01),
		"Hoelder degree":   oracles.HoelderDegree(problems.Power(size, 0.3), 1.1, 0.5),
		"local average":    oracles.LocalAverage(rough, 0.2, 2, 1),
		"minorant":         oracles.SmoothMinorant(rough, oracles.Hoelder(problems.Huber(size, 4, 0.25), 1), 0.125),
		"mini-batch":       oracles.MiniBatch(logistic, 3, 1),
		"full batch":       oracles.MiniBatch(logistic, 9, 1),

		"smooth + nonsmooth": oracles.Sum(oracles.Exact(strong), oracles.Hoelder(rough, 0.1)),
		"mixed sum":          oracles.Sum(noisy, oracles.Exact(logistic), oracles.LocalAverage(rough, 0.1, 1, 1), oracles.Hoelder(rough, 0.1)),
		"sum of degree 1":    oracles.Sum(oracles.HoelderDegree(problems.Power(size, 0.5), 1, 0.1), noisy),
		"sum of one seed":    oracles.Sum(oracles.AbsoluteNoise(wavy, 0.1, oracles.Gaussian(1)), noisy),

		"forward":            oracles.Differences(wavy, oracles.Forward(), 0, oracles.NoisyValues(1e-4, 1)),
		"central":            oracles.Differences(logistic, oracles.Central(), 0, oracles.RoundedValues(1e-4)),
		"central, quadratic": oracles.Differences(strong, oracles.Central(), 0.5, oracles.RoundedValues(1e-2)),
		"Gaussian smoothing": oracles.Differences(huber, oracles.GaussianSmoothing(3, 1).WithMaxGradient(1), 0, oracles.NoisyValues(1e-3, 1)),
		"sphere smoothing":   oracles.Differences(huber, oracles.SphereSmoothing(3, 1).WithMaxGradient(1), 1e-3, oracles.NoisyValues(1e-3, 1)),

		"smoothed max":          oracles.SmoothedMax(oracles.Inner{A: a, B: b, Cost: flat, Prox: prox.Box(-1, 1)}, 0.2, 0.1),
		"smoothed max, free":    oracles.SmoothedMax(oracles.Inner{A: a, Cost: curved, Prox: prox.L1(0.2)}, 0, 0.1),
		"smoothed max gradient": oracles.SmoothedMaxGradient(oracles.Inner{A: a, Cost: curved, Prox: prox.Simplex()}, 0.1, 0.1),
		"uniform max":           oracles.UniformMax(oracles.Inner{A: a, B: b, Cost: flat, Prox: prox.L1(0.1)}, 3, 1, 0.1),
		"Moreau by V2":          oracles.Moreau(oracles.Inner{Cost: strong, Prox: prox.L1(0.1)}, 0.5, 0.1),
		"Moreau by V1":          oracles.Moreau(oracles.Inner{Cost: logistic, Prox: prox.L1Ball(2)}, 0.5, 0.1),
		"Moreau by tangent":     oracles.Moreau(oracles.Inner{Cost: logistic, Prox: prox.L1(0.1)}, 0.5, 0.1),
		"Lagrangian by V1":      oracles.AugmentedLagrangian(oracles.Inner{A: a, B: b, Cost: flat, Prox: prox.Box(-1, 1)}, 1, 0.1),
		"Lagrangian, free":      oracles.AugmentedLagrangian(oracles.Inner{A: a, B: b, Cost: curved}, 1, 0.1),
	}
	for name, noise := range boundedNoises() {
		all["absolute, "+name] = oracles.AbsoluteNoise(wavy, 0.1, noise)
		all["relative, "+name] = oracles.RelativeNoise(wavy, 0.5, noise)
	}
	for _, name := range []string{"as DeltaL", "as OneSided", "as DegreeQ", "tunable", "tunable Gaussian", "relative, sphere"} {
		all["a multiple of "+name] = oracles.Scale(7, all[name])
		all["noisy values on "+name] = oracles.ValueNoise(all[name], 0.3, 1)
	}
	return all
}

func boundedNoises() map[string]oracles.Noise {
	return map[string]oracles.Noise{
		"sphere": oracles.Sphere(1), "ball": oracles.Ball(1), "cube": oracles.Cube(1), "bias": oracles.Bias([]float64{3, 0, 0, -4}),
		"against": oracles.Against(), "along": oracles.Along(), "rotating": oracles.Rotating(),
		"worst": oracles.WorstOf(5, oracles.Cube(1), oracles.LongestMove(prox.L1Ball(1), 0.1)),
		"own":   oracles.NoiseFunc(1, func(e, x, _ []float64, r *rand.Rand) { e[r.IntN(len(e))] = 100 * x[0] }),
	}
}

func TestEveryOracleKeepsItsPromise(t *testing.T) {
	for name, o := range catalogue() {
		t.Run(name, func(t *testing.T) {
			versions := []inexact.Oracle{o}
			if inexact.Tunable(o) {
				versions = append(versions, inexact.WithAccuracy(o, 1e-4), inexact.WithAccuracy(o, 3))
			}
			for i, version := range versions {
				v, err := audit.Check(t.Context(), version, nil, audit.Options{Calls: 120, Seed: uint64(i), Radius: 20})
				if err != nil {
					t.Fatal(err)
				}
				if v.Violated {
					t.Error(v.Show())
				}
			}
		})
	}
}

// The definition of DGN is spelt out once more here, apart from package audit.
func TestDeltaLOraclesStayBetweenTheirEnvelopes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, o := range catalogue() {
		p, ok := o.Promise().(inexact.DeltaL)
		if !ok {
			continue
		}
		s := open(t, o)
		for range 60 {
			y, step := normals(r, size, math.Exp(r.NormFloat64())), normals(r, size, math.Exp(2*r.NormFloat64()-2))
			value, g := s.at(y...)
			above := o.Function().Value(floats.AddTo(make([]float64, size), y, step)) - value - floats.Dot(g, step)
			if above < -1e-9 || above > p.L/2*floats.Dot(step, step)+p.Delta+1e-9 {
				t.Fatalf("%s: f is %v above the model at %v + %v, against %v", name, above, y, step, p)
			}
		}
	}
}

// A second run must repeat the first, also when it is told the true gradient:
// an oracle that handed that on to a part with another function would differ.
func TestRunsRepeatWithAndWithoutTheTrueGradient(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for name, o := range catalogue() {
		first, second := open(t, o), open(t, o)
		for range 5 {
			x := normals(r, size, 1)
			value, grad := valueGrad(o.Function(), x)
			kept := slices.Concat(x, grad)
			want, wantGrad := first.ask(inexact.Request{X: x})
			got, gotGrad := second.ask(inexact.Request{X: x, TrueValue: value, TrueGrad: grad})
			if got != want || !slices.Equal(gotGrad, wantGrad) {
				t.Fatalf("%s: %v %v, then %v %v", name, want, wantGrad, got, gotGrad)
			}
			if !slices.Equal(kept, slices.Concat(x, grad)) {
				t.Fatalf("%s changes its request", name)
			}
		}
	}
}

func TestTunableOraclesMeetTheAccuracyAsked(t *testing.T) {
	all := catalogue()
	for _, name := range []string{
		"tunable", "as DeltaL", "as OneSided", "as DegreeQ", "as absolute", "with promise", "Hoelder", "Hoelder degree", "local average",
		"smooth + nonsmooth", "mixed sum", "a multiple of as DeltaL", "noisy values on as OneSided",
		"smoothed max", "smoothed max gradient", "uniform max", "Moreau by V2", "Lagrangian by V1",
	} {
		least := inexact.PromiseAt(all[name], 1e-30)
		for _, accuracy := range []float64{1e-6, 0.01, 5} {
			p := inexact.PromiseAt(all[name], accuracy)
			wantClose(t, name+": the controlled error over the accuracy", (level.Of(p)-level.Of(least))/accuracy, 1, 1e-6)
			if reflect.TypeOf(p) != reflect.TypeOf(least) {
				t.Errorf("%s promises %v, and then %v", name, least, p)
			}
		}
	}
	for _, name := range []string{"exact", "absolute, sphere", "a multiple of relative, sphere", "sum of one seed"} {
		if _, ok := all[name].(inexact.TunableOracle); ok {
			t.Errorf("%s is tunable", name)
		}
	}
}
