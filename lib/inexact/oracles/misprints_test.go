package oracles_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/audit"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// onlyCorrectedHolds checks that a quantity is above its printed bound, and within the corrected one.
func onlyCorrectedHolds(t *testing.T, quantity, printed, corrected float64) {
	t.Helper()
	if quantity <= printed || quantity > corrected*(1+1e-12) {
		t.Errorf("%v against the printed bound %v and the corrected %v", quantity, printed, corrected)
	}
}

func refuted(t *testing.T, o inexact.Oracle, claim inexact.Promise) bool {
	t.Helper()
	v, err := audit.Check(t.Context(), o, claim, audit.Options{Calls: 300, Radius: 20})
	if err != nil {
		t.Fatal(err)
	}
	return v.Violated
}

// line makes an oracle of one variable.
func line(f inexact.Function, answer func(y float64) (value, slope float64)) inexact.Oracle {
	return oracles.FromFunc(f, nil, func(grad, y []float64) (value float64) {
		value, grad[0] = answer(y[0])
		return value
	})
}

var one = mat.NewDense(1, 1, []float64{1})

// DVU (3) subtracts <g, y - x>.
func TestMisprintDVUSignOfTheModel(t *testing.T) {
	value, g := open(t, oracles.Exact(halfSquare(1))).at(1)
	onlyCorrectedHolds(t, halfSquare(1).Value([]float64{2}), value-g[0]+0.5, value+g[0]+0.5)
}

// DVU (10) has the exponents (1+nu)/(1-nu) and 2/(1-nu).
func TestMisprintDVUHoelderExponents(t *testing.T) {
	const delta, y = 4, 9
	f := problems.Power(1, 0.5)
	h := f.Facts().Hoelder
	printed := math.Pow(2*(1-h.Nu)/(1+h.Nu)/delta, (1+h.Nu)/(1-h.Nu)) * math.Pow(h.H, 2/(1-h.Nu))
	onlyCorrectedHolds(t, f.Value([]float64{y}), printed/2*y*y+delta, oracles.HoelderL(h, delta)/2*y*y+delta)
}

// DVU (54) is valid, but 4^p times the least constant.
func TestMisprintDVUHoelderConstantIsLoose(t *testing.T) {
	const constant, delta = 3, 0.2
	for _, nu := range []float64{0, 0.25, 0.5, 0.9} {
		p := (1 - nu) / (1 + nu)
		l := oracles.HoelderL(inexact.Hoelder{H: constant, Nu: nu}, delta)
		wantClose(t, "L over the printed", l/(math.Pow(2*p/delta, p)*math.Pow(constant, 2/(1+nu))), math.Pow(4, -p), 1e-12)
		wantClose(t, "L against a search", l, leastL(inexact.Hoelder{H: constant, Nu: nu}, 0, delta), 1e-5)
	}
}

// leastL searches for the least L with H/(1+nu) r^(1+nu) <= L/2 r^2 + delta r^q.
func leastL(h inexact.Hoelder, q, delta float64) (l float64) {
	for _, r := range floats.LogSpan(make([]float64, 20000), 1e-4, 1e4) {
		l = max(l, 2*(h.H/(1+h.Nu)*math.Pow(r, 1+h.Nu)-delta*math.Pow(r, q))/(r*r))
	}
	return l
}

// The end of DVU section 1.3 drops the factor 2 of (32).
func TestMisprintDVUInnerMaxConstant(t *testing.T) {
	const u, gap = -0.2, 0.02 // at x = 0, tested at y = 1
	o := oracles.UniformMax(oracles.Inner{A: one}, 2, 1, 4*gap)
	p, _ := o.Promise().(inexact.DeltaL)
	rise := o.Function().Value([]float64{1}) + u*u/2 - u
	onlyCorrectedHolds(t, rise, p.L/4+p.Delta, p.L/2+p.Delta)
}

// NGN example 4 has the leading factor lambda, not 2 lambda.
func TestMisprintNGNHoelderFactor(t *testing.T) {
	l := oracles.HoelderDegreeL(inexact.Hoelder{H: 1}, 0, 1)
	onlyCorrectedHolds(t, 2, l/2/2*4+1, l/2*4+1)
	for _, q := range []float64{0.5, 1, 1.2} {
		h := inexact.Hoelder{H: 2, Nu: 0.6}
		wantClose(t, "L against a search", oracles.HoelderDegreeL(h, q, 0.7), leastL(h, q, 0.7), 1e-5)
	}
}

// NGN (7) takes the mean over a batch, though F is a sum.
func TestMisprintNGNBatchMean(t *testing.T) {
	const terms = 3
	f := problems.LeastSquares(mat.NewDense(terms, 1, []float64{1, 2, 3}), []float64{0, 0, 0})
	_, g := open(t, oracles.MiniBatch(f, terms, 1)).at(1)
	onlyCorrectedHolds(t, 1+4+9, g[0]/terms, g[0])
	wantClose(t, "the full batch", g[0], 1+4+9, 1e-12)
}

// NGN remark 3 gives DGN's delta as the distance E to the maximiser. It is twice the gap in value.
func TestMisprintNGNDeltaOfAnInexactMax(t *testing.T) {
	const e = 3
	o := line(halfSquare(1), func(y float64) (float64, float64) { u := y + e; return u*y - u*u/2, u })
	if !refuted(t, o, inexact.DeltaL{Delta: e, L: 2}) || refuted(t, o, inexact.DeltaL{Delta: e * e, L: 2}) {
		t.Error("delta should be E^2, and not E")
	}
}

// Before NGN (4), rho has the exponent 2/(2-q) in place of q/(2-q).
func TestMisprintNGNExponentOfRho(t *testing.T) {
	const rho, r = 4, 0.25 // with q = delta = 1
	c, err := inexact.Convert[inexact.OneSided](inexact.DegreeQ{Q: 1, Delta: 1}, inexact.Setting{Rho: rho})
	if err != nil {
		t.Fatal(err)
	}
	onlyCorrectedHolds(t, r, rho/2*r*r+0.5/(rho*rho), c.Promise.L/2*r*r+c.Promise.Uncontrolled)
}

// The last case of DGN section 2.2 concludes that f is constant. An affine f has a (0, 0)-oracle.
func TestMisprintDGNAffineFunction(t *testing.T) {
	affine := inexact.Func{N: 1, Eval: func(grad, x []float64) float64 { grad[0] = 3; return 3*x[0] + 1 }}
	if refuted(t, oracles.Exact(affine), inexact.DeltaL{}) {
		t.Error("3x + 1 has no (0, 0)-oracle")
	}
}

// DGN section 2.3 b calls t the squared distance. Its A(delta, nu) is the maximum over the distance.
func TestMisprintDGNHoelderDistance(t *testing.T) {
	h := inexact.Hoelder{H: 1}
	l := oracles.HoelderL(h, 0.1)
	wantClose(t, "A against a search over distances", l, leastL(h, 0, 0.1), 1e-5)
	const r = 0.2
	onlyCorrectedHolds(t, h.H*r, h.H*r*r, l/2*r*r+0.1)
}

// DGN section 2.3 c has delta = 3.5 M r for the mean over a ball. For |x| and r = 1, M r is enough.
// The mean over finitely many points is another oracle.
func TestMisprintDGNLocalAverageIsLoose(t *testing.T) {
	abs := problems.Power(1, 0)
	ball := line(abs, func(y float64) (float64, float64) {
		if math.Abs(y) >= 1 {
			return math.Abs(y) - 1, math.Copysign(1, y)
		}
		return (y*y+1)/2 - 1, y
	})
	if refuted(t, ball, inexact.DeltaL{Delta: 1, L: 2}) || !refuted(t, ball, inexact.DeltaL{Delta: 0.9, L: 2}) {
		t.Error("the ball's mean should need delta = M r")
	}
	if p := oracles.LocalAverage(abs, 1, 5, 1).Promise(); p != (inexact.DeltaL{Delta: 1.25 * 2, L: 2 * 2}) {
		t.Errorf("five points promise %v", p)
	}
}

// With h = 0, the inner point u = y - 0.01 has V3 = 5e-5, yet its answer is no lower model.
func TestMoreauNeedsMoreThanV3(t *testing.T) {
	zero := inexact.Func{N: 1, Convex: true, Eval: func(_, _ []float64) float64 { return 0 }}
	o := oracles.Moreau(oracles.Inner{Cost: zero}, 1, 0.01)
	byV3 := line(o.Function(), func(float64) (float64, float64) { return 5e-5 - 0.01, 0.01 })
	if !refuted(t, byV3, o.Promise()) || refuted(t, o, nil) {
		t.Error("a small V3 should fail, and the oracle's own certificate hold")
	}
}

// DGN (45): a (delta, 2)-oracle whose gradient error on the unit ball is sqrt(delta), not of order delta.
func TestDeltaLDoesNotGiveAnErrorOfOrderDelta(t *testing.T) {
	const delta = 1e-4
	o := line(halfSquare(1), func(y float64) (float64, float64) { u := y + math.Sqrt(delta); return u*y - u*u/2, u })
	ball := audit.Options{Set: prox.L2Ball(1), Calls: 300}
	kept, err := audit.Check(t.Context(), o, inexact.DeltaL{Delta: delta, L: 2}, ball)
	if err != nil || kept.Violated || !refuted(t, o, inexact.AbsoluteError{Delta: 99 * delta, ValueDelta: delta}) {
		t.Errorf("%v, %v", kept, err)
	}
}

func TestMisprintVGDSSignOfTheLowerModel(t *testing.T) {
	const size, mu = 0.1, 0.5
	f := problems.Diagonal([]float64{mu, 1}, nil)
	noisy := oracles.AbsoluteNoise(f, size, oracles.Sphere(1))
	for sign, holds := range map[float64]bool{+1: false, -1: true} {
		o := oracles.OffsetValues(noisy, sign*size*size/mu)
		verdict, err := audit.Check(t.Context(), o, inexact.DeltaL{Delta: 1, L: 2}, audit.Options{})
		if err != nil || verdict.Violated == holds {
			t.Errorf("with the sign %+v: %v, %v", sign, verdict, err)
		}
	}
}

// DGN remark 1: the subgradients of a minorant within delta are delta-subgradients.
func TestDeltaSubgradientsDoubleTheError(t *testing.T) {
	const delta = 0.01
	norm := problems.Power(3, 0)
	minorant := inexact.Func{N: 3, Convex: true, Hoelder: norm.Facts().Hoelder, Eval: problems.Huber(3, 1/(2*delta), 2*delta).ValueGrad}
	o := oracles.SmoothMinorant(norm, oracles.Hoelder(minorant, delta), delta)
	verdict, err := audit.Check(t.Context(), o, nil, audit.Options{})
	if want := (inexact.DeltaL{Delta: 2 * delta, L: oracles.HoelderL(minorant.Hoelder, delta)}); err != nil || verdict.Violated || o.Promise() != want {
		t.Errorf("%v: %v, %v", o.Promise(), verdict, err)
	}
}
