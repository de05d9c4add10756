package present

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"
)

// Limits of text, in bytes, and of nesting.
const (
	mostText  = 20_000
	mostCell  = 600
	mostDepth = 20
)

// Text formats v as %+v does, but follows pointers, elides what is long or
// deep, and marks cycles.
func Text(v any) string {
	if v == "" {
		return `""`
	}
	p := printer{room: mostText}
	return p.text(v)
}

// clip cuts text to about the given bytes, and says how many more there were.
func clip(text string, most int) string {
	if len(text) <= most {
		return text
	}
	end := max(most, 0)
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return fmt.Sprintf("%s… (%d more bytes)", text[:end], len(text)-end)
}

// A printer writes one value. Once it has no room, it only closes what is open.
type printer struct {
	out  strings.Builder
	room int
	bare bool        // call no methods
	path []reference // what encloses the value being written
}

// A reference identifies what a pointer, map or slice refers to.
type reference struct {
	address uintptr
	length  int
	of      reflect.Type
}

func (p *printer) text(v any) string {
	p.value(reflect.ValueOf(v), 0)
	return p.out.String()
}

func (p *printer) write(text string) {
	p.out.WriteString(text)
	p.room -= len(text)
}

// writeData keeps the start of data however little room is left.
func (p *printer) writeData(data string) { p.write(clip(data, max(p.room, 40))) }

func (p *printer) value(v reflect.Value, depth int) {
	if !v.IsValid() {
		p.write("<nil>")
		return
	}
	if p.method(v) {
		return
	}
	switch v.Kind() {
	case reflect.Interface:
		p.value(v.Elem(), depth)
	case reflect.String:
		p.writeData(v.String())
	case reflect.Pointer, reflect.Map, reflect.Slice, reflect.Array, reflect.Struct:
		p.composite(v, depth+1)
	case reflect.Func, reflect.Chan:
		if v.IsNil() {
			p.write("<nil>")
		} else {
			p.writeData(v.Type().String())
		}
	default:
		p.write(fmt.Sprint(scalar(v)))
	}
}

// scalar strips a number of its methods, which have been dealt with.
func scalar(v reflect.Value) any {
	switch {
	case v.CanInt():
		return v.Int()
	case v.CanUint():
		return v.Uint()
	case v.Kind() == reflect.Float32:
		return float32(v.Float())
	case v.CanFloat():
		return v.Float()
	case v.Kind() == reflect.Bool:
		return v.Bool()
	}
	return v
}

func hasText(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(reflect.TypeFor[error]()) ||
		t.Implements(reflect.TypeFor[fmt.Formatter]())
}

// method writes the value's own text and reports whether it has any.
func (p *printer) method(v reflect.Value) bool {
	if p.bare || v.Kind() == reflect.Interface || !v.CanInterface() || !hasText(v.Type()) {
		return false
	}
	var name string
	var call func() string
	switch value := v.Interface().(type) {
	case fmt.Formatter:
		name, call = "Format", func() string { return fmt.Sprint(value) }
	case error:
		name, call = "Error", value.Error
	case fmt.Stringer:
		name, call = "String", value.String
	}
	text, cause := attempt(call)
	switch {
	case cause == "":
		p.writeData(text)
	case v.Kind() == reflect.Pointer && v.IsNil():
		p.write("<nil>")
	default:
		p.bare = true
		p.value(v, len(p.path))
		p.bare = false
		p.write(fmt.Sprintf(" [its %s method panicked: %s]", name, cause))
	}
	return true
}

func (p *printer) composite(v reflect.Value, depth int) {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		p.write("<nil>")
		return
	}
	if depth > mostDepth {
		p.write("… (nested deeper)")
		return
	}
	if here, refers := referenceTo(v); refers {
		if slices.Contains(p.path, here) {
			p.write("<cycle>")
			return
		}
		p.path = append(p.path, here)
		defer func() { p.path = p.path[:len(p.path)-1] }()
	}
	switch v.Kind() {
	case reflect.Pointer:
		p.write("&")
		p.value(v.Elem(), depth)
	case reflect.Map:
		p.entries(v, depth)
	case reflect.Struct:
		p.list("{", "}", v.NumField(), window{limit: v.NumField()}, func(i int) {
			p.write(v.Type().Field(i).Name + ":")
			p.value(v.Field(i), depth)
		})
	default:
		p.list("[", "]", v.Len(), elements, func(i int) { p.value(v.Index(i), depth) })
	}
}

func referenceTo(v reflect.Value) (r reference, refers bool) {
	switch v.Kind() {
	case reflect.Slice, reflect.Map:
		return reference{v.Pointer(), v.Len(), v.Type()}, v.Len() > 0
	case reflect.Pointer:
		return reference{v.Pointer(), 0, v.Type()}, true
	default:
		return r, false
	}
}

// list writes those of n items that the window and the room allow, and counts the others.
func (p *printer) list(opening, closing string, n int, w window, item func(i int)) {
	p.write(opening)
	next := 0
	for k, i := range w.indices(n) {
		if k > 0 {
			p.write(" ")
		}
		if p.room <= 0 {
			p.write(fmt.Sprintf("… (%d more)", n-next))
			break
		}
		if i == omitted {
			p.write(fmt.Sprintf("… (%d more) …", n-w.head-w.tail))
			next = n - w.tail
			continue
		}
		item(i)
		next = i + 1
	}
	p.write(closing)
}

// entries writes a map in the order of its keys. Of a long one it keeps only
// the least, so that a huge map costs time but no memory.
func (p *printer) entries(m reflect.Value, depth int) {
	type entry struct{ key, value reflect.Value }
	keep := m.Len()
	if keep > elements.limit {
		keep = elements.head
	}
	const mostVisited = 1_000_000
	var least []entry
	for iter, visited := m.MapRange(), 0; visited < mostVisited && iter.Next(); visited++ {
		key := iter.Key()
		i, _ := slices.BinarySearchFunc(least, key, func(e entry, key reflect.Value) int { return compareKeys(e.key, key) })
		if i < keep {
			least = slices.Insert(least, i, entry{key, iter.Value()})
			least = least[:min(len(least), keep)]
		}
	}
	closing := "]"
	if len(least) < m.Len() {
		closing = fmt.Sprintf(" … (%d more)]", m.Len()-len(least))
	}
	p.list("map[", closing, len(least), elements, func(i int) {
		p.value(least[i].key, depth)
		p.write(":")
		p.value(least[i].value, depth)
	})
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.Kind() != b.Kind():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	}
	switch a.Kind() {
	case reflect.String:
		return strings.Compare(a.String(), b.String())
	case reflect.Interface:
		return compareKeys(a.Elem(), b.Elem())
	case reflect.Bool:
		return strings.Compare(fmt.Sprint(a.Bool()), fmt.Sprint(b.Bool()))
	case reflect.Struct:
		return compareParts(a, b, a.NumField(), reflect.Value.Field)
	case reflect.Array:
		return compareParts(a, b, a.Len(), reflect.Value.Index)
	default:
		return 0
	}
}

func compareParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) int {
	if a.Type() != b.Type() {
		return strings.Compare(a.Type().String(), b.Type().String())
	}
	for i := range n {
		if order := compareKeys(part(a, i), part(b, i)); order != 0 {
			return order
		}
	}
	return 0
}
