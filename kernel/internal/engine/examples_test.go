package engine

import (
	"flag"
	"go/ast"
	"go/doc"
	"go/format"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var everyExample = flag.Bool("examples", false, "run every Example of the sampled packages, in both forms")

// examplePackages have Examples that need no network.
var examplePackages = strings.Fields(`bufio bytes cmp container/heap container/list container/ring context encoding/base64
	encoding/binary encoding/csv encoding/gob encoding/hex encoding/json encoding/xml errors fmt go/ast go/constant index/suffixarray io
	iter maps math math/big math/bits math/cmplx net/url path reflect regexp slices sort strconv strings sync sync/atomic
	text/scanner text/tabwriter text/template time unicode unicode/utf8`)

// TestGoExamples runs Examples of the Go distribution as cells, and compares
// what they print. It takes the longest of each package, and a stride of the rest.
func TestGoExamples(t *testing.T) {
	if testing.Short() {
		t.Skip("builds many cells")
	}
	for _, path := range examplePackages {
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			s := newPlayer(t)
			s.ok("%who")
			examples := readExamples(t, s, path)
			t.Logf("%d examples", len(examples))
			for i, e := range examples {
				if *everyExample || i%12 == 0 {
					e.check(s, e.statements)
				}
				if *everyExample || i == 1 && len(examples) > 20 {
					e.check(s, e.program)
				}
			}
		})
	}
}

type example struct {
	*doc.Example
	path       string
	program    string // as the playground has it
	statements string // with the body of main at the top level
}

func (e example) check(s *player, code string) {
	s.ok("%reset")
	if e.path == "time" { // whose tests run in this zone
		s.ok("import _ \"time/tzdata\"\ntime.Local = must(time.LoadLocation(\"America/Los_Angeles\"))")
	}
	o := s.run(code)
	output := strings.ReplaceAll(strings.TrimSpace(e.Output), filepath.Base(e.path)+"_test.", "main.")
	got, want := strings.Split(o.stream("stdout"), "\n"), strings.Split(output, "\n")
	if e.Unordered {
		slices.Sort(got)
		slices.Sort(want)
	}
	if o.failure != "" || !slices.Equal(got, want) {
		s.tb.Errorf("Example%s:\n%s\nprints %q, want %q\n%s", e.Name, code, got, want, o.failure)
	}
}

// readExamples returns those of a package that state their output, the longest first.
func readExamples(t *testing.T, s *player, path string) (examples []example) {
	tc, _ := s.parts()
	fset := token.NewFileSet()
	var files []*ast.File
	for _, p := range tc.Index() {
		if p.Path != path {
			continue
		}
		s.ok("%cd " + p.Dir)
		names, _ := filepath.Glob(filepath.Join(p.Dir, "example*_test.go"))
		for _, name := range names {
			file, err := parser.ParseFile(fset, name, nil, parser.ParseComments)
			if err != nil {
				t.Fatal(err)
			}
			if !strings.Contains(name, "v2_") { // those need an experiment
				files = append(files, file)
			}
		}
	}
	for _, e := range doc.Examples(files...) {
		if e.Play == nil || e.Output == "" {
			continue
		}
		var text strings.Builder
		if err := format.Node(&text, fset, e.Play); err != nil {
			t.Fatal(err)
		}
		examples = append(examples, example{e, path, text.String(), unwrapMain(t, text.String())})
	}
	slices.SortStableFunc(examples, func(a, b example) int { return len(b.program) - len(a.program) })
	return examples
}

func unwrapMain(t *testing.T, program string) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", program, 0)
	if err != nil {
		t.Fatal(err)
	}
	offset := func(p token.Pos) int { return int(p - file.FileStart) }
	for _, d := range file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Name.Name == "main" {
			return program[offset(file.Name.End()):offset(f.Pos())] + program[offset(f.End()):] + program[offset(f.Body.Lbrace)+1:offset(f.Body.Rbrace)]
		}
	}
	t.Fatalf("no main in\n%s", program)
	return ""
}
