package rt

import (
	"reflect"
	"strconv"
	"sync"
	"unsafe"
)

// Must2 returns two values, or ends the cell with err.
func Must2[T, U any](first T, second U, err error) (T, U) {
	Raise(err)
	return first, second
}

// Resumed returns the result of a call, unless the cell was given up while it waited.
func Resumed[T any](value T) T {
	Resume()
	return value
}

// Clear gives a variable the zero value.
func Clear[T any](variable *T) {
	var zero T
	*variable = zero
}

var slots sync.Map

// Slot returns the memory of a variable whose type generated code cannot name.
// All callers with one key get the same.
func Slot[T any](key string) *T {
	pointer, _ := slots.LoadOrStore(key, unsafe.Pointer(new(T)))
	return (*T)(pointer.(unsafe.Pointer))
}

// A Number is the text of a constant too large for any of Go's types.
type Number string

func (n Number) String() string { return string(n) }

// The constants of a cell arrive as text that the kernel has written, so it parses.

// Int reads a signed constant.
//
//go:noinline
func Int(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return n
}

// Uint reads an unsigned constant.
//
//go:noinline
func Uint(text string) uint64 {
	n, _ := strconv.ParseUint(text, 10, 64)
	return n
}

// Float reads a floating-point constant.
//
//go:noinline
func Float(text string) float64 {
	f, _ := strconv.ParseFloat(text, 64)
	return f
}

// Bool reads a boolean constant.
func Bool(text string) bool { return text == "true" }

// Assert is value.(T), decided by the value's type and not by its method table.
func Assert[T, I any](value I) T {
	result, ok := any(value).(T)
	if !ok {
		failAssertion(value, reflect.TypeFor[I](), reflect.TypeFor[T]())
	}
	return result
}

// An assertionError is worded as the runtime's own.
type assertionError string

func (e assertionError) Error() string { return string(e) }
func (assertionError) RuntimeError()   {}

func failAssertion(value any, from, to reflect.Type) {
	actual := "nil"
	if value != nil {
		actual = reflect.TypeOf(value).String()
	}
	message := "interface conversion: " + from.String() + " is " + actual + ", not " + to.String()
	if actual == to.String() {
		message += " (two versions of one type)"
	}
	panic(assertionError(message))
}
