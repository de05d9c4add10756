package render

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas makes gonum/plot's PDF canvas agree with its others. Left alone it
// darkens translucent colours and draws images upside down.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) SetColor(paint color.Color) {
	if n, ok := paint.(color.NRGBA); ok {
		paint = color.RGBA(n) // vgpdf takes the channels as they are, not premultiplied
	}
	c.Canvas.SetColor(paint)
}

func (c pdfCanvas) DrawImage(area vg.Rectangle, img image.Image) {
	c.SetColor(color.Black) // the last colour's opacity would apply to the image
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: area.Min.Y + area.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(area, img)
}
