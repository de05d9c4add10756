// Package assist completes and explains code that is being typed. It runs none of it.
//
// Such code seldom parses. So each question is put to repaired copies of it: the
// whole cell, then the cell up to the cursor with all that is open closed, and
// then that without its broken lines.
package assist

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"

	"github.com/inexactlab/inexact/kernel/internal/cell"
)

// A Notebook is the setting in which code is typed.
type Notebook struct {
	// Analyze type-checks a cell, errors and all, among the notebook's declarations.
	Analyze func(code string) (*cell.View, error)
	// Dir is the directory in which cells run.
	Dir string
}

// A site is a place in an analyzed cell.
type site struct {
	*cell.View
	path   []ast.Node // innermost first
	pos    token.Pos
	offset int
}

// sites yields the place at offset in each of the repaired copies of a cell.
func (n Notebook) sites(copies []string, offset int) iter.Seq[site] {
	return func(yield func(site) bool) {
		for _, code := range copies {
			view, err := n.Analyze(code)
			if err != nil {
				return
			}
			path, pos := view.Path(offset)
			if !yield(site{view, path, pos, offset}) {
				return
			}
		}
	}
}

// node returns the syntax that lies depth levels around the innermost, if it is a T.
func node[T ast.Node](s site, depth int) (found T, ok bool) {
	if depth < len(s.path) {
		found, ok = s.path[depth].(T)
	}
	return found, ok
}

// typeOf returns nil for an expression whose type is unknown.
func (s site) typeOf(e ast.Expr) types.Type {
	if t := s.Info.TypeOf(e); t != types.Typ[types.Invalid] {
		return t
	}
	return nil
}

func isOwn(p *types.Package) bool { return p != nil && p.Path() == "main" }

func isVisible(obj types.Object) bool {
	return obj.Name() != "_" && (obj.Exported() || isOwn(obj.Pkg()))
}

// qualify names packages as a cell does.
func qualify(p *types.Package) string {
	if isOwn(p) {
		return ""
	}
	return p.Name()
}

func deref(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// members returns the fields and methods that a variable of type t has, promoted ones too.
func members(t types.Type) []types.Object {
	var found []types.Object
	for _, candidate := range candidates(t, map[types.Type]bool{}) {
		obj, _, _ := types.LookupFieldOrMethod(t, true, candidate.Pkg(), candidate.Name())
		if obj != nil && isVisible(obj) && !slices.ContainsFunc(found, func(o types.Object) bool { return o.Name() == obj.Name() }) {
			found = append(found, obj)
		}
	}
	return found
}

// candidates includes members that are hidden by others, or ambiguous.
func candidates(t types.Type, seen map[types.Type]bool) (all []types.Object) {
	t = types.Unalias(deref(t))
	key := t
	if named, ok := t.(*types.Named); ok {
		key = named.Origin()
		for method := range named.Methods() {
			all = append(all, method)
		}
	}
	if seen[key] {
		return nil
	}
	seen[key] = true
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for method := range t.Methods() {
			all = append(all, method)
		}
	case *types.Struct:
		for field := range t.Fields() {
			if all = append(all, field); field.Embedded() {
				all = append(all, candidates(field.Type(), seen)...)
			}
		}
	}
	return all
}
