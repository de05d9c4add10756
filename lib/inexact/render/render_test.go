package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

func drawn(t *testing.T, f *show.Figure) (img image.Image, size int) {
	t.Helper()
	var file bytes.Buffer
	if err := PNG(&file, f); err != nil {
		t.Fatal(err)
	}
	size = file.Len()
	img, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	return img, size
}

func laidOut(t *testing.T, f *show.Figure) (*page, *panel) {
	t.Helper()
	p, err := layOut(f)
	if err != nil {
		t.Fatal(err)
	}
	return p, p.rows[0][0]
}

func near(a, b color.Color) bool {
	r0, g0, b0, _ := a.RGBA()
	r1, g1, b1, _ := b.RGBA()
	return math.Hypot(math.Hypot(float64(r0)-float64(r1), float64(g0)-float64(g1)), float64(b0)-float64(b1)) < 12*257
}

func colorAt(img image.Image, at vg.Point) color.Color {
	return img.At(dots(at.X), img.Bounds().Dy()-dots(at.Y))
}

func TestGalleryDrawsInEveryFormat(t *testing.T) {
	for name, f := range gallery() {
		if _, size := drawn(t, f); size > 25_000*max(2, len(f.Panels)) {
			t.Errorf("%s takes %d bytes", name, size)
		}
		var svg, pdf bytes.Buffer
		if err := SVG(&svg, f); err != nil || xml.Unmarshal(svg.Bytes(), new(struct{})) != nil {
			t.Errorf("%s is no SVG: %v", name, err)
		}
		if err := PDF(&pdf, f); err != nil || !bytes.HasPrefix(pdf.Bytes(), []byte("%PDF")) {
			t.Errorf("%s is no PDF: %v", name, err)
		}
	}
}

// probe has a heat map whose corners differ, and a band, in two panels.
func probe() *show.Figure {
	return show.Panels(
		show.Plot(show.HeatMap("", []int{0, 1}, []int{0, 1}, [][]float64{{0, math.NaN()}, {0.5, 1}})),
		show.Plot(show.Band("", []int{0, 1}, []float64{0, 0}, []float64{1, 1})),
	)
}

func checkProbe(t *testing.T, img image.Image) {
	t.Helper()
	p, heat := laidOut(t, probe())
	for _, want := range []struct {
		in    *panel
		x, y  float64
		color color.Color
	}{
		{heat, 0, 0, viridis[0]}, {heat, 1, 0, noValue}, {heat, 0, 1, viridis[4]}, {heat, 1, 1, viridis[8]},
		{p.rows[0][1], 0.33, 0.33, rgb(0xc7e0ee)},
	} {
		at, _ := want.in.at(want.x, want.y)
		if got := colorAt(img, at); !near(got, want.color) {
			t.Errorf("(%v, %v) is %v, want %v", want.x, want.y, got, want.color)
		}
	}
}

func TestValuesGetTheirPlacesAndColours(t *testing.T) {
	img, _ := drawn(t, probe())
	checkProbe(t, img)
}

func TestPDFLooksLikePNG(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("pdftoppm is not installed")
	}
	var pdf bytes.Buffer
	if err := PDF(&pdf, probe()); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdftoppm", "-png", "-r", "192")
	command.Stdin = &pdf
	file, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	checkProbe(t, img)
}

func TestSignsOfThePapersHaveGlyphs(t *testing.T) {
	for _, r := range "αβγδεζηθλμνξπρστφχψωΔΣΩ∇‖≤≥≈−×√∞⟨⟩⁰¹²⁻₀₁ₖᵢ̃…" {
		if index, err := typeface().GlyphIndex(nil, r); index == 0 || err != nil {
			t.Errorf("the font lacks %c", r)
		}
	}
}

func TestLegendCoversNoData(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	places := map[bool]int{}
	for range 60 {
		f := show.Plot()
		for range 1 + random.IntN(4) {
			f.Add(show.Series("a run", []float64{random.Float64(), random.Float64(), random.Float64(), random.Float64()}))
		}
		f.Add(show.Series("zigzag", []float64{0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1}[:random.IntN(12)]))
		_, p := laidOut(t, f)
		places[p.legend.outside]++
		low, high := p.legend.corner, p.legend.corner.Add(p.legend.size)
		for _, l := range f.Layers {
			for x := 0.0; x < float64(len(l.Y)-1); x += 1.0 / 64 {
				i, share := int(x), x-math.Floor(x)
				if at, _ := p.at(x, l.Y[i]*(1-share)+l.Y[i+1]*share); at.X > low.X && at.X < high.X && at.Y > low.Y && at.Y < high.Y {
					t.Fatalf("the legend covers x = %v of %v", x, l.Y)
				}
			}
		}
	}
	if places[true] == 0 || places[false] == 0 {
		t.Errorf("legends went outside %d times and inside %d times; want both", places[true], places[false])
	}
}

func TestPanelsShareALegendOnlyWhereTheyAgree(t *testing.T) {
	a, b, c := show.Series("a", []int{1, 2}), show.Series("b", []int{2, 1}), show.HLine("c", 1)
	if page, _ := laidOut(t, show.Panels(show.Plot(a, b), show.Plot(a, b, c))); page.shared == nil || len(page.shared.entries) != 3 {
		t.Errorf("legends that agree gave %v", page.shared)
	}
	if page, _ := laidOut(t, show.Panels(show.Plot(a, b), show.Plot(b, a))); page.shared != nil {
		t.Error("legends with other colours for the same labels are shared")
	}
}

func TestTextKeepsOffLines(t *testing.T) {
	_, p := laidOut(t, show.Plot(show.Series("", []int{0, 1, 2}), show.Text("on the diagonal", 1, 1)))
	if text := p.sketch(1); len(text.text.lines) != 1 || !p.clearOfLines(text.textBox) {
		t.Errorf("the text %q lies on the line", text.text.lines)
	}
}

func TestTicksReadWell(t *testing.T) {
	for want, s := range map[string]scale{
		"10⁻³ 10⁻² 10⁻¹ 10⁰":        {log: true, low: -3.2, high: 0.1},
		"10⁻¹⁶ 10⁻¹² 10⁻⁸ 10⁻⁴ 10⁰": {log: true, low: -17, high: 3},
		"3 10 30":                     {log: true, low: 0.4, high: 1.5},
		"−0.4 −0.2 0.0 0.2 0.4":       {low: -0.5, high: 0.5},
		"0 1×10⁻⁶ 2×10⁻⁶ 3×10⁻⁶":      {low: 0, high: 3.9e-6},
		"0 1 2":                       {low: -0.1, high: 2.1, whole: true},
		"100.001 100.002 100.003":     {low: 100.0001, high: 100.0039},
		"first second third and last": {low: -0.5, high: 2.5, names: []string{"first", "second", "third and last"}},
	} {
		var labels []string
		for _, tick := range s.ticks(5) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has ticks %s, want %s", s, got, want)
		}
	}
}

func TestLogAxisLeavesGaps(t *testing.T) {
	_, p := laidOut(t, show.Plot(show.Series("", []float64{1, 2, 0, 3, -1, math.NaN(), 4, 5, math.Inf(1)})).LogY())
	if s := p.sketch(0); len(s.lines) != 2 || len(s.markers) != 1 || p.y.low < -0.1 || p.y.high > 0.8 {
		t.Errorf("got %d lines and %d lone points on %+v", len(s.lines), len(s.markers), p.y)
	}
	if _, p := laidOut(t, show.Plot(show.Series("", []float64{0, -1})).LogY()); p.y.log || len(p.sketch(0).lines) != 1 {
		t.Error("a line with no positive value is not drawn on a linear axis")
	}
}

func TestNoValuesBreakAFigure(t *testing.T) {
	odd := []float64{
		0, -1, 1, 1 + 2e-16, 1 + 1e-12, 5e-324, 1e-300, 1e300, math.MaxFloat64, -math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1),
	}
	random := rand.New(rand.NewPCG(5, 6))
	pick := func() float64 { return odd[random.IntN(len(odd))] }
	for trial := range 300 {
		values := func() []float64 { return []float64{pick(), pick(), pick()} }
		x, grid := values(), []float64{-1, 0, 1e300}
		layers := []show.Layer{
			show.Line("line", x, values()).WithBand(values(), values()), show.Points("points", x, values()), show.Bars("bars", x, values()),
			show.HLine("h", pick()), show.VLine("v", pick()), show.Text("text", pick(), pick()), show.Arrow("a", pick(), pick(), pick(), pick()),
			show.HeatMap("z", grid, grid, [][]float64{values(), values(), values()}).LogScale(),
			show.Contours(func(float64, float64) float64 { return x[0] }, 0, 1, 0, 1), {Label: "no points"},
		}
		f := show.Plot(layers[random.IntN(len(layers))], layers[random.IntN(len(layers))]).WithSize(200, 150)
		f.X.Log, f.Y.Log, f.Equal = trial&1 == 0, trial&2 == 0, trial%5 == 0
		if low, high := pick(), pick(); low < high {
			f.WithYRange(low, high)
		}
		var svg strings.Builder
		if err := SVG(&svg, f); err != nil || strings.Contains(svg.String(), "NaN,") || strings.Contains(svg.String(), "Inf,") {
			t.Fatalf("trial %d: error %v, or a coordinate that is not finite, in %+v", trial, err, f.Layers)
		}
		drawn(t, f)
	}
}

func TestOneLimitLeavesTheOtherEndNearTheData(t *testing.T) {
	_, p := laidOut(t, show.Plot(show.Series("", []float64{1, 1e300})).LogY().WithYRange(math.Inf(-1), 1e6))
	if p.y.low < -1 || p.y.high != 6 {
		t.Errorf("the axis goes from 1e%v to 1e%v", p.y.low, p.y.high)
	}
}

func TestLongLineKeepsItsSpike(t *testing.T) {
	y := make([]float64, 1_000_000)
	y[123_456] = 1
	_, p := laidOut(t, show.Plot(show.Series("", y)))
	line := p.sketch(0).lines[0]
	spike, _ := p.at(123_456, 1)
	if len(line) > 5000 || !slices.Contains(line, spike) {
		t.Errorf("%d points are drawn; the spike is among them: %v", len(line), slices.Contains(line, spike))
	}
}

func TestEqualAspectAndSize(t *testing.T) {
	page, p := laidOut(t, show.Plot(show.Line("diagonal", []int{0, 3}, []int{0, 2})).EqualAspect().WithSize(500, 400))
	origin, _ := p.at(0, 0)
	unit, _ := p.at(1, 1)
	if step := unit.Sub(origin); math.Abs(float64(step.X/step.Y)-1) > 0.01 || dots(page.size.X) != 1000 || dots(page.size.Y) != 800 {
		t.Errorf("a unit is %v on a page of %v", step, page.size)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	line, zigzag := show.Series("", []int{1, 2}), slices.Repeat([]int{0, 1}, 5000)
	for want, f := range map[string]*show.Figure{
		"is nil":            nil,
		"the limit is 5000": show.Plot(make([]show.Layer, 5001)...),
		"sort x":            show.Plot(show.Line("", zigzag, zigzag)),
		`layer 1 ("run"): x has 2 values, but y has 1`: show.Plot(show.Line("run", []int{1, 2}, []int{1})),
		"its band has 1 low":                           show.Plot(line.WithBand([]float64{1}, []float64{1, 2})),
		"z has 1 rows, but y has 2":                    show.Plot(show.HeatMap("", []int{1}, []int{1, 2}, [][]float64{{1}})),
		"in order":                                     show.Plot(show.HeatMap("", []int{1, 3, 2}, []int{1}, [][]float64{{1, 2, 3}})),
		"lower limit first":                            show.Plot(line).WithXRange(2, 1),
		"from 100 to 4000":                             show.Plot(line).WithSize(1e6, 1e6),
		"the limit is 36":                              show.Panels(make([]*show.Figure, 37)...),
		"panel 2: show.Convergence":                    show.Panels(show.Plot(line), show.Convergence()),
		"panels of its own":                            show.Panels(show.Panels(show.Plot(line))),
	} {
		if err := PNG(io.Discard, f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q in it", err, want)
		}
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "figure.SVG")
	if err := show.Plot().Save(path); err != nil {
		t.Fatal(err)
	}
	err := show.Convergence().Save(path)
	if kept, _ := os.ReadFile(path); err == nil || !bytes.Contains(kept, []byte("</svg>")) {
		t.Errorf("error %v, and the file holds %q", err, kept)
	}
	if err := show.Plot().Save("figure.gif"); err == nil || !strings.Contains(err.Error(), ".pdf") {
		t.Errorf("an unknown format gave %v", err)
	}
}

func BenchmarkPNG(b *testing.B) {
	for name, f := range gallery() {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := PNG(io.Discard, f); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
