package cell

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// addChecks makes code end soon after an interrupt: in loops, in recursion, in
// callbacks, and on waking up. It leaves the tightest loops as they are.
func (r *rewriter) addChecks(root ast.Node, recursive bool) {
	// Each is used in the text only if it is added, so it is imported only then.
	check := func() string { return r.rt("Check(); ") }
	resume := func() string { return r.rt("Resume(); ") }
	walk(root, func(n ast.Node, above []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if recursive || anyNode(n.Body, func(n ast.Node) bool { return isLoop(n) || r.isDynamicCall(n) }) {
				r.opening[n.Body] += check()
			}
		case *ast.FuncLit:
			if call, ok := above[len(above)-1].(*ast.CallExpr); !ok || call.Fun != n {
				r.opening[n.Body] += check()
			}
		case *ast.ForStmt:
			if !r.isShort(n, n.Body) {
				r.opening[n.Body] += check()
			}
		case *ast.RangeStmt:
			if is[*types.Chan](r.info.TypeOf(n.X).Underlying()) {
				r.opening[n.Body] += resume()
			} else if !r.isShort(n, n.Body) {
				r.opening[n.Body] += check()
			}
		case *ast.CommClause:
			r.opening[n] += resume()
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				r.before[n], r.after[n] = "{ "+check(), " }"
			}
		case *ast.ExprStmt, *ast.AssignStmt:
			if inList(n, above[len(above)-1]) && anyNode(n, r.mayBlock) && !r.isPanic(n) {
				r.after[n] += "; " + r.rt("Resume()")
			}
		}
		return true
	})
}

// isDynamicCall reports whether n calls a function that is known only at run time.
func (c *checker) isDynamicCall(n ast.Node) bool {
	if !c.isCall(n) {
		return false
	}
	f, _ := c.callee(n.(*ast.CallExpr)).(*types.Func)
	return f == nil || f.Signature().Recv() != nil && types.IsInterface(f.Signature().Recv().Type())
}

func (c *checker) isPanic(n ast.Node) bool {
	if s, ok := n.(*ast.ExprStmt); ok {
		call, ok := ast.Unparen(s.X).(*ast.CallExpr)
		return ok && c.callee(call) == types.Universe.Lookup("panic")
	}
	return false
}

// waiting lists how the names of library functions start that wait for something.
// Lock is not among them: ending a goroutine right after it would keep the lock for good.
var waiting = []string{"Sleep", "Wait", "Scan", "Fscan", "Read", "Accept", "Dial", "Run", "Output", "CombinedOutput", "Do", "Post"}

func (c *checker) mayBlock(n ast.Node) bool {
	call, ok := n.(*ast.CallExpr)
	if !ok {
		return isReceive(n)
	}
	f, _ := c.callee(call).(*types.Func)
	if f == nil || f.Pkg() == nil || inNotebook(f) || strings.Contains(f.Pkg().Path(), ".") {
		return false
	}
	return f.Pkg().Path() == "net/http" || slices.ContainsFunc(waiting, func(prefix string) bool { return strings.HasPrefix(f.Name(), prefix) })
}

// isShort reports whether a loop is innermost, makes no calls, and runs at most
// once for each element of something in memory.
func (c *checker) isShort(loop ast.Stmt, body *ast.BlockStmt) bool {
	if anyNode(body, func(n ast.Node) bool { return isLoop(n) || c.isCall(n) }) {
		return false
	}
	var counter ast.Expr
	switch loop := loop.(type) {
	case *ast.RangeStmt:
		switch t := c.info.TypeOf(loop.X).Underlying().(type) {
		case *types.Slice, *types.Array, *types.Pointer:
			return true
		case *types.Basic:
			if t.Info()&types.IsString != 0 {
				return true
			}
			counter = loop.Key
		}
		if call, ok := loop.X.(*ast.CallExpr); ok && c.isLength(call) {
			return true
		}
	case *ast.ForStmt:
		step, ok := loop.Post.(*ast.IncDecStmt)
		if !ok || loop.Cond == nil || anyNode(loop.Cond, c.isCall) {
			return false
		}
		counter = step.X
	}
	id, ok := counter.(*ast.Ident)
	return ok && c.walksSlice(body, c.info.ObjectOf(id))
}

func (c *checker) isLength(call *ast.CallExpr) bool {
	return c.callee(call) == types.Universe.Lookup("len")
}

// walksSlice reports whether every pass through body indexes a slice by the
// counter plus or minus something, so that a bounds check ends the loop.
func (c *checker) walksSlice(body *ast.BlockStmt, counter types.Object) bool {
	var follows func(ast.Expr) bool
	follows = func(x ast.Expr) bool {
		switch x := ast.Unparen(x).(type) {
		case *ast.Ident:
			return c.info.Uses[x] == counter
		case *ast.BinaryExpr:
			return (x.Op == token.ADD || x.Op == token.SUB || x.Op == token.MUL) && follows(x.X) != follows(x.Y)
		}
		return false
	}
	indexes := func(n ast.Node) bool {
		x, ok := n.(*ast.IndexExpr)
		return ok && follows(x.Index) && !is[*types.Map](c.info.TypeOf(x.X).Underlying())
	}
	if counter == nil || anyNode(body, func(n ast.Node) bool { return slices.ContainsFunc(assignedBy(n), follows) }) {
		return false
	}
	for _, s := range body.List {
		switch s := s.(type) {
		case *ast.AssignStmt, *ast.IncDecStmt, *ast.DeclStmt:
			if anyNode(s, indexes) {
				return true
			}
		case *ast.IfStmt:
			return s.Init != nil && anyNode(s.Init, indexes) || anyNode(s.Cond, indexes)
		default:
			return false
		}
	}
	return false
}

// recursive returns the functions and methods of this pass that can call themselves by name.
func (c *checker) recursive() map[*entity]bool {
	calls := map[*entity][]*entity{}
	for _, e := range c.fresh {
		if is[*types.Func](e.obj) {
			for id := range nodes[*ast.Ident](e.piece.node) {
				if callee := c.entities[c.named(id)]; callee != nil {
					calls[e] = append(calls[e], callee)
				}
			}
		}
	}
	recursive := map[*entity]bool{}
	for e := range calls {
		seen := map[*entity]bool{}
		for queue := slices.Clone(calls[e]); len(queue) > 0 && !seen[e]; queue = queue[1:] {
			if next := queue[0]; !seen[next] {
				seen[next] = true
				queue = append(queue, calls[next]...)
			}
		}
		recursive[e] = seen[e]
	}
	return recursive
}
