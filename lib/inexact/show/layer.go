package show

import (
	"math"
	"slices"
)

// A Layer is one thing drawn on a [Figure]. The functions that return one copy
// their data, and its methods return a changed copy.
type Layer struct {
	Kind Kind
	// Label is the entry in the legend, where empty makes none. It is the text
	// of a KindText layer and names the colour bar of a heat map.
	Label     string
	X, Y      []float64
	Low, High []float64   // a shaded band over X
	Z         [][]float64 // Z[i][j] belongs to (X[j], Y[i])
	// Scale is the axis of Z: whether colours and levels are logarithmic, and their limits.
	Scale   Axis
	Color   Color
	Stroke  Stroke
	Markers bool // a line marks its points
}

// A Kind says how a [Layer] is drawn.
type Kind int

// The kinds of layers, each named for the function that makes it.
const (
	KindLine Kind = iota // also made by Series, Curve and Band
	KindPoints
	KindBars
	KindHLine
	KindVLine
	KindText
	KindArrow
	KindHeatMap
	KindContours
	KindImage
)

// A Color is one of a palette that stays distinct under colour blindness.
type Color int

// The palette, after Okabe and Ito.
const (
	NextColor Color = iota // the first that the figure has not used
	Blue
	Red
	Green
	Orange
	Purple
	Sky
	Black
	Gray
	SameColor // that of the layer before
)

// A Stroke is the pattern of a line.
type Stroke int

// The patterns of lines.
const (
	Solid Stroke = iota
	Dashed
	Dotted
)

// Number is any type whose slices can be plotted.
type Number interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | ~float32 | ~float64
}

func floats[T Number](values []T) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = float64(v)
	}
	return out
}

func indices(n int) []float64 {
	out := make([]float64, n)
	for i := range out {
		out[i] = float64(i)
	}
	return out
}

// Line joins the points (x[i], y[i]). NaN and infinite values leave a gap.
func Line[X, Y Number](label string, x []X, y []Y) Layer {
	return Layer{Label: label, X: floats(x), Y: floats(y)}
}

// Series joins the points (i, y[i]).
func Series[Y Number](label string, y []Y) Layer {
	return Layer{Label: label, X: indices(len(y)), Y: floats(y)}
}

// Curve is the graph of f over [from, to], sampled finely enough for a linear
// and for a logarithmic axis.
func Curve(label string, f func(x float64) float64, from, to float64) Layer {
	const samples = 401
	x := linear(from, to, samples)
	if from > 0 && to > 10*from {
		for _, e := range linear(math.Log(from), math.Log(to), samples)[1 : samples-1] {
			x = append(x, math.Exp(e))
		}
		slices.Sort(x)
	}
	y := make([]float64, len(x))
	for i := range x {
		y[i] = f(x[i])
	}
	return Layer{Label: label, X: x, Y: y}
}

func linear(from, to float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		t := float64(i) / float64(n-1)
		x[i] = (1-t)*from + t*to
	}
	return x
}

// Points marks the points (x[i], y[i]).
func Points[X, Y Number](label string, x []X, y []Y) Layer {
	return Layer{Kind: KindPoints, Label: label, X: floats(x), Y: floats(y)}
}

// Point marks one point.
func Point(label string, x, y float64) Layer {
	return Points(label, []float64{x}, []float64{y})
}

// Bars draws a bar of height y[i] at each x[i].
func Bars[X, Y Number](label string, x []X, y []Y) Layer {
	return Layer{Kind: KindBars, Label: label, X: floats(x), Y: floats(y)}
}

// Band shades the region between low and high.
func Band[X Number](label string, x []X, low, high []float64) Layer {
	return Layer{Label: label, X: floats(x)}.WithBand(low, high)
}

// HLine is a dotted reference line across the figure at height y.
func HLine(label string, y float64) Layer {
	return Layer{Kind: KindHLine, Label: label, Y: []float64{y}, Color: Black, Stroke: Dotted}
}

// VLine is a dotted reference line up the figure at x.
func VLine(label string, x float64) Layer {
	return Layer{Kind: KindVLine, Label: label, X: []float64{x}, Color: Black, Stroke: Dotted}
}

// Text writes beside the point (x, y): above and to the right, unless another corner is clearer.
func Text(text string, x, y float64) Layer {
	return Layer{Kind: KindText, Label: text, X: []float64{x}, Y: []float64{y}, Color: Black}
}

// Arrow points from (x0, y0) to (x1, y1).
func Arrow(label string, x0, y0, x1, y1 float64) Layer {
	return Layer{Kind: KindArrow, Label: label, X: []float64{x0, x1}, Y: []float64{y0, y1}}
}

// WithBand shades the region between low and high around a line, in its colour.
func (l Layer) WithBand(low, high []float64) Layer {
	l.Low, l.High = slices.Clone(low), slices.Clone(high)
	return l
}

// WithColor chooses the colour.
func (l Layer) WithColor(c Color) Layer {
	l.Color = c
	return l
}

// WithMarkers marks the points of a line.
func (l Layer) WithMarkers() Layer {
	l.Markers = true
	return l
}

// Dashed draws the line in dashes, as bounds are drawn.
func (l Layer) Dashed() Layer {
	l.Stroke = Dashed
	return l
}

// Dotted draws the line in dots.
func (l Layer) Dotted() Layer {
	l.Stroke = Dotted
	return l
}
