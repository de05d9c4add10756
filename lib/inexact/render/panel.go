package render

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A panel is one pair of axes.
type panel struct {
	figure *show.Figure
	layers []layer
	x, y   scale
	legend legend
	bar    *colorBar

	title, xLabel, yLabel label
	xTicks, yTicks        ruler
	slanted               bool // the labels of xTicks would touch if they lay flat
	inset                 struct{ left, right, top, bottom vg.Length }
	area                  vg.Rectangle // where the data go

	sketches map[int]sketch // of the layers, by index
	sketched vg.Rectangle   // the area that they were made for
}

func newPanel(f *show.Figure) *panel {
	p := &panel{figure: f, layers: styled(f.Layers)}
	p.fitScales()
	p.legend = newLegend(p.layers)
	for _, l := range p.layers {
		if l.Kind == show.KindHeatMap {
			p.bar = &colorBar{name: l.Label, scale: valueScale(l)}
		}
	}
	return p
}

// bare reports whether the panel is a picture that needs no axes.
func (p *panel) bare() bool {
	return p.has(show.KindImage) && p.figure.X.Label == "" && p.figure.Y.Label == ""
}

func (p *panel) titleHeight() vg.Length {
	if p.figure.Title == "" {
		return 0
	}
	return titleSize*lineHeight + gap
}

// A ruler is the ticks of an axis, with their labels.
type ruler struct {
	ticks           []plot.Tick
	labels          []label
	widest, tallest vg.Length
}

func newRuler(s scale, n int, width vg.Length, lines int) ruler {
	r := ruler{ticks: s.ticks(n)}
	for _, t := range r.ticks {
		l := newLabel(t.Label, tickSize, width, lines)
		r.labels = append(r.labels, l)
		r.widest, r.tallest = max(r.widest, l.width()), max(r.tallest, l.height())
	}
	return r
}

// crowded reports whether two labels would touch on a horizontal axis of the given length.
func (r ruler) crowded(s scale, length vg.Length) bool {
	end := vg.Length(math.Inf(-1))
	for i, t := range r.ticks {
		if !t.IsMinor() {
			center, half := length*vg.Length(s.fraction(t.Value)), r.labels[i].width()/2
			if center-half < end+2*gap {
				return true
			}
			end = center + half
		}
	}
	return false
}

// room is the space that a label takes beside the axes.
func room(l label) vg.Length {
	if len(l.lines) == 0 {
		return 0
	}
	return l.height() + gap
}

const slant = math.Pi / 5

// measure chooses ticks and labels for a cell, and the insets that they need.
func (p *panel) measure(cell vg.Point) {
	p.inset.left, p.inset.right, p.inset.bottom = margin, margin, margin
	height := cell.Y - 60*px
	if !p.bare() {
		p.yLabel = newLabel(p.figure.Y.Label, labelSize, height, 2)
		p.yTicks = newRuler(p.y, int(height/(45*px)), cell.X/3, 2)
		p.inset.left += room(p.yLabel) + p.yTicks.widest + gap + tickLength
		p.inset.right += margin
	}
	if p.bar != nil {
		p.inset.right = margin + p.bar.measure(height)
	}
	width := cell.X - p.inset.left - p.inset.right
	p.title = newLabel(p.figure.Title, titleSize, width+2*min(p.inset.left, p.inset.right)-gap, 3)
	p.inset.top = margin + room(p.title)
	if !p.bare() {
		p.measureX(width, cell.Y/3)
	}
}

func (p *panel) measureX(width, longestName vg.Length) {
	p.xLabel = newLabel(p.figure.X.Label, labelSize, width, 2)
	p.chooseXTicks(width, longestName)
	p.inset.bottom += room(p.xLabel) + p.xTickHeight()
	for i, t := range p.xTicks.ticks {
		if !p.slanted {
			beyond := p.xTicks.labels[i].width()/2 - width*vg.Length(1-p.x.fraction(t.Value))
			p.inset.right = max(p.inset.right, beyond+gap)
		}
	}
}

// chooseXTicks takes fewer numbers until they fit. Names are wrapped where there is room, and else slanted.
func (p *panel) chooseXTicks(width, longestName vg.Length) {
	n := max(int(width/(65*px)), 3)
	if slot := width/vg.Length(p.x.high-p.x.low) - 2*gap; len(p.x.names) > 0 && slot > 70*px {
		p.xTicks, p.slanted = newRuler(p.x, n, slot, 3), false
		return
	}
	for ; n >= 2; n-- {
		p.xTicks = newRuler(p.x, n, max(longestName, width/2), 1)
		p.slanted = p.xTicks.crowded(p.x, width)
		if !p.slanted || len(p.x.names) > 0 {
			return
		}
	}
}

func (p *panel) xTickHeight() vg.Length {
	height := tickLength + gap/2 + p.xTicks.tallest
	if p.slanted {
		height += p.xTicks.widest * vg.Length(math.Sin(slant))
	}
	return height
}

// frame sets the area within a cell whose corner is the origin.
func (p *panel) frame(cell vg.Point) {
	const least = 10 * px
	corner := vg.Point{X: p.inset.left, Y: p.inset.bottom}
	size := vg.Point{X: max(cell.X-corner.X-p.inset.right, least), Y: max(cell.Y-corner.Y-p.inset.top, least)}
	if p.figure.Equal || p.has(show.KindImage) {
		fitted := p.equalSize(size)
		corner, size = corner.Add(size.Sub(fitted).Scale(0.5)), fitted
	}
	far := corner.Add(size)
	p.area = vg.Rectangle{Min: vg.Point{X: snap(corner.X), Y: snap(corner.Y)}, Max: vg.Point{X: snap(far.X), Y: snap(far.Y)}}
}

// equalSize shrinks a size until both axes have one unit. Where that would
// leave a sliver, it widens the range of the short axis as well.
func (p *panel) equalSize(size vg.Point) vg.Point {
	const leastShare = 0.4
	ratio := (p.y.high - p.y.low) / (p.x.high - p.x.low) * float64(size.X/size.Y)
	share, short, side := ratio, &p.y, &size.Y
	if ratio > 1 {
		share, short, side = 1/ratio, &p.x, &size.X
	}
	if share < leastShare && share > 1e-100 && !p.bare() {
		short.pad((leastShare/share - 1) / 2)
		share = leastShare
	}
	*side = max(*side*vg.Length(share), 2*px)
	if !p.bare() {
		p.yTicks = newRuler(p.y, int(size.Y/(45*px)), p.yTicks.widest+2*margin, 2)
		p.xTicks = newRuler(p.x, int(size.X/max(65*px, 2*p.xTicks.widest)), p.xTicks.widest+2*margin, 1)
	}
	return size
}

func (p *panel) move(by vg.Point) {
	p.area = p.area.Add(by)
	p.legend.corner = p.legend.corner.Add(by)
}

// farthest bounds coordinates, in lengths of the area, so that clipping stays exact.
const farthest = 1e6

func (p *panel) atX(position float64) vg.Length {
	return p.area.Min.X + p.area.Size().X*vg.Length(min(max(p.x.fraction(position), -farthest), farthest))
}

func (p *panel) atY(position float64) vg.Length {
	return p.area.Min.Y + p.area.Size().Y*vg.Length(min(max(p.y.fraction(position), -farthest), farthest))
}

// at places a point, if the scales can hold it.
func (p *panel) at(x, y float64) (vg.Point, bool) {
	u, v := p.x.position(x), p.y.position(y)
	return vg.Point{X: p.atX(u), Y: p.atY(v)}, finite(u) && finite(v)
}

func (p *panel) draw(c draw.Canvas) {
	if !slices.ContainsFunc(p.layers, func(l layer) bool { return l.Z != nil }) {
		p.drawGrid(c)
	}
	for i, l := range p.layers {
		if isRaster(l.Layer) {
			p.drawRaster(c, l)
		}
		fill(c, l.bandColor(), p.sketch(i).bands) // under the lines of every layer
	}
	for i, l := range p.layers {
		p.sketch(i).drawMarks(c, l)
	}
	middle := between(p.area.Min, p.area.Max, 0.5)
	p.title.draw(c, ink, vg.Point{X: middle.X, Y: p.area.Max.Y + gap}, bottomCenter)
	if !p.bare() {
		p.drawAxes(c, middle)
	}
	if p.bar != nil {
		p.bar.draw(c)
	}
	p.legend.draw(c)
}

func (p *panel) drawGrid(c draw.Canvas) {
	for _, t := range p.xTicks.ticks {
		if x := snap(p.atX(t.Value)); !t.IsMinor() && len(p.x.names) == 0 {
			c.StrokeLine2(gridLine, x, c.Min.Y, x, c.Max.Y)
		}
	}
	for _, t := range p.yTicks.ticks {
		if y := snap(p.atY(t.Value)); !t.IsMinor() {
			c.StrokeLine2(gridLine, c.Min.X, y, c.Max.X, y)
		}
	}
}

func lengthOf(t plot.Tick) vg.Length {
	if t.IsMinor() {
		return tickLength / 2
	}
	return tickLength
}

func (p *panel) drawAxes(c draw.Canvas, middle vg.Point) {
	c.SetLineStyle(frameLine)
	c.Stroke(p.area.Path())
	for i, t := range p.xTicks.ticks {
		x := snap(p.atX(t.Value))
		c.StrokeLine2(frameLine, x, c.Min.Y, x, c.Min.Y-lengthOf(t))
		at := vg.Point{X: x, Y: c.Min.Y - tickLength - gap/2}
		if p.slanted {
			p.xTicks.labels[i].drawTurned(c, ink, at, anchor{1, 0.8}, slant)
		} else {
			p.xTicks.labels[i].draw(c, ink, at, topCenter)
		}
	}
	for i, t := range p.yTicks.ticks {
		y := snap(p.atY(t.Value))
		c.StrokeLine2(frameLine, c.Min.X, y, c.Min.X-lengthOf(t), y)
		p.yTicks.labels[i].draw(c, ink, vg.Point{X: c.Min.X - tickLength - gap, Y: y}, middleRight)
	}
	p.xLabel.draw(c, ink, vg.Point{X: middle.X, Y: c.Min.Y - p.xTickHeight() - gap}, topCenter)
	left := c.Min.X - tickLength - 2*gap - p.yTicks.widest
	p.yLabel.drawTurned(c, ink, vg.Point{X: left, Y: middle.Y}, bottomCenter, math.Pi/2)
}
