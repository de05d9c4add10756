package render

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

const (
	px  = vg.Inch / 96 // a CSS pixel
	dot = px / Density // a pixel of a PNG

	titleSize  = 13.5 * px
	labelSize  = 12.5 * px
	tickSize   = 11 * px
	legendSize = 11 * px
	tickLength = 4 * px
	gap        = 4 * px
	margin     = 8 * px
)

var (
	ink       = rgb(0x222222)
	frameLine = draw.LineStyle{Color: rgb(0x555555), Width: px}
	gridLine  = draw.LineStyle{Color: rgb(0xe8e8e8), Width: px}
	noValue   = rgb(0xd0d0d0)
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16 & 0xff), G: uint8(hex >> 8 & 0xff), B: uint8(hex & 0xff), A: 0xff}
}

// palette holds show's colours in order, and then three of Paul Tol's for crowded figures.
var palette = []color.NRGBA{
	rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xe69f00), rgb(0xcc79a7), rgb(0x56b4e9),
	rgb(0x222222), rgb(0x999999), rgb(0x882255), rgb(0x999933), rgb(0x332288),
}

var shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamond{}}

type diamond struct{}

func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.25 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
}

// A layer is a show.Layer whose colour and marker have been chosen.
type layer struct {
	show.Layer
	color color.NRGBA
	shape draw.GlyphDrawer
}

func styled(layers []show.Layer) []layer {
	uses := make([]int, len(palette))
	for _, l := range layers {
		if l.Color != show.NextColor && l.Color != show.SameColor {
			uses[l.Color-show.Blue] = 1
		}
	}
	out := make([]layer, len(layers))
	index, marked := 0, 0
	for i, l := range layers {
		switch {
		case isRaster(l), l.Color == show.SameColor:
		case l.Color == show.NextColor:
			index = leastUsed(uses)
			uses[index]++
		default:
			index = int(l.Color - show.Blue)
		}
		out[i] = layer{Layer: l, color: palette[index], shape: shapes[marked%len(shapes)]}
		if l.Label != "" && (l.Markers || l.Kind == show.KindPoints) {
			marked++
		} else {
			out[i].shape = shapes[0]
		}
	}
	return out
}

func leastUsed(uses []int) int {
	least := 0
	for i, n := range uses {
		if n < uses[least] {
			least = i
		}
	}
	return least
}

func isRaster(l show.Layer) bool { return l.Kind == show.KindHeatMap || l.Kind == show.KindImage }

func (l layer) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: l.color, Width: 1.75 * px}
	switch l.Stroke {
	case show.Dashed:
		style.Width, style.Dashes = 1.5*px, []vg.Length{6 * px, 3.5 * px}
	case show.Dotted:
		style.Width, style.Dashes = 1.5*px, []vg.Length{1.5 * px, 2.5 * px}
	case show.Solid:
	}
	if l.Kind == show.KindContours {
		style.Width = 0.75 * px
	}
	return style
}

// marker is smaller the more points there are.
func (l layer) marker() draw.GlyphStyle {
	radius := 4 * px
	switch n := len(l.X); {
	case n > 300:
		radius = 1.5 * px
	case n > 40:
		radius = 2.25 * px
	case n > 1:
		radius = 3.25 * px
	}
	return draw.GlyphStyle{Color: l.color, Radius: radius, Shape: l.shape}
}

func (l layer) bandColor() color.NRGBA {
	c := l.color
	c.A = 0x38
	return c
}

// viridis samples the colour map of Smith and van der Walt, which is in the public domain.
var viridis = []color.NRGBA{
	rgb(0x440154), rgb(0x472d7b), rgb(0x3b528b), rgb(0x2c728e), rgb(0x21918c),
	rgb(0x28ae80), rgb(0x5ec962), rgb(0xaddc30), rgb(0xfde725),
}

var grays = []color.NRGBA{rgb(0x000000), rgb(0xffffff)}

// shade gives the colour at t, from 0 to 1, along a ramp.
func shade(ramp []color.NRGBA, t float64) color.NRGBA {
	if math.IsNaN(t) || math.IsInf(t, 1) {
		return noValue
	}
	const steps = 127 // few enough to leave a PNG's palette room for the rest of the figure
	t = math.Round(min(max(t, 0), 1)*steps) / steps * float64(len(ramp)-1)
	i := min(int(t), len(ramp)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*(t-float64(i)) + 0.5) }
	a, b := ramp[i], ramp[i+1]
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}

// snap moves a coordinate to the edge of a PNG's pixel, which keeps thin lines sharp.
func snap(v vg.Length) vg.Length { return vg.Length(math.Round(float64(v/dot))) * dot }
