package cell

import (
	"cmp"
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Package is one that a cell can use without importing it.
type Package struct {
	Path, Name string
	Dir        string // its source files
}

// preferred are the packages that win over their namesakes when the selectors do not decide.
var preferred = []string{"math/rand/v2", "math/rand", "text/template", "text/scanner", "runtime/pprof"}

// byPreference orders packages: ours, the standard library, gonum, the rest; then by length of path.
func byPreference(a, b Package) int {
	rank := func(path string) int {
		host, _, _ := strings.Cut(path, "/")
		switch {
		case slices.Contains(preferred, path):
			return slices.Index(preferred, path) - len(preferred)
		case strings.HasPrefix(path, "github.com/inexactlab/inexact/"):
			return 0
		case !strings.Contains(host, "."):
			return 1
		case host == "gonum.org":
			return 2
		}
		return 3
	}
	return cmp.Or(rank(a.Path)-rank(b.Path), len(a.Path)-len(b.Path), strings.Compare(a.Path, b.Path))
}

// Import implements [types.Importer], asking for each path once.
func (c *checker) Import(path string) (*types.Package, error) {
	if path == "C" {
		return nil, errors.New("cgo does not work in a cell: put the code in a local package and import that")
	}
	r, ok := c.imported[path]
	if !ok {
		r.pkg, r.err = c.importer.Import(path)
		c.imported[path] = r
	}
	return r.pkg, r.err
}

type importResult struct {
	pkg *types.Package
	err error
}

// addImports puts the cell's explicit imports in scope, and returns their names.
func (c *checker) addImports() (names map[string]bool, problems []Problem) {
	names = map[string]bool{}
	for _, spec := range c.cell.imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		pkg, err := c.Import(path)
		if err != nil {
			problems = append(problems, spec.problem(spec.Path.Pos(), "could not import %s: %v", spec.Path.Value, err))
			continue
		}
		name := pkg.Name()
		if spec.Name != nil {
			name = spec.Name.Name
		}
		switch {
		case name == "_":
			c.blankImports = append(c.blankImports, path)
		case name == ".":
			if !slices.Contains(c.before.dots, path) {
				c.before.dots = append(c.before.dots, path)
			}
		case names[name] && c.before.imports[name] != path:
			problems = append(problems, spec.problem(spec.Pos(), "%s redeclared: give one of the two imports another name", name))
		default:
			names[name], c.before.imports[name] = true, path
		}
	}
	return names, problems
}

// resolveOuterNames decides which names of a piece stand for an imported
// package or for ctx, although the notebook may have declared the name.
func (c *checker) resolveOuterNames(p *piece, explicit map[string]bool) {
	p.dots = c.before.dots
	for x, selector := range qualified(p.node) {
		name := x.Name
		path, imported := c.before.imports[name]
		old := c.before.names[name]
		switch {
		case p.imports[name] != "", c.declared[name], c.variables[name] && p != c.cell.body && !explicit[name]:
		case old == nil && imported:
			p.imports[name] = path
		case old != nil && (explicit[name] || c.meansPackage(old, selector)):
			if path, found := c.findPackage(name, []string{selector}); found > 0 {
				p.imports[name] = path
			}
		}
	}
	if old := c.before.names["ctx"]; p == c.cell.body && c.variables["ctx"] && old != nil && old.variable != nil && old.variable.shadows {
		p.builtins["ctx"] = true
	}
}

// keepBuiltins lets a piece call max or len although a variable that is no function has that name.
func (c *checker) keepBuiltins(p *piece) {
	for call := range nodes[*ast.CallExpr](p.node) {
		if id, ok := call.Fun.(*ast.Ident); ok && c.isOuter(id.Name) {
			if e := c.after.names[id.Name]; e != nil && e.variable != nil && !is[*types.Signature](e.obj.Type().Underlying()) {
				p.builtins[id.Name] = true
			}
		}
	}
}

// meansPackage reports whether v.selector is better read with a package for v:
// v has no such thing, or the cell is like url, err := url.Parse(s) and ran before.
func (c *checker) meansPackage(v *entity, selector string) bool {
	member, _, _ := types.LookupFieldOrMethod(v.obj.Type(), true, c.pkg, selector)
	return member == nil || c.variables[v.name] && v.variable != nil && v.variable.shadows
}

// isOuter reports whether Go or the kernel predeclares a name.
func (c *checker) isOuter(name string) bool {
	return types.Universe.Lookup(name) != nil || c.builtins[name].obj != nil
}

// importMissing gives the cell's pieces the packages that they use without an
// import, and reports whether there were any.
func (c *checker) importMissing() bool {
	selectors := map[string][]string{}
	users := map[string][]*piece{}
	for _, p := range c.cell.pieces() {
		for x, selector := range qualified(p.node) {
			if c.undefined[x.Pos()] && p.imports[x.Name] == "" {
				selectors[x.Name] = append(selectors[x.Name], selector)
				users[x.Name] = append(users[x.Name], p)
			}
		}
	}
	added := false
	for name, pieces := range users {
		if path, _ := c.findPackage(name, selectors[name]); path != "" {
			for _, p := range pieces {
				p.imports[name], added = path, true
			}
		}
	}
	return added
}

// findPackage returns the package of a name that has the most of the selectors, and how many.
func (c *checker) findPackage(name string, selectors []string) (best string, most int) {
	candidates := slices.DeleteFunc(slices.Clone(c.index()), func(p Package) bool { return p.Name != name })
	slices.SortFunc(candidates, byPreference)
	if path, ok := c.before.imports[name]; ok {
		candidates = []Package{{Path: path}}
	}
	for _, candidate := range candidates {
		found := 0
		pkg, err := c.Import(candidate.Path)
		for _, selector := range selectors {
			if err == nil && token.IsExported(selector) && pkg.Scope().Lookup(selector) != nil {
				found++
			}
		}
		if best == "" || found > most {
			best, most = candidate.Path, found
		}
		if found == len(selectors) {
			break
		}
	}
	return best, most
}

// file wraps a declaration of a piece in a file with the piece's imports.
func (p *piece) file(decl ast.Decl) *ast.File {
	imports := &ast.GenDecl{Tok: token.IMPORT}
	add := func(name, path string) {
		at := p.node.Pos()
		for x := range qualified(p.node) {
			if x.Name == name {
				at = x.Pos() // where a failure to import is reported
				break
			}
		}
		literal := &ast.BasicLit{ValuePos: at, Kind: token.STRING, Value: strconv.Quote(path)}
		imports.Specs = append(imports.Specs, &ast.ImportSpec{Name: ast.NewIdent(name), Path: literal})
	}
	for _, name := range slices.Sorted(maps.Keys(p.imports)) {
		add(name, p.imports[name])
	}
	for _, path := range p.dots {
		add(".", path)
	}
	return &ast.File{Name: ast.NewIdent("main"), Decls: []ast.Decl{imports, decl}, FileStart: p.node.Pos(), FileEnd: p.node.End()}
}
