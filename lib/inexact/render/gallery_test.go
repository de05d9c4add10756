package render

import (
	"math"
	"math/rand/v2"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

type ripples struct{}

func (ripples) Dims() (int, int) { return 48, 64 }
func (ripples) At(i, j int) float64 {
	return math.Cos(math.Hypot(float64(i-12), float64(j-20))/3) + float64(i)/24
}

func convergenceLike() *show.Figure {
	random := rand.New(rand.NewPCG(1, 2))
	f := show.Plot().WithLabels("oracle calls", "f(xₖ) − f*").LogLog().WithTitle("STM with ‖g̃ − ∇f‖ ≤ δ")
	for _, run := range []struct {
		name  string
		delta float64
	}{{"δ = 0.1", 0.1}, {"δ = 0.001", 1e-3}} {
		gap := func(k float64) float64 { return 1/(k*k) + run.delta*run.delta*(1+random.Float64())/100 }
		bound := func(k float64) float64 { return 8/(k*k) + run.delta*run.delta*k/100 }
		f.Add(show.Curve(run.name, gap, 1, 5000), show.Curve("bound, "+run.name, bound, 1, 5000).Dashed().WithColor(show.SameColor))
	}
	return f
}

// gallery holds a figure of each kind.
func gallery() map[string]*show.Figure {
	x := []float64{1e-4, 1e-3, 1e-2, 1e-1}
	wave := func(phase float64) *show.Figure {
		return show.Plot(
			show.Curve("sine", func(t float64) float64 { return math.Sin(t + phase) }, 0, 12),
			show.Curve("cosine", func(t float64) float64 { return math.Cos(t + phase) }, 0, 12).Dashed(),
		).WithTitle("phase φ")
	}
	bars := show.Plot(show.Bars("exact", []int{0, 1, 2}, []int{300, 120, 80}), show.Bars("noisy", []int{0, 1, 2}, []int{350, 240, 90}))
	bars.X.Names = []string{"primal gradient method", "fast gradient method", "similar triangles"}
	return map[string]*show.Figure{
		"convergence": convergenceLike(),
		"marks": show.Plot(
			show.Line("median", x, []float64{1, 2, 4, 9}).WithBand([]float64{0.5, 1, 3, 5}, []float64{2, 3, 6, 12}).WithMarkers(),
			show.Points("measured", x, []float64{3, 5, 7, 11}), show.HLine("floor", 1.5), show.VLine("", 3e-3),
			show.Text("threshold ε", 3e-3, 10), show.Text("at the edge", 0.1, 12),
		).LogX().WithLabels("δ", "calls ×10³"),
		"trajectory": show.Plot(
			show.Contours(func(x, y float64) float64 { return x*x + 4*y*y + x*y }, -3, 3, -2, 2),
			show.Line("path", []float64{-2.5, -1, -0.6, 0}, []float64{1.5, -0.8, 0.4, 0}).WithMarkers(),
			show.Arrow("−∇f", 2, 1, 1.3, 0.1), show.Point("x*", 0, 0).WithColor(show.Black),
		).EqualAspect().WithLabels("x₁", "x₂"),
		"heat": show.Plot(show.HeatMap("gap", x, []int{1, 2, 3},
			[][]float64{{1e-8, 1e-6, 1e-4, 1e-2}, {1e-7, 1e-5, 1e-3, math.NaN()}, {1e-6, 1e-4, 0, 1}}).LogScale()).LogX().WithLabels("δ", "seed"),
		"images": show.Panels(show.Plot(show.Image(ripples{})).WithTitle("blurred"), show.Plot(show.Image(ripples{})).WithTitle("restored")),
		"panels": show.Panels(wave(0), wave(1), wave(2)).WithLabels("t", "height").WithTitle("Three waves"),
		"mixed":  show.Panels(bars, wave(0), convergenceLike(), show.Plot(show.Series("f", []float64{102.66784, 102.667831, 102.66783}))),
	}
}
