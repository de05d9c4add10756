package cell

import (
	"go/ast"
	"go/token"
	"iter"
	"slices"
)

// nodes yields the nodes of type N in a tree, in source order.
func nodes[N ast.Node](root ast.Node) iter.Seq[N] {
	return func(yield func(N) bool) {
		for n := range ast.Preorder(root) {
			if n, ok := n.(N); ok && !yield(n) {
				return
			}
		}
	}
}

// walk calls visit with each node and its ancestors, the outermost first. It
// goes below a node if visit returns true.
func walk(root ast.Node, visit func(n ast.Node, above []ast.Node) bool) {
	ast.PreorderStack(root, nil, visit)
}

// anyNode reports whether a node passes the test, function literals left unopened.
func anyNode(root ast.Node, test func(ast.Node) bool) bool {
	found := false
	ast.Inspect(root, func(n ast.Node) bool {
		found = found || n != nil && test(n)
		return !found && !is[*ast.FuncLit](n)
	})
	return found
}

// is reports whether the dynamic type of x is T.
func is[T any](x any) bool {
	_, ok := x.(T)
	return ok
}

func isLoop(n ast.Node) bool { return is[*ast.ForStmt](n) || is[*ast.RangeStmt](n) }

func isFunction(n ast.Node) bool { return is[*ast.FuncLit](n) || is[*ast.FuncDecl](n) }

func isReceive(n ast.Node) bool {
	u, ok := n.(*ast.UnaryExpr)
	return ok && u.Op == token.ARROW
}

// inList reports whether a statement is one of a sequence, so that another may follow it.
func inList(s, parent ast.Node) bool {
	clause, isClause := parent.(*ast.CommClause)
	return is[*ast.BlockStmt](parent) || is[*ast.CaseClause](parent) || isClause && clause.Comm != s
}

// mentions returns the names in a tree that may refer to something outside it.
func mentions(root ast.Node) map[string]bool {
	names := map[string]bool{}
	walk(root, func(n ast.Node, above []ast.Node) bool {
		id, ok := n.(*ast.Ident)
		if ok && (len(above) == 0 || !onlyNames(above[len(above)-1], id)) {
			names[id.Name] = true
		}
		return true
	})
	return names
}

// onlyNames reports whether id stands in parent as the name of a field, method or parameter.
func onlyNames(parent ast.Node, id *ast.Ident) bool {
	switch p := parent.(type) {
	case *ast.SelectorExpr:
		return p.Sel == id
	case *ast.Field:
		return slices.Contains(p.Names, id)
	}
	return false
}

// qualified yields each x.Sel whose x is a plain name.
func qualified(root ast.Node) iter.Seq2[*ast.Ident, string] {
	return func(yield func(*ast.Ident, string) bool) {
		for sel := range nodes[*ast.SelectorExpr](root) {
			if x, ok := sel.X.(*ast.Ident); ok && !yield(x, sel.Sel.Name) {
				return
			}
		}
	}
}

func unlabel(s ast.Stmt) ast.Stmt {
	for is[*ast.LabeledStmt](s) {
		s = s.(*ast.LabeledStmt).Stmt
	}
	return s
}

// genDecl returns the declaration that s is, if it has the given keyword.
func genDecl(s ast.Stmt, keyword token.Token) *ast.GenDecl {
	if s, ok := s.(*ast.DeclStmt); ok {
		if d, ok := s.Decl.(*ast.GenDecl); ok && d.Tok == keyword {
			return d
		}
	}
	return nil
}

func valueNames(d *ast.GenDecl) []*ast.Ident {
	var ids []*ast.Ident
	for _, spec := range d.Specs {
		ids = append(ids, spec.(*ast.ValueSpec).Names...)
	}
	return ids
}

// declaredBy returns the names, other than blanks, that var or := declares in s.
func declaredBy(s ast.Stmt) []*ast.Ident {
	var ids []*ast.Ident
	s = unlabel(s)
	if d := genDecl(s, token.VAR); d != nil {
		ids = valueNames(d)
	}
	if a, ok := s.(*ast.AssignStmt); ok && a.Tok == token.DEFINE {
		for _, x := range a.Lhs {
			if id, ok := x.(*ast.Ident); ok {
				ids = append(ids, id)
			}
		}
	}
	return slices.DeleteFunc(ids, func(id *ast.Ident) bool { return id.Name == "_" })
}

// assignedBy returns the operands that a node stores to.
func assignedBy(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	}
	return nil
}

// baseName returns the T of T, *T and T[K].
func baseName(x ast.Expr) string {
	switch x := ast.Unparen(x).(type) {
	case *ast.Ident:
		return x.Name
	case *ast.StarExpr:
		return baseName(x.X)
	case *ast.IndexExpr:
		return baseName(x.X)
	case *ast.IndexListExpr:
		return baseName(x.X)
	}
	return ""
}
