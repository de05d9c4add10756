package sweep_test

import (
	"context"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/sweep"
)

// Ten times the noise leaves a gap about a hundred times as large.
func ExampleRun() {
	f := problems.Nesterov(20, 1)
	delta, seed := sweep.Over("δ", 1e-3, 1e-2, 1e-1), sweep.Seeds(9)
	runs, err := sweep.Run(context.Background(), sweep.Grid{delta, seed},
		func(ctx context.Context, p sweep.Point) (*inexact.Result, error) {
			o := oracles.AbsoluteNoise(f, delta.At(p), oracles.Sphere(seed.At(p)))
			return inexact.Solve(ctx, inexact.Problem{Oracle: o}, methods.STM{}, inexact.Options{Calls: 2000})
		})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%d runs, median gaps %.0e\n", len(runs.Results()), runs.Gap().Floats())
	// Output: 27 runs, median gaps [1e-06 1e-04 1e-02]
}

func ExampleEval() {
	a, b := sweep.Over("a", 1.0, 2.0), sweep.Over("b", 10.0, 20.0, 30.0)
	products, err := sweep.Eval(context.Background(), sweep.Grid{a, b}, "product",
		func(_ context.Context, p sweep.Point) (float64, error) { return a.At(p) * b.At(p), nil })
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(products.Floats(), products.At(a.Is(2), b.Is(30)))
	// Output: [10 20 30 20 40 60] 60
}

// The largest relative noise at which a run ends below its start.
func ExampleBisect() {
	f := problems.Nesterov(100, 1)
	alpha, err := sweep.Bisect(context.Background(), 0, 2, 0.05, func(ctx context.Context, alpha float64) (bool, error) {
		o := oracles.RelativeNoise(f, alpha, oracles.Sphere(1))
		r, err := inexact.Solve(ctx, inexact.Problem{Oracle: o}, methods.STM{L: 1}, inexact.Options{Calls: 3000})
		return err == nil && r.Gap < r.Trace[0].Gap, err
	})
	fmt.Printf("%.1f %v\n", alpha, err)
	// Output: 0.7 <nil>
}
