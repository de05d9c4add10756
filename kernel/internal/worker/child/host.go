package child

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/present"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

// Context implements [rt.Host]. A goroutine that no cell started, such as a
// timer's, gets the context of the latest.
func (h *host) Context() context.Context {
	if r := h.runs.own(); r != nil {
		return r.ctx
	}
	return h.current.Load().ctx
}

// Unwind implements [rt.Host].
func (h *host) Unwind(grace bool) { h.runs.unwind(grace) }

// Declared implements [rt.Host].
func (h *host) Declared(key string) {
	if r := h.runs.own(); r != nil {
		r.declare(key)
	}
}

// Show implements [rt.Host].
func (h *host) Show(result bool, values []any) {
	rt.Resume()
	for _, value := range values {
		for _, bundle := range outputsOf(value) {
			if result {
				h.out.Result(bundle)
			} else {
				widgets.Display(h.Context(), bundle)
			}
			result = false
		}
	}
}

// Flush implements [rt.Host].
func (h *host) Flush() { h.out.send(message.Event{Kind: message.Barrier}) }

// outputsOf renders a value as one output or more. A figure that cannot be drawn is the cell's error.
func outputsOf(v any) []frontend.Bundle {
	outputs, err := present.Value(v)
	rt.Raise(err)
	return outputs
}

// Panicked implements [rt.Host].
func (h *host) Panicked(value any) {
	if err, ok := value.(error); ok && errors.Is(err, context.Canceled) && h.Context().Err() != nil {
		return // the goroutine's way of obeying an interrupt
	}
	h.out.send(message.Event{Kind: message.Panicking, Failure: describePanic(value)})
}

// Output implements hook.Host.
func (h *host) Output() frontend.Output { return h.out }

// Present implements hook.Host.
func (h *host) Present(v any) []frontend.Bundle { return outputsOf(v) }

// Run implements hook.Host.
func (h *host) Run(ctx context.Context, f func(context.Context)) error {
	r := h.runs.new(ctx)
	defer context.AfterFunc(ctx, func() { r.interrupt() })()
	failure := r.execute(f, func(string) {})
	if ctx.Err() != nil || failure == nil {
		return ctx.Err()
	}
	return (<-h.out.ask(message.Event{Kind: message.Describe, ID: h.out.newID(), Failure: failure})).Error
}

// Capture implements hook.Capturer.
func (h *host) Capture() (stop func() string) {
	id, own := h.out.newID(), h.runs.own()
	h.out.send(message.Event{Kind: message.Capture, ID: id, Flag: own != nil && own == h.current.Load() && !own.hasFinished()})
	return func() string { return (<-h.out.ask(message.Event{Kind: message.Release, ID: id})).Text }
}

// describePanic must be called while the panicking frames are still on the stack.
func describePanic(value any) *message.Failure {
	failure := &message.Failure{Kind: message.Panicked, Stack: callers()}
	switch value.(type) {
	case loadError:
		failure.Kind = message.LoadFailed
	case rt.Raised:
		failure.Kind = message.Raised
	}
	if err, ok := value.(error); ok {
		failure.Stack = withOrigin(failure.Stack, err)
	}
	switch value.(type) {
	case error, fmt.Stringer, string:
		failure.Message = fmt.Sprint(value)
	default: // it may be huge or cyclic
		failure.Message = present.Text(value)
	}
	const maxMessage = 64 << 10
	if cut := len(failure.Message) - maxMessage; cut > 0 {
		failure.Message = fmt.Sprintf("%s... (%d more bytes cut)", failure.Message[:maxMessage], cut)
	}
	return failure
}

// withOrigin extends the stack at which an error was raised to where it began,
// if it stands for a panic that a library recovered.
func withOrigin(stack []message.Frame, err error) []message.Frame {
	var recovered interface{ Callers() []uintptr }
	if !errors.As(err, &recovered) {
		return stack
	}
	origin := visibleFrames(recovered.Callers())
	if len(origin) > 0 && len(stack) > 0 && origin[len(origin)-1].Func == stack[len(stack)-1].Func {
		return origin // it leads back to the same cell
	}
	return append(origin, stack...)
}

func callers() []message.Frame {
	pcs := make([]uintptr, message.MaxFrames)
	return visibleFrames(pcs[:runtime.Callers(0, pcs)])
}

func visibleFrames(pcs []uintptr) (stack []message.Frame) {
	frames := runtime.CallersFrames(pcs)
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		if frame := (message.Frame{Func: f.Function, File: f.File, Line: f.Line}); frame.Visible() {
			stack = append(stack, frame)
		}
	}
	return stack
}
