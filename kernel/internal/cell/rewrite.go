package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/relabel"
)

// A rewriter copies the source of a checked piece, and changes what a unit needs changed.
type rewriter struct {
	*checker
	writer
	piece *piece
	iota  int // its value in the constant being written, or -1

	before, after map[ast.Node]string // text to add around a node
	opening       map[ast.Node]string // text to add at the start of a block or a clause
	replaced      map[ast.Node]func() string
}

func (c *checker) newRewriter(p *piece, typeEntity func(*types.TypeName) *entity) *rewriter {
	return &rewriter{
		checker: c, writer: writer{typeEntity: typeEntity}, piece: p, iota: -1,
		before: map[ast.Node]string{}, after: map[ast.Node]string{}, opening: map[ast.Node]string{}, replaced: map[ast.Node]func() string{},
	}
}

// firstLine is where the piece starts. Declarations count lines from there, so
// that moving one does not change its code.
func (p *piece) firstLine() int {
	if is[*ast.BlockStmt](p.node) {
		return 1
	}
	return p.position(p.node.Pos()).Line
}

// line returns a directive that gives what follows it the line of pos. Compiled
// code keeps no columns, so the file name says which of the places it is.
func (r *rewriter) line(pos token.Pos) string {
	file := r.config.Fset.File(pos)
	lineOf := func(pos token.Pos) int { return file.PositionFor(pos, false).Line }
	start := r.piece.node.Pos()
	if is[*ast.BlockStmt](r.piece.node) {
		start = r.piece.base
	}
	r.places = append(r.places, pos)
	return fmt.Sprintf("/*line cell-%s-%d.go:%d*/", idHole, len(r.places)-1, lineOf(pos)-lineOf(start)+1)
}

// declaration returns the code of a constant, type, function or method.
func (r *rewriter) declaration(e *entity, recursive bool) code {
	switch n := r.piece.node.(type) {
	case *ast.GenDecl:
		r.text = r.constant(n, e)
	case *ast.TypeSpec:
		r.text = r.line(n.Pos()) + "type " + r.write(n)
	case *ast.FuncDecl:
		r.adapt(recursive)
		if n.Doc != nil && slices.ContainsFunc(n.Doc.List, func(c *ast.Comment) bool { return c.Text == "//go:noinline" }) {
			r.text = "//go:noinline\n"
		}
		r.text += r.line(n.Pos()) + r.write(n)
	}
	return r.code
}

// adapt plans the changes that all running code gets, in functions and in statements.
func (r *rewriter) adapt(recursive bool) {
	r.addChecks(r.piece.node, recursive)
	r.findCallbacks(r.piece.node)
	r.hoistVariables(r.piece.node)
	r.guardGoroutines(r.piece.node)
	r.compareByType(r.piece.node)
	r.orderStreams(r.piece.node)
}

// orderStreams keeps what a statement writes to standard error in order with
// standard output, which travels through another pipe.
func (r *rewriter) orderStreams(root ast.Node) {
	namesStderr := func(n ast.Node) bool {
		id, _ := n.(*ast.Ident)
		switch obj := r.info.Uses[id].(type) {
		case *types.Builtin:
			return obj.Name() == "print" || obj.Name() == "println"
		case *types.Var:
			return obj.Name() == "Stderr" && obj.Pkg().Path() == "os" && !obj.IsField()
		}
		return false
	}
	walk(root, func(n ast.Node, above []ast.Node) bool {
		if (is[*ast.ExprStmt](n) || is[*ast.AssignStmt](n)) && inList(n, above[len(above)-1]) && anyNode(n, namesStderr) && !r.isPanic(n) {
			r.before[n] += r.rt("Flush(); ")
			r.after[n] += "; " + r.rt("Flush()")
		}
		return true
	})
}

// constant writes one constant of a group on its own.
func (r *rewriter) constant(group *ast.GenDecl, e *entity) string {
	var source *ast.ValueSpec // the last that has values
	for i, spec := range group.Specs {
		spec := spec.(*ast.ValueSpec)
		if len(spec.Values) > 0 {
			source = spec
		}
		if j := slices.IndexFunc(spec.Names, func(id *ast.Ident) bool { return id.Pos() == e.obj.Pos() }); j >= 0 {
			r.iota = i
			text := r.line(spec.Pos()) + "const " + r.ref(e) + " "
			if source.Type != nil {
				text += r.write(source.Type)
			}
			return text + " = " + r.write(source.Values[j])
		}
	}
	panic("constant outside its group")
}

// write returns the generated text of a node.
func (r *rewriter) write(n ast.Node) string {
	var text string
	if replace := r.replaced[n]; replace != nil {
		text = replace()
	} else {
		text = r.unreplaced(n)
	}
	return r.before[n] + text + r.after[n]
}

func (r *rewriter) unreplaced(n ast.Node) string {
	switch n := n.(type) {
	case *ast.Ident:
		return r.ident(n)
	case *ast.SelectorExpr:
		if x, ok := n.X.(*ast.Ident); ok && is[*types.PkgName](r.info.Uses[x]) {
			pkg := r.info.Uses[x].(*types.PkgName).Imported()
			return r.member(pkg.Path(), pkg.Name(), r.lineEnds(n)+n.Sel.Name)
		}
	case *ast.BlockStmt:
		return "{" + r.opening[n] + r.splice(n, n.Lbrace+1, n.End())
	case *ast.CaseClause:
		return r.splice(n, n.Pos(), n.Colon+1) + r.opening[n] + r.splice(n, n.Colon+1, n.End())
	case *ast.CommClause:
		return r.splice(n, n.Pos(), n.Colon+1) + r.opening[n] + r.splice(n, n.Colon+1, n.End())
	}
	return r.splice(n, n.Pos(), n.End())
}

// lineEnds returns as many line ends as n has, to keep what follows it on its line.
func (r *rewriter) lineEnds(n ast.Node) string {
	return strings.Repeat("\n", strings.Count(r.piece.textOf(n), "\n"))
}

// splice copies the source between two positions, with generated text for the children of n there.
func (r *rewriter) splice(n ast.Node, from, to token.Pos) string {
	var b strings.Builder
	for _, child := range children(n) {
		if child.Pos() < from || child.End() > to || is[*ast.EmptyStmt](child) {
			continue
		}
		b.WriteString(r.piece.between(from, child.Pos()))
		if is[ast.Stmt](child) && inList(child, n) {
			b.WriteString(r.line(child.Pos()))
		}
		b.WriteString(r.write(child))
		from = child.End()
	}
	return b.String() + r.piece.between(from, to)
}

// children returns the nodes directly below n, in source order and without overlap.
func children(n ast.Node) []ast.Node {
	var list []ast.Node
	ast.Inspect(n, func(child ast.Node) bool {
		// The type of a declared function starts before its name.
		open := child == n || is[*ast.FuncDecl](n) && is[*ast.FuncType](child)
		if !open && child != nil && !is[*ast.CommentGroup](child) {
			list = append(list, child)
		}
		return open
	})
	return list
}

func (r *rewriter) ident(id *ast.Ident) string {
	obj := r.info.Uses[id]
	if obj == nil {
		obj = r.info.Defs[id]
	}
	if field, ok := obj.(*types.Var); ok && field.Embedded() {
		// The field is named after its type, whose name has a mark if the notebook declared it.
		if embedded := typeName(pointee(field.Origin().Type())); embedded != nil && inNotebook(embedded) {
			return r.typeIdent(embedded)
		}
	}
	if b, ok := r.builtin(obj); ok {
		return r.rt(b.code)
	}
	switch e := r.entities[obj]; {
	case obj == nil:
	case is[*types.TypeName](obj) && inNotebook(obj):
		return r.typeIdent(obj.(*types.TypeName))
	case e != nil && (e.piece == nil || !e.piece.isMethod()):
		return r.ref(e)
	case r.iota >= 0 && obj == types.Universe.Lookup("iota"):
		return strconv.Itoa(r.iota)
	case obj.Pkg() != nil && !inNotebook(obj) && obj.Parent() == obj.Pkg().Scope():
		return r.foreign(obj) // imported with a dot
	}
	return id.Name
}

func (r *rewriter) typeIdent(obj *types.TypeName) string {
	if e := r.typeEntity(obj); e != nil {
		return r.ref(e)
	}
	if is[*types.Named](obj.Type()) && !obj.IsAlias() && obj.Name() != "_" {
		// The compiler tells local types apart by a count, which every unit starts anew.
		return obj.Name() + relabel.Mark(keyHole)
	}
	return obj.Name()
}

// callee returns the function, method or builtin that a call names, or nil.
func (c *checker) callee(call *ast.CallExpr) types.Object { return c.named(call.Fun) }

// named returns the function, method or builtin that an expression names, or nil.
func (c *checker) named(x ast.Expr) types.Object {
	switch x := ast.Unparen(x).(type) {
	case *ast.IndexExpr:
		return c.named(x.X)
	case *ast.IndexListExpr:
		return c.named(x.X)
	case *ast.SelectorExpr:
		return c.named(x.Sel)
	case *ast.Ident:
		switch obj := c.info.Uses[x].(type) {
		case *types.Func:
			return obj.Origin()
		case *types.Builtin:
			return obj
		}
	}
	return nil
}

// isCall reports whether n calls a function, which conversions and builtins do not.
func (c *checker) isCall(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	return ok && !c.info.Types[call.Fun].IsType() && !is[*types.Builtin](c.callee(call))
}

// variableOf returns the notebook's variable that x is, or nil.
func (c *checker) variableOf(x ast.Node) *entity {
	if x, ok := x.(ast.Expr); ok {
		if id, ok := ast.Unparen(x).(*ast.Ident); ok {
			if e := c.entities[c.info.ObjectOf(id)]; e != nil && e.variable != nil {
				return e
			}
		}
	}
	return nil
}
