package cell

import (
	"fmt"
	"go/types"
	"iter"
	"slices"
	"strings"
)

// A variable may have a type that its package does not export, as after
// order := binary.LittleEndian. Such a type cannot be written, but it can be
// inferred: a generic function that is handed a witness, an exported thing that
// mentions the type, has it as a type parameter.

// hiddenParts returns the outermost parts of t that cannot be written down.
func (w *writer) hiddenParts(t types.Type) []types.Type {
	t = types.Unalias(t)
	if obj := typeName(t); obj != nil && !w.canName(obj) || !canSpellMembers(t) {
		return []types.Type{t}
	}
	var hidden []types.Type
	for _, part := range parts(t) {
		for _, h := range w.hiddenParts(part) {
			if !containsType(hidden, h) {
				hidden = append(hidden, h)
			}
		}
	}
	return hidden
}

func containsType(list []types.Type, t types.Type) bool {
	return slices.ContainsFunc(list, func(u types.Type) bool { return types.Identical(t, u) })
}

// A witness is an expression without effects, and its type.
type witness struct {
	spell func() string
	typ   types.Type
}

// hiddenVariable returns what follows "var name =" for a pointer to a variable
// whose type cannot be written down. It fails if the type has no witness.
func (w *writer) hiddenVariable(t types.Type, slot string) (string, bool) {
	hidden := w.hiddenParts(t)
	var params, args []string
	all := slices.Clone(hidden)
	for _, h := range hidden {
		found, ok := w.findWitness(h)
		if !ok {
			return "", false
		}
		for _, other := range w.hiddenParts(found.typ) {
			if !containsType(all, other) {
				all = append(all, other)
			}
		}
		params, args = append(params, w.spell(found.typ, all...)), append(args, found.spell())
	}
	typeParams := make([]string, len(all))
	for i, h := range all {
		if typeParams[i] = generated("T%d any", i); types.Comparable(h) {
			typeParams[i] = generated("T%d comparable", i)
		}
	}
	name, spelled := generated("infer")+keyHole, w.spell(t, all...)
	return fmt.Sprintf("%s(%s)\nfunc %s[%s](%s) *%s { return %s[%s](%q) }", name, strings.Join(args, ", "),
		name, strings.Join(typeParams, ", "), strings.Join(params, ", "), spelled, w.rt("Slot"), spelled, slot), true
}

func (w *writer) findWitness(hidden types.Type) (witness, bool) {
	pkg, typeArgs := homeOf(hidden)
	if pkg == nil || pkg.Path() == "main" {
		return witness{}, false
	}
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			for candidate := range w.witnesses(obj, typeArgs) {
				if containsType(w.hiddenParts(candidate.typ), hidden) {
					return candidate, true
				}
			}
		}
	}
	return witness{}, false
}

// homeOf returns the package that keeps a type to itself, and the type's arguments.
func homeOf(t types.Type) (*types.Package, []types.Type) {
	switch t := t.(type) {
	case *types.Named:
		return t.Obj().Pkg(), parts(t)
	case *types.Struct:
		return t.Field(0).Pkg(), nil
	case *types.Interface:
		return t.Method(0).Pkg(), nil
	}
	return nil, nil
}

// witnesses yields the expressions that an exported name offers. A generic one is tried with typeArgs.
func (w *writer) witnesses(obj types.Object, typeArgs []types.Type) iter.Seq[witness] {
	return func(yield func(witness) bool) {
		t, name := obj.Type(), func() string { return w.foreign(obj) }
		if generic, ok := t.(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 {
			if generic.TypeParams().Len() != len(typeArgs) || !w.canSpell(types.NewTuple(paramsOf(typeArgs)...)) {
				return
			}
			if t = instantiate(t, typeArgs); t == nil {
				return
			}
			name = func() string {
				var list []string
				for _, arg := range typeArgs {
					list = append(list, w.spell(arg))
				}
				return w.foreign(obj) + "[" + strings.Join(list, ", ") + "]"
			}
		}
		switch obj.(type) {
		case *types.TypeName:
			memberWitnesses(t, name, yield)
		case *types.Var:
			yield(witness{func() string { return "&" + name() }, types.NewPointer(t)})
		case *types.Func, *types.Const:
			yield(witness{name, types.Default(t)})
		}
	}
}

func paramsOf(list []types.Type) []*types.Var {
	params := make([]*types.Var, len(list))
	for i, t := range list {
		params[i] = types.NewParam(0, nil, "", t)
	}
	return params
}

// memberWitnesses yields a type itself, which may be an alias, and its fields and methods.
func memberWitnesses(t types.Type, name func() string, yield func(witness) bool) {
	if i, ok := t.Underlying().(*types.Interface); ok && !i.IsMethodSet() {
		return
	}
	all := []witness{{func() string { return "new(" + name() + ")" }, types.NewPointer(t)}}
	if s, ok := t.Underlying().(*types.Struct); ok {
		for f := range s.Fields() {
			if f.Exported() {
				all = append(all, witness{func() string { return "&new(" + name() + ")." + f.Name() }, types.NewPointer(f.Type())})
			}
		}
	}
	receiver, star := types.Type(types.NewPointer(t)), "*"
	if types.IsInterface(t) {
		receiver, star = t, ""
	}
	for m := range types.NewMethodSet(receiver).Methods() {
		if sig := m.Type().(*types.Signature); m.Obj().Exported() {
			params := types.NewTuple(paramsOf(append([]types.Type{receiver}, parts(sig.Params())...))...)
			function := types.NewSignatureType(nil, nil, nil, params, sig.Results(), sig.Variadic())
			all = append(all, witness{func() string { return "(" + star + name() + ")." + m.Obj().Name() }, function})
		}
	}
	slices.Values(all)(yield)
}
