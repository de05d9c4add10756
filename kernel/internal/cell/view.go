package cell

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A View is code that may be unfinished, checked in a notebook's scope as far
// as it goes. The notebook's own objects belong to packages with the path
// "main", though not all to the same [types.Package].
type View struct {
	Fset    *token.FileSet
	Package *types.Package // its scope has every name of the notebook and of the code
	Info    *types.Info

	checker *checker
}

// Analyze checks code for completion and inspection, whatever errors it has.
func (n *Notebook) Analyze(importer types.Importer, code string) (*View, error) {
	cell, _ := parse(n.config.Fset, &source{"In[ ]", code})
	c, err := n.newChecker(importer, types.NewPackage("main", "main"), cell)
	if err != nil {
		return nil, err
	}
	_ = c.check() // errors are expected
	for name, e := range c.after.names {
		if !c.variables[name] && n.whyUnset(e) != "" {
			delete(c.after.names, name)
		}
	}
	c.builtins = map[string]builtin{"ctx": c.builtins["ctx"], "must": c.builtins["must"], "display": c.builtins["display"]}
	c.setScope(nil)
	return &View{Fset: n.config.Fset, Package: c.pkg, Info: c.info, checker: c}, nil
}

// pieceAt returns the piece that holds a byte offset of the code, and the offset's position in it.
func (v *View) pieceAt(offset int) (*piece, token.Pos) {
	for _, p := range v.checker.cell.decls {
		if pos := p.base + token.Pos(offset); p.node.Pos() <= pos && pos <= p.node.End() {
			return p, pos
		}
	}
	body := v.checker.cell.body
	return body, body.base + token.Pos(offset)
}

// Path returns the nodes that hold a byte offset of the code, the innermost
// first, and the offset's position. An offset at the end of a node counts as in it.
func (v *View) Path(offset int) (path []ast.Node, pos token.Pos) {
	p, pos := v.pieceAt(offset)
	for n := p.node; n != nil; {
		path = append(path, n)
		var next ast.Node
		for _, child := range children(n) {
			if child.Pos() <= pos && pos <= child.End() && (next == nil || child.Pos() == pos && !is[*ast.Ident](next)) {
				next = child
			}
		}
		n = next
	}
	slices.Reverse(path)
	return path, pos
}

// Scope returns the innermost scope at a byte offset of the code.
func (v *View) Scope(offset int) *types.Scope {
	_, pos := v.pieceAt(offset)
	best := v.Package.Scope()
	for n, s := range v.Info.Scopes {
		from, to := s.Pos(), s.End()
		if file, ok := n.(*ast.File); ok {
			from, to = file.FileStart, file.FileEnd
		}
		if from <= pos && pos <= to && depth(s) > depth(best) {
			best = s
		}
	}
	return best
}

func depth(s *types.Scope) (n int) {
	for ; s != nil; s = s.Parent() {
		n++
	}
	return n
}

// Doc returns the comment on a declaration, method or field of the notebook,
// or describes a predeclared name. It returns "" for anything else.
func (v *View) Doc(obj types.Object) string {
	c := v.checker
	if b, ok := c.builtin(obj); ok {
		return b.doc
	}
	if e := c.entities[obj]; e != nil && e.variable != nil {
		return e.variable.doc
	}
	pieces := slices.Clone(c.cell.decls)
	for name, e := range c.after.names {
		pieces = append(append(pieces, e.piece), c.after.methods[name]...)
	}
	for _, p := range pieces {
		if p != nil && inNotebook(obj) && p.node.Pos() <= obj.Pos() && obj.Pos() < p.node.End() {
			return p.docAt(obj.Pos())
		}
	}
	return ""
}

// docAt returns the comment on the name that the piece declares at pos.
func (p *piece) docAt(pos token.Pos) string {
	for _, id := range p.idents() {
		if group, ok := p.node.(*ast.GenDecl); ok && id.Pos() == pos {
			return specDoc(group, id)
		} else if id.Pos() == pos {
			return p.doc.Text()
		}
	}
	for field := range nodes[*ast.Field](p.node) {
		if slices.ContainsFunc(field.Names, func(id *ast.Ident) bool { return id.Pos() == pos }) {
			return cmp.Or(field.Doc, field.Comment).Text()
		}
	}
	return ""
}

// specDoc returns the comment on one name of a var or const declaration.
func specDoc(d *ast.GenDecl, id *ast.Ident) string {
	for _, spec := range d.Specs {
		if spec := spec.(*ast.ValueSpec); slices.Contains(spec.Names, id) {
			return cmp.Or(spec.Doc.Text(), spec.Comment.Text(), d.Doc.Text())
		}
	}
	return ""
}

// Packages returns what the code can use without importing it: first what cells
// have imported, then the rest, each before the namesakes that it wins over.
func (v *View) Packages() []Package {
	index := slices.SortedFunc(slices.Values(v.checker.index()), byPreference)
	var imported []Package
	for name, path := range v.checker.after.imports {
		p := Package{Path: path, Name: name}
		if i := slices.IndexFunc(index, func(p Package) bool { return p.Path == path }); i >= 0 {
			p.Dir = index[i].Dir
		}
		imported = append(imported, p)
	}
	slices.SortFunc(imported, byPreference)
	return append(imported, slices.DeleteFunc(index, func(p Package) bool { return slices.Contains(imported, p) })...)
}

// Import returns the package with the given path.
func (v *View) Import(path string) (*types.Package, error) { return v.checker.Import(path) }
