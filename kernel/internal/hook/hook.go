// Package hook is how packages that run inside the worker reach the notebook.
//
// Cells link it, so it stays small: the worker supplies the behaviour.
package hook

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// A Host is the process that runs cells.
type Host interface {
	Output() frontend.Output
	Present(v any) []frontend.Bundle
	Run(ctx context.Context, f func(context.Context)) error
}

var (
	host        Host
	commHandler atomic.Pointer[func(frontend.Comm)]
)

// SetHost is called by the worker, or by a test, before anything else here is used.
func SetHost(h Host) { host = h }

// Output returns the notebook's output, which keeps one order with what is
// printed. It is nil outside the worker.
func Output() frontend.Output {
	if host == nil {
		return nil
	}
	return host.Output()
}

// Present renders any value as one output or more. Outside the worker it gives plain text only.
func Present(v any) []frontend.Bundle {
	if host == nil {
		return []frontend.Bundle{{Data: map[string]any{"text/plain": fmt.Sprint(v)}}}
	}
	return host.Present(v)
}

// Run runs a user's callback as a cell is run, and waits for it. A panic is
// returned as an error. Cancelling ctx interrupts the callback, loops included,
// and Run then returns the context's error.
func Run(ctx context.Context, f func(context.Context)) error {
	if host == nil {
		f(ctx)
		return ctx.Err()
	}
	return host.Run(ctx, f)
}

// A Capturer is a Host that can keep back what is printed.
type Capturer interface {
	Capture() (stop func() string)
}

// Capture keeps what is printed from the notebook, until stop returns its first
// 64 kB. While a cell runs, only a capture that the cell began takes anything.
func Capture() (stop func() string) {
	if capturer, ok := host.(Capturer); ok {
		return capturer.Capture()
	}
	return func() string { return "" }
}

// OnComm sets the one receiver of the front end's comm messages. It is called
// in order on one goroutine, whether or not a cell runs, and must return quickly.
func OnComm(handler func(frontend.Comm)) { commHandler.Store(&handler) }

// Deliver hands a message to the receiver set by [OnComm], if there is one.
func Deliver(m frontend.Comm) {
	if handler := commHandler.Load(); handler != nil {
		(*handler)(m)
	}
}
