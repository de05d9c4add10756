package cell

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// statements rewrites the statements of a cell into the body of Run.
type statements struct {
	*rewriter
	registers []*entity
	bound     []*entity // the variable of each call of rt.Bind, by its key
}

// body returns the code of the statements, and the arguments that Run needs for it.
func (r *statements) body() (code, []string) {
	constants, args := r.liftConstants()
	var b strings.Builder
	b.WriteString(r.announceInstances() + constants + r.useRegisters())
	r.adapt(false)
	inits, main := r.entryPoints()
	call := func(e *entity) { fmt.Fprintf(&b, "//line %s:1\n%s()\n%s\n", generatedFile, r.ref(e), r.rt("Step()")) }
	for i, s := range r.cell.statements {
		for len(inits) > 0 && r.startsAfter(inits[0], i) {
			call(inits[0])
			inits = inits[1:]
		}
		if genDecl(s, token.CONST) != nil || genDecl(s, token.TYPE) != nil {
			continue
		}
		r.topLevel(unlabel(s))
		b.WriteString(r.line(s.Pos()) + r.write(s) + "\n")
		if anyNode(s, r.takesTime) {
			b.WriteString(r.rt("Step()\n"))
		}
	}
	for _, e := range append(inits, main...) {
		call(e)
	}
	r.text = b.String()
	return r.code, args
}

// announceInstances tells the worker of the instances of the notebook's generic types
// that the statements mention. A unit announces its other types by itself.
func (r *statements) announceInstances() string {
	var b strings.Builder
	var seen []types.Type
	for x := range nodes[ast.Expr](r.piece.node) {
		for _, t := range namedIn(r.info.Types[x].Type) {
			if t.TypeArgs().Len() == 0 || !inNotebook(t.Obj()) || containsType(seen, t) {
				continue
			}
			if seen = append(seen, t); !types.IsInterface(t) && r.canSpell(t) && !slices.ContainsFunc(namedIn(t), r.attempt.after.isEarlier) {
				fmt.Fprintf(&b, "%s(%q, (*%s)(nil))\n", r.rt("Announce"), layout(t), r.spell(t))
			}
		}
	}
	return b.String()
}

func (c *checker) takesTime(n ast.Node) bool {
	return c.isCall(n) || isLoop(n) || isReceive(n) || is[*ast.SendStmt](n)
}

// entryPoints returns the cell's init functions, and its main unless the statements call that themselves.
func (c *checker) entryPoints() (inits, main []*entity) {
	for _, p := range c.cell.decls {
		f, ok := p.node.(*ast.FuncDecl)
		switch {
		case !ok || f.Recv != nil:
		case f.Name.Name == "init":
			inits = append(inits, c.entities[c.info.Defs[f.Name]])
		case f.Name.Name == "main" && !c.cell.body.uses["main"]:
			main = append(main, c.entities[c.info.Defs[f.Name]])
		}
	}
	return inits, main
}

// startsAfter reports whether statement i has to wait for an init function:
// it is written below that, and no var statement remains.
func (c *checker) startsAfter(init *entity, i int) bool {
	rest := c.cell.statements[i:]
	return rest[0].Pos()-c.cell.body.base > init.piece.node.Pos()-init.piece.base &&
		!slices.ContainsFunc(rest, func(s ast.Stmt) bool { return genDecl(s, token.VAR) != nil })
}

// topLevel arranges for what a statement does differently outside all blocks.
func (r *statements) topLevel(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.ExprStmt:
		if s.X == r.cell.last() {
			r.replaced[s] = func() string { return r.result(s.X) }
		}
	case *ast.AssignStmt:
		r.resumeAfterCalls(s.Rhs)
		if s.Tok == token.DEFINE || s.Tok == token.ASSIGN && !slices.ContainsFunc(s.Lhs, func(x ast.Expr) bool { return !is[*ast.Ident](x) }) {
			r.replaced[s] = func() string { return r.assign(s.Lhs, s.Rhs) + r.bindAll(s) }
		}
	case *ast.DeclStmt:
		if d := genDecl(s, token.VAR); d != nil {
			r.replaced[s] = func() string { return r.varDecl(d) + r.bindAll(s) }
		}
	}
}

// resumeAfterCalls keeps a cell that was given up from assigning what a call returns much later.
func (r *statements) resumeAfterCalls(values []ast.Expr) {
	for _, value := range values {
		ast.Inspect(value, func(n ast.Node) bool {
			x, ok := n.(ast.Expr)
			if !ok || isFunction(n) || r.info.Types[x].Value != nil {
				return is[*ast.KeyValueExpr](n)
			}
			if (r.isCall(x) || isReceive(x)) && tupleLen(r.info.TypeOf(x)) < 0 {
				r.before[x], r.after[x] = r.before[x]+r.rt("Resumed("), ")"+r.after[x]
				return false
			}
			return true
		})
	}
}

func (r *statements) varDecl(d *ast.GenDecl) string {
	var parts []string
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		var names []ast.Expr
		for _, id := range spec.Names {
			names = append(names, id)
		}
		r.resumeAfterCalls(spec.Values)
		switch {
		case len(declaredBy(&ast.AssignStmt{Tok: token.DEFINE, Lhs: names})) == 0:
			parts = append(parts, "var "+r.write(spec))
		case len(spec.Values) > 0:
			parts = append(parts, r.assign(names, spec.Values, spec.Type))
		default:
			for _, name := range names {
				if e := r.variableOf(name); e != nil {
					parts = append(parts, fmt.Sprintf("%s(&%s)", r.rt("Clear"), r.ref(e))+r.reload(e))
				}
			}
		}
	}
	return strings.Join(parts, "; ")
}

// assign stores values in top-level variables. Blanks take the declared type, if one is given.
func (r *statements) assign(names, values []ast.Expr, declared ...ast.Expr) string {
	var targets, texts []string
	var setup, store, reload string
	spread := len(values) < len(names)
	for i, name := range names {
		target, temporary := "_", generated("t%d", i)
		switch e := r.variableOf(name); {
		case e != nil && spread:
			target, setup = temporary, setup+fmt.Sprintf("%s := %s; ", temporary, r.ref(e))
			store, reload = store+fmt.Sprintf("; %s = %s", r.ref(e), temporary), reload+r.reload(e)
		case e != nil:
			target, reload = r.ref(e), reload+r.reload(e)
		case name.(*ast.Ident).Name != "_":
			target = r.write(name) // a variable of a package imported with a dot
		case len(declared) > 0 && declared[0] != nil:
			target, setup = temporary, setup+fmt.Sprintf("var %s %s; _ = %[1]s; ", temporary, r.write(declared[0]))
		}
		targets = append(targets, target)
	}
	for _, value := range values {
		texts = append(texts, r.line(value.Pos())+r.write(value))
	}
	if spread {
		store = "; " + r.rt("Resume()") + store
	}
	return fmt.Sprintf("{ %s%s = %s%s%s }", setup, strings.Join(targets, ", "), strings.Join(texts, ", "), store, reload)
}

func (r *statements) reload(e *entity) string {
	if name := r.register(e); name != "" {
		return fmt.Sprintf("; %s = %s", name, r.ref(e))
	}
	return ""
}

// bindAll tells the worker of the variables that a statement has declared.
func (r *statements) bindAll(s ast.Stmt) string {
	var b strings.Builder
	for _, id := range declaredBy(s) {
		e := r.variableOf(id)
		r.bound = append(r.bound, e)
		fmt.Fprintf(&b, "; %s(%q, &%s)", r.rt("Bind"), e.key(), r.ref(e))
	}
	return b.String()
}

// result shows the values of the last expression, and raises its error.
func (r *statements) result(x ast.Expr) string {
	tv := r.info.Types[x]
	results := []types.Type{tv.Type}
	if tuple, ok := tv.Type.(*types.Tuple); ok {
		results = parts(tuple)
	}
	if tv.IsVoid() || len(results) == 0 {
		return r.write(x)
	}
	if tv.Value != nil && overflows(tv) {
		return fmt.Sprintf("%s(%s(%q))", r.rt("Result"), r.rt("Number"), numberText(tv.Value))
	}
	names := make([]string, len(results))
	for i := range names {
		names[i] = generated("t%d", i)
	}
	shown, raise := names, ""
	if last := len(names) - 1; types.Identical(results[last], errorType) {
		shown, raise = names[:last], fmt.Sprintf("; %s%s(%s)", r.line(x.Pos()), r.rt("Raise"), names[last])
	}
	if r.onlyCounts(x, results) {
		names[0], shown = "_", nil
	}
	text := fmt.Sprintf("{ %s := %s; %s%s", strings.Join(names, ", "), r.write(x), r.rt("Resume()"), raise)
	if len(shown) > 0 {
		text += fmt.Sprintf("; %s(%s)", r.rt("Result"), strings.Join(shown, ", "))
	}
	return text + " }"
}

// overflows reports whether an untyped constant does not fit the type that Go would give it.
func overflows(tv types.TypeAndValue) bool {
	if tv.Type == types.Typ[types.UntypedRune] {
		n, exact := constant.Int64Val(tv.Value)
		return !exact || n != int64(rune(n))
	}
	if tv.Type != types.Typ[types.UntypedInt] && tv.Type != types.Typ[types.UntypedFloat] {
		return false
	}
	_, _, fits := encode(tv.Value, types.Default(tv.Type))
	return !fits
}

func numberText(v constant.Value) string {
	if v.Kind() == constant.Int {
		return v.ExactString()
	}
	return v.String()
}

// counting lists how the names of library functions start that return a count of bytes or items.
var counting = []string{"Print", "Fprint", "Scan", "Fscan", "Sscan", "Write", "Copy", "ReadFrom"}

// onlyCounts reports whether x is a call that prints or scans, and returns a count and an error.
func (c *checker) onlyCounts(x ast.Expr, results []types.Type) bool {
	call, ok := ast.Unparen(x).(*ast.CallExpr)
	if !ok || len(results) != 2 || !types.Identical(results[1], errorType) {
		return false
	}
	f, _ := c.callee(call).(*types.Func)
	isCount := results[0] == types.Typ[types.Int] || results[0] == types.Typ[types.Int64]
	return f != nil && isCount && slices.ContainsFunc(counting, func(prefix string) bool { return strings.HasPrefix(f.Name(), prefix) })
}
