package assist

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/toolchain/toolchaintest"
)

const earlier = `
import str "strings"

// A point is a place in the plane.
type point struct {
	x, y float64 // in metres
}

// norm is the distance from the origin.
func (p *point) norm() float64 { return math.Hypot(p.x, p.y) }

type labelled struct {
	point
	name string
}

type stack[T any] struct{ items []T }

func (s stack[T]) top() T { return s.items[0] }

var δmax = 0.5
var origin labelled
var matrix = mat.NewDense(1, 1, nil)
var _ = str.ToUpper
`

// open returns a notebook in which the earlier cell has been declared.
func open(tb testing.TB) Notebook {
	tb.Helper()
	tools := toolchaintest.Open(tb)
	var index []cell.Package
	for _, p := range tools.Index() {
		index = append(index, cell.Package{Path: p.Path, Name: p.Name, Dir: p.Dir})
	}
	cells := cell.NewNotebook(cell.Config{Fset: tools.Fset(), GoVersion: tools.GoVersion(), Packages: func() []cell.Package { return index }})
	importer := tools.Importer(tb.Context())
	plan, err := cells.Prepare(importer, "In[1]", earlier)
	if err != nil {
		tb.Fatal(err)
	}
	cells.Commit(plan, plan.Keys())
	return Notebook{Dir: tb.TempDir(), Analyze: func(code string) (*cell.View, error) { return cells.Analyze(importer, code) }}
}

// at takes the cursor, written ‸, out of code.
func at(code string) (string, int) {
	return strings.Replace(code, "‸", "", 1), strings.Index(code, "‸")
}

func TestComplete(t *testing.T) {
	n := open(t)
	if err := os.CopyFS(filepath.Join(n.Dir, "data"), fstest.MapFS{"heart scale": {}, "more/x": {}, ".hidden": {}}); err != nil {
		t.Fatal(err)
	}
	for code, want := range map[string]string{
		"δ‸":                                           "δmax",
		"ori‸ + 1":                                     "origin",
		"mus‸":                                         "must",
		"strco‸":                                       "strconv",
		"fallt‸":                                       "fallthrough",
		"strings.ToUp‸":                                "ToUpper ToUpperSpecial",
		"str.toupper‸":                                 "ToUpper ToUpperSpecial",
		"rand.IntN‸":                                   "IntN",
		"origin.‸":                                     "name norm point x y",
		"origin.\n\tna‸":                               "name",
		"origin.n‸rm()":                                "name norm",
		"origin.‸\nz := 1":                             "name norm point x y",
		"point.‸":                                      "norm",
		"matrix.Di‸":                                   "DiagView Dims DivElem",
		"matrix.ma‸":                                   "MarshalBinary MarshalBinaryTo",
		"matrix.T().‸":                                 "At Dims T",
		"stack[point]{}.top().‸":                       "norm x y",
		"ctx.D‸":                                       "Deadline Done",
		"fresh := &point{}\nfresh.‸":                   "norm x y",
		"fmt.Println(1, math.Abs(origin.na‸":           "name",
		"fmt.Println(origin.na‸\nz := 1":               "name",
		"if origin.na‸":                                "name",
		"for _, q := range []point{{}} {\nq.‸":         "norm x y",
		"for i := 0; i < origin.na‸":                   "name",
		"switch {\ncase origin.na‸":                    "name",
		"defer origin.no‸":                             "norm",
		"go func() { origin.no‸":                       "norm",
		"broken := := 1\norigin.na‸":                   "name",
		"undefined()\norigin.na‸":                      "name",
		"func f(argument int) {\nargu‸":                "argument",
		"func f(m mat.SymD‸":                           "SymDense",
		"func f() { zz‸; zzLater := 1 }":               "",
		"{ zzInner := 1 }\nzz‸":                        "",
		"zz‸\nfunc zzBelow() {}":                       "zzBelow",
		"func f[T fmt.Stringer](v T) { v.‸ }":          "String",
		"switch v := any(1).(type) {\ncase error: v.‸": "Error",
		"point{x: 1, ‸}":                               "y",
		"point{‸, x: 1}":                               "y",
		"labelled{nam‸":                                "name",
		"labelled{name: δ‸}":                           "δmax",
		"[]*labelled{{nam‸":                            "name",
		"p := labelled{\n\tpoint: point{},\n\t‸\n}":    "name",
		"inexact.Solve(ctx, inexact.Problem{Orac‸":     "Oracle",
		"import \"math/ra‸":                            "math/rand/v2 math/rand",
		"import (\n\"os\"\n\"container/r‸\"\n)":        "container/ring",
		"os.Open(\"data/‸":                             "heart scale more/",
		"os.Open(\"data/heart s‸\")":                   "heart scale",
		"\"a\" + δ‸":                                   "δmax",
		"// ori‸":                                      "",
		"/* a */ δ‸":                                   "δmax",
		"1.‸":                                          "",
		"1e‸":                                          "",
		"nothing.‸":                                    "",
	} {
		var got []string
		for _, m := range n.Complete(at(code)).Matches {
			got = append(got, m.Text)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %.10q, want %q", code, got[:min(len(got), 10)], want)
		}
	}
}

func TestMatchesHaveRangesAndTypes(t *testing.T) {
	got := open(t).Complete(at("δmax + origin.n‸"))
	want := []frontend.Match{{Text: "name", Kind: "property", Signature: "string"}, {Text: "norm", Kind: "function", Signature: "func() float64"}}
	if got.Start != 15 || got.End != 16 || !slices.Equal(got.Matches, want) {
		t.Errorf("got %+v", got)
	}
}

func TestInspect(t *testing.T) {
	n := open(t)
	for code, want := range map[string][]string{
		"strings.Rep‸eat":                     {"func strings.Repeat(s string, count int) string", "count copies"},
		"strings.‸Repeat":                     {"func strings.Repeat"},
		"strings.Repeat(‸":                    {"func strings.Repeat"},
		"strings.Repeat(‸)":                   {"func strings.Repeat"},
		"x := strings.Repeat(\"a‸":            {"func strings.Repeat"},
		"strings.Repeat(fmt.Sprint(1), ‸":     {"func strings.Repeat"},
		"math.Abs(δmax‸":                      {"var δmax float64", "absolute value"},
		"slices.Max(‸":                        {"func slices.Max[S ~[]E", "maximal value"},
		"stri‸ngs.Repeat":                     {"package strings", "UTF-8"},
		"floats‸":                             {"gonum.org/v1/gonum/floats"},
		"import \"container/li‸st\"":          {"doubly linked"},
		"matrix.Dims‸()":                      {"(*mat.Dense).Dims() (r int, c int)", "number of rows"},
		"matrix‸":                             {"var matrix *mat.Dense", "dense matrix"},
		"math.Pi‸":                            {"= 3.14159", "Mathematical constants"},
		"append(‸":                            {"func append(slice []Type", "appends elements"},
		"must(‸":                              {"must", "error"},
		"point‸":                              {"type point struct", "place in the plane", "norm() float64"},
		"origin.norm‸":                        {"distance from the origin"},
		"origin.x‸":                           {"x float64", "in metres"},
		"// f is new.\nfunc f() {}\nf‸":       {"func f()", "f is new."},
		"methods.STM‸":                        {"type STM struct", "heorem"},
		"inexact.Solve(ctx, p, methods.STM{‸": {"type STM struct"},
		"inexact.Options{Calls‸: 1}":          {"Calls int", "oracle"},
		"image.Point{}.In‸":                   {"whether p is in r"},
	} {
		code, offset := at(code)
		bundle, _ := n.Inspect(code, offset, 0)
		text, _ := bundle.Data["text/plain"].(string)
		for _, part := range want {
			if !strings.Contains(text, part) {
				t.Errorf("%q: no %q in\n%.600s", code, part, text)
			}
		}
	}
	for _, code := range []string{"‸", "nothing‸", "1 + ‸", "// strings‸", "for‸"} {
		code, offset := at(code)
		if bundle, found := n.Inspect(code, offset, 0); found {
			t.Errorf("%q: found %v", code, bundle)
		}
	}
	if bundle, _ := n.Inspect("math.Abs", 6, 1); !strings.Contains(bundle.Data["text/plain"].(string), "return ") {
		t.Errorf("no source in %v", bundle)
	}
}

const typed = `f := problems.Nesterov(1000, 1) // δ
for _, delta := range []float64{1e-3, 1e-2} {
	o := oracles.AbsoluteNoise(f, delta, oracles.Sphere(1))
	r := must(inexact.Solve(ctx, inexact.Problem{Oracle: o}, methods.STM{}, inexact.Options{Calls: 5000}))
	fmt.Printf("%g\n", r.Value) /* done */
}
func (p point) scale[T any](by T) { switch by := any(by).(type) { case int: go p.norm() } }`

func TestEveryStageOfTypingGivesASoundRange(t *testing.T) {
	if testing.Short() {
		t.Skip("asks over a thousand questions")
	}
	n := open(t)
	for offset := range typed {
		for _, code := range []string{typed, typed[:offset]} {
			if c := n.Complete(code, offset); c.Start < 0 || c.Start > offset || c.End != offset {
				t.Errorf("%q: replaces [%d, %d)", code[:offset], c.Start, c.End)
			}
			if bundle, found := n.Inspect(code, offset, 0); found && strings.Contains(bundle.Data["text/plain"].(string), placeholder) {
				t.Errorf("%q: shows the placeholder", code[:offset])
			}
		}
	}
}

func BenchmarkWarm(b *testing.B) {
	n := open(b)
	upTo := func(text string) string { return typed[:strings.Index(typed, text)+len(text)] }
	for name, code := range map[string]string{"names": "ma", "package": "mat.", "field": upTo("r.Va"), "key": upTo("{Cal")} {
		b.Run("complete/"+name, func(b *testing.B) {
			n.Complete(code, len(code))
			for b.Loop() {
				if len(n.Complete(code, len(code)).Matches) == 0 {
					b.Fatal("no match")
				}
			}
		})
	}
	for name, code := range map[string]string{"method": upTo("STM"), "call": upTo("Printf("), "package": "mat"} {
		b.Run("inspect/"+name, func(b *testing.B) {
			n.Inspect(code, len(code), 0)
			for b.Loop() {
				if _, found := n.Inspect(code, len(code), 0); !found {
					b.Fatal("nothing found")
				}
			}
		})
	}
}
