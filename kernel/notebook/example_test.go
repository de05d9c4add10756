package notebook_test

import (
	"fmt"
	"log"
	"math"

	"github.com/inexactlab/inexact/kernel/notebook"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func ExampleInteract() {
	err := notebook.Interact(func(rate float64, steps int) *show.Figure {
		decay := func(k float64) float64 { return math.Exp(-rate * k) }
		return show.Plot(show.Curve(fmt.Sprint("rate ", rate), decay, 0, float64(steps))).LogY()
	}, notebook.LogSlider("rate", 1e-3, 1, 0.1), notebook.IntSlider("steps", 10, 1000, 100))
	if err != nil {
		log.Fatal(err)
	}
	// Output: Figure: rate 0.1
}

func ExampleProgress() {
	sum := 0
	for i := range notebook.Progress("adding", 5) {
		sum += i
	}
	notebook.Record("sum", sum)
	// Output: sum = 10
}
