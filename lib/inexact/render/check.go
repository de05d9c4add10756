package render

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Limits of a figure, with lengths in CSS pixels. Drawing cannot be interrupted, so they keep it to seconds.
const (
	smallestSide = 100
	largestSide  = 4000
	mostPanels   = 36
	mostLayers   = 5000
	longestLines = 5e6 // in all, after points that share a pixel are merged
)

func check(f *show.Figure) error {
	if f == nil {
		return errors.New("the figure is nil")
	}
	if f.Err != nil {
		return f.Err
	}
	for _, side := range []int{f.Width, f.Height} {
		if side != 0 && (side < smallestSide || side > largestSide) {
			return fmt.Errorf("the size is %d × %d pixels; each side must be from %d to %d, or 0 for the default",
				f.Width, f.Height, smallestSide, largestSide)
		}
	}
	if len(f.Panels) == 0 {
		return checkAxes(f)
	}
	if len(f.Panels) > mostPanels {
		return fmt.Errorf("the figure has %d panels; the limit is %d", len(f.Panels), mostPanels)
	}
	if len(f.Layers) > 0 {
		return errors.New("the figure has both panels and layers; add the layers to one of its Panels")
	}
	for i, p := range f.Panels {
		if p == nil || len(p.Panels) > 0 {
			return fmt.Errorf("panel %d is nil or has panels of its own; give show.Panels plain figures", i+1)
		}
		if err := checkAxes(p); err != nil {
			return fmt.Errorf("panel %d: %w", i+1, err)
		}
	}
	return nil
}

func checkAxes(f *show.Figure) error {
	if err := errors.Join(f.Err, checkRange("X", f.X), checkRange("Y", f.Y)); err != nil {
		return err
	}
	if len(f.Layers) > mostLayers {
		return fmt.Errorf("the figure has %d layers; the limit is %d, but one layer can hold many points", len(f.Layers), mostLayers)
	}
	for i, l := range f.Layers {
		if err := checkLayer(l); err != nil {
			return fmt.Errorf("layer %d (%.40q): %w", i+1, l.Label, err)
		}
	}
	return nil
}

func checkWork(panels []*panel) error {
	var length vg.Length
	for _, p := range panels {
		for i := range p.layers {
			length += p.sketch(i).length()
		}
	}
	if length > longestLines*px {
		return fmt.Errorf("render: its lines are %.2g pixels long in all, and the limit is %.0g; "+
			"draw fewer, sort x, or use show.Points", length/px, longestLines)
	}
	return nil
}

func checkRange(name string, a show.Axis) error {
	if math.IsNaN(a.Min) || math.IsNaN(a.Max) || a.Min > a.Max {
		return fmt.Errorf("the range of %s is from %g to %g; give the lower limit first", name, a.Min, a.Max)
	}
	return nil
}

func checkLayer(l show.Layer) error {
	if l.Color < show.NextColor || l.Color > show.SameColor {
		return fmt.Errorf("its Color is %d; use one of show's, such as show.Blue", l.Color)
	}
	switch l.Kind {
	case show.KindHLine:
		return checkLength("Y", l.Y, 1)
	case show.KindVLine:
		return checkLength("X", l.X, 1)
	case show.KindText:
		return errors.Join(checkLength("X", l.X, 1), checkLength("Y", l.Y, 1))
	case show.KindArrow:
		return errors.Join(checkLength("X", l.X, 2), checkLength("Y", l.Y, 2))
	case show.KindHeatMap, show.KindContours, show.KindImage:
		return checkGrid(l)
	case show.KindLine, show.KindPoints, show.KindBars:
		return checkSeries(l)
	}
	return fmt.Errorf("its Kind is %d, which is none of show's", l.Kind)
}

func checkSeries(l show.Layer) error {
	banded := len(l.Low)+len(l.High) > 0
	if banded && (len(l.Low) != len(l.X) || len(l.High) != len(l.X)) {
		return fmt.Errorf("x has %d values, but its band has %d low and %d high ones", len(l.X), len(l.Low), len(l.High))
	}
	if len(l.X) != len(l.Y) && (!banded || len(l.Y) > 0) {
		return fmt.Errorf("x has %d values, but y has %d", len(l.X), len(l.Y))
	}
	return nil
}

func checkLength(name string, values []float64, want int) error {
	if len(values) != want {
		return fmt.Errorf("%s has %d values, but needs %d", name, len(values), want)
	}
	return nil
}

func checkGrid(l show.Layer) error {
	if len(l.Z) != len(l.Y) {
		return fmt.Errorf("z has %d rows, but y has %d values; z[i][j] belongs to (x[j], y[i])", len(l.Z), len(l.Y))
	}
	for i, row := range l.Z {
		if len(row) != len(l.X) {
			return fmt.Errorf("row %d of z has %d values, but x has %d; z[i][j] belongs to (x[j], y[i])", i, len(row), len(l.X))
		}
	}
	if !monotone(l.X) || !monotone(l.Y) {
		return errors.New("its x and y must be finite and in order, rising or falling")
	}
	return checkRange("its Scale", l.Scale)
}

func monotone(values []float64) bool {
	if slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }) {
		return false
	}
	reversed := slices.Clone(values)
	slices.Reverse(reversed)
	return slices.IsSorted(values) || slices.IsSorted(reversed)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
