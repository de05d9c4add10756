package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Plot draws the values against the last axis, with a line for each value of
// the axis before it and a band from the least to the greatest over the seeds.
func (v *Values) Plot() *show.Figure {
	axes, seeds := v.shape.withoutSeeds()
	rest, across := axes.split(1)
	outer, lines := rest.split(1)
	x, xAxis := across.positions()
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(x[i], x[j]) })

	log := spansDecades(v.Floats())
	fig := panels(outer, v.cells, func(cells []cell) *show.Figure {
		panel := &show.Figure{X: xAxis, Y: show.Axis{Label: v.name, Log: log}}
		for n, line := range slices.Collect(slices.Chunk(cells, seeds*len(x))) {
			var b band
			for _, i := range order {
				b.add(x[i], numbers(line[i*seeds:][:seeds]), v.statistic)
			}
			panel.Add(b.layer(lines.point(n).String(), seeds).WithColor(color(n)).WithMarkers())
		}
		return panel
	})
	top := ceiling(numbers(v.cells))
	return frame(fig, top).WithCaption(sentences(bandCaption(v.statistic, seeds), offScale(top), warning(v.Err())))
}

// HeatMap colours the values over the last two axes, the last one across. The
// colours are logarithmic if the values span more than two decades.
func (v *Values) HeatMap() *show.Figure {
	axes, _ := v.shape.withoutSeeds()
	rest, across := axes.split(1)
	outer, up := rest.split(1)
	x, xAxis := across.categories()
	y, yAxis := up.categories()
	floats := v.Floats()
	log := spansDecades(floats)
	low, high := extent(floats, log)
	top := ceiling(floats)
	high = min(high, top)
	return panels(outer, floats, func(z []float64) *show.Figure {
		layer := show.HeatMap(v.title(), x, y, slices.Collect(slices.Chunk(z, len(x))))
		layer.Scale.Log = log
		if low < high {
			layer = layer.WithScale(low, high)
		}
		return &show.Figure{X: xAxis, Y: yAxis, Layers: []show.Layer{layer}}
	}).WithCaption(sentences(offScale(top), greyCaption(floats), warning(v.Err())))
}

func offScale(top float64) string {
	if !finite(top) {
		return ""
	}
	return fmt.Sprintf("Values above %.2g are off the scale.", top)
}

func greyCaption(values []float64) string {
	if slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }) {
		return "Grey cells have no finite value."
	}
	return ""
}

// panels draws the items at each point of outer, as one figure if there are no such axes.
func panels[T any](outer shape, items []T, draw func([]T) *show.Figure) *show.Figure {
	var figures []*show.Figure
	for part := range slices.Chunk(items, len(items)/outer.size()) {
		figures = append(figures, draw(part).WithTitle(outer.point(len(figures)).String()))
	}
	if len(figures) == 1 {
		return figures[0]
	}
	return show.Panels(figures...)
}

// categories places the values of at most one axis at 0, 1, 2, ..., under their labels.
func (s shape) categories() ([]float64, show.Axis) {
	if len(s) == 0 {
		return []float64{0}, show.Axis{Names: []string{""}}
	}
	x := make([]float64, s.size())
	for i := range x {
		x[i] = float64(i)
	}
	return x, show.Axis{Label: s[0].name, Names: slices.Clone(s[0].labels)}
}

// positions places the values of at most one axis: numbers on a scale, anything else as categories.
func (s shape) positions() ([]float64, show.Axis) {
	if len(s) > 0 {
		if x, ok := s[0].numbers(); ok {
			return x, show.Axis{Label: s[0].name, Log: spansDecades(x)}
		}
	}
	return s.categories()
}

// spansDecades says whether a logarithmic scale suits the values, and holds them all.
func spansDecades(values []float64) bool {
	low, high := extent(values, false)
	return low > 0 && high >= 100*low
}

// extent returns the least and the greatest of the finite values, or of the positive ones.
func extent(values []float64, positive bool) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite(v) && (v > 0 || !positive) {
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high
}

// ceiling returns the top of a logarithmic scale for the values. It is +Inf
// unless a few, such as those of diverging runs, would flatten all the others.
func ceiling(values []float64) float64 {
	const outlier, headroom = 1e15, 1e3
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(values)), func(v float64) bool { return !finite(v) || v <= 0 })
	for i := 1; i < len(sorted); i++ {
		if sorted[i] > outlier*max(sorted[i-1], 1) {
			return headroom * sorted[i-1]
		}
	}
	return math.Inf(1)
}

// frame gives all panels one vertical range, so that they can be compared. It
// ends at top at most, and follows no bound down past the curves.
func frame(fig *show.Figure, top float64) *show.Figure {
	all := fig.Panels
	if len(all) == 0 {
		all = []*show.Figure{fig}
	}
	log := all[0].Y.Log
	lowest, low, high := math.Inf(1), math.Inf(1), math.Inf(-1)
	for _, panel := range all {
		for _, l := range panel.Layers {
			least, greatest := extent(slices.Concat(l.Y, l.Low, l.High), log)
			if lowest, high = min(lowest, least), max(high, greatest); l.Stroke == show.Solid {
				low = min(low, least)
			}
		}
	}
	free := len(fig.Panels) == 0 && high <= top && lowest >= low // layers added later then fit too
	high = min(high, top)
	switch margin := (high - low) / 30; {
	case free || !(low < high):
		return fig
	case log:
		return fig.WithYRange(low/1.5, high*1.5)
	default:
		return fig.WithYRange(low-margin, high+margin)
	}
}

// color keeps the n-th line the same in every panel. Past the palette, the renderer chooses.
func color(n int) show.Color {
	if c := show.Blue + show.Color(n); c <= show.Gray {
		return c
	}
	return show.NextColor
}

// A band is a line with the range of the seeds around it.
type band struct{ x, y, low, high []float64 }

func (b *band) add(x float64, seeds []float64, s Statistic) {
	b.x, b.y = append(b.x, x), append(b.y, s.of(seeds))
	b.low, b.high = append(b.low, Min.of(seeds)), append(b.high, Max.of(seeds))
}

func (b *band) layer(label string, seeds int) show.Layer {
	line := show.Line(label, b.x, b.y)
	if seeds > 1 {
		return line.WithBand(b.low, b.high)
	}
	return line
}

func bandCaption(s Statistic, seeds int) string {
	if seeds == 1 {
		return ""
	}
	return fmt.Sprintf("Lines are the %v of %d seeds, and bands span them all.", s, seeds)
}
