package cell

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// An interrupt check can take longer than the rest of a tight loop, and so can
// fetching a top-level variable. This file keeps both out of such loops.

// isOpaque reports whether n may take long, or change a variable that it does not name.
func (c *checker) isOpaque(n ast.Node) bool {
	if c.movesMuch(n) {
		return true
	}
	switch n := n.(type) {
	case *ast.CallExpr:
		f, _ := c.callee(n).(*types.Func)
		return c.isCall(n) && (f == nil || f.Pkg() == nil || f.Pkg().Path() != "math" && f.Pkg().Path() != "math/bits" && !c.leaves[f])
	case *ast.RangeStmt:
		switch c.info.TypeOf(n.X).Underlying().(type) {
		case *types.Chan, *types.Signature, *types.Interface:
			return true
		}
	case *ast.UnaryExpr:
		return n.Op == token.ARROW || n.Op == token.AND
	case *ast.FuncLit, *ast.SendStmt, *ast.SelectStmt, *ast.GoStmt, *ast.DeferStmt:
		return true
	case *ast.SelectorExpr:
		return c.takesAddress(n)
	}
	return slices.ContainsFunc(assignedBy(n), func(x ast.Expr) bool { return is[*ast.StarExpr](ast.Unparen(x)) })
}

// movesMuch reports whether n is no call, and yet takes time in proportion to a slice, map or string.
func (c *checker) movesMuch(n ast.Node) bool {
	isString := func(x ast.Expr) bool {
		t := c.info.TypeOf(x)
		if t == nil || c.info.Types[x].Value != nil {
			return false
		}
		basic, ok := t.Underlying().(*types.Basic)
		return ok && basic.Info()&types.IsString != 0
	}
	switch n := n.(type) {
	case *ast.CallExpr:
		if builtin, ok := c.callee(n).(*types.Builtin); ok {
			return n.Ellipsis.IsValid() || slices.Contains([]string{"copy", "clear", "make", "print", "println"}, builtin.Name())
		}
		return c.info.Types[n.Fun].IsType() && (isString(n) || isString(n.Args[0]))
	case *ast.BinaryExpr:
		return n.Op == token.ADD && isString(n)
	case *ast.AssignStmt:
		return n.Tok == token.ADD_ASSIGN && isString(n.Lhs[0])
	}
	return false
}

// findLeaves adds to c.leaves the functions of this pass that end at once and assign to no top-level variable.
func (c *checker) findLeaves() {
	disqualifies := func(n ast.Node) bool {
		return isLoop(n) || is[*ast.LabeledStmt](n) || c.isOpaque(n) ||
			slices.ContainsFunc(assignedBy(n), func(x ast.Expr) bool { return c.variableOf(x) != nil })
	}
	for grown := true; grown; {
		grown = false
		for _, e := range c.fresh {
			if f, ok := e.obj.(*types.Func); ok && !c.leaves[f] && !anyNode(e.piece.node.(*ast.FuncDecl).Body, disqualifies) {
				c.leaves[f], grown = true, true
			}
		}
	}
}

// isTight reports whether a loop is innermost, and each of its passes ends at once.
func (c *checker) isTight(loop ast.Stmt) bool {
	repeated := children(loop)
	if r, ok := loop.(*ast.RangeStmt); ok {
		repeated = []ast.Node{r.Body}
	}
	return !c.isOpaque(loop) && !slices.ContainsFunc(repeated, func(part ast.Node) bool {
		return anyNode(part, func(n ast.Node) bool { return isLoop(n) || c.isOpaque(n) })
	})
}

// checkLoop adds an interrupt check to a loop, as seldom as will do.
func (r *rewriter) checkLoop(loop ast.Stmt, body *ast.BlockStmt) {
	tight := r.isTight(loop)
	if tight && r.isBounded(loop, body) {
		return
	}
	if c, ok := r.counted(loop); ok && tight && r.keepsCounting(c, body) {
		r.replaced[loop] = func() string { return r.inStretches(c, body) }
		return
	}
	r.opening[body] += r.rt("Check(); ")
}

// isBounded reports whether a loop runs at most once for each element of something in memory.
func (c *checker) isBounded(loop ast.Stmt, body *ast.BlockStmt) bool {
	var counter ast.Expr
	switch loop := loop.(type) {
	case *ast.RangeStmt:
		t := c.info.TypeOf(loop.X).Underlying()
		if basic, ok := t.(*types.Basic); !ok || basic.Info()&types.IsString != 0 {
			return !is[*types.Map](t) // a map may grow under the loop
		}
		if call, ok := loop.X.(*ast.CallExpr); ok && c.callee(call) == types.Universe.Lookup("len") {
			return true
		}
		counter = loop.Key
	case *ast.ForStmt:
		counter = c.stepped(loop.Post)
	}
	id, ok := counter.(*ast.Ident)
	return ok && c.walksSlice(body, c.info.ObjectOf(id))
}

// stepped returns what a statement increases or decreases by a constant, or nil.
func (c *checker) stepped(s ast.Stmt) ast.Expr {
	if a, ok := s.(*ast.AssignStmt); ok {
		step := c.info.Types[a.Rhs[0]].Value
		if a.Tok != token.ADD_ASSIGN && a.Tok != token.SUB_ASSIGN || step == nil || step.Kind() != constant.Int || constant.Sign(step) == 0 {
			return nil
		}
	}
	if operands := assignedBy(s); len(operands) == 1 {
		return operands[0]
	}
	return nil
}

// assigns reports whether a tree stores to a variable by its name.
func (c *checker) assigns(root ast.Node, variable types.Object) bool {
	return anyNode(root, func(n ast.Node) bool {
		return slices.ContainsFunc(assignedBy(n), func(x ast.Expr) bool {
			id, ok := ast.Unparen(x).(*ast.Ident)
			return ok && c.info.Uses[id] == variable
		})
	})
}

// walksSlice reports whether every pass through body indexes a slice by a linear
// function of the counter, so that a bounds check ends the loop.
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
	if counter == nil || c.assigns(body, counter) || isNarrow(counter.Type()) {
		return false
	}
	for _, s := range body.List {
		always := ast.Node(s)
		if branch, ok := s.(*ast.IfStmt); ok {
			always = branch.Cond
		}
		if !anyNode(always, isConditional) && anyNode(always, indexes) {
			return true
		}
		if anyNode(s, func(n ast.Node) bool { return is[*ast.BranchStmt](n) }) {
			return false
		}
	}
	return false
}

// isConditional reports whether n has parts that may be skipped.
func isConditional(n ast.Node) bool {
	x, ok := n.(*ast.BinaryExpr)
	return ok && (x.Op == token.LAND || x.Op == token.LOR) || is[*ast.BlockStmt](n)
}

// isNarrow reports whether a counter of type t can wrap around before it leaves a slice.
func isNarrow(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return !ok || slices.Contains([]types.BasicKind{types.Int8, types.Uint8, types.Int16, types.Uint16}, basic.Kind())
}

// A count is a loop whose variable of type int goes up by one.
type count struct {
	counter   *ast.Ident // nil if it has no name
	from, to  ast.Expr   // from is nil for 0
	inclusive bool
	fixed     bool // to is evaluated once
}

func (c *checker) counted(loop ast.Stmt) (count, bool) {
	isInt := func(x ast.Expr) bool { return c.info.TypeOf(x) == types.Typ[types.Int] }
	if r, ok := loop.(*ast.RangeStmt); ok {
		counter, _ := r.Key.(*ast.Ident)
		if counter != nil && counter.Name == "_" {
			counter = nil
		}
		return count{counter: counter, to: r.X, fixed: true}, r.Tok != token.ASSIGN && isInt(r.X)
	}
	f := loop.(*ast.ForStmt)
	init, _ := f.Init.(*ast.AssignStmt)
	cond, _ := f.Cond.(*ast.BinaryExpr)
	post, _ := f.Post.(*ast.IncDecStmt)
	if init == nil || cond == nil || post == nil || len(init.Lhs) != 1 || len(declaredBy(init)) != 1 || post.Tok != token.INC {
		return count{}, false
	}
	counter := declaredBy(init)[0]
	isCounter := func(x ast.Expr) bool { id, _ := x.(*ast.Ident); return c.info.Uses[id] == c.info.Defs[counter] }
	ok := isCounter(post.X) && isCounter(cond.X) && !isCounter(cond.Y) && isInt(counter) && (cond.Op == token.LSS || cond.Op == token.LEQ)
	return count{counter, init.Rhs[0], cond.Y, cond.Op == token.LEQ, c.info.Types[cond.Y].Value != nil}, ok
}

// keepsCounting reports whether the body of a tight loop leaves its count alone.
func (c *checker) keepsCounting(n count, body *ast.BlockStmt) bool {
	jumps := func(n ast.Node) bool {
		branch, ok := n.(*ast.BranchStmt)
		return ok && (branch.Label != nil || branch.Tok == token.BREAK)
	}
	if anyNode(body, jumps) || n.counter != nil && c.assigns(body, c.info.Defs[n.counter]) {
		return false
	}
	limit, named := n.to.(*ast.Ident)
	return n.fixed || named && !c.assigns(body, c.info.Uses[limit])
}

// inStretches writes a count as two loops, of which only the outer has a check.
func (r *rewriter) inStretches(n count, body *ast.BlockStmt) string {
	lo, hi, end, counter := generated("lo"), generated("hi"), generated("end"), generated("i")
	if n.counter != nil {
		counter = n.counter.Name
	}
	from, to, first := "0", r.write(n.to), r.rt("Natural")+"("+lo+")"
	if n.from != nil {
		if from = r.write(n.from); r.info.Types[n.from].Value == nil || r.replaced[n.from] != nil || constant.Sign(r.info.Types[n.from].Value) < 0 {
			first = lo
		}
	}
	return fmt.Sprintf("for %[1]s, %[2]s := %[3]s(%[4]s, %[5]s, %[6]t); %[1]s < %[2]s; { %[7]s := %[8]s(%[1]s, %[2]s); for %[9]s := %[10]s; %[9]s < %[7]s; %[9]s++ %[11]s; %[1]s = %[7]s }",
		lo, hi, r.rt("Span"), from, to, n.inclusive, end, r.rt("Stretch"), counter, first, r.write(body))
}

// hoistVariables gives loops local copies of the top-level variables that cannot change while they run.
func (r *rewriter) hoistVariables(root ast.Node) {
	walk(root, func(n ast.Node, above []ast.Node) bool {
		f, _ := n.(*ast.ForStmt)
		waits := f != nil && f.Post == nil // perhaps for another goroutine
		if !isLoop(n) || waits || !inList(n, above[len(above)-1]) || anyNode(n, r.isOpaque) {
			return true
		}
		names := map[*entity]string{}
		for id := range nodes[*ast.Ident](n) {
			e := r.variableOf(id)
			if e == nil || r.replaced[id] != nil || !e.isSmall() || r.assigns(n, r.info.Uses[id]) {
				continue
			}
			if names[e] == "" {
				names[e] = generated("h%d", len(names))
				r.before[n] += fmt.Sprintf("{ %s := %s; _ = %[1]s; ", names[e], r.ref(e))
				r.after[n] += " }"
			}
			r.replaced[id] = func() string { return names[e] }
		}
		return false
	})
}

// isSmall reports whether a variable fits in registers, and has no parts that can be assigned to.
func (e *entity) isSmall() bool {
	t := e.obj.Type().Underlying()
	return !is[*types.Struct](t) && !is[*types.Array](t)
}
