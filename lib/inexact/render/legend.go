package render

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A legend stands where its panel is empty, or else below it.
type legend struct {
	entries []layer
	omitted int
	outside bool

	labels       []label
	rows         int
	columns      []vg.Length // where each begins
	rowHeight    vg.Length
	corner, size vg.Point
}

const (
	mostEntries = 30
	sampleWidth = 24 * px
)

func newLegend(layers []layer) (g legend) {
	for _, l := range layers {
		switch {
		case l.Label == "" || isRaster(l.Layer) || l.Kind == show.KindText:
		case slices.ContainsFunc(g.entries, l.looksLike):
		case len(g.entries) == mostEntries:
			g.omitted++
		default:
			g.entries = append(g.entries, l)
		}
	}
	return g
}

func (l layer) looksLike(m layer) bool {
	return l.Label == m.Label && l.color == m.color && l.Kind == m.Kind && l.Stroke == m.Stroke
}

// covers reports whether g can stand for the other legend: it has all its entries, and few more.
func (g *legend) covers(other legend) bool {
	lacks := func(l layer) bool { return !slices.ContainsFunc(g.entries, l.looksLike) }
	return 2*len(other.entries) > len(g.entries) && !slices.ContainsFunc(other.entries, lacks)
}

// stack arranges the entries in one column of at most the given width.
func (g *legend) stack(width vg.Length) {
	g.labels, g.rowHeight = nil, 0
	add := func(text string) {
		l := newLabel(text, legendSize, width-sampleWidth-4*gap, 2)
		g.labels = append(g.labels, l)
		g.rowHeight = max(g.rowHeight, l.height()+gap/2)
	}
	for _, l := range g.entries {
		add(l.Label)
	}
	if g.omitted > 0 {
		add(fmt.Sprintf("and %d more", g.omitted))
	}
	g.fold(len(g.labels))
}

// fold arranges the entries in columns of the given length, each as wide as it needs.
func (g *legend) fold(rows int) {
	g.rows, g.columns, g.size = rows, nil, vg.Point{Y: vg.Length(rows)*g.rowHeight + 1.5*gap}
	for column := range slices.Chunk(g.labels, rows) {
		var widest vg.Length
		for _, l := range column {
			widest = max(widest, l.width())
		}
		g.columns = append(g.columns, g.size.X)
		g.size.X += sampleWidth + widest + 4*gap
	}
}

// spread arranges the entries in as few rows as the width allows.
func (g *legend) spread(width vg.Length) {
	g.outside = true
	g.stack(width)
	for g.fold(1); g.size.X > width && g.rows < len(g.labels); {
		g.fold(g.rows + 1)
	}
}

// placeLegend returns the height that the legend needs below the panel's cell.
func (p *panel) placeLegend(cellWidth vg.Length) vg.Length {
	g := &p.legend
	if len(g.entries) == 0 {
		return 0
	}
	if !g.outside {
		g.stack(cellWidth)
		if corner, ok := p.emptySpot(g.size); ok {
			g.corner = corner
			return 0
		}
	}
	g.spread(cellWidth - 2*gap)
	centered := (p.area.Min.X + p.area.Max.X - g.size.X) / 2
	g.corner = vg.Point{X: max(gap, min(centered, cellWidth-gap-g.size.X)), Y: -g.size.Y + gap}
	return g.size.Y
}

// emptySpot looks along the edges of the area for a box of the size that touches nothing drawn.
func (p *panel) emptySpot(size vg.Point) (corner vg.Point, ok bool) {
	const inset = 1.5 * gap
	free := p.area.Size().Sub(size).Sub(vg.Point{X: 2 * inset, Y: 2 * inset})
	if free.X < 0 || free.Y < 0 || slices.ContainsFunc(p.layers, func(l layer) bool { return l.Z != nil }) {
		return corner, false
	}
	sketches := make([]sketch, len(p.layers))
	for i := range sketches {
		sketches[i] = p.sketch(i)
	}
	for _, a := range []anchor{{1, 1}, {0, 0}, {0, 1}, {1, 0}, {0.5, 1}, {0.5, 0}, {1, 0.5}, {0, 0.5}} {
		corner = p.area.Min.Add(vg.Point{X: snap(inset + a.x*free.X), Y: snap(inset + a.y*free.Y)})
		clearance := vg.Point{X: gap, Y: gap}
		box := draw.Canvas{Rectangle: vg.Rectangle{Min: corner.Sub(clearance), Max: corner.Add(size).Add(clearance)}}
		if !slices.ContainsFunc(sketches, func(s sketch) bool { return s.touches(box) }) {
			return corner, true
		}
	}
	return corner, false
}

func (s sketch) touches(box draw.Canvas) bool {
	polygons := slices.Concat(s.bands, s.solids)
	if len(s.text.lines) > 0 {
		polygons = append(polygons, corners(s.textBox))
	}
	return len(box.ClipLinesXY(s.lines...)) > 0 ||
		slices.ContainsFunc(s.markers, box.Contains) ||
		slices.ContainsFunc(polygons, func(polygon []vg.Point) bool { return areaOf(box.ClipPolygonXY(polygon)) > 0.01 })
}

func areaOf(polygon []vg.Point) vg.Length {
	var twice vg.Length
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		twice += a.X*b.Y - a.Y*b.X
	}
	return max(twice, -twice) / 2
}

func (g *legend) draw(c draw.Canvas) {
	if len(g.entries) == 0 {
		return
	}
	if !g.outside {
		far := g.corner.Add(g.size)
		box := vg.Rectangle{Min: g.corner, Max: vg.Point{X: snap(far.X), Y: snap(far.Y)}}.Path()
		c.SetColor(color.White)
		c.Fill(box)
		c.SetLineStyle(draw.LineStyle{Color: noValue, Width: px})
		c.Stroke(box)
	}
	for i, text := range g.labels {
		left := g.corner.Add(vg.Point{
			X: g.columns[i/g.rows] + 1.5*gap,
			Y: g.size.Y - 0.75*gap - (vg.Length(i%g.rows)+0.5)*g.rowHeight,
		})
		right := left.Add(vg.Point{X: sampleWidth})
		if i < len(g.entries) {
			l := g.entries[i]
			s := l.sample(left, right)
			fill(c, l.bandColor(), s.bands)
			s.drawMarks(c, l)
		}
		text.draw(c, ink, right.Add(vg.Point{X: gap}), middleLeft)
	}
}

// sample is a small likeness of the layer between two points.
func (l layer) sample(left, right vg.Point) (s sketch) {
	half := vg.Point{Y: 4.5 * px}
	patch := [][]vg.Point{corners(vg.Rectangle{Min: left.Sub(half), Max: right.Add(half)})}
	switch {
	case l.Kind == show.KindArrow:
		return arrow(left, right)
	case l.Kind == show.KindBars:
		return sketch{solids: patch}
	case len(l.Low) > 0:
		s.bands = patch
	}
	if l.Kind == show.KindPoints || l.Markers {
		s.markers = []vg.Point{between(left, right, 0.5)}
	}
	if bandOnly := len(l.Low) > 0 && len(l.Y) == 0; l.Kind != show.KindPoints && !bandOnly {
		s.lines = [][]vg.Point{{left, right}}
	}
	return s
}
