package render

import (
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// fitScales makes the scales hold what the layers draw. Y follows only what lies within the limits of X.
func (p *panel) fitScales() {
	var xs, ys [][]float64
	for _, l := range p.layers {
		xs, ys = append(xs, l.X), append(ys, l.Y, l.Low, l.High)
	}
	p.x, p.y = newScale(p.figure.X, xs), newScale(p.figure.Y, ys)
	grids, marks := *p, *p
	for _, l := range p.layers {
		switch {
		case isRaster(l.Layer) || l.Kind == show.KindContours:
			grids.includeGrid(l)
		case l.Kind == show.KindBars:
			marks.includeBars(l)
		default:
			marks.includeMarks(l)
		}
	}
	marks.x.confine(p.figure.X)
	marks.y.confine(p.figure.Y)
	barsRise := marks.y.low == 0 && !p.y.log && p.has(show.KindBars)
	p.x, p.y = joined(grids.x, marks.x, 0.03), joined(grids.y, marks.y, 0.05)
	if barsRise {
		p.y.low = 0
	}
	p.x.settle(p.figure.X)
	p.y.settle(p.figure.Y)
}

// joined lets a grid fill the axes, and leaves room around marks that reach beyond it.
func joined(grid, marks scale, room float64) scale {
	padded := marks
	padded.pad(room)
	below, above := marks.low < grid.low, marks.high > grid.high
	if below {
		grid.include(padded.low)
	}
	if above {
		grid.include(padded.high)
	}
	grid.whole = grid.whole && marks.whole
	return grid
}

func (p *panel) has(kind show.Kind) bool {
	return slices.ContainsFunc(p.layers, func(l layer) bool { return l.Kind == kind })
}

func (p *panel) includeGrid(l layer) {
	include := func(s *scale, values []float64) {
		for _, v := range values {
			s.includeValue(v)
		}
		if isRaster(l.Layer) {
			for _, edge := range s.edges(values) {
				s.include(edge)
			}
		}
	}
	include(&p.x, l.X)
	include(&p.y, l.Y)
}

func (p *panel) includeMarks(l layer) {
	switch l.Kind {
	case show.KindHLine:
		p.y.includeValue(l.Y[0])
		return
	case show.KindVLine:
		p.x.includeValue(l.X[0])
		return
	default:
	}
	left, right := p.x.limits(p.figure.X)
	for _, ys := range [][]float64{l.Y, l.Low, l.High} {
		for i, y := range ys {
			if x := p.x.position(l.X[i]); finite(x) && x >= left && x <= right {
				p.x.includeValue(l.X[i])
				p.y.includeValue(y)
			}
		}
	}
}

func (p *panel) includeBars(l layer) {
	p.includeMarks(l)
	half := p.barSpacing() / 2
	for i, x := range l.X {
		p.x.include(p.x.position(x) - half)
		p.x.include(p.x.position(x) + half)
		if p.y.log {
			p.y.include(p.y.position(l.Y[i]) - 0.3)
		}
	}
	p.y.includeValue(0)
}

// barSpacing is the least distance between the positions of two bars.
func (p *panel) barSpacing() float64 {
	var positions []float64
	for _, l := range p.layers {
		if l.Kind == show.KindBars {
			for _, x := range l.X {
				positions = append(positions, p.x.position(x))
			}
		}
	}
	slices.Sort(positions)
	spacing := math.Inf(1)
	for i := 1; i < len(positions); i++ {
		if d := positions[i] - positions[i-1]; d > 0 {
			spacing = min(spacing, d)
		}
	}
	if !finite(spacing) {
		return 1
	}
	return spacing
}

// valueScale maps the Z of a grid to colours or levels.
func valueScale(l layer) scale {
	s := newScale(l.Scale, l.Z)
	for _, row := range l.Z {
		for _, z := range row {
			s.includeValue(z)
		}
	}
	s.settle(l.Scale)
	return s
}
