package methods_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

// A referenceCase holds the iterate of an independent implementation on
// x'Ax/2 - b'x + h, with a gradient error that depends on x alone.
type referenceCase struct {
	Name, Method string
	A            [][]float64
	B, X0, X     []float64
	H            struct {
		Kind                   string
		Lo, Hi, Radius, Lambda float64
	}
	Noise  float64
	Params map[string]float64
	Calls  int
}

func TestReferenceCases(t *testing.T) {
	text, err := os.ReadFile("testdata/reference-cases.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []referenceCase
	if err := json.Unmarshal(text, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("read %d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			method, last := c.method(t)
			r := solve(t, c.problem(t), method, inexact.Options{Steps: c.Calls})
			got := r.X
			if last {
				got = r.Last
			}
			if distance := floats.Distance(got, c.X, math.Inf(1)); !(distance <= 1e-8) {
				t.Errorf("off by %g:\n got %v\nwant %v", distance, got, c.X)
			}
			if c.Method != "Adaptive" && r.Calls != c.Calls {
				t.Errorf("%d steps took %d calls", c.Calls, r.Calls)
			}
		})
	}
}

func (c referenceCase) problem(t *testing.T) inexact.Problem {
	t.Helper()
	n := len(c.B)
	f := problems.Quadratic(mat.NewDense(n, n, slices.Concat(c.A...)), c.B)
	oracle := oracles.FromFunc(f, inexact.AbsoluteError{Delta: c.Noise}, func(grad, x []float64) float64 {
		u := make([]float64, n)
		for i := range u {
			u[i] = math.Cos(1 + float64(i) + x[i])
		}
		value := f.ValueGrad(grad, x)
		floats.AddScaled(grad, c.Noise/floats.Norm(u, 2), u)
		return value
	})
	h, ok := map[string]inexact.Prox{
		"none": nil, "box": prox.Box(c.H.Lo, c.H.Hi), "l1": prox.L1(c.H.Lambda),
		"l1ball": prox.L1Ball(c.H.Radius), "l2ball": prox.L2Ball(c.H.Radius),
	}[c.H.Kind]
	if !ok {
		t.Fatalf("unknown h %q", c.H.Kind)
	}
	return inexact.Problem{Oracle: oracle, Prox: h, X0: c.X0}
}

// method also says whether the case is about the last iterate, where that is not the method's output.
func (c referenceCase) method(t *testing.T) (m inexact.Method, last bool) {
	t.Helper()
	p := c.Params
	switch c.Method {
	case "PGM":
		return methods.PGM{L: p["L"]}, false
	case "DGM":
		return methods.DGM{L: p["L"]}, false
	case "FGM":
		return methods.FGM{L: p["L"]}, false
	case "IPGM":
		return methods.IPGM{L: p["L"], Q: new(p["q"]), Rho: p["rho"]}, true
	case "FIPGM":
		return methods.FIPGM{L: p["L"], Q: new(p["q"]), Rho: p["rho"]}, false
	case "Adaptive":
		return methods.Adaptive{L0: p["L0"], Eps: p["eps"], Uncontrolled: new(p["delta_u"]), NoStop: true}, true
	case "SESOP":
		return methods.SESOP{SubproblemError: p["delta_4"]}, false
	case "STM":
		return methods.STM{L: p["L"], Mu: new(p["mu"]), Tau: int(p["tau"])}, false
	case "STM2":
		return methods.STM2{L: p["L"], Mu: new(p["mu"])}, true
	case "TripleMomentum":
		return methods.TripleMomentum{L: p["Lf"], Mu: new(p["mu"])}, false
	}
	t.Fatalf("unknown method %q", c.Method)
	return nil, false
}
