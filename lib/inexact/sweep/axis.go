package sweep

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact"
)

// An Axis is a named list of values, one direction of a [Grid].
type Axis[T any] struct{ dim dimension }

// Over returns an axis of the given values. Write 1.0, not 1, if they are all
// whole and the type is to be float64.
func Over[T any](name string, values ...T) Axis[T] {
	d := dimension{name: name}
	for _, v := range values {
		d.values = append(d.values, v)
	}
	d.labels = defaultLabels(d.values)
	return Axis[T]{d}
}

// Methods returns an axis named "method".
func Methods(methods ...inexact.Method) Axis[inexact.Method] { return Over("method", methods...) }

// Seeds returns an axis named "seed" of the values 1 to n. Summaries take their
// statistics and bands over it.
func Seeds(n int) Axis[uint64] {
	if n > maxPoints {
		return Axis[uint64]{dimension{name: "seed", err: errTooLarge}}
	}
	seeds := make([]uint64, max(n, 0))
	for i := range seeds {
		seeds[i] = uint64(i) + 1
	}
	a := Over("seed", seeds...)
	a.dim.repeats = true
	return a
}

// WithLabels returns the axis with a label for each value, for tables and legends.
func (a Axis[T]) WithLabels(labels ...string) Axis[T] {
	a.dim.labels, a.dim.labelled = slices.Clone(labels), true
	return a
}

// At returns the axis's value at a point. It panics if the point's grid has no such axis.
func (a Axis[T]) At(p Point) T {
	for i, d := range p.grid {
		if d.name != a.dim.name {
			continue
		}
		if v, ok := d.values[p.index[i]].(T); ok || d.values[p.index[i]] == nil {
			return v
		}
	}
	panic(fmt.Sprintf("sweep: the grid has no axis %q of type %v: add it to the Grid", a.dim.name, reflect.TypeFor[T]()))
}

// A Choice is one value of an axis, for [Runs.Where] and [Values.Where].
type Choice struct {
	axis  string
	value any
	nth   *int // chooses by position instead
}

// Is chooses a value of the axis.
func (a Axis[T]) Is(value T) Choice { return Choice{axis: a.dim.name, value: value} }

// Nth chooses the value at a position, from 0. It serves for values that cannot
// be compared, such as functions.
func (a Axis[T]) Nth(i int) Choice { return Choice{axis: a.dim.name, nth: &i} }

func (a Axis[T]) dimension() dimension { return a.dim }

// A dimension is an axis without its type.
type dimension struct {
	name     string
	values   []any
	labels   []string
	labelled bool // by the user
	repeats  bool // it is the axis of seeds
	err      error
}

// defaultLabels names each value, and numbers those that would share a name.
func defaultLabels(values []any) []string {
	labels := make([]string, len(values))
	count := map[string]int{}
	for i, v := range values {
		labels[i] = label(v)
	}
	oneNotation(values, labels)
	for _, l := range labels {
		count[l]++
	}
	for i, l := range labels {
		if count[l] > 1 {
			labels[i] = fmt.Sprintf("%s #%d", l, i+1)
		}
	}
	return labels
}

// oneNotation writes all small and large floats with an exponent if one needs it.
func oneNotation(values []any, labels []string) {
	needed := false
	for i, v := range values {
		_, isFloat := v.(float64)
		needed = needed || isFloat && strings.Contains(labels[i], "e")
	}
	for i, v := range values {
		if x, ok := v.(float64); ok && needed && x != 0 && finite(x) && (math.Abs(x) < 0.1 || math.Abs(x) >= 1000) {
			digits, exponent, _ := strings.Cut(fmt.Sprintf("%.5e", x), "e")
			power, _ := strconv.Atoi(exponent)
			labels[i] = fmt.Sprintf("%se%d", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), power)
		}
	}
}

func label(v any) string {
	if _, ok := v.(fmt.Stringer); ok {
		return fmt.Sprint(v)
	}
	switch r := reflect.Indirect(reflect.ValueOf(v)); r.Kind() {
	case reflect.Float32, reflect.Float64:
		return fmt.Sprintf("%.6g", r.Interface())
	case reflect.Func:
		return "function"
	case reflect.Struct:
		if name := r.Type().Name(); name != "" && r.IsZero() {
			return name
		}
	}
	const longest = 40
	text := []rune(fmt.Sprint(v))
	if len(text) > longest {
		return string(text[:longest]) + "…"
	}
	return string(text)
}

// number returns the i-th value if it is shown as a number.
func (d dimension) number(i int) (float64, bool) {
	if _, named := d.values[i].(fmt.Stringer); named || d.labelled {
		return 0, false
	}
	r := reflect.ValueOf(d.values[i])
	if !r.CanInt() && !r.CanUint() && !r.CanFloat() {
		return 0, false
	}
	return r.Convert(reflect.TypeFor[float64]()).Float(), true
}

// describe names the i-th value so that it can stand alone: "δ = 0.01", but "STM".
func (d dimension) describe(i int) string {
	_, isBool := d.values[i].(bool)
	if _, isNumber := d.number(i); isNumber || isBool && !d.labelled {
		return d.name + " = " + d.labels[i]
	}
	return d.labels[i]
}

// cell returns the i-th value for a table.
func (d dimension) cell(i int) any {
	if _, ok := d.number(i); ok {
		return d.values[i]
	}
	return d.labels[i]
}

// numbers returns the values, if they are all finite numbers.
func (d dimension) numbers() ([]float64, bool) {
	x := make([]float64, len(d.values))
	for i := range x {
		v, ok := d.number(i)
		if !ok || !finite(v) {
			return nil, false
		}
		x[i] = v
	}
	return x, true
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
