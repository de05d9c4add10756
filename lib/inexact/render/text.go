package render

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// Text is drawn as outlines because gonum/plot's PDF fonts stop at Latin-1, and
// its SVG depends on the reader's fonts.

// A glyph is the outline of a letter at size 1.
type glyph struct {
	outline vg.Path
	advance vg.Length
}

var (
	typeface = sync.OnceValue(func() *sfnt.Font {
		f, err := sfnt.Parse(dejavusans.TTF)
		if err != nil {
			panic("render: the embedded font is broken: " + err.Error())
		}
		return f
	})
	glyphs sync.Map // rune to glyph
)

func glyphOf(r rune) glyph {
	if cached, ok := glyphs.Load(r); ok {
		g, _ := cached.(glyph)
		return g
	}
	g := loadGlyph(r)
	glyphs.Store(r, g)
	return g
}

// loadGlyph gives the font's empty box for a letter that it lacks.
func loadGlyph(r rune) glyph {
	const em = fixed.Int26_6(2048)
	if unicode.IsControl(r) {
		r = ' '
	}
	var buffer sfnt.Buffer
	index, _ := typeface().GlyphIndex(&buffer, r)
	advance, _ := typeface().GlyphAdvance(&buffer, index, em, font.HintingNone)
	segments, _ := typeface().LoadGlyph(&buffer, index, em, nil)
	at := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: vg.Length(p.X) / vg.Length(em), Y: -vg.Length(p.Y) / vg.Length(em)}
	}
	g := glyph{advance: vg.Length(advance) / vg.Length(em)}
	var pen vg.Point
	for _, s := range segments {
		a, b := at(s.Args[0]), at(s.Args[1])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			g.outline.Move(a)
			pen = a
		case sfnt.SegmentOpLineTo:
			g.outline.Line(a)
			pen = a
		case sfnt.SegmentOpQuadTo: // as a cubic, since PDF has no quadratic curves
			g.outline.CubeTo(between(pen, a, 2.0/3), between(b, a, 2.0/3), b)
			pen = b
		case sfnt.SegmentOpCubeTo:
			pen = at(s.Args[2])
			g.outline.CubeTo(a, b, pen)
		}
	}
	return g
}

func between(a, b vg.Point, t vg.Length) vg.Point { return a.Add(b.Sub(a).Scale(t)) }

// A label is lines of text at one size.
type label struct {
	lines []string
	size  vg.Length
}

const (
	lineHeight = 1.25 // of the size
	baseline   = 0.27 // above the bottom of a line
)

func lineWidth(line string, size vg.Length) (w vg.Length) {
	for _, r := range line {
		w += glyphOf(r).advance * size
	}
	return w
}

// newLabel breaks text into at most the given number of lines of a width, and cuts what is left over.
func newLabel(text string, size, width vg.Length, mostLines int) label {
	l := label{size: size}
	for rest := strings.TrimSpace(text); rest != "" && len(l.lines) < mostLines; {
		var line string
		line, rest = breakLine(rest, size, width, len(l.lines) == mostLines-1)
		l.lines = append(l.lines, line)
	}
	return l
}

func breakLine(text string, size, width vg.Length, last bool) (line, rest string) {
	const mostBytes = 2000 // letters without width would never fill a line
	var used vg.Length
	space, roomForDots := 0, 0
	for i, r := range text {
		if r == '\n' && !last {
			return text[:i], text[i+1:]
		}
		if r == ' ' {
			space = i
		}
		if used+size <= width {
			roomForDots = i
		}
		used += glyphOf(r).advance * size
		switch {
		case i == 0 || used <= width && i < mostBytes:
		case last:
			return text[:roomForDots] + "…", ""
		case space > 0:
			return text[:space], text[space+1:]
		default:
			return text[:i], text[i:]
		}
	}
	return text, ""
}

func (l label) width() (w vg.Length) {
	for _, line := range l.lines {
		w = max(w, lineWidth(line, l.size))
	}
	return w
}

func (l label) height() vg.Length { return vg.Length(len(l.lines)) * l.size * lineHeight }

// An anchor is the point of a label's box that is placed, from (0, 0) at the lower left to (1, 1).
type anchor struct{ x, y vg.Length }

var (
	topCenter    = anchor{0.5, 1}
	bottomCenter = anchor{0.5, 0}
	middleLeft   = anchor{0, 0.5}
	middleRight  = anchor{1, 0.5}
)

func (l label) box(at vg.Point, a anchor) vg.Rectangle {
	size := vg.Point{X: l.width(), Y: l.height()}
	corner := at.Sub(vg.Point{X: a.x * size.X, Y: a.y * size.Y})
	return vg.Rectangle{Min: corner, Max: corner.Add(size)}
}

func (l label) draw(c vg.Canvas, ink color.Color, at vg.Point, a anchor) {
	l.drawTurned(c, ink, at, a, 0)
}

// drawTurned turns the label anticlockwise about its anchor.
func (l label) drawTurned(c vg.Canvas, ink color.Color, at vg.Point, a anchor, angle float64) {
	s, k := math.Sincos(angle)
	sin, cos := vg.Length(s), vg.Length(k)
	var pen vg.Point
	place := func(p vg.Point) vg.Point {
		p = pen.Add(p.Scale(l.size))
		return at.Add(vg.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos})
	}
	var path vg.Path
	for i, line := range l.lines {
		pen.X = -a.x * lineWidth(line, l.size)
		pen.Y = (1-a.y)*l.height() - (vg.Length(i+1)*lineHeight-baseline)*l.size
		for _, r := range line {
			g := glyphOf(r)
			for _, part := range g.outline {
				part.Pos = place(part.Pos)
				if part.Type == vg.CurveComp {
					part.Control = []vg.Point{place(part.Control[0]), place(part.Control[1])}
				}
				path = append(path, part)
			}
			pen.X += g.advance * l.size
		}
	}
	if len(path) > 0 {
		c.SetColor(ink)
		c.Fill(path)
	}
}
