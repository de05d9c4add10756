package rt

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// versions holds the types that cells have declared.
var versions = struct {
	sync.Mutex
	layoutOf map[reflect.Type]string
	latest   map[string]reflect.Type // by layout
}{layoutOf: map[reflect.Type]string{}, latest: map[string]reflect.Type{}}

// Announce says that the type that pointer points to is now the one for its
// name and layout. An interface value carries the methods that its type had when
// it was made, so those that variables lead to are moved on to the new type.
func Announce(layout string, pointer any) {
	versions.Lock()
	defer versions.Unlock()
	t := reflect.TypeOf(pointer).Elem()
	old := versions.latest[layout]
	versions.layoutOf[t], versions.latest[layout] = layout, t
	if old == nil || old == t {
		return
	}
	r := retyper{seen: map[visit]bool{}, holds: map[reflect.Type]bool{}}
	variables.Range(func(_, variable any) bool {
		r.walk(reflect.ValueOf(variable), false)
		return true
	})
}

// latest returns the type that has replaced t, or t.
func latest(t reflect.Type) reflect.Type {
	if layout, ok := versions.layoutOf[t]; ok {
		return versions.latest[layout]
	}
	switch {
	case t.Name() != "":
	case t.Kind() == reflect.Pointer && latest(t.Elem()) != t.Elem():
		return reflect.PointerTo(latest(t.Elem()))
	case t.Kind() == reflect.Slice && latest(t.Elem()) != t.Elem():
		return reflect.SliceOf(latest(t.Elem()))
	}
	return t
}

type visit struct {
	address unsafe.Pointer
	length  int
	typ     reflect.Type
}

type retyper struct {
	seen  map[visit]bool
	holds map[reflect.Type]bool // the answers of leadsToInterface
}

// walk updates the interface values in v, and reports whether v's own bytes changed.
// Inside a library's struct, maps are left alone: another goroutine may be using them.
func (r *retyper) walk(v reflect.Value, inLibrary bool) (changed bool) {
	if !r.leadsToInterface(v.Type()) {
		return false
	}
	switch v.Kind() {
	case reflect.Interface:
		return !v.IsNil() && r.update(v, inLibrary)
	case reflect.Pointer:
		if r.first(v, 0) {
			r.walk(v.Elem(), inLibrary)
		}
	case reflect.Map:
		if !inLibrary && r.first(v, 0) {
			r.walkMap(v)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			field := reflect.NewAt(v.Field(i).Type(), v.Field(i).Addr().UnsafePointer()).Elem() // writable
			changed = r.walk(field, inLibrary || isLibrary(v.Type())) || changed
		}
	case reflect.Array, reflect.Slice:
		if v.Kind() == reflect.Array || r.first(v, v.Len()) {
			for i := range v.Len() {
				changed = r.walk(v.Index(i), inLibrary) && v.Kind() == reflect.Array || changed
			}
		}
	}
	return changed
}

// first reports whether a reference leads somewhere new.
func (r *retyper) first(v reflect.Value, length int) bool {
	key := visit{v.UnsafePointer(), length, v.Type()}
	if v.IsNil() || r.seen[key] {
		return false
	}
	r.seen[key] = true
	return true
}

func (r *retyper) update(v reflect.Value, inLibrary bool) bool {
	value := writableCopy(v.Elem())
	changed := r.walk(value, inLibrary)
	if t := latest(value.Type()); t != value.Type() && t.Implements(v.Type()) {
		value, changed = reflect.NewAt(t, value.Addr().UnsafePointer()).Elem(), true
	}
	if changed {
		v.Set(value)
	}
	return changed
}

func (r *retyper) walkMap(m reflect.Value) {
	for _, oldKey := range m.MapKeys() {
		if !m.MapIndex(oldKey).IsValid() {
			continue // a NaN
		}
		key, value := writableCopy(oldKey), writableCopy(m.MapIndex(oldKey))
		keyChanged := r.walk(key, false)
		if keyChanged {
			m.SetMapIndex(oldKey, reflect.Value{})
		}
		if r.walk(value, false) || keyChanged {
			m.SetMapIndex(key, value)
		}
	}
}

func writableCopy(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

func isLibrary(t reflect.Type) bool { return t.PkgPath() != "" && t.PkgPath() != "main" }

// containers are the packages of the standard library whose values are searched.
var containers = []string{"errors", "fmt", "container/list", "container/ring"}

func (r *retyper) leadsToInterface(t reflect.Type) bool {
	if holds, known := r.holds[t]; known {
		return holds
	}
	r.holds[t] = true // a type that holds itself is searched
	holds := false
	switch t.Kind() {
	case reflect.Interface:
		holds = true
	case reflect.Pointer, reflect.Slice, reflect.Array:
		holds = r.leadsToInterface(t.Elem())
	case reflect.Map:
		holds = r.leadsToInterface(t.Key()) || r.leadsToInterface(t.Elem())
	case reflect.Struct:
		open := !isLibrary(t) || strings.Contains(t.PkgPath(), ".") && !strings.Contains(t.PkgPath(), "/kernel/") || slices.Contains(containers, t.PkgPath())
		for i := 0; open && !holds && i < t.NumField(); i++ {
			holds = r.leadsToInterface(t.Field(i).Type)
		}
	}
	r.holds[t] = holds
	return holds
}
