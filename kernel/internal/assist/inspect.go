package assist

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// Inspect explains the name at a byte offset of code, or else the call or
// literal around it. A detail above zero adds the source of library functions.
func (n Notebook) Inspect(code string, offset, detail int) (frontend.Bundle, bool) {
	text := n.explainAt(code, offset, detail > 0)
	return frontend.Bundle{Data: map[string]any{"text/plain": text}}, text != ""
}

func (n Notebook) explainAt(code string, offset int, withSource bool) string {
	start, end := wordAround(code, offset)
	before := code[:end]
	switch l := lookBack(before); {
	case l.comment:
		return ""
	case l.last.kind == token.STRING && slices.Contains(l.open, token.IMPORT):
		path, _, _ := strings.Cut(code[l.last.start+1:], l.last.text[:1])
		if view, err := n.Analyze(""); err == nil {
			return explainer{site: site{View: view}}.explainPackage(path)
		}
	case start == end && !l.last.kind.IsLiteral() && !isCloser(l.last.kind):
		before += placeholder // an operand is missing
	}
	for s := range n.sites(repairs(before, code[end:]), len(before)) {
		if text := (explainer{s, withSource}).explainSite(); text != "" {
			return text
		}
	}
	return ""
}

func isCloser(t token.Token) bool { return t == token.RPAREN || t == token.RBRACK || t == token.RBRACE }

type explainer struct {
	site
	withSource bool
}

// explainSite gives an argument together with its call, since either may be meant.
func (e explainer) explainSite() string {
	name, ok := node[*ast.Ident](e.site, 0)
	if !ok {
		return e.explain(e.surrounding())
	}
	if imported := e.packageNamed(name); imported != nil {
		return e.explainPackage(imported.Path())
	}
	obj := e.object(name)
	if variable, ok := obj.(*types.Var); obj == nil || ok && !variable.IsField() && !e.isCalled(name) {
		return paragraphs(e.explain(obj), e.explain(e.surrounding()))
	}
	return e.explain(obj)
}

func (e explainer) isCalled(name *ast.Ident) bool {
	call, ok := node[*ast.CallExpr](e.site, 1)
	return ok && call.Fun == name
}

// object returns what an expression names, or nil.
func (e explainer) object(x ast.Expr) types.Object {
	switch x := ast.Unparen(x).(type) {
	case *ast.Ident:
		if used := e.Info.Uses[x]; used != nil || x.Name == placeholder {
			return used
		}
		return e.Info.Defs[x]
	case *ast.SelectorExpr:
		return e.object(x.Sel)
	case *ast.IndexExpr:
		return e.object(x.X)
	case *ast.IndexListExpr:
		return e.object(x.X)
	}
	return nil
}

// surrounding returns the function or type of the innermost call or literal at the site.
func (e explainer) surrounding() types.Object {
	for _, around := range e.path {
		switch around := around.(type) {
		case *ast.CallExpr:
			if obj := e.object(around.Fun); obj != nil && e.pos >= around.Lparen {
				return obj
			}
		case *ast.CompositeLit:
			if named := namedBy(e.typeOf(around)); named != nil {
				return named
			}
		case *ast.BlockStmt:
			return nil
		}
	}
	return nil
}

func namedBy(t types.Type) types.Object {
	if t != nil {
		if named, ok := types.Unalias(deref(t)).(*types.Named); ok {
			return named.Obj()
		}
	}
	return nil
}

func (e explainer) explain(obj types.Object) string {
	if obj == nil {
		return ""
	}
	declared := e.declaration(obj)
	switch obj := obj.(type) {
	case *types.Builtin:
		return paragraphs(declared.outline, declared.doc)
	case *types.TypeName:
		if declared.outline == "" {
			declared.outline = signature(obj)
		}
		if heading, _, long := strings.Cut(declared.outline, " {\n"); long && declared.doc != "" {
			return paragraphs(heading, declared.doc, declared.outline, methodList(obj)) // a tooltip shows only the top
		}
		return paragraphs(declared.outline, declared.doc, methodList(obj))
	case *types.Var:
		if named := namedBy(obj.Type()); named != nil && named.Pkg() != nil {
			return paragraphs(signature(obj), declared.doc, e.declaration(named).doc)
		}
	case *types.Func:
		if e.withSource && declared.source != "" {
			return paragraphs(declared.doc, declared.source)
		}
	}
	return paragraphs(signature(obj), declared.doc)
}

func signature(obj types.Object) string {
	switch obj := obj.(type) {
	case *types.Const:
		return types.ObjectString(obj, qualify) + " = " + obj.Val().String()
	case *types.Var:
		if obj.Type() == types.Typ[types.Invalid] {
			return ""
		}
	}
	return types.ObjectString(obj, qualify)
}

func methodList(name *types.TypeName) string {
	if types.IsInterface(name.Type()) {
		return ""
	}
	var lines []string
	for _, member := range members(name.Type()) {
		if method, ok := member.(*types.Func); ok {
			lines = append(lines, "    "+method.Name()+strings.TrimPrefix(types.TypeString(method.Type(), qualify), "func"))
		}
	}
	if len(lines) == 0 {
		return ""
	}
	slices.Sort(lines)
	return "Methods:\n" + strings.Join(lines, "\n")
}

func paragraphs(texts ...string) string {
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), "\n\n")
}
