package sweep_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/sweep"
)

// BenchmarkWorkers times one grid of 48 runs on one worker and on two.
func BenchmarkWorkers(b *testing.B) {
	f, seeds := problems.Nesterov(1000, 1), sweep.Seeds(8)
	solve := func(ctx context.Context, p sweep.Point) (*inexact.Result, error) {
		o := oracles.AbsoluteNoise(f, delta.At(p), oracles.Sphere(seeds.At(p)))
		return inexact.Solve(ctx, inexact.Problem{Oracle: o}, method.At(p), inexact.Options{Calls: 2000})
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint(workers), func(b *testing.B) {
			for b.Loop() {
				runs := must(sweep.Run(sweep.WithWorkers(b.Context(), workers), sweep.Grid{method, delta, seeds}, solve))
				if err := runs.Err(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
