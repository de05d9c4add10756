package cell

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

func inNotebook(obj types.Object) bool { return obj.Pkg() != nil && obj.Pkg().Path() == "main" }

// parts returns the types that t is directly made of. It does not open a named type.
func parts(t types.Type) []types.Type {
	var list []types.Type
	switch t := t.(type) {
	case *types.Alias:
		return []types.Type{types.Unalias(t)}
	case *types.Named:
		return slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Signature:
		return []types.Type{t.Params(), t.Results()}
	case *types.Tuple:
		for v := range t.Variables() {
			list = append(list, v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			list = append(list, field.Type())
		}
	case *types.Interface:
		for method := range t.Methods() {
			list = append(list, method.Type())
		}
	}
	return list
}

// withParts returns a type like t, made of other parts.
func withParts(t types.Type, parts []types.Type) types.Type {
	switch t := t.(type) {
	case *types.Named:
		return instantiate(t.Origin(), parts)
	case *types.Map:
		return types.NewMap(parts[0], parts[1])
	case *types.Pointer:
		return types.NewPointer(parts[0])
	case *types.Slice:
		return types.NewSlice(parts[0])
	case *types.Array:
		return types.NewArray(parts[0], t.Len())
	case *types.Chan:
		return types.NewChan(t.Dir(), parts[0])
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, parts[0].(*types.Tuple), parts[1].(*types.Tuple), t.Variadic())
	case *types.Tuple:
		vars := make([]*types.Var, len(parts))
		for i, part := range parts {
			vars[i] = types.NewParam(t.At(i).Pos(), t.At(i).Pkg(), t.At(i).Name(), part)
		}
		return types.NewTuple(vars...)
	case *types.Struct:
		fields, tags := make([]*types.Var, len(parts)), make([]string, len(parts))
		for i, part := range parts {
			f := t.Field(i)
			fields[i], tags[i] = types.NewField(f.Pos(), f.Pkg(), f.Name(), part, f.Embedded()), t.Tag(i)
		}
		return types.NewStruct(fields, tags)
	case *types.Interface:
		methods := make([]*types.Func, len(parts))
		for i, part := range parts {
			m, sig := t.Method(i), part.(*types.Signature)
			methods[i] = types.NewFunc(m.Pos(), m.Pkg(), m.Name(), withParts(sig, []types.Type{sig.Params(), sig.Results()}).(*types.Signature))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	}
	return parts[0] // of an alias
}

// instantiate returns nil if the arguments do not fit.
func instantiate(generic types.Type, args []types.Type) types.Type {
	if len(args) == 0 {
		return generic
	}
	t, err := types.Instantiate(nil, generic, args, true)
	if err != nil {
		return nil
	}
	return t
}

// current returns t in terms of the scope's types, wherever those have the same layout.
func (s *scope) current(t types.Type) types.Type {
	return (&updater{s, map[*types.TypeName]*types.Named{}}).update(t)
}

type updater struct {
	*scope
	copies map[*types.TypeName]*types.Named
}

func (u *updater) update(t types.Type) types.Type {
	old := parts(t)
	now := make([]types.Type, len(old))
	for i, part := range old {
		now[i] = u.update(part)
	}
	var result types.Type
	named, _ := t.(*types.Named)
	switch successor := u.successor(t); {
	case successor != nil && is[*types.Alias](t):
		result = successor
	case successor != nil:
		result = instantiate(successor, now)
	case !slices.Equal(old, now):
		result = withParts(t, now)
	case named != nil && len(old) == 0 && u.isEarlier(named):
		result = u.reopen(named)
	}
	if result == nil {
		return t
	}
	return result
}

// reopen returns a type that was replaced by one of another layout, with
// fields and methods in terms of the scope's types. The two are identical to go/types.
func (u *updater) reopen(t *types.Named) types.Type {
	if u.copies[t.Obj()] == nil {
		reopened := types.NewNamed(t.Obj(), nil, nil)
		u.copies[t.Obj()] = reopened
		reopened.SetUnderlying(u.update(t.Underlying()))
		for m := range t.Methods() {
			old := m.Signature()
			sig := u.update(old).(*types.Signature)
			sig = types.NewSignatureType(old.Recv(), nil, nil, sig.Params(), sig.Results(), sig.Variadic())
			reopened.AddMethod(types.NewFunc(m.Pos(), m.Pkg(), m.Name(), sig))
		}
	}
	return u.copies[t.Obj()]
}

// successor returns the newer declaration of a notebook's type, if it has the same layout.
func (s *scope) successor(t types.Type) types.Type {
	obj := typeName(t)
	if obj == nil || !inNotebook(obj) {
		return nil
	}
	e := s.names[obj.Name()]
	if alias, ok := t.(*types.Alias); e == nil || e.obj == obj || !e.isType() || ok && alias.TypeArgs().Len() > 0 {
		return nil
	}
	if layout(e.obj.Type()) != layout(obj.Type()) {
		return nil
	}
	return e.obj.Type()
}

// isEarlier reports whether t is a type of the notebook that its name no longer stands for.
func (s *scope) isEarlier(t *types.Named) bool {
	now := s.names[t.Obj().Name()]
	return inNotebook(t.Obj()) && (now == nil || now.obj != t.Origin().Obj())
}

// typeName returns the declaration of a named type or an alias, and nil for any other type.
func typeName(t types.Type) *types.TypeName {
	switch t := t.(type) {
	case *types.Named:
		return t.Origin().Obj()
	case *types.Alias:
		return t.Origin().Obj()
	}
	return nil
}

// namedIn returns the named types that t mentions, without opening them.
func namedIn(t types.Type) []*types.Named {
	var all []*types.Named
	if named, ok := t.(*types.Named); ok {
		all = append(all, named)
	}
	for _, part := range parts(t) {
		all = append(all, namedIn(part)...)
	}
	return all
}

// notebookTypes returns the names of the notebook's types and aliases that t is made of.
func notebookTypes(t types.Type) map[string]bool {
	names, seen := map[string]bool{}, map[*types.TypeName]bool{}
	var visit func(types.Type)
	visit = func(t types.Type) {
		if obj := typeName(t); obj != nil && inNotebook(obj) && !seen[obj] {
			names[obj.Name()], seen[obj] = true, true
			visit(obj.Type().Underlying())
		}
		for _, part := range parts(t) {
			visit(part)
		}
	}
	visit(t)
	return names
}

// layout describes a type with all that it holds, but without the methods of
// named types. A value of one type is a valid value of any other with its layout.
func layout(t types.Type) string {
	var b strings.Builder
	opened := map[*types.TypeName]int{}
	var describe func(types.Type)
	describe = func(t types.Type) {
		t = types.Unalias(t)
		b.WriteString(outline(t) + "(")
		if obj := typeName(t); obj != nil && inNotebook(obj) {
			n, seen := opened[obj]
			if fmt.Fprint(&b, n); !seen {
				opened[obj] = len(opened) + 1
				describe(obj.Type().Underlying())
			}
		}
		for _, part := range parts(t) {
			describe(part)
		}
		b.WriteString(")")
	}
	describe(t)
	return hash(b.String())
}

// outline describes a type without its parts.
func outline(t types.Type) string {
	text := fmt.Sprintf("%T", t)
	switch t := t.(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Named:
		if t.Obj().Pkg() != nil {
			text = t.Obj().Pkg().Path()
		}
		return fmt.Sprint(text, ".", t.Obj().Name(), t.TypeParams().Len())
	case *types.TypeParam:
		return fmt.Sprint(text, t.Index())
	case *types.Array:
		return fmt.Sprint(text, t.Len())
	case *types.Chan:
		return fmt.Sprint(text, t.Dir())
	case *types.Signature:
		return fmt.Sprint(text, t.Variadic())
	case *types.Struct:
		for i := range t.NumFields() {
			text += fmt.Sprintf(" %s %t %q", t.Field(i).Id(), t.Field(i).Embedded(), t.Tag(i))
		}
	case *types.Interface:
		for method := range t.Methods() {
			text += " " + method.Id()
		}
	}
	return text
}
