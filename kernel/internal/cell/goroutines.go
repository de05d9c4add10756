package cell

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// starters are the functions that run their last argument on a new goroutine.
var starters = []string{"(*sync.WaitGroup).Go", "time.AfterFunc", "context.AfterFunc", "(*golang.org/x/sync/errgroup.Group).Go"}

// guardGoroutines keeps a panic on a goroutine from ending the process.
func (r *rewriter) guardGoroutines(root ast.Node) {
	guardLiteral := func(x ast.Expr) bool {
		literal, ok := ast.Unparen(x).(*ast.FuncLit)
		if ok {
			r.opening[literal.Body] = "defer " + r.rt("Recover(); ") + r.opening[literal.Body]
		}
		return ok
	}
	for s := range nodes[*ast.GoStmt](root) {
		if !guardLiteral(s.Call.Fun) {
			r.replaced[s] = func() string { return r.goStatement(s.Call) }
		}
	}
	for call := range nodes[*ast.CallExpr](root) {
		f, _ := r.callee(call).(*types.Func)
		if f == nil || !slices.Contains(starters, f.FullName()) {
			continue
		}
		arg := call.Args[len(call.Args)-1]
		if sig, ok := r.info.TypeOf(arg).Underlying().(*types.Signature); ok && !guardLiteral(arg) && sig.Results().Len() == 0 {
			r.before[arg], r.after[arg] = r.rt("Guard(")+r.before[arg], r.after[arg]+")"
		}
	}
}

// goStatement evaluates the function and its arguments at once, as Go does, and makes the call under guard.
func (r *rewriter) goStatement(call *ast.CallExpr) string {
	var setup strings.Builder
	count := 0
	evaluate := func(x ast.Expr) string {
		tv, text := r.info.Types[x], r.write(x)
		if tv.Value != nil || tv.IsNil() || r.isStatic(x) {
			return text
		}
		names := make([]string, max(1, tupleLen(tv.Type)))
		for i := range names {
			names[i] = generated("go%d", count)
			count++
		}
		// A comparison or a shift takes its type from the parameter.
		if !is[*ast.Ident](x) && is[*types.Basic](tv.Type.Underlying()) && r.canSpell(tv.Type) {
			text = fmt.Sprintf("(%s)(%s)", r.spell(tv.Type), text)
		}
		fmt.Fprintf(&setup, "%s := %s; ", strings.Join(names, ", "), text)
		return strings.Join(names, ", ")
	}
	function := evaluate(call.Fun)
	args := make([]string, len(call.Args))
	for i, arg := range call.Args {
		args[i] = evaluate(arg)
	}
	if call.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	return fmt.Sprintf("{ %s%sgo func() { defer %s; %s(%s) }() }", &setup, r.line(call.Pos()), r.rt("Recover()"), function, strings.Join(args, ", "))
}

// isStatic reports whether x names a builtin or a function that has no receiver to evaluate.
func (c *checker) isStatic(x ast.Expr) bool {
	obj := c.named(x)
	f, isFunc := obj.(*types.Func)
	return obj != nil && (!isFunc || f.Signature().Recv() == nil)
}

// tupleLen returns the number of values in t if it is a tuple, and otherwise -1.
func tupleLen(t types.Type) int {
	if tuple, ok := t.(*types.Tuple); ok {
		return tuple.Len()
	}
	return -1
}
