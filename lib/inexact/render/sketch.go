package render

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A sketch is the shapes of one layer, clipped to its panel. It serves both to
// draw the layer and to keep the legend off it.
type sketch struct {
	lines   [][]vg.Point
	bands   [][]vg.Point // translucent polygons
	solids  [][]vg.Point // opaque ones
	markers []vg.Point
	text    label
	textBox vg.Rectangle
}

// sketch returns the shapes of a layer, made once for each place of the area.
func (p *panel) sketch(index int) sketch {
	if p.sketches == nil || p.sketched != p.area {
		p.sketches, p.sketched = map[int]sketch{}, p.area
	}
	if _, made := p.sketches[index]; !made {
		p.sketches[index] = p.newSketch(index)
	}
	return p.sketches[index]
}

func (p *panel) newSketch(index int) sketch {
	l := p.layers[index]
	var s sketch
	switch l.Kind {
	case show.KindLine:
		s = p.sketchLine(l)
	case show.KindPoints:
		s.markers = slices.Concat(p.runs(l.X, l.Y)...)
	case show.KindBars:
		s.solids = p.bars(index)
	case show.KindHLine:
		if v := p.y.position(l.Y[0]); finite(v) {
			s.lines = [][]vg.Point{{{X: p.area.Min.X, Y: p.atY(v)}, {X: p.area.Max.X, Y: p.atY(v)}}}
		}
	case show.KindVLine:
		if u := p.x.position(l.X[0]); finite(u) {
			s.lines = [][]vg.Point{{{X: p.atX(u), Y: p.area.Min.Y}, {X: p.atX(u), Y: p.area.Max.Y}}}
		}
	case show.KindText:
		s = p.sketchText(l)
	case show.KindArrow:
		s = p.sketchArrow(l)
	case show.KindContours:
		s.lines = p.contours(l)
	case show.KindHeatMap, show.KindImage:
	}
	if len(l.Low) > 0 {
		s.bands = p.bands(l)
	}
	return s.clipped(draw.Canvas{Rectangle: p.area})
}

// runs places the points, and splits them wherever one cannot be placed.
func (p *panel) runs(xs, ys []float64) (runs [][]vg.Point) {
	var run []vg.Point
	for i, y := range ys {
		point, ok := p.at(xs[i], y)
		if ok {
			run = append(run, point)
		}
		if (!ok || i == len(ys)-1) && len(run) > 0 {
			runs, run = append(runs, run), nil
		}
	}
	return runs
}

func (p *panel) sketchLine(l layer) (s sketch) {
	for _, run := range p.runs(l.X, l.Y) {
		if l.Markers || len(run) == 1 {
			s.markers = append(s.markers, run...)
		}
		if len(run) > 1 {
			s.lines = append(s.lines, thinned(run))
		}
	}
	return s
}

// thinned keeps, of the neighbours that share a column of pixels, the first, lowest, highest and last.
func thinned(line []vg.Point) []vg.Point {
	var out []vg.Point
	for start := 0; start < len(line); {
		end, low, high := start, start, start
		for ; end < len(line) && math.Abs(float64(line[end].X-line[start].X)) < float64(dot); end++ {
			if line[end].Y < line[low].Y {
				low = end
			}
			if line[end].Y > line[high].Y {
				high = end
			}
		}
		for _, i := range []int{start, min(low, high), max(low, high), end - 1} {
			if len(out) == 0 || distance(out[len(out)-1], line[i]) > dot/2 {
				out = append(out, line[i])
			}
		}
		start = end
	}
	return out
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// bands lets an edge that the scale cannot hold run off the panel.
func (p *panel) bands(l layer) (polygons [][]vg.Point) {
	edge := func(v float64) vg.Length {
		if p.y.log {
			v = max(v, 0)
		}
		return p.atY(p.y.position(v))
	}
	var lower, upper []vg.Point
	for i, x := range l.X {
		u := p.x.position(x)
		ok := finite(u) && !math.IsNaN(l.Low[i]) && !math.IsNaN(l.High[i])
		if ok {
			lower = append(lower, vg.Point{X: p.atX(u), Y: edge(l.Low[i])})
			upper = append(upper, vg.Point{X: p.atX(u), Y: edge(l.High[i])})
		}
		if (!ok || i == len(l.X)-1) && len(lower) > 0 {
			slices.Reverse(upper)
			polygons = append(polygons, append(thinned(lower), thinned(upper)...))
			lower, upper = nil, nil
		}
	}
	return polygons
}

// bars stands the bars of several layers side by side.
func (p *panel) bars(index int) (polygons [][]vg.Point) {
	var before, count float64
	for i, l := range p.layers {
		if l.Kind == show.KindBars {
			count++
			if i < index {
				before++
			}
		}
	}
	l, width := p.layers[index], 0.8*p.barSpacing()/count
	base := p.atY(p.y.position(0))
	for i, y := range l.Y {
		if top, ok := p.at(l.X[i], y); ok {
			u := p.x.position(l.X[i]) + (before-count/2)*width
			left := snap(p.atX(u))
			right := max(snap(p.atX(u+width)), left+dot)
			polygons = append(polygons, corners(vg.Rectangle{Min: vg.Point{X: left, Y: base}, Max: vg.Point{X: right, Y: top.Y}}))
		}
	}
	return polygons
}

func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

func (p *panel) sketchText(l layer) sketch {
	at, ok := p.at(l.X[0], l.Y[0])
	area := draw.Canvas{Rectangle: p.area}
	if !ok || !area.Contains(at) {
		return sketch{}
	}
	text := newLabel(l.Label, legendSize+px, max(at.X-p.area.Min.X, p.area.Max.X-at.X)-2*gap, 6)
	var inside []vg.Rectangle
	for _, side := range []anchor{{0, 0}, {1, 0}, {0, 1}, {1, 1}} {
		offset := vg.Point{X: (1 - 2*side.x) * 1.5 * gap, Y: (1 - 2*side.y) * gap / 2}
		if box := text.box(at.Add(offset), side); area.Contains(box.Min) && area.Contains(box.Max) {
			inside = append(inside, box)
		}
	}
	if len(inside) == 0 {
		return sketch{text: text, textBox: text.box(at, anchor{})}
	}
	return sketch{text: text, textBox: inside[max(0, slices.IndexFunc(inside, p.clearOfLines))]}
}

func (p *panel) clearOfLines(box vg.Rectangle) bool {
	const mostAvoided = 100 // so that many texts take linear time
	for i, l := range p.layers[:min(len(p.layers), mostAvoided)] {
		if l.Kind != show.KindText && l.Z == nil && p.sketch(i).touches(draw.Canvas{Rectangle: box}) {
			return false
		}
	}
	return true
}

func (p *panel) sketchArrow(l layer) sketch {
	tail, tailOK := p.at(l.X[0], l.Y[0])
	tip, tipOK := p.at(l.X[1], l.Y[1])
	if !tailOK || !tipOK || tail == tip {
		return sketch{}
	}
	return arrow(tail, tip)
}

func arrow(tail, tip vg.Point) sketch {
	neck := between(tip, tail, min(9*px/distance(tail, tip), 1))
	along := tip.Sub(neck)
	across := vg.Point{X: -along.Y, Y: along.X}.Scale(0.4)
	return sketch{lines: [][]vg.Point{{tail, neck}}, solids: [][]vg.Point{{tip, neck.Add(across), neck.Sub(across)}}}
}

func (s sketch) clipped(c draw.Canvas) sketch {
	s.lines = c.ClipLinesXY(s.lines...)
	for _, polygons := range [][][]vg.Point{s.bands, s.solids} {
		for i, polygon := range polygons {
			polygons[i] = c.ClipPolygonXY(polygon)
		}
	}
	taken := map[vg.Point]bool{}
	s.markers = slices.DeleteFunc(s.markers, func(m vg.Point) bool {
		pixel := vg.Point{X: snap(m.X / 2), Y: snap(m.Y / 2)}
		if !c.Contains(m) || taken[pixel] {
			return true
		}
		taken[pixel] = true
		return false
	})
	return s
}

func fill(c draw.Canvas, paint color.Color, polygons [][]vg.Point) {
	for _, polygon := range polygons {
		c.FillPolygon(paint, polygon)
	}
}

func (s sketch) drawMarks(c draw.Canvas, l layer) {
	fill(c, l.color, s.solids)
	c.SetLineStyle(l.lineStyle())
	stroke(c, s.lines)
	for _, m := range s.markers {
		c.DrawGlyphNoClip(l.marker(), m)
	}
	s.text.draw(c, l.color, s.textBox.Min, anchor{})
}

// stroke draws a long path in pieces, as the time to rasterise one grows with the square of its crossings.
func stroke(c vg.Canvas, lines [][]vg.Point) {
	const longestPiece = 3000 * px
	var path vg.Path
	var length vg.Length
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			if i == 1 || len(path) == 0 {
				path.Move(line[i-1])
			}
			path.Line(line[i])
			if length += distance(line[i-1], line[i]); length > longestPiece {
				c.Stroke(path)
				path, length = nil, 0
			}
		}
	}
	if len(path) > 0 {
		c.Stroke(path)
	}
}

// length measures the work of drawing: how far a pen would travel.
func (s sketch) length() (length vg.Length) {
	for _, line := range slices.Concat(s.lines, s.bands, s.solids) {
		for i := 1; i < len(line); i++ {
			length += distance(line[i-1], line[i])
		}
	}
	return length + vg.Length(len(s.markers))*10*px
}
