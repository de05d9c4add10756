package child

import (
	"fmt"
	"runtime"

	"github.com/inexactlab/inexact/kernel/internal/rt"
)

// Unrecovered is what the toolchain has the runtime call, in place of
// preprintpanics, when a panic is about to end the process. Its argument is the
// runtime's record of the panic, which begins with the value.
//
// A goroutine that descends from a cell ends alone. If that cell is still
// running, it is probably waiting for the goroutine, so it fails with the panic.
func Unrecovered(value *any) {
	h, _ := rt.Worker.(*host)
	if h != nil && h.runs.own() != nil {
		if !h.runs.own().abort(describePanic(*value)) {
			h.Panicked(*value)
		}
		runtime.Goexit()
	}
	switch (*value).(type) {
	case error, fmt.Stringer: // the runtime calls no method from here on
		*value = fmt.Sprint(*value)
	}
}
