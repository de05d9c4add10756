package inexact_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func ExampleSolve() {
	f := problems.Nesterov(1000, 1)
	o := oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))
	r, err := inexact.Solve(context.Background(), inexact.Problem{Oracle: o}, methods.STM{}, inexact.Options{Calls: 5000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Stop, r.Calls, r.Gap < 1e-4)
	fmt.Println(r.Bound)
	// Output:
	// budget spent 5000 true
	// gap ≤ 0.05565 (VGDS theorem 4.7)
}

func ExampleFunc() {
	f := inexact.Func{N: 2, L: 1, Convex: true, Eval: func(grad, x []float64) float64 {
		grad[0], grad[1] = x[0]-3, x[1]-4
		return (grad[0]*grad[0] + grad[1]*grad[1]) / 2
	}}
	p := inexact.Problem{Oracle: oracles.Exact(f), Prox: prox.L2Ball(1)}
	r, err := inexact.Solve(context.Background(), p, methods.FGM{}, inexact.Options{Calls: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %.3f\n%v\n", r.X, r.Value, r.Bound)
	// Output:
	// [0.600 0.800] 8.000
	// gap ≤ 0.0007921 (DGN theorem 4)
}

func ExampleSteps() {
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(10, 1))}
	for s, err := range inexact.Steps(context.Background(), p, methods.STM{}, inexact.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		if s.Gap < 1e-3 {
			fmt.Println("below 1e-3 after", s.Calls, "calls")
			break
		}
	}
	// Output: below 1e-3 after 29 calls
}

// The heavy ball method, as a closure.
func ExampleMethodFunc() {
	heavyBall := inexact.MethodFunc(func(run *inexact.Run, yield func(inexact.Step) bool) error {
		x := slices.Clone(run.Problem.X0)
		g, velocity := make([]float64, len(x)), make([]float64, len(x))
		for {
			if _, err := run.Call(g, x); err != nil {
				return err
			}
			floats.Scale(0.7, velocity)
			floats.Sub(velocity, g)
			floats.Add(x, velocity)
			if !yield(inexact.Step{X: x}) {
				return nil
			}
		}
	})
	p := inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(10, 1))}
	r, err := inexact.Solve(context.Background(), p, heavyBall, inexact.Options{Gap: 1e-9})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Stop, "-", r.Bound)
	// Output: target reached - no bound: the method states none
}

func ExampleConvert() {
	noise := inexact.AbsoluteError{Delta: 0.01}
	_, err := inexact.Convert[inexact.DeltaL](noise, inexact.Setting{L: 1, Convex: true})
	fmt.Println(err)
	c, _ := inexact.Convert[inexact.DeltaL](noise, inexact.Setting{L: 1, Convex: true, Diameter: 2})
	fmt.Println(c.Promise, "by", c.Source)
	// Output:
	// a gradient error gives a (δ, L)-oracle only with a bounded set (a diameter) or strong convexity (Mu)
	// (δ, L)-oracle with δ = 0.04, L = 1 by DGN section 7
}
