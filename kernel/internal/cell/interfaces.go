package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
)

// Compiled code takes two interface values for the same type only if they point
// to the same method table. With plugins there can be two tables: one that the
// runtime made for a conversion, and one that a later cell brings along. An
// empty interface points to the type itself, so cells compare through that.

func asAny(text string) string { return "(interface{})(" + text + ")" }

// hasTable reports whether x is a value of an interface type with methods.
func (c *checker) hasTable(x ast.Expr) bool {
	t := c.info.TypeOf(x)
	if t == nil || is[*types.TypeParam](types.Unalias(t)) {
		return false
	}
	i, ok := t.Underlying().(*types.Interface)
	return ok && i.NumMethods() > 0
}

// compareByType rewrites the assertions, switches and comparisons on such values.
func (r *rewriter) compareByType(root ast.Node) {
	widen := func(x ast.Expr) {
		if r.hasTable(x) {
			r.before[x], r.after[x] = "(interface{})("+r.before[x], r.after[x]+")"
		}
	}
	for n := range ast.Preorder(root) {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if (n.Op == token.EQL || n.Op == token.NEQ) && !r.info.Types[n.X].IsNil() && !r.info.Types[n.Y].IsNil() {
				widen(n.X)
				widen(n.Y)
			}
		case *ast.SwitchStmt:
			if n.Tag != nil {
				widen(n.Tag)
			}
		case *ast.TypeSwitchStmt:
			r.switchByType(n, widen)
		case *ast.TypeAssertExpr:
			if n.Type == nil || !r.hasTable(n.X) || r.hasTable(n.Type) {
				continue
			}
			if tupleLen(r.info.TypeOf(n)) == 2 {
				widen(n.X)
			} else {
				r.replaced[n] = func() string { return fmt.Sprintf("%s[%s](%s)", r.rt("Assert"), r.write(n.Type), r.write(n.X)) }
			}
		}
	}
}

// switchByType also gives the switch's variable its interface type back, in the clauses where it has that.
func (r *rewriter) switchByType(s *ast.TypeSwitchStmt, widen func(ast.Expr)) {
	assign, binds := s.Assign.(*ast.AssignStmt)
	if !binds {
		widen(ast.Unparen(s.Assign.(*ast.ExprStmt).X).(*ast.TypeAssertExpr).X)
		return
	}
	x := ast.Unparen(assign.Rhs[0]).(*ast.TypeAssertExpr).X
	if !r.hasTable(x) {
		return
	}
	var general []*ast.CaseClause
	for _, clause := range s.Body.List {
		if clause := clause.(*ast.CaseClause); len(clause.Body) > 0 && (len(clause.List) != 1 || r.info.Types[clause.List[0]].IsNil()) {
			general = append(general, clause)
		}
	}
	if len(general) == 0 {
		widen(x)
		return
	}
	if s.Init != nil {
		return // there is no room to keep the value
	}
	name, kept := assign.Lhs[0].(*ast.Ident).Name, generated("switched")
	r.replaced[assign] = func() string {
		return fmt.Sprintf("%s := (%s); %s := %s.(type)", kept, r.write(x), name, asAny(kept))
	}
	for _, clause := range general {
		r.opening[clause] = fmt.Sprintf("_ = %s; { %[1]s := %s; _ = %[1]s; ", name, kept)
		r.after[clause] += " }"
	}
}
