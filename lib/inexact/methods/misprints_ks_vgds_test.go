package methods_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/bounds"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

func TestMisprintKSSubproblemSign(t *testing.T) {
	const a, x, d = 1.0, 1.0, 1.0
	f := problems.Diagonal([]float64{2 * a}, nil)
	near(t, "f after the printed step", f.Value([]float64{x + d*(a*x*d)/(d*a*d)}), 4, 0)
	near(t, "f after ours", solve(t, from(f, x), methods.SESOP{}, calls(1)).Value, 0, 1e-30)
}

func TestMisprintKSSmoothnessIsTwiceTheNorm(t *testing.T) {
	f := problems.RandomQuadratic(1, 1) // a x^2 + 2 b x
	a := (f.Value([]float64{1}) + f.Value([]float64{-1})) / 2
	near(t, "L", f.Facts().L, 2*a, 1e-6*a)
}

func TestMisprintKSSubspaceStartsDegenerate(t *testing.T) {
	// With one direction at first and two next, SESOP on an exact quadratic is the conjugate gradient method.
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(12, 1))}
	for steps := 1; steps <= 3; steps++ {
		x := solve(t, p, methods.SESOP{}, calls(steps)).X
		near(t, "the part outside the span of the gradients", floats.Norm(x[steps:], 2), 0, 0)
		near(t, "the first element", x[0], 1-1/float64(steps+1), 1e-12)
	}
}

func TestMisprintKSTheoremTwo(t *testing.T) {
	const k, d2, d4 = 1000, 1e4, 5000
	r := solve(t, from(parabola(1, 0), 100), methods.SESOP{SubproblemError: d4}, calls(k))
	between(t, 8*100*100.0/(k*k)+4*math.Sqrt(d2)+5*math.Sqrt(d4/k), r.Gap, r.Bound.Value)
	between(t, 411, r.Gap, bounds.SESOP{L: 1, R: 100, Delta4: d4}.GapWithin(k, 0))
}

func TestMisprintKSTheoremThree(t *testing.T) {
	const d4 = 0.5
	x := solve(t, from(parabola(1, 0), 100), methods.SESOP{SubproblemError: d4}, calls(1)).X[0]
	between(t, math.Sqrt(2*d4*100), x*(100-x), math.Sqrt(2*d4)*(100-x))
}

func TestMisprintKSSumOfSquaredWeights(t *testing.T) {
	for k, w, sum := 0.0, 0.0, 0.0; k < 100; k++ {
		w = 0.5 + math.Sqrt(0.25+w*w)
		if sum += w * w; (sum <= (k+1)*(k+1)*(k+1)/3) != (k >= 2) {
			t.Errorf("T = %v: the sum is %v", k, sum)
		}
	}
}

// storedSTM is VGDS algorithm 1 as printed, with A_k itself, for L = 2 and mu = 0.
// It stops by (36) as printed, whose sum is not divided by A_k.
func storedSTM(delta, eps float64) inexact.MethodFunc {
	return func(run *inexact.Run, yield func(inexact.Step) bool) error {
		n := len(run.Problem.X0)
		x, y, z, g := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		var a, sumA, path float64
		for {
			alpha := (1 + math.Sqrt(1+8*a)) / 4
			mix := func(dst []float64) {
				floats.ScaleTo(dst, a/(a+alpha), x)
				floats.AddScaled(dst, alpha/(a+alpha), z)
			}
			mix(y)
			if _, err := run.Call(g, y); err != nil {
				return err
			}
			path += alpha * floats.Distance(y, z, 2)
			floats.AddScaled(z, -alpha, g)
			mix(x)
			a += alpha
			sumA += a
			allowed := delta*delta/2*sumA/a + run.Problem.R*delta + delta*path + eps
			if !yield(inexact.Step{X: x, Converged: run.Value(x)-*run.Problem.FStar <= allowed}) {
				return nil
			}
		}
	}
}

func TestMisprintVGDSStoppingRule(t *testing.T) {
	const delta, eps = 1e-5, 1e-4
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(problems.Nesterov(100, 1), delta, oracles.Sphere(1))}
	printed := solve(t, p, storedSTM(delta, eps), calls(1000))
	path, gap := solve(t, p, methods.STM{Rule: methods.PathRule, Eps: eps}, calls(1000)), solve(t, p, methods.STM{Rule: methods.GapRule, Eps: eps}, calls(1000))
	promised := eps + bounds.STM{L: 1, R: path.Problem.R, Delta: delta}.Noise(float64(path.Calls))
	if printed.Gap < 10*promised || path.Gap > promised || path.Calls < gap.Calls || path.Gap > gap.Gap {
		t.Errorf("promised %g:\n%v\n%v\n%v", promised, printed, path, gap)
	}
	near(t, "the two forms of the method", floats.Distance(printed.X, solve(t, p, methods.STM{}, calls(printed.Calls)).X, 2), 0, 1e-12)
}

func TestMisprintVGDSWeightsOverflow(t *testing.T) {
	const l, mu = 2.0, 1.0
	steps := 0
	for a := 1 / l; a < math.Inf(1); steps++ {
		c := (1 + mu*a) / l
		a += c/2 + math.Sqrt(c*c/4+a*c)
	}
	near(t, "the step at which A_k overflows", float64(steps), 513, 1)
	near(t, "our gap long after", solve(t, from(parabola(1, 3), 0), methods.STM{}, inexact.Options{Calls: 5000}).Gap, 0, 1e-28)
}

func TestMisprintVGDSWorstCaseSum(t *testing.T) {
	// Reading x_0 as 0 counts x_1^2 twice.
	printed := problems.Quadratic(mat.NewSymDense(2, []float64{0.75, -0.25, -0.25, 0.5}), []float64{0.25, 0})
	near(t, "the printed minimiser", floats.Distance(printed.Facts().XStar, []float64{0.4, 0.2}, 2), 0, 1e-12)
	near(t, "ours", floats.Distance(problems.Nesterov(2, 1).Facts().XStar, []float64{2.0 / 3, 1.0 / 3}, 2), 0, 1e-12)
}

func TestMisprintVGDSLogLikelihoodSign(t *testing.T) {
	f := problems.Logistic(mat.NewDense(2, 1, []float64{1, 1}), []float64{0, 1})
	near(t, "the printed objective, far out", -f.Value([]float64{1e6}), -1e6, 1e-6)
	near(t, "the minimum of ours", solve(t, from(f, 3), methods.STM{}, calls(200)).Value, 2*math.Ln2, 1e-12)
}

func TestMisprintVGDSGrowthOfTheWeights(t *testing.T) {
	// With R^2 = 2 and no noise the bound is 1/A_k, and with R = 0 and d^2 = L it is S.
	p := from(parabola(1, 0), math.Sqrt2)
	near(t, "L A_3, which the proof of claim 4.6 puts above 8", 2/solve(t, p, methods.STM{Mu: new(0.0)}, calls(4)).Bound.Value, 7.56, 0.01)
	p = inexact.Problem{Oracle: oracles.WithPromise(p.Oracle, inexact.AbsoluteError{Delta: math.Sqrt2})}
	for n, want := range []float64{1, 1.38, 1.75} {
		near(t, "S, which (31) puts at N", solve(t, p, methods.STM{Mu: new(0.0)}, calls(n+1)).Bound.Value, want, 0.01)
	}
}

func TestMisprintVGDSChoiceOfTau(t *testing.T) {
	b := bounds.STM{L: 1, Mu: 0.01, R: 1, Delta: 1.7e-3}
	const l = 2
	printedLimit := 3 / ((1+math.Sqrt(l/b.Mu))/b.Mu + (math.Sqrt2-1)*math.Sqrt(l/b.Mu)/l)
	if b.Delta >= printedLimit || b.BetterTau() != 1 {
		t.Errorf("the printed rule takes tau = 2 below %g; ours takes %d", printedLimit, b.BetterTau())
	}
	near(t, "the floor for tau = 1", b.Noise(math.Inf(1)), 5.1e-3, 1e-4)
	b.Tau = 2
	near(t, "the floor for tau = 2", b.Noise(math.Inf(1)), 6.1e-3, 1e-4)
}

func TestMisprintVGDSRegularisedBudget(t *testing.T) {
	const eps, printedCalls = 1e-5, 27937
	f := parabola(1e-8, 0)
	f.L, f.Mu, f.Convex = 1, 0, true
	plan, mu := bounds.STM{L: 1, R: 100}.RegularizedPlan(eps)
	r := solve(t, from(f, 100), methods.STM{Regularize: mu, Tau: 2}, inexact.Options{Calls: printedCalls + 1})
	between(t, eps, r.Gap, r.Bound.Value)
	near(t, "the calls that the bound needs", plan.Calls, 3.49e6, 1e4)
}

func TestMisprintVGDSLinearSystemBudget(t *testing.T) {
	const l, r, residual = 2.0, 3.0, 0.01
	const eps = residual * residual / 2
	b := bounds.STM{L: l / 2, R: r}
	between(t, eps/3, b.Gap(math.Sqrt(6*l)*r/residual+2), eps)
	near(t, "our budget", b.StoppingPlan(eps).Calls, math.Sqrt(12*l)*r/residual+1, 1)
}
