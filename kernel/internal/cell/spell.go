package cell

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/relabel"
)

// A writer makes the code of one entity.
type writer struct {
	code
	typeEntity func(*types.TypeName) *entity
}

// ref returns a hole for the name of e.
func (w *writer) ref(e *entity) string {
	i := slices.Index(w.refs, e)
	if i < 0 {
		i, w.refs = len(w.refs), append(w.refs, e)
	}
	return "\x00" + strconv.Itoa(i) + "\x00"
}

// member returns the spelling of a name from another package, which it imports.
func (w *writer) member(path, packageName, name string) string {
	if w.imports == nil {
		w.imports = map[string]string{}
	}
	w.imports[path] = relabel.Mark("p"+hash(path)[:8]) + packageName
	return w.imports[path] + "." + name
}

func (w *writer) foreign(obj types.Object) string {
	return w.member(obj.Pkg().Path(), obj.Pkg().Name(), obj.Name())
}

func (w *writer) rt(name string) string { return w.member(runtimePath, "rt", name) }

// generated returns an identifier that no cell can collide with.
func generated(format string, args ...any) string {
	return relabel.Mark("") + fmt.Sprintf(format, args...)
}

// canSpell reports whether t can be written down at the top level of a unit.
func (w *writer) canSpell(t types.Type) bool {
	t = types.Unalias(t)
	if obj := typeName(t); obj != nil && !w.canName(obj) {
		return false
	}
	return canSpellMembers(t) && !slices.ContainsFunc(parts(t), func(part types.Type) bool { return !w.canSpell(part) })
}

// canSpellMembers reports whether t itself, its parts aside, has nothing private to another package or function.
func canSpellMembers(t types.Type) bool {
	private := func(obj types.Object) bool { return !obj.Exported() && !inNotebook(obj) }
	switch t := t.(type) {
	case *types.TypeParam:
		return false
	case *types.Basic:
		return t.Info()&types.IsUntyped == 0
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return private(f) })
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(t.Methods()), func(m *types.Func) bool { return private(m) })
	}
	return true
}

func (w *writer) canName(obj *types.TypeName) bool {
	if inNotebook(obj) {
		return w.typeEntity(obj) != nil
	}
	return obj.Pkg() == nil || obj.Exported()
}

// spell writes a type down. A type in the list standsFor is written as the type parameter at its index.
func (w *writer) spell(t types.Type, standsFor ...types.Type) string {
	t = types.Unalias(t)
	if i := slices.IndexFunc(standsFor, func(u types.Type) bool { return types.Identical(t, u) }); i >= 0 {
		return generated("T%d", i)
	}
	spell := func(t types.Type) string { return w.spell(t, standsFor...) }
	switch t := t.(type) {
	case *types.Named:
		return w.spellName(t.Origin().Obj(), t.TypeArgs(), spell)
	case *types.Pointer:
		return "*" + spell(t.Elem())
	case *types.Slice:
		return "[]" + spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", spell(t.Key()), spell(t.Elem()))
	case *types.Chan:
		keyword := map[types.ChanDir]string{types.SendRecv: "chan", types.SendOnly: "chan<-", types.RecvOnly: "<-chan"}[t.Dir()]
		return fmt.Sprintf("%s (%s)", keyword, spell(t.Elem()))
	case *types.Signature:
		return "func" + spellSignature(t, spell)
	case *types.Struct:
		return w.spellStruct(t, spell)
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+spellSignature(m.Signature(), spell))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	}
	if t == types.Typ[types.UnsafePointer] {
		return w.member("unsafe", "unsafe", "Pointer")
	}
	return t.String()
}

func (w *writer) spellName(obj *types.TypeName, args *types.TypeList, spell func(types.Type) string) string {
	name := obj.Name()
	if inNotebook(obj) {
		name = w.ref(w.typeEntity(obj))
	} else if obj.Pkg() != nil {
		name = w.foreign(obj)
	}
	if args.Len() == 0 {
		return name
	}
	var list []string
	for arg := range args.Types() {
		list = append(list, spell(arg))
	}
	return name + "[" + strings.Join(list, ", ") + "]"
}

func spellSignature(sig *types.Signature, spell func(types.Type) string) string {
	var params, results []string
	for v := range sig.Params().Variables() {
		params = append(params, spell(v.Type()))
	}
	if sig.Variadic() {
		params[len(params)-1] = "..." + strings.TrimPrefix(params[len(params)-1], "[]")
	}
	for v := range sig.Results().Variables() {
		results = append(results, spell(v.Type()))
	}
	return "(" + strings.Join(params, ", ") + ") (" + strings.Join(results, ", ") + ")"
}

func (w *writer) spellStruct(t *types.Struct, spell func(types.Type) string) string {
	fields := make([]string, t.NumFields())
	for i := range fields {
		f := t.Field(i)
		// An embedded alias gives the field its name, so it stays.
		if alias, ok := pointee(f.Type()).(*types.Alias); ok && f.Embedded() && w.canName(alias.Origin().Obj()) {
			fields[i] = w.spellName(alias.Origin().Obj(), alias.TypeArgs(), spell)
			if is[*types.Pointer](f.Type()) {
				fields[i] = "*" + fields[i]
			}
		} else if fields[i] = spell(f.Type()); !f.Embedded() {
			fields[i] = f.Name() + " " + fields[i]
		}
		if t.Tag(i) != "" {
			fields[i] += " " + strconv.Quote(t.Tag(i))
		}
	}
	return "struct{" + strings.Join(fields, "; ") + "}"
}

// pointee returns T for both T and *T.
func pointee(t types.Type) types.Type {
	if p, ok := t.(*types.Pointer); ok {
		return p.Elem()
	}
	return t
}
