package show_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func ExampleTable() {
	t := show.NewTable("noise", "δ", "calls").WithCaption("Calls to reach the floor")
	t.Add("sphere", 1e-6, 12000)
	t.Add("bias", math.Pi/100, 85)
	fmt.Println(t)
	// Output:
	// Calls to reach the floor
	// noise         δ  calls
	// ------  -------  -----
	// sphere    1e-06  12000
	// bias    0.03142     85
}

func ExampleTable_WriteCSV() {
	t := show.NewTable("label", "value").Add("=1+1", math.Pi)
	if err := t.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// label,value
	// '=1+1,3.141592653589793
}

func ExamplePlot() {
	figure := show.Plot(
		show.Curve("1/k²", func(k float64) float64 { return 1 / (k * k) }, 1, 1e4),
		show.HLine("noise floor", 1e-6),
	).WithLabels("calls", "gap").LogLog()
	fmt.Println(figure) // a notebook shows the picture
	// Output: Figure: gap against calls; 1/k², noise floor
}

func ExampleConvergence() {
	f := problems.Nesterov(100, 1)
	var results []*inexact.Result
	for _, delta := range []float64{0.01, 0.001} {
		p := inexact.Problem{Oracle: oracles.AbsoluteNoise(f, delta, oracles.Sphere(1))}
		r, err := inexact.Solve(context.Background(), p, methods.STM{}, inexact.Options{Label: fmt.Sprint("δ = ", delta)})
		if err != nil {
			log.Fatal(err)
		}
		results = append(results, r)
	}
	fmt.Println(show.Convergence(results...))
	// Output: Figure: gap f(x) − f* against oracle calls; δ = 0.01, δ = 0.001, guaranteed bound
}

type fit struct{ slope, intercept float64 }

func (f fit) Show() show.Report {
	return show.Report{
		show.NewTable().Add("slope", f.slope).Add("intercept", f.intercept),
		show.Plot(show.Curve("fit", func(x float64) float64 { return f.slope*x + f.intercept }, 0, 1)),
	}
}

func ExampleShower() {
	fmt.Println(fit{2, 0.5}.Show())
	// Output:
	// slope        2
	// intercept  0.5
	//
	// Figure: fit
}
