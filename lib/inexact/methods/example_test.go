package methods_test

import (
	"context"
	"fmt"
	"log"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
)

// One oracle, and what each method's theorem makes of it.
func Example() {
	p := inexact.Problem{Oracle: oracles.AbsoluteNoise(problems.Nesterov(20, 1), 1e-4, oracles.Sphere(1))}
	for _, m := range []inexact.Method{methods.STM{}, methods.SESOP{}, methods.IPGM{}, methods.STM2{}} {
		r, err := inexact.Solve(context.Background(), p, m, inexact.Options{Calls: 200})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %v\n", r.Method, r.Bound)
	}
	// Output:
	// STM: gap ≤ 0.001395 (VGDS theorem 4.7)
	// SESOP: gap ≤ 0.001087 (KS theorem 1, sharpened here)
	// IPGM: stationarity ≤ 0.002381 (NGN theorem 1)
	// STM2: no bound: an error that stays as the gradient vanishes is not relative
}

// A tunable oracle is asked for more accuracy as the run goes on.
func ExampleSchedule() {
	p := inexact.Problem{Oracle: oracles.Hoelder(problems.Power(2, 0.5), 1), X0: []float64{3, 4}}
	m := methods.PGM{Schedule: func(k int) (accuracy, l float64) { return 1 / float64(k+1), 0 }}
	r, err := inexact.Solve(context.Background(), p, m, inexact.Options{Calls: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Gap <= r.Bound.Value, r.Bound.Theorem)
	// Output: true DGN theorem 2
}
