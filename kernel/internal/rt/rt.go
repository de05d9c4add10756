// Package rt is what the generated code of cells calls while it runs.
//
// Every cell links this package, so it holds only the entry points; the worker
// supplies their behaviour by setting [Worker] before it loads a cell.
package rt

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Host is the process that runs cells.
type Host interface {
	// Context returns the context of the cell that started the calling goroutine.
	Context() context.Context
	// Unwind ends the calling goroutine if its cell was interrupted. With
	// grace, it first leaves the cell a moment to return by itself.
	Unwind(grace bool)
	// Show displays values, or makes them the cell's result.
	Show(result bool, values []any)
	// Declared notes that the calling cell has declared a variable.
	Declared(key string)
	// Flush returns once all that has been printed is on its way to the notebook.
	Flush()
	// Panicked reports the panic that the calling goroutine has just recovered from.
	Panicked(value any)
}

// Worker is the host of this process.
var Worker Host

// The flags that keep interrupt checks to one load while there is nothing to stop.
var (
	// Stopping is non-zero while goroutines of an interrupted cell may exist.
	Stopping atomic.Int32
	// Sweeping is non-zero while running code is searched for those goroutines.
	// A blocked one can last for good, so this flag is raised only in short pulses.
	Sweeping atomic.Int32
)

// Context is a cell's ctx.
func Context() context.Context { return Worker.Context() }

// Check ends a goroutine that keeps running after its cell was interrupted.
// It belongs in loops and at the entry of functions.
func Check() {
	if Sweeping.Load() != 0 {
		unwind(true)
	}
}

// Resume ends a goroutine that wakes up after its cell was interrupted.
// It belongs after operations that may block.
func Resume() {
	if Stopping.Load() != 0 {
		unwind(true)
	}
}

// Step keeps an interrupted cell from starting another statement.
func Step() {
	if Stopping.Load() != 0 {
		unwind(false)
	}
}

//go:noinline
func unwind(grace bool) { Worker.Unwind(grace) }

// Raised is the panic value with which an error ends a cell.
type Raised struct{ Err error }

func (r Raised) Error() string { return r.Err.Error() }
func (r Raised) Unwrap() error { return r.Err }

// Raise ends the cell with err, unless it is nil.
func Raise(err error) {
	if err != nil {
		panic(Raised{err})
	}
}

// Must returns value, or ends the cell with err.
func Must[T any](value T, err error) T {
	Raise(err)
	return value
}

// Display shows each value.
func Display(values ...any) { Worker.Show(false, values) }

// Result shows the values of a cell's last expression.
func Result(values ...any) { Worker.Show(true, values) }

// Flush keeps what has been printed ahead of what will be. Standard output and
// standard error are two pipes, so only this gives them one order.
func Flush() { Worker.Flush() }

var variables sync.Map

// Bind says that the variable that pointer points to has been declared, and
// lets it be found by key.
func Bind(key string, pointer any) {
	variables.Store(key, pointer)
	Worker.Declared(key)
}

// Bound returns the pointer last given to [Bind] with key, or nil.
func Bound(key string) any {
	pointer, _ := variables.Load(key)
	return pointer
}

// Recover is deferred on a goroutine. It reports its panic and keeps the process alive.
func Recover() {
	if value := recover(); value != nil {
		Worker.Panicked(value)
	}
}

// Guard returns f protected by [Recover], for functions that run f on a new goroutine.
func Guard(f func()) func() {
	return func() {
		defer Recover()
		f()
	}
}
