package present

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"strings"

	scaling "golang.org/x/image/draw"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/lib/inexact/render"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// longestSide limits an image, in pixels.
const longestSide = 2000

// figure returns the picture, and its caption as an output of its own: text in
// the picture's bundle would be shown in place of it.
func figure(f *show.Figure) ([]frontend.Bundle, error) {
	var file bytes.Buffer
	if err := render.PNG(&file, f); err != nil {
		return nil, fmt.Errorf("cannot draw the figure: %s", strings.TrimPrefix(err.Error(), "render: "))
	}
	b, err := pngBundle(file.Bytes(), render.Density, clip(f.String(), 2*mostCell))
	text := clip(captionOf(f), mostText)
	if err != nil || text == "" {
		return one(b, err)
	}
	b.Metadata["caption"] = text
	caption := note(show.Note(text))
	caption.Metadata = map[string]any{"role": "caption"}
	return []frontend.Bundle{b, caption}, nil
}

// captionOf adds the captions of panels to that of their figure, each sentence once.
func captionOf(f *show.Figure) string {
	text := f.Caption
	for _, panel := range f.Panels {
		for sentence := range strings.SplitAfterSeq(panel.Caption, ". ") {
			if sentence = strings.TrimSpace(sentence); !strings.Contains(text, sentence) {
				text += " " + sentence
			}
		}
	}
	return strings.TrimSpace(text)
}

func gonumPlot(p *plot.Plot) (_ frontend.Bundle, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("gonum/plot cannot draw the plot: %s", Text(cause))
		}
	}()
	const inset = 4
	c := vgimg.NewWith(vgimg.UseWH(6*vg.Inch, 4*vg.Inch), vgimg.UseDPI(96*render.Density))
	p.Draw(draw.Crop(draw.New(c), inset, -inset, inset, -inset))
	return imageBundle(c.Image(), render.Density, strings.TrimSuffix("Plot: "+clip(p.Title.Text, mostCell), ": "))
}

func picture(img image.Image) (frontend.Bundle, error) {
	width, height := img.Bounds().Dx(), img.Bounds().Dy()
	text := fmt.Sprintf("Image of %d × %d pixels", width, height)
	if width <= 0 || height <= 0 {
		return plain(text), nil
	}
	if longest := max(width, height); longest > longestSide {
		reduce := func(side int) int { return max(1, int(float64(side)/float64(longest)*longestSide)) }
		small := image.NewRGBA(image.Rect(0, 0, reduce(width), reduce(height)))
		scaling.ApproxBiLinear.Scale(small, small.Rect, img, img.Bounds(), scaling.Src, nil)
		img, text = small, fmt.Sprintf("%s, reduced to %d × %d", text, small.Rect.Dx(), small.Rect.Dy())
	}
	return imageBundle(img, 1, text)
}

func imageBundle(img image.Image, density int, text string) (frontend.Bundle, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		return frontend.Bundle{}, err
	}
	return pngBundle(file.Bytes(), density, text)
}

func pngBundle(file []byte, density int, text string) (frontend.Bundle, error) {
	config, err := png.DecodeConfig(bytes.NewReader(file))
	return frontend.Bundle{
		Data:     map[string]any{mimePNG: encode(file), mimePlain: text},
		Metadata: map[string]any{mimePNG: map[string]any{"width": config.Width / density, "height": config.Height / density}},
	}, err
}

func encode(data []byte) string { return base64.StdEncoding.EncodeToString(data) }
