package cell

import (
	"fmt"
	"go/ast"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A function value keeps the code that it was compiled with, whatever is
// redefined later. The notebook remembers what that code uses, so that it can say so.

// heldBy returns, by slot, the declarations that the function values need which
// the top-level statements store in variables.
func (c *checker) heldBy() map[string][]*entity {
	held := map[string][]*entity{}
	for _, s := range c.cell.statements {
		targets := assignedBy(s)
		for _, id := range declaredBy(s) {
			targets = append(slices.Clip(targets), id)
		}
		for _, x := range targets {
			if e := c.variableOf(x); e != nil && !isLoop(s) {
				if held[e.variable.slot] = nil; canHoldCode(e.obj.Type(), map[types.Type]bool{}) {
					held[e.variable.slot] = c.usedByValues(s)
				}
			}
		}
	}
	return held
}

// usedByValues returns what the function literals of s refer to, and the functions that s names without calling.
func (c *checker) usedByValues(s ast.Stmt) (used []*entity) {
	walk(s, func(n ast.Node, above []ast.Node) bool {
		id, _ := n.(*ast.Ident)
		e := c.entities[c.info.Uses[id]]
		if e == nil || c.after.names[e.name] != e || slices.Contains(used, e) {
			return true
		}
		call, _ := above[len(above)-1].(*ast.CallExpr)
		if slices.ContainsFunc(above, isFunction) || is[*types.Func](e.obj) && (call == nil || call.Fun != id) {
			used = append(used, e)
		}
		return true
	})
	return used
}

func canHoldCode(t types.Type, seen map[types.Type]bool) bool {
	if seen[t] || types.Identical(t, errorType) {
		return false
	}
	seen[t] = true
	t = t.Underlying()
	return is[*types.Signature](t) || is[*types.Interface](t) ||
		slices.ContainsFunc(parts(t), func(part types.Type) bool { return canHoldCode(part, seen) })
}

// sameMeaning reports whether code compiled with e behaves as it would with other.
func (e *entity) sameMeaning(other *entity) bool {
	if other == nil || e.variable == nil || other.variable == nil {
		return other != nil && e.key() == other.key()
	}
	return e.sharesSlot(other)
}

// heldNotes tells of the variables whose function values have fallen behind since an earlier scope.
func (n *Notebook) heldNotes(before *scope) (notes []string) {
	holders := map[string][]string{}
	for name, v := range n.scope.names {
		if v.variable == nil || n.whyUnset(v) != "" {
			continue
		}
		for _, e := range n.held[v.variable.slot] {
			if e.sameMeaning(before.names[e.name]) && !e.sameMeaning(n.scope.names[e.name]) {
				holders[name] = append(holders[name], e.name)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(holders)) {
		notes = append(notes, fmt.Sprintf("%s was made with the earlier %s: run its cell again to use the new one", name, strings.Join(holders[name], " and ")))
	}
	return notes
}
