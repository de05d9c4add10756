package present

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/png"
	"maps"
	"math"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func outputs(t *testing.T, v any) []frontend.Bundle {
	t.Helper()
	bundles, err := Value(v)
	if err != nil || len(bundles) == 0 {
		t.Fatalf("a %T gave %d outputs and the error %v", v, len(bundles), err)
	}
	return bundles
}

func textOf(b frontend.Bundle) string { return fmt.Sprint(b.Data[mimePlain]) }

func typesOf(bundles []frontend.Bundle) string {
	var types []string
	for _, b := range bundles {
		types = append(types, strings.Join(slices.Sorted(maps.Keys(b.Data)), " "))
	}
	return strings.Join(types, "; ")
}

type point struct {
	X int
	y float32
}

func TestSmallValuesReadAsFmtPrintsThem(t *testing.T) {
	for _, v := range []any{
		nil, 6, 13.5, 1e21, true, "text", 'a', 2i, math.NaN(), []byte("ab"), []string{"a", "b"}, [][]float64{{1}, {2, 3}}, []int(nil),
		point{1, 0.1}, &point{1, 2}, (*point)(nil), [2]bool{}, map[string]int{"b": 1, "a": 2}, map[point]any{{2, 0}: nil, {1, 5}: 1},
		90 * time.Second, []time.Time{{}}, errors.New("oh"), big.NewRat(1, 3), (*big.Int)(nil), struct{ C complex64 }{1i}, []point{},
	} {
		if got, want := textOf(outputs(t, v)[0]), fmt.Sprintf("%+v", v); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

type node struct {
	N    int
	Next *node
}

type moody struct{ N int }

func (moody) String() string { panic("no") }

type grim struct{}

func (grim) Show() show.Report { panic(errors.New("never")) }

type loud struct{}

func (loud) String() string { return strings.Repeat("é", 1e6) }

func TestAwkwardValuesSayWhatHappened(t *testing.T) {
	ring, loop, nest := &node{N: 1}, []any{1, nil}, map[string]any{}
	ring.Next, loop[1], nest["self"] = &node{2, ring}, loop, nest
	shared := &node{N: 3}
	var chain *node
	for i := range 100_000 {
		chain = &node{i, chain}
	}
	for want, v := range map[string]any{
		"&{N:1 Next:&{N:2 Next:<cycle>}}":            ring,
		"[1 <cycle>]":                                loop,
		"map[self:<cycle>]":                          nest,
		"[&{N:3 Next:<nil>} &{N:3 Next:<nil>}]":      []any{shared, shared},
		"… (nested deeper)":                          chain,
		"[{N:1} [its String method panicked: no] 2]": []any{moody{1}, 2},
		"{}\n[showing it panicked: never]":           grim{},
		"é… (1980000 more bytes)":                    loud{},
		"0 … (975 more) … 0 0 0 0 0]":                make([]int, 1000),
		"func(float64) float64":                      math.Sin,
		`""`:                                         "",
		"Image of 0 × 0 pixels":                      &image.Gray{},
		"0 × 0 matrix":                               mat.Dense{},
		"<nil>":                                      []*show.Table{nil},
		"-\nmap[self:<cycle>]":                       show.NewTable("cells").Add(nest),
		"[0]  1  0.5\n[1]\n[2]  2    3":              []*point{{1, 0.5}, nil, {2, 3}},
	} {
		if got := textOf(outputs(t, v)[0]); !strings.Contains(got, want) {
			t.Errorf("got %.300q, want %q in it", got, want)
		}
	}
}

type identity int

func (n identity) Dims() (int, int)  { return int(n), int(n) }
func (identity) At(i, j int) float64 { return float64(max(0, 1-(i-j)*(i-j))) }

func TestHugeValuesTakeBoundedMemory(t *testing.T) {
	var bomb any = strings.Repeat("x", 100)
	for range 15 {
		bomb = slices.Repeat([]any{bomb}, 50)
	}
	counts := map[int]int{}
	tall := show.NewTable("n")
	for i := range 100_000 {
		counts[i] = i
		tall.Add(i)
	}
	for want, v := range map[string]any{
		"(9999975 more)":              make([]float64, 1e7),
		"(9980000 more bytes)":        strings.Repeat("x", 1e7),
		"… (49 more)]":                bomb,
		"18:18 19:19 … (99980 more)]": counts,
		"(12 of 1000000000 rows shown) (10 of 1000000000 columns shown)": identity(1e9),
		"(30 of 1000000 rows shown)":                                     make([]point, 1e6),
		"(30 of 100000 rows shown)":                                      tall,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := textOf(outputs(t, v)[0])
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !strings.Contains(got, want) || len(got) > 2*mostText || used > 4<<20 {
			t.Errorf("a %T took %d bytes for %d of text, which should have %q: %.200s", v, used, len(got), want, got)
		}
	}
}

type logo struct{}

func (*logo) HTML() string     { return "<b>x</b>" }
func (*logo) Markdown() string { panic("later") }
func (logo) LaTeX() string     { return "$x$" }
func (logo) SVG() string       { return "<svg/>" }
func (logo) PNG() []byte       { return []byte{1, 2, 3} }

func TestOwnMethodsGiveTheirTypes(t *testing.T) {
	want := map[string]any{
		mimeHTML: "<b>x</b>", mimeLaTeX: "$x$", mimeSVG: "<svg/>", mimePNG: "AQID", mimePlain: "{}\n[its Markdown method panicked: later]",
	}
	if got := outputs(t, logo{})[0].Data; !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRichValuesComeInTheTypesOfEveryExport(t *testing.T) {
	const document, picture = "text/html text/latex text/markdown text/plain", "image/png text/plain"
	r, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(50, 1))}, methods.STM{}, inexact.Options{Calls: 20})
	if err != nil {
		t.Fatal(err)
	}
	sine := plot.New()
	sine.Add(plotter.NewFunction(math.Sin))
	line := show.Series("line", []int{1, 2})
	for want, values := range map[string][]any{
		document:                  {mat.NewDense(1, 2, []float64{1, math.NaN()}), mat.NewVecDense(2, nil), [1]point{}, r.Trace, show.Note("n"), show.Table{}},
		picture:                   {sine, image.NewGray(image.Rect(0, 0, 8, 8)), line, show.Figure{}},
		document + "; " + picture: {r, *r, []*inexact.Result{r, r}},
		picture + "; " + document: {show.Plot(line).WithCaption("δ"), show.Panels(show.Plot(line).WithCaption("δ"))},
	} {
		for _, v := range values {
			if got := typesOf(outputs(t, v)); got != want {
				t.Errorf("a %T comes as %s, want %s", v, got, want)
			}
		}
	}
}

func TestPicturesStateTheirSize(t *testing.T) {
	for want, v := range map[string]any{
		"800×600 as map[height:300 width:400]": show.Plot().WithSize(400, 300),
		"2000×5 as map[height:5 width:2000]":   image.NewGray(image.Rect(0, 0, 4000, 10)),
	} {
		b := outputs(t, v)[0]
		file, _ := base64.StdEncoding.DecodeString(fmt.Sprint(b.Data[mimePNG]))
		config, err := png.DecodeConfig(bytes.NewReader(file))
		if got := fmt.Sprintf("%d×%d as %v", config.Width, config.Height, b.Metadata[mimePNG]); err != nil || got != want {
			t.Errorf("got %s and the error %v, want %s", got, err, want)
		}
	}
}

func TestAFigureThatCannotBeDrawnIsAnError(t *testing.T) {
	logOfZero := plot.New()
	logOfZero.Y.Scale = plot.LogScale{}
	for want, v := range map[string]any{
		"cannot draw the figure: layer 1": show.Plot(show.Line("", []int{1}, []int{})),
		"greater than 0 for a log scale":  logOfZero,
	} {
		if _, err := Value(v); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q in it", err, want)
		}
	}
}
