package show

import "slices"

// A Matrix is a rectangle of numbers, such as any matrix of gonum's.
type Matrix interface {
	Dims() (rows, columns int)
	At(i, j int) float64
}

// HeatMap colours a cell around each (x[j], y[i]) by z[i][j], with a colour bar
// that label names. The coordinates must be in order. NaN and +Inf leave a cell grey.
func HeatMap[X, Y Number](label string, x []X, y []Y, z [][]float64) Layer {
	rows := make([][]float64, len(z))
	for i, row := range z {
		rows[i] = slices.Clone(row)
	}
	return Layer{Kind: KindHeatMap, Label: label, X: floats(x), Y: floats(y), Z: rows}
}

// Contours draws level lines of f over the rectangle [x0, x1] × [y0, y1].
func Contours(f func(x, y float64) float64, x0, x1, y0, y1 float64) Layer {
	const samples = 101
	l := Layer{Kind: KindContours, X: linear(x0, x1, samples), Y: linear(y0, y1, samples), Color: Gray}
	for _, y := range l.Y {
		row := make([]float64, samples)
		for j, x := range l.X {
			row[j] = f(x, y)
		}
		l.Z = append(l.Z, row)
	}
	return l
}

// Image draws a matrix in shades of grey, from black at its least value to
// white at its greatest, with square pixels, row 0 at the top and no axes.
func Image(m Matrix) Layer {
	rows, columns := m.Dims()
	l := Layer{Kind: KindImage, X: indices(columns), Y: indices(rows), Z: make([][]float64, rows)}
	slices.Reverse(l.Y)
	for i := range l.Z {
		l.Z[i] = make([]float64, columns)
		for j := range l.Z[i] {
			l.Z[i][j] = m.At(i, j)
		}
	}
	return l
}

// LogScale spaces the colours of a heat map or an image, or the levels of contours, logarithmically.
func (l Layer) LogScale() Layer {
	l.Scale.Log = true
	return l
}

// WithScale fixes the values at the two ends of the colours or levels, so that panels can be compared.
func (l Layer) WithScale(low, high float64) Layer {
	l.Scale.Min, l.Scale.Max = low, high
	return l
}
