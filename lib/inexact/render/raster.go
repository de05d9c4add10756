package render

import (
	"image"
	"image/color"
	imagedraw "image/draw"
	"math"
	"sort"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

func dots(length vg.Length) int { return int(math.Round(float64(length / dot))) }

// drawRaster colours each pixel of the area by the cell of the grid that it lies in.
func (p *panel) drawRaster(c draw.Canvas, l layer) {
	ramp, values := viridis, valueScale(l)
	if l.Kind == show.KindImage {
		ramp = grays
	}
	columns, rows := cellsOf(p.x, l.X, dots(c.Size().X)), cellsOf(p.y, l.Y, dots(c.Size().Y))
	img := image.NewNRGBA(image.Rect(0, 0, len(columns), len(rows)))
	for y, i := range rows {
		var paint color.NRGBA
		for x, j := range columns {
			if i < 0 || j < 0 {
				continue
			}
			if x == 0 || j != columns[x-1] {
				paint = shade(ramp, values.fraction(values.position(l.Z[i][j])))
			}
			img.SetNRGBA(x, len(rows)-1-y, paint)
		}
	}
	paste(c.Canvas, p.area, img)
}

// cellsOf gives, for each of n pixels along a scale, the index of its cell or -1.
func cellsOf(s scale, centers []float64, n int) []int {
	edges := s.edges(centers)
	cells := make([]int, n)
	for k := range cells {
		position := s.low + (s.high-s.low)*(float64(k)+0.5)/float64(n)
		cells[k] = sort.Search(len(edges), func(i int) bool { return (edges[i] > position) == (edges[0] < edges[len(edges)-1]) }) - 1
		if cells[k] >= len(centers) {
			cells[k] = -1
		}
	}
	return cells
}

// paste copies an image of the area's own size. On a PNG that spares the resampling of DrawImage.
func paste(c vg.Canvas, area vg.Rectangle, img image.Image) {
	bitmap, ok := c.(*vgimg.Canvas)
	if !ok {
		c.DrawImage(area, img)
		return
	}
	corner := image.Pt(dots(area.Min.X), bitmap.Image().Bounds().Dy()-dots(area.Max.Y))
	imagedraw.Draw(bitmap.Image(), img.Bounds().Add(corner), img, image.Point{}, imagedraw.Over)
}

// A colorBar explains the colours of a heat map, to the right of it.
type colorBar struct {
	name  string
	scale scale
	title label
	ruler ruler
}

const (
	barOffset = 10 * px
	barWidth  = 12 * px
)

// measure returns the width that the bar needs.
func (b *colorBar) measure(height vg.Length) vg.Length {
	b.title = newLabel(b.name, labelSize, height, 2)
	b.ruler = newRuler(b.scale, int(height/(45*px)), 120*px, 1)
	return barOffset + barWidth + tickLength + gap + b.ruler.widest + room(b.title)
}

func (b *colorBar) draw(c draw.Canvas) {
	area := vg.Rectangle{Min: vg.Point{X: c.Max.X + barOffset, Y: c.Min.Y}, Max: vg.Point{X: c.Max.X + barOffset + barWidth, Y: c.Max.Y}}
	width, height := dots(barWidth), dots(area.Size().Y)
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		paint := shade(viridis, 1-(float64(y)+0.5)/float64(height))
		for x := range width {
			img.SetNRGBA(x, y, paint)
		}
	}
	paste(c.Canvas, area, img)
	c.SetLineStyle(frameLine)
	c.Stroke(area.Path())
	for i, t := range b.ruler.ticks {
		y := snap(c.Y(b.scale.fraction(t.Value)))
		c.StrokeLine2(frameLine, area.Max.X, y, area.Max.X+lengthOf(t), y)
		b.ruler.labels[i].draw(c, ink, vg.Point{X: area.Max.X + tickLength + gap, Y: y}, middleLeft)
	}
	at := vg.Point{X: area.Max.X + tickLength + 2*gap + b.ruler.widest, Y: c.Center().Y}
	b.title.drawTurned(c, ink, at, topCenter, math.Pi/2)
}
