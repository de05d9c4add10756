// Package panics turns a panic in the user's code into an error that remembers where it began.
package panics

import (
	"fmt"
	"runtime"
)

// Catch is deferred to store a panic in err, as one during an activity.
func Catch(err *error, activity string) {
	if p := recover(); p != nil {
		*err = During(activity, p)
	}
}

// During is [Error] with what was being done.
func During(activity string, recovered any) error {
	return fmt.Errorf("%s: %w", activity, Error(recovered))
}

// Error wraps a recovered value. It must be called from the deferred function,
// while the panicking frames are still on the stack.
func Error(recovered any) error {
	const depth = 100
	callers := make([]uintptr, depth)
	callers = callers[:runtime.Callers(1, callers)]
	for i, pc := range callers {
		if f := runtime.FuncForPC(pc - 1); f != nil && f.Name() == "runtime.gopanic" {
			callers = callers[i+1:]
			break
		}
	}
	return &caught{recovered, callers}
}

type caught struct {
	value   any
	callers []uintptr
}

func (c *caught) Error() string { return fmt.Sprint("panic: ", c.value) }

func (c *caught) Unwrap() error {
	err, _ := c.value.(error)
	return err
}

// Callers returns the stack of the panic, from which the kernel makes its traceback.
func (c *caught) Callers() []uintptr { return c.callers }
