package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A top-level variable lives in memory, where a loop that adds to it runs
// several times slower than with a local one. So the statements work on a local
// copy, and write each new value through. That is sound as long as nothing but
// the statements can change the variable.

// exposed returns the slots of the variables that a piece lets other code
// change: it takes their address, or assigns to them in a function.
func (c *checker) exposed(p *piece) map[string]bool {
	slots := map[string]bool{}
	walk(p.node, func(n ast.Node, above []ast.Node) bool {
		var operands []ast.Expr
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				operands = []ast.Expr{n.X}
			}
		case *ast.SelectorExpr:
			if c.takesAddress(n) {
				operands = []ast.Expr{n.X}
			}
		case ast.Stmt:
			if slices.ContainsFunc(above, isFunction) {
				operands = assignedBy(n)
			}
		}
		for _, x := range operands {
			if e := c.variableOf(x); e != nil {
				slots[e.variable.slot] = true
			}
		}
		return true
	})
	return slots
}

// takesAddress reports whether x.m selects a pointer method of something that is no pointer.
func (c *checker) takesAddress(sel *ast.SelectorExpr) bool {
	s := c.info.Selections[sel]
	if s == nil || s.Kind() != types.MethodVal || is[*types.Pointer](s.Recv().Underlying()) {
		return false
	}
	receiver := s.Obj().(*types.Func).Signature().Recv()
	return receiver != nil && is[*types.Pointer](types.Unalias(receiver.Type()))
}

// chooseRegisters returns the variables that the loops of the statements may copy, in order of use.
func (c *checker) chooseRegisters(exposed map[string]bool) []*entity {
	var chosen []*entity
	awkward := map[string]bool{} // assigned where no statement can follow
	walk(c.cell.body.node, func(n ast.Node, above []ast.Node) bool {
		for _, x := range assignedBy(n) {
			if e := c.variableOf(x); e != nil && (isLoop(n) || !inList(n, above[len(above)-1])) {
				awkward[e.variable.slot] = true
			}
		}
		e := c.variableOf(n)
		if e != nil && slices.ContainsFunc(above, isLoop) && !slices.ContainsFunc(chosen, e.sharesSlot) {
			chosen = append(chosen, e)
		}
		return !isFunction(n)
	})
	return slices.DeleteFunc(chosen, func(e *entity) bool {
		return exposed[e.variable.slot] || awkward[e.variable.slot] || !e.isSmall()
	})
}

func (e *entity) sharesSlot(other *entity) bool { return e.variable.slot == other.variable.slot }

// useRegisters makes the statements use local copies of the variables, and returns the copies' declarations.
func (r *statements) useRegisters() string {
	var b strings.Builder
	for _, e := range r.registers {
		fmt.Fprintf(&b, "%s := %s; _ = %[1]s\n", r.register(e), r.ref(e))
	}
	walk(r.piece.node, func(n ast.Node, _ []ast.Node) bool {
		if name := r.register(r.variableOf(n)); name != "" && is[*ast.Ident](n) {
			r.replaced[n] = func() string { return name }
		}
		for _, x := range assignedBy(n) {
			if e := r.variableOf(x); r.register(e) != "" {
				r.after[n] += fmt.Sprintf("; %s = %s", r.ref(e), r.register(e))
			}
		}
		return !isFunction(n)
	})
	return b.String()
}

// register returns the name of a variable's local copy, or "".
func (r *statements) register(e *entity) string {
	if e == nil || !slices.ContainsFunc(r.registers, e.sharesSlot) {
		return ""
	}
	return generated("r%d", slices.IndexFunc(r.registers, e.sharesSlot))
}
