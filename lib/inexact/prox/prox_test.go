package prox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

const n = 5

var inf = math.Inf(1)

func sets(size float64) []inexact.Set {
	return []inexact.Set{
		prox.Box(-size, 2*size), prox.Box(size, size), prox.Box(-inf, size), prox.NonNegative(),
		prox.Bounds([]float64{0, -size, -inf, size, -size}, []float64{size, 0, size, inf, size}),
		prox.L1Ball(size), prox.L2Ball(size), prox.L1Ball(0), prox.L2Ball(0), prox.Simplex(), prox.Entropy(),
	}
}

func terms() []inexact.Prox {
	all := []inexact.Prox{
		prox.L1(0.7), prox.L1(0), prox.SquaredL2(2), prox.ElasticNet(0.5, 1.5), prox.WeightedL1([]float64{0, 1, 2, 0.1, 5}),
		prox.GroupL2(0.8, []int{0, 3}, []int{1, 4}),
		prox.Func{
			Eval: floats.Sum,
			Step: func(dst, v []float64, step float64) {
				clear(dst)
				floats.Add(dst, v)
				floats.AddConst(-step, dst)
			},
		},
	}
	for _, set := range sets(1.5) {
		all = append(all, set)
	}
	return all
}

func normal(random *rand.Rand, scale float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = scale * random.NormFloat64()
	}
	return v
}

func apply(h inexact.Prox, v []float64, step float64) []float64 {
	dst := slices.Repeat([]float64{math.NaN()}, len(v))
	h.Prox(dst, v, step)
	return dst
}

func TestKnownProjections(t *testing.T) {
	for _, c := range []struct {
		set     inexact.Set
		v, want []float64
	}{
		{prox.L2Ball(2), []float64{0.3, 0.4}, []float64{0.3, 0.4}},
		{prox.L2Ball(2), []float64{0, 0}, []float64{0, 0}},
		{prox.L2Ball(2), []float64{3, 4}, []float64{1.2, 1.6}},
		{prox.L1Ball(1), []float64{0.2, -0.3}, []float64{0.2, -0.3}},
		{prox.L1Ball(1), []float64{2, -1.5}, []float64{0.75, -0.25}},
		{prox.L1Ball(1), []float64{1e20, -1e20, 3}, []float64{0.5, -0.5, 0}},
		{prox.Simplex(), []float64{0.1, 0.3, 0}, []float64{0.3, 0.5, 0.2}},
		{prox.Simplex(), []float64{2, 1.5, -1}, []float64{0.75, 0.25, 0}},
	} {
		if got := apply(c.set, c.v, 1); !floats.EqualApprox(got, c.want, 1e-15) {
			t.Errorf("%v projects %v on %v, want %v", c.set, c.v, got, c.want)
		}
	}
}

// The step w is optimal if (v - w)/step is a subgradient of h at w.
func TestEveryStepIsOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, h := range terms() {
		for range 200 {
			v, step := normal(random, 2), math.Exp(random.NormFloat64())
			w := apply(h, v, step)
			subgradient := floats.SubTo(make([]float64, n), v, w)
			floats.Scale(1/step, subgradient)
			for _, scale := range []float64{1e-3, 1, 10} {
				u := normal(random, scale)
				floats.Add(u, w)
				if set, ok := h.(inexact.Set); ok {
					u = apply(set, u, 1)
				}
				if slack := h.Value(u) - h.Value(w) - floats.Dot(subgradient, u) + floats.Dot(subgradient, w); !(slack >= -1e-10) {
					t.Fatalf("%v: the step from %v to %v is beaten at %v by %g", h, v, w, u, -slack)
				}
			}
			if h.Prox(v, v, step); !slices.Equal(v, w) {
				t.Fatalf("%v gives %v in place, and %v otherwise", h, v, w)
			}
		}
	}
}

// naiveSimplex finds the threshold by bisection.
func naiveSimplex(v []float64, total float64) []float64 {
	w := make([]float64, len(v))
	lo, hi := slices.Min(v)-total, slices.Max(v)
	for range 100 {
		cut := (lo + hi) / 2
		for i := range v {
			w[i] = max(v[i]-cut, 0)
		}
		if floats.Sum(w) > total {
			lo = cut
		} else {
			hi = cut
		}
	}
	return w
}

func TestSimplexAgreesWithItsNaiveTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		v := make([]float64, 1+random.IntN(60))
		for i := range v {
			v[i] = math.Round(8*random.NormFloat64()) / 16 // with ties
		}
		if got, want := apply(prox.Simplex(), v, 1), naiveSimplex(v, 1); !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("projecting %v: %v, want %v", v, got, want)
		}
	}
}

func TestAProjectionIsInsideAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	scales := []float64{1e-200, 1e-17, 1e-3, 1, 1e9, 1e20, 1e200}
	for _, size := range scales {
		for _, set := range sets(size) {
			for _, scale := range scales {
				for range 10 {
					if w := apply(set, normal(random, scale), 1); set.Value(w) != 0 {
						t.Fatalf("%v holds its projection %v to be outside", set, w)
					}
				}
			}
			if outside := []float64{-4 * size, 4 * size, 0, 0, 0}; set.Value(outside) != inf {
				t.Errorf("%v holds %v to be inside", set, outside)
			}
		}
	}
}

func TestSupportAndDiameterMatchFarProjections(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, set := range sets(1.5) {
		widest := 0.0
		for range 300 {
			dir := normal(random, 1)
			far := apply(set, floats.ScaleTo(make([]float64, n), 1e9, dir), 1)
			if got, support := floats.Dot(dir, far), set.Support(dir); math.Abs(got-support) > 1e-6 && (support < inf || got < 100) {
				t.Fatalf("%v: support %v in direction %v, but the furthest point gives %v", set, support, dir, got)
			}
			widest = max(widest, floats.Distance(far, apply(set, floats.ScaleTo(dir, -1e9, dir), 1), 2))
		}
		if d := set.Diameter(n); math.Abs(d-widest) > 1e-9 && (d < inf || widest < 1e6) {
			t.Errorf("%v: diameter %v, widest pair %v", set, d, widest)
		}
	}
}

func TestEntropyStepsAreOptimal(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	e := prox.Entropy()
	point := func() []float64 {
		x := make([]float64, n)
		e.MirrorStep(x, slices.Repeat([]float64{1.0 / n}, n), normal(random, 2), 1)
		return x
	}
	for range 200 {
		from, g, l := point(), normal(random, 1), math.Exp(random.NormFloat64())
		mirror, gradient := make([]float64, n), make([]float64, n)
		e.MirrorStep(mirror, from, g, l)
		e.GradientStep(gradient, from, g, l)
		mirrorModel := func(x []float64) float64 { return floats.Dot(g, x) + l*e.Divergence(x, from) }
		gradientModel := func(x []float64) float64 { return floats.Dot(g, x) + l/2*math.Pow(e.Distance(x, from), 2) }
		for range 30 {
			u, share := point(), math.Pow(10, -3*random.Float64())
			towards := func(w []float64) []float64 {
				return floats.AddScaledTo(make([]float64, n), w, share, floats.SubTo(make([]float64, n), u, w))
			}
			if e.Value(mirror)+e.Value(gradient) != 0 || mirrorModel(towards(mirror)) < mirrorModel(mirror)-1e-12 ||
				gradientModel(towards(gradient)) < gradientModel(gradient)-1e-12 {
				t.Fatalf("from %v along %v with l = %v: %v or %v is not optimal", from, g, l, mirror, gradient)
			}
			if v, d := e.Divergence(u, from), e.Distance(u, from); v < d*d/2 || v > e.Divergence(nil, from) {
				t.Fatalf("divergence %v at distance %v", v, d)
			}
		}
	}
}

func TestMirrorStepSurvivesHugeGradients(t *testing.T) {
	x := []float64{0.5, 0.5}
	prox.Entropy().MirrorStep(x, x, []float64{1e300, -1e300}, 1e-100)
	prox.Entropy().MirrorStep(x, x, []float64{-1e4, 0}, 1)
	if !floats.EqualApprox(x, []float64{1, 0}, 1e-15) {
		t.Errorf("ended at %v", x)
	}
}

func TestInexactBallKeepsItsAccuracy(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	ball, exact := prox.InexactL1Ball(1, 1e-9), prox.L1Ball(1)
	for range 300 {
		v, step, previous := normal(random, 2), math.Exp(random.NormFloat64()), 0
		for _, accuracy := range []float64{1, 1e-3, 1e-6, 0} {
			w := make([]float64, n)
			work := ball.ProxWithin(w, v, step, accuracy)
			pull := floats.SubTo(make([]float64, n), v, w)
			violation := (exact.Support(pull) - floats.Dot(pull, w)) / step
			if exact.Value(w) != 0 || violation > accuracy+1e-9+1e-13 || work < previous {
				t.Fatalf("asked %g of %v: %v violates by %g after %d steps", accuracy, v, w, violation, work)
			}
			previous = work
		}
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for want, h := range map[string]inexact.Prox{
		"l1 penalty is -1":         prox.L1(-1),
		"l2 penalty is NaN":        prox.SquaredL2(math.NaN()),
		"radius of L2Ball is -2":   prox.L2Ball(-2),
		"radius of L1Ball is +Inf": prox.L1Ball(inf),
		"from 2 to 1 is empty":     prox.Box(2, 1),
		"1 lower and 1 upper":      prox.Bounds([]float64{0}, []float64{1}),
		"2 weights for 5":          prox.WeightedL1([]float64{1, 2}),
		"index 5":                  prox.GroupL2(1, []int{5}),
		"index 1 twice":            prox.GroupL2(1, []int{0, 1}, []int{1}),
		"nil Eval or Step":         prox.Func{},
		"uncontrolled error":       prox.InexactL1Ball(1, -1),
	} {
		checker, ok := h.(interface{ Check(n int) error })
		if !ok || !strings.Contains(fmt.Sprint(checker.Check(n)), want) {
			t.Errorf("%v: want an error with %q", h, want)
		}
	}
}

func Example() {
	w := []float64{2, -1.5, 0.2}
	prox.L1(0.5).Prox(w, w, 1)
	fmt.Println(w)
	prox.L1Ball(1).Prox(w, w, 1)
	fmt.Println(w)
	// Output:
	// [1.5 -1 0]
	// [0.75 -0.25 0]
}
