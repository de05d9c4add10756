package show

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/gauge"
)

// Trajectory draws the iterates of runs in two variables over the contours of the
// first one's objective, with the boundary of its constraint.
//
// The runs need Options.KeepPoints, and Options.Every = 1 to show each step.
func Trajectory(results ...*inexact.Result) *Figure {
	if err := checkTrajectories(results); err != nil {
		return &Figure{Err: err}
	}
	const mostMarkers = 60
	var layers []Layer
	for i, name := range distinctLabels(results) {
		r := results[i]
		layers = append(layers, Layer{
			Label: name, Markers: len(r.Trace) <= mostMarkers,
			X: column(r, func(s inexact.Sample) float64 { return s.Last[0] }),
			Y: column(r, func(s inexact.Sample) float64 { return s.Last[1] }),
		})
	}
	p := results[0].Problem
	layers = append(layers, Point("start", layers[0].X[0], layers[0].Y[0]).WithColor(Gray))
	if len(p.XStar) == 2 {
		layers = append(layers, Point("minimiser", p.XStar[0], p.XStar[1]).WithColor(Black))
	}
	x0, x1, y0, y1 := window(layers)
	if set, ok := p.Prox.(inexact.Set); ok {
		layers = slices.Insert(layers, 0, boundary(set, (x0+x1)/2, (y0+y1)/2, 3*(x1-x0)))
		p.Prox = nil
	}
	height := func(x, y float64) float64 { return gauge.Objective(p, []float64{x, y}) }
	return Plot(Contours(height, x0, x1, y0, y1)).Add(layers...).
		WithLabels("x₁", "x₂").WithXRange(x0, x1).WithYRange(y0, y1).EqualAspect()
}

// boundary traces a convex set by projecting on it a circle that lies outside the picture.
func boundary(set inexact.Set, x, y, radius float64) Layer {
	l := Layer{Label: "constraint", Color: Black}
	for _, angle := range linear(0, 2*math.Pi, 721) {
		point := []float64{x + radius*math.Cos(angle), y + radius*math.Sin(angle)}
		set.Prox(point, point, 1)
		l.X, l.Y = append(l.X, point[0]), append(l.Y, point[1])
	}
	return l
}

func checkTrajectories(results []*inexact.Result) error {
	if err := checkResults("Trajectory", results); err != nil {
		return err
	}
	for i, r := range results {
		if len(r.X) != 2 {
			return fmt.Errorf("show.Trajectory: run %d has %d variables, but a path is drawn in 2", i+1, len(r.X))
		}
		if len(r.Trace) == 0 || slices.ContainsFunc(r.Trace, func(s inexact.Sample) bool { return len(s.Last) != 2 }) {
			return fmt.Errorf("show.Trajectory: run %d kept no points; solve with inexact.Options{KeepPoints: true, Every: 1}", i+1)
		}
	}
	return nil
}

// window frames the points in a rectangle of 3 by 2, leaving out those that diverged.
func window(layers []Layer) (x0, x1, y0, y1 float64) {
	far := 0.0
	for _, l := range layers {
		for i := range min(len(l.X), 2) {
			far = max(far, 100*math.Hypot(l.X[i], l.Y[i]))
		}
	}
	x0, x1, y0, y1 = layers[0].X[0], layers[0].X[0], layers[0].Y[0], layers[0].Y[0]
	for _, l := range layers {
		for i, x := range l.X {
			if y := l.Y[i]; math.Hypot(x, y) <= far {
				x0, x1, y0, y1 = min(x0, x), max(x1, x), min(y0, y), max(y1, y)
			}
		}
	}
	half := 0.65 * max((x1-x0)/1.5, y1-y0)
	if half == 0 {
		half = 1
	}
	x, y := (x0+x1)/2, (y0+y1)/2
	return x - 1.5*half, x + 1.5*half, y - half, y + half
}
