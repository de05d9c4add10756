// Package render draws the figures of package show as PNG, SVG or PDF, with gonum/plot.
//
// A notebook needs none of it: the kernel draws what a cell displays, and
// [show.Figure.Save] works there as it is. A Go program imports render to write
// figures to files or streams:
//
//	figure := show.Plot(show.Curve("sin", math.Sin, 0, 7))
//	err := render.Save("sin.pdf", figure)
//
// The three formats have one layout. Letters are drawn as outlines of DejaVu
// Sans, so Greek and mathematical signs look the same wherever a file is opened.
// A PNG has two pixels to each CSS pixel and at most 256 colours.
package render

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/inexactlab/inexact/lib/inexact/internal/painter"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Density is the number of pixels of a PNG to each CSS pixel of its figure, in either direction.
const Density = 2

func init() {
	painter.Save = func(path string, figure any) error {
		f, _ := figure.(*show.Figure)
		return Save(path, f)
	}
}

// PNG writes the figure as a PNG image.
func PNG(w io.Writer, f *show.Figure) error {
	p, err := layOut(f)
	if err != nil {
		return err
	}
	c := vgimg.NewWith(vgimg.UseWH(p.size.X, p.size.Y), vgimg.UseDPI(96*Density))
	p.draw(c)
	return encodePaletted(w, c.Image(), p.hasRaster())
}

// SVG writes the figure as an SVG drawing.
func SVG(w io.Writer, f *show.Figure) error {
	p, err := layOut(f)
	if err != nil {
		return err
	}
	c := vgsvg.New(p.size.X, p.size.Y)
	p.drawOnWhite(c)
	_, err = c.WriteTo(w)
	return err
}

// PDF writes the figure as a PDF document of one page.
func PDF(w io.Writer, f *show.Figure) error {
	p, err := layOut(f)
	if err != nil {
		return err
	}
	c := vgpdf.New(p.size.X, p.size.Y)
	p.drawOnWhite(pdfCanvas{c})
	_, err = c.WriteTo(w)
	return err
}

var formats = map[string]func(io.Writer, *show.Figure) error{".png": PNG, ".svg": SVG, ".pdf": PDF}

// Save draws the figure into a file whose name ends in .png, .svg or .pdf.
// A figure that cannot be drawn leaves an earlier file as it was.
func Save(path string, f *show.Figure) error {
	write := formats[strings.ToLower(filepath.Ext(path))]
	if write == nil {
		return fmt.Errorf("render: cannot save a figure as %q: end the name in .png, .svg or .pdf", path)
	}
	var b bytes.Buffer
	if err := write(&b, f); err != nil {
		return err
	}
	return os.WriteFile(path, b.Bytes(), 0o666)
}
