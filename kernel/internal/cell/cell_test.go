package cell

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/toolchain/toolchaintest"
)

// A book is a notebook whose cells are checked and taken as run.
type book struct {
	*Notebook
	importer types.Importer
	number   int
}

// offered are the packages that the tests' cells can import.
var offered = []string{"context", "fmt", "math", "math/rand", "math/rand/v2", "strings", "sync", "time", "unsafe", runtimePath}

type importerFunc func(string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// books returns a maker of empty notebooks.
func books(tb testing.TB) func() *book {
	tc := toolchaintest.Open(tb)
	var index []Package
	packages := map[string]*types.Package{}
	for _, path := range offered {
		pkg, err := tc.Importer(tb.Context()).Import(path)
		if err != nil {
			tb.Fatal(err)
		}
		packages[path], index = pkg, append(index, Package{Path: path, Name: pkg.Name()})
	}
	importer := importerFunc(func(path string) (*types.Package, error) {
		if packages[path] == nil {
			return nil, errors.New("not offered")
		}
		return packages[path], nil
	})
	config := Config{Fset: tc.Fset(), GoVersion: tc.GoVersion(), Packages: func() []Package { return index[:len(index)-1] }}
	return func() *book { return &book{Notebook: NewNotebook(config), importer: importer} }
}

// try fails the test if a cell is accepted and its unit is not valid Go.
func (b *book) try(tb testing.TB, code string) (*Plan, error) {
	tb.Helper()
	b.number++
	plan, err := b.Prepare(b.importer, fmt.Sprintf("In[%d]", b.number), code)
	if err != nil {
		return nil, err
	}
	if plan.Unit != nil {
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "unit.go", plan.Unit.Source, parser.SkipObjectResolution)
		if err == nil {
			_, err = (&types.Config{Importer: b.importer}).Check("main", fset, []*ast.File{file}, nil)
		}
		if err != nil {
			tb.Fatalf("%s\ngives\n%s\n%v", code, plan.Unit.Source, err)
		}
	}
	b.Commit(plan, plan.Keys())
	return plan, nil
}

func (b *book) run(tb testing.TB, code string) *Plan {
	tb.Helper()
	plan, err := b.try(tb, code)
	if err != nil {
		tb.Fatalf("%s\n%v", code, err)
	}
	return plan
}

const prelude = `type point struct{ x, y float64 }
func (p point) norm() float64 { return math.Hypot(p.x, p.y) * scale }
scale, p, data := 1.0, &point{3, 4}, []float64{1, 2}`

func TestOtherConstantsGiveTheSameUnit(t *testing.T) {
	b := books(t)()
	b.run(t, prelude)
	for _, edit := range [][2]string{
		{`x := 1; fmt.Println("a", x+2)`, `x := -100; fmt.Println("longer", x+3*4)`},
		{`tol, on := 1e-3, true`, `tol, on := 0.25, false`},
		{`q := point{1, 2}; q.norm() / 2`, `q := point{1.5, -2}; q.norm() / 3`},
		{`s := 0.0; for i := 0; i < 10; i++ { s += 0.5 * float64(i+2) }`, `s := 1.0; for i := 0; i < 999; i++ { s += 7 * float64(i+3) }`},
		{`f := func(x float64) float64 { return x - 3 }`, `f := func(x float64) float64 { return x - 4 }`},
		{`for i := 0; i < 10; i++ { data[0] += float64(i%2) / 2 }`, `for i := 1; i < 20; i++ { data[1] += float64(i%3) / 5 }`},
		{`const n = 10; make([]int, n)`, `const n = 20; make([]int, n)`},
		{`time.Sleep(time.Second); m := map[string]int{"a": 1}; data[0]`, `time.Sleep(2 * time.Hour); m := map[string]int{"b": 2}; data[1]`},
	} {
		first, second := b.run(t, edit[0]), b.run(t, edit[1])
		if first.Unit.Path != second.Unit.Path || slices.Equal(first.Args, second.Args) {
			t.Errorf("%q gives\n%s\nand\n%s", edit, first.Unit.Source, second.Unit.Source)
		}
	}
}

func TestHotLoopsKeepTheConstantsThatMakeThemFast(t *testing.T) {
	b := books(t)()
	b.run(t, prelude)
	plan := b.run(t, "for i := 1; i < 1e9; i++ { data[i%7-1] += 0.5 * data[i>>3] / 2 }")
	if want := []string{"1000000000", "0.5"}; !slices.Equal(plan.Args, want) {
		t.Errorf("the arguments are %q, want %q", plan.Args, want)
	}
}

func TestUnitsDoNotDependOnHistory(t *testing.T) {
	cells := []string{
		prelude,
		"func total() (s float64) { for _, v := range data { s += v }; return s + p.norm() }",
		"func (p point) String() string { return fmt.Sprint(total()) }\nq := *p\nq",
		"sum := 0.0\nfor range 10 { sum += total() }\nsum",
	}
	newBook := books(t)
	play := func(b *book) (units [][]byte) {
		for _, code := range cells {
			if unit := b.run(t, code).Unit; unit != nil {
				if again := b.run(t, code).Unit; !bytes.Equal(unit.Source, again.Source) {
					t.Errorf("%s\nrun again gives\n%s\nafter\n%s", code, again.Source, unit.Source)
				}
				units = append(units, unit.Source)
			}
		}
		return units
	}
	busy := newBook()
	for i := range 20 {
		busy.run(t, fmt.Sprintf("type T%d int\nv%[1]d := T%[1]d(1)", i))
	}
	if fresh := play(newBook()); len(fresh) != 3 || !slices.EqualFunc(fresh, play(busy), bytes.Equal) {
		t.Error("earlier cells change the units, or a cell that only declares has one")
	}
}

func TestUnchangedDeclarationsChangeNothing(t *testing.T) {
	declarations := []string{
		"type id int",
		"type key id",
		"const (\n\tfirst key = iota\n\tsecond\n)",
		"type tree[T any] struct { key; left *tree[T]; value T }",
		"type ints = tree[int]",
		"func (k key) String() string { return fmt.Sprint(int(k + second)) }",
		"var root struct{ *ints; all []fmt.Stringer }",
		"func (t *tree[T]) depth() int { if t == nil { return len(root.all) }; return 1 + t.left.depth() }",
		"func report() string { type line struct{ key }; return fmt.Sprint(line{first}, root.depth()) }",
	}
	b := books(t)()
	for _, code := range declarations {
		b.run(t, code)
	}
	want := b.run(t, "report()").Unit.Source
	for _, code := range append(declarations, strings.Join(declarations, "\n")) {
		b.run(t, code)
		if plan := b.run(t, "report()"); !bytes.Equal(plan.Unit.Source, want) || len(plan.Notes) > 0 {
			t.Errorf("after %s, the unit is\n%s\nwith the notes %q", code, plan.Unit.Source, plan.Notes)
		}
	}
}

func TestVariablesAndFieldsNeedNoUnit(t *testing.T) {
	b := books(t)()
	b.run(t, prelude+"\nouter := struct{ *point }{p}\nvar err error")
	for code, fields := range map[string]string{"p": "", "p.x // note": "x", "(outer).y": "point y"} {
		if plan := b.run(t, code); plan.Unit != nil || plan.Show == "" || strings.Join(plan.Fields, " ") != fields {
			t.Errorf("%s has the plan %+v", code, plan)
		}
	}
	for _, code := range []string{"err", "p.norm", "data[0]"} {
		if b.run(t, code).Unit == nil {
			t.Errorf("%s has no unit", code)
		}
	}
}

func TestOnlyLoopsThatMayBeLongAreChecked(t *testing.T) {
	b := books(t)()
	b.run(t, "x, n, s := make([]float64, 9), 9, 0.0")
	for code, checks := range map[string]int{
		"for _, v := range x { s += v }":                        0,
		"for i := 1; i < n-1; i++ { x[i] = x[i-1] + x[i+1] }":   0,
		"for range n { for i := range n { s += x[i] } }":        1,
		"for i := range n { s += float64(i) }":                  1,
		"for i := range x { copy(x, x[i:]) }":                   1,
		"for i := range n { switch { case i < 9: s += x[i] } }": 1,
		"for i := range n { if i < 9 && x[i] > 0 { s++ } }":     1,
		"for i := range n { s += x[i%9] }":                      1,
		"for i := 0; i < n; i++ { s += x[i]; i-- }":             1,
		"for i := range n { if i < 9 { s += x[i] } }":           1,
		"for _, v := range x { s += math.Exp(v) }":              0,
		"for _, v := range x { fmt.Print(v) }":                  1,
	} {
		if got := len(regexp.MustCompile(`rt.(Check|Stretch)`).FindAll(b.run(t, code).Unit.Source, -1)); got != checks {
			t.Errorf("%s has %d checks, want %d", code, got, checks)
		}
	}
}

func TestSelectorsChooseAmongNamesakes(t *testing.T) {
	b := books(t)()
	for code, path := range map[string]string{"rand.Float64()": "math/rand/v2", "rand.New(rand.NewSource(1))": "math/rand"} {
		if source := b.run(t, code).Unit.Source; !bytes.Contains(source, []byte(`"`+path+`"`)) {
			t.Errorf("%s does not import %s:\n%s", code, path, source)
		}
	}
}
