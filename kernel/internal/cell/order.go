package cell

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
)

// orderVariables gives each var statement a single spec, and puts each run of
// such statements in the order in which a Go file would initialise them.
func orderVariables(statements []ast.Stmt, decls []*piece) []ast.Stmt {
	var ordered, run []ast.Stmt
	for _, s := range statements {
		d := genDecl(s, token.VAR)
		if d == nil {
			ordered = append(append(ordered, orderRun(run, decls)...), s)
			run = nil
			continue
		}
		for _, spec := range d.Specs {
			single := &ast.GenDecl{Doc: d.Doc, TokPos: spec.Pos(), Tok: token.VAR, Specs: []ast.Spec{spec}}
			run = append(run, &ast.DeclStmt{Decl: single})
		}
	}
	return append(ordered, orderRun(run, decls)...)
}

// orderRun repeatedly takes the earliest statement that waits for no other.
func orderRun(run []ast.Stmt, decls []*piece) []ast.Stmt {
	if len(run) < 2 {
		return run
	}
	pending := map[string]bool{}
	needs := map[ast.Stmt]map[string]bool{}
	for _, s := range run {
		needs[s] = reaches(s, decls)
		for _, id := range declaredBy(s) {
			if pending[id.Name] {
				return run // no file declares a name twice
			}
			pending[id.Name] = true
			delete(needs[s], id.Name)
		}
	}
	ready := func(s ast.Stmt) bool { return !overlap(needs[s], pending) }
	var ordered []ast.Stmt
	for len(run) > 0 {
		i := max(0, slices.IndexFunc(run, ready))
		for _, id := range declaredBy(run[i]) {
			delete(pending, id.Name)
		}
		ordered = append(ordered, run[i])
		run = slices.Delete(run, i, i+1)
	}
	return ordered
}

// reaches returns the names that s refers to, itself or through the cell's functions and methods.
func reaches(s ast.Stmt, decls []*piece) map[string]bool {
	names, selected := freeNames(s), selectors(s)
	for seen, grown := map[*piece]bool{}, true; grown; {
		grown = false
		for _, p := range decls {
			f, ok := p.node.(*ast.FuncDecl)
			if ok && !seen[p] && (f.Recv == nil && names[f.Name.Name] || f.Recv != nil && selected[f.Name.Name]) {
				seen[p], grown = true, true
				maps.Copy(names, freeNames(f))
				maps.Copy(selected, selectors(f))
			}
		}
	}
	return names
}

func selectors(root ast.Node) map[string]bool {
	names := map[string]bool{}
	for sel := range nodes[*ast.SelectorExpr](root) {
		names[sel.Sel.Name] = true
	}
	return names
}

// freeNames returns the names that a tree mentions outside the functions that declare them.
func freeNames(root ast.Node) map[string]bool {
	names := map[string]bool{}
	locals := map[ast.Node]map[string]bool{}
	walk(root, func(n ast.Node, above []ast.Node) bool {
		if isFunction(n) {
			locals[n] = localNames(n)
		}
		id, ok := n.(*ast.Ident)
		if ok && !onlyNames(above[len(above)-1], id) && !isFieldKey(id, above) &&
			!slices.ContainsFunc(above, func(f ast.Node) bool { return locals[f][id.Name] }) {
			names[id.Name] = true
		}
		return true
	})
	return names
}

// isFieldKey reports whether id is a key in a literal that is not plainly a map's.
func isFieldKey(id *ast.Ident, above []ast.Node) bool {
	pair, ok := above[len(above)-1].(*ast.KeyValueExpr)
	if !ok || pair.Key != id {
		return false
	}
	literal, ok := above[len(above)-2].(*ast.CompositeLit)
	return ok && !is[*ast.MapType](literal.Type)
}

// localNames returns the parameters and variables declared anywhere in a function.
func localNames(function ast.Node) map[string]bool {
	names := map[string]bool{}
	for n := range ast.Preorder(function) {
		var ids []*ast.Ident
		switch n := n.(type) {
		case *ast.Field:
			ids = n.Names
		case *ast.RangeStmt:
			ids = declaredBy(&ast.AssignStmt{Lhs: assignedBy(n), Tok: n.Tok})
		case ast.Stmt:
			ids = declaredBy(n)
		}
		for _, id := range ids {
			names[id.Name] = true
		}
	}
	return names
}

// overlap reports whether two sets have a name in common.
func overlap(a, b map[string]bool) bool {
	if len(b) < len(a) {
		a, b = b, a
	}
	for name := range a {
		if b[name] {
			return true
		}
	}
	return false
}

// nest opens a block wherever a statement declares a name again, so that Go accepts it.
func nest(statements []ast.Stmt, end token.Pos) []ast.Stmt {
	seen := map[string]bool{}
	for i, s := range statements {
		ids := declaredBy(s)
		again := 0
		for _, id := range ids {
			if seen[id.Name] {
				again++
			}
		}
		if again > 0 && (again == len(ids) || is[*ast.DeclStmt](unlabel(s))) {
			return append(statements[:i:i], &ast.BlockStmt{Lbrace: s.Pos(), List: nest(statements[i:], end), Rbrace: end})
		}
		for _, id := range ids {
			seen[id.Name] = true
		}
	}
	return statements
}
