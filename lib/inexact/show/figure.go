package show

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact/internal/painter"
)

// A Figure is one pair of axes with its layers, or a grid of such figures.
//
// Its methods change the figure and return it, so calls can be chained or made
// one by one. All text is drawn as it stands: write "δ" and "R²", not TeX.
type Figure struct {
	Title   string
	Caption string // shown as text below the picture
	X, Y    Axis
	Layers  []Layer
	Equal   bool // a unit is as long on X as on Y

	Panels  []*Figure // drawn in place of the layers
	Columns int       // panels in a row; 0 chooses

	Width, Height int // in CSS pixels, 96 to the inch; 0 chooses

	// Err says why the figure could not be made. Drawing it reports that.
	Err error
}

// An Axis describes one direction of a [Figure].
type Axis struct {
	Label string
	// Log makes the axis logarithmic. Values that it cannot hold leave a gap.
	Log bool
	// Min and Max limit the axis unless they are equal. An infinite limit follows the data.
	Min, Max float64
	// Names, if set, label the positions 0, 1, 2, ... in place of numbers.
	Names []string
}

// Plot returns a figure of the layers, drawn in order.
func Plot(layers ...Layer) *Figure {
	return &Figure{Layers: slices.Clone(layers)}
}

// Panels returns one figure that holds the given ones side by side.
func Panels(figures ...*Figure) *Figure {
	return &Figure{Panels: slices.Clone(figures)}
}

// Add draws more layers over those that the figure has.
func (f *Figure) Add(layers ...Layer) *Figure {
	f.Layers = append(f.Layers, layers...)
	return f
}

// WithTitle sets the line above the axes.
func (f *Figure) WithTitle(title string) *Figure {
	f.Title = title
	return f
}

// WithCaption sets the text below the picture.
func (f *Figure) WithCaption(caption string) *Figure {
	f.Caption = caption
	return f
}

// WithSize sets the size in CSS pixels, 96 to the inch.
func (f *Figure) WithSize(width, height int) *Figure {
	f.Width, f.Height = width, height
	return f
}

// WithColumns sets how many panels stand in a row.
func (f *Figure) WithColumns(n int) *Figure {
	f.Columns = n
	return f
}

// WithLabels names the axes. Like the other settings of axes, it reaches every panel.
func (f *Figure) WithLabels(x, y string) *Figure {
	return f.each(func(p *Figure) { p.X.Label, p.Y.Label = x, y })
}

// WithXRange limits the horizontal axis. An infinite limit follows the data.
func (f *Figure) WithXRange(low, high float64) *Figure {
	return f.each(func(p *Figure) { p.X.Min, p.X.Max = low, high })
}

// WithYRange limits the vertical axis. An infinite limit follows the data.
func (f *Figure) WithYRange(low, high float64) *Figure {
	return f.each(func(p *Figure) { p.Y.Min, p.Y.Max = low, high })
}

// LogX makes the horizontal axis logarithmic.
func (f *Figure) LogX() *Figure { return f.each(func(p *Figure) { p.X.Log = true }) }

// LogY makes the vertical axis logarithmic.
func (f *Figure) LogY() *Figure { return f.each(func(p *Figure) { p.Y.Log = true }) }

// LogLog makes both axes logarithmic.
func (f *Figure) LogLog() *Figure { return f.LogX().LogY() }

// LinearX makes the horizontal axis linear.
func (f *Figure) LinearX() *Figure { return f.each(func(p *Figure) { p.X.Log = false }) }

// LinearY makes the vertical axis linear.
func (f *Figure) LinearY() *Figure { return f.each(func(p *Figure) { p.Y.Log = false }) }

// EqualAspect makes a unit as long on one axis as on the other, so that circles are round.
func (f *Figure) EqualAspect() *Figure { return f.each(func(p *Figure) { p.Equal = true }) }

func (f *Figure) each(set func(*Figure)) *Figure {
	set(f)
	for _, panel := range f.Panels {
		if panel != nil {
			set(panel)
		}
	}
	return f
}

// Save draws the figure into a file whose name ends in .png, .svg or .pdf.
// It works in any cell; a Go program has to import package render as well.
func (f *Figure) Save(path string) error {
	if painter.Save == nil {
		return errors.New(`show: nothing can draw the figure: add import _ "github.com/inexactlab/inexact/lib/inexact/render"`)
	}
	return painter.Save(path, f)
}

// String describes the figure in one line, for where no picture can be shown.
func (f *Figure) String() string {
	if f == nil {
		return "<nil>"
	}
	parts := []string{f.summary()}
	for _, panel := range f.Panels {
		if panel != nil {
			parts = append(parts, panel.summary())
		}
	}
	parts = slices.DeleteFunc(parts, func(s string) bool { return s == "" })
	if len(parts) == 0 {
		return "Figure"
	}
	return "Figure: " + strings.Join(parts, " | ")
}

func (f *Figure) summary() string {
	const mostLabels = 12
	var parts, labels []string
	if f.Title != "" {
		parts = append(parts, f.Title)
	}
	if f.X.Label != "" && f.Y.Label != "" && len(f.Panels) == 0 {
		parts = append(parts, fmt.Sprintf("%s against %s", f.Y.Label, f.X.Label))
	}
	for _, layer := range f.Layers {
		if layer.Label != "" && len(labels) < mostLabels {
			labels = append(labels, layer.Label)
		}
	}
	if len(labels) > 0 {
		parts = append(parts, strings.Join(labels, ", "))
	}
	return strings.Join(parts, "; ")
}
