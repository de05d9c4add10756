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
	check := func() string { return r.rt("Check(); ") }
	resume := func() string { return r.rt("Resume(); ") }
	walk(root, func(n ast.Node, above []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			r.checkFunction(n, recursive)
		case *ast.FuncLit:
			if call, ok := above[len(above)-1].(*ast.CallExpr); !ok || call.Fun != n {
				r.opening[n.Body] += check()
			}
		case *ast.ForStmt:
			r.checkLoop(n, n.Body)
		case *ast.RangeStmt:
			if is[*types.Chan](r.info.TypeOf(n.X).Underlying()) {
				r.opening[n.Body] += resume()
			} else {
				r.checkLoop(n, n.Body)
			}
		case *ast.CommClause:
			r.opening[n] += resume()
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				r.before[n], r.after[n] = r.before[n]+"{ "+check(), " }"
			}
		case *ast.ExprStmt, *ast.AssignStmt:
			if inList(n, above[len(above)-1]) && anyNode(n, r.mayBlock) && !r.isPanic(n) {
				r.after[n] += "; " + r.rt("Resume()")
			}
		}
		return true
	})
}

// checkFunction adds a check to a function that may recurse, or that a library
// may call again and again. Any other stays small enough to be inlined.
func (r *rewriter) checkFunction(f *ast.FuncDecl, recursive bool) {
	switch {
	case recursive || anyNode(f.Body, r.isDynamicCall):
		// The cases that end a recursion come first, and can do without.
		first := slices.IndexFunc(f.Body.List, func(s ast.Stmt) bool { return anyNode(s, r.isCall) })
		first = max(first, 0)
		r.before[f.Body.List[first]] = r.rt("Check(); ") + r.before[f.Body.List[first]]
	case f.Recv == nil:
		r.opening[f.Body] += callbackHole
	case f.Name.IsExported() && anyNode(f.Body, isLoop):
		r.opening[f.Body] += r.rt("Check(); ")
	}
}

// findCallbacks notes the notebook's functions that a tree uses other than by calling them.
func (r *rewriter) findCallbacks(root ast.Node) {
	called := map[types.Object]int{}
	for call := range nodes[*ast.CallExpr](root) {
		called[r.callee(call)]++
	}
	for id := range nodes[*ast.Ident](root) {
		if f := r.named(id); r.entities[f] != nil {
			if called[f]--; called[f] == -1 {
				r.callbacks = append(r.callbacks, r.entities[f])
			}
		}
	}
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
