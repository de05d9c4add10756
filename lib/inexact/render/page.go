package render

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// A page is a figure laid out: a title, rows of panels, and the legends that found no room inside them.
type page struct {
	size   vg.Point
	title  label
	rows   [][]*panel
	shared *legend // stands for the legends of all panels, where they agree
}

func layOut(f *show.Figure) (*page, error) {
	if err := check(f); err != nil {
		return nil, fmt.Errorf("render: %w", err)
	}
	figures := f.Panels
	if len(figures) == 0 {
		figures = []*show.Figure{f}
	}
	panels := make([]*panel, len(figures))
	for i, figure := range figures {
		panels[i] = newPanel(figure)
	}
	columns := columnCount(f.Columns, len(panels))
	p := &page{rows: slices.Collect(slices.Chunk(panels, columns))}
	cell := defaultCell(panels, columns)
	p.size.X = vg.Length(cmp.Or(f.Width, int(cell.X/px+0.5)*columns)) * px
	cell = cell.Scale(p.size.X / vg.Length(columns) / cell.X)
	cell.Y = min(cell.Y, largestSide*px/vg.Length(len(p.rows)))
	if len(f.Panels) > 0 {
		p.title = newLabel(f.Title, titleSize+px, p.size.X-2*margin, 2)
	}
	p.shareLegend(panels)
	p.arrange(cell)
	if f.Height != 0 {
		p.fitHeight(cell, vg.Length(f.Height)*px)
	}
	return p, checkWork(panels)
}

func columnCount(asked, panels int) int {
	switch {
	case asked > 0:
		return min(asked, panels)
	case panels == 4:
		return 2
	}
	return min(panels, 3)
}

func defaultCell(panels []*panel, columns int) vg.Point {
	cell := vg.Point{X: 620 * px, Y: 380 * px}
	if columns > 1 {
		cell = vg.Point{X: vg.Length(900/columns) * px, Y: vg.Length(max(420-45*columns, 180)) * px}
	}
	if !slices.ContainsFunc(panels, func(p *panel) bool { return !p.bare() }) {
		first, side := panels[0], min(cell.X, 340*px)
		aspect := min(max((first.y.high-first.y.low)/(first.x.high-first.x.low), 0.25), 2)
		return vg.Point{X: side, Y: (side-2*margin)*vg.Length(aspect) + 2*margin + first.titleHeight()}
	}
	return cell
}

// fitHeight takes the room for titles and legends from the panels. A legend that
// has left its panel stays outside, so the height settles in a few rounds.
func (p *page) fitHeight(cell vg.Point, height vg.Length) {
	for range 4 {
		cell.Y = max(cell.Y+(height-p.size.Y)/vg.Length(len(p.rows)), smallestSide*px/2)
		p.arrange(cell)
		if p.size.Y == height {
			return
		}
	}
}

func (p *page) shareLegend(panels []*panel) {
	fullest := slices.MaxFunc(panels, func(a, b *panel) int { return len(a.legend.entries) - len(b.legend.entries) }).legend
	if len(panels) == 1 || slices.ContainsFunc(panels, func(q *panel) bool { return !fullest.covers(q.legend) }) {
		return
	}
	p.shared = &fullest
	for _, q := range panels {
		q.legend = legend{}
	}
}

// arrange places everything from the bottom up, and sets the height of the page.
func (p *page) arrange(cell vg.Point) {
	var y vg.Length
	if p.shared != nil {
		p.shared.spread(p.size.X - 2*margin)
		p.shared.corner = vg.Point{X: (p.size.X - p.shared.size.X) / 2, Y: gap}
		y = p.shared.size.Y + gap
	}
	p.alignPanels(cell)
	for _, row := range slices.Backward(p.rows) {
		var below vg.Length
		for _, q := range row {
			q.frame(cell)
			below = max(below, q.placeLegend(cell.X))
		}
		for column, q := range row {
			q.move(vg.Point{X: snap(vg.Length(column) * cell.X), Y: snap(y + below)})
		}
		y += below + cell.Y
	}
	if len(p.title.lines) > 0 {
		y += p.title.height() + margin
	}
	p.size.Y = vg.Length(int(y/px+0.5)) * px
}

// alignPanels gives the panels of a row one top and bottom, and those of a column one left and right.
func (p *page) alignPanels(cell vg.Point) {
	for _, row := range p.rows {
		for _, q := range row {
			q.measure(cell)
		}
	}
	for _, row := range p.rows {
		for column, q := range row {
			for _, beside := range row {
				q.inset.top, q.inset.bottom = max(q.inset.top, beside.inset.top), max(q.inset.bottom, beside.inset.bottom)
			}
			for _, other := range p.rows {
				if column < len(other) {
					q.inset.left, q.inset.right = max(q.inset.left, other[column].inset.left), max(q.inset.right, other[column].inset.right)
				}
			}
		}
	}
}

func (p *page) hasRaster() bool {
	return slices.ContainsFunc(slices.Concat(p.rows...), func(q *panel) bool {
		return q.has(show.KindHeatMap) || q.has(show.KindImage)
	})
}

func (p *page) drawOnWhite(c vg.Canvas) {
	c.SetColor(color.White)
	c.Fill(vg.Rectangle{Max: p.size}.Path())
	p.draw(c)
}

func (p *page) draw(c vg.Canvas) {
	p.title.draw(c, ink, vg.Point{X: p.size.X / 2, Y: p.size.Y - margin}, topCenter)
	for _, q := range slices.Concat(p.rows...) {
		q.draw(draw.Canvas{Canvas: c, Rectangle: q.area})
	}
	if p.shared != nil {
		p.shared.draw(draw.Canvas{Canvas: c})
	}
}
