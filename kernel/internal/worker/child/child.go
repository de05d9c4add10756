// Package child is the worker process: it loads the plugins that cells are
// compiled to, runs them, and keeps their variables.
package child

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/signal"
	"plugin"
	"reflect"
	"runtime/debug"
	"sync/atomic"
	"syscall"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

// maxStack is a quarter of Go's own limit, so that endless recursion ends soon.
const maxStack = 256 << 20

// A host serves the kernel on one side, and running cells on the other.
type host struct {
	out     *output
	stdin   *stdin
	streams []*standardStream
	runs    runs
	current atomic.Pointer[run] // the latest job
}

// Main serves the kernel until it goes away. The one argument of the process is
// the kernel's temporary directory, which is then removed.
func Main() {
	scratch := os.Args[1]
	os.Args = []string{"inexact"}
	debug.SetMaxStack(maxStack)
	surviveSignals()

	requests := openPipe(message.RequestFD)
	h := &host{out: newOutput(openPipe(message.EventFD))}
	h.stdin = newStdin(h.out)
	h.streams = []*standardStream{keepStream(os.Stdout, syscall.Stdout), keepStream(os.Stderr, syscall.Stderr)}
	log.SetOutput(orderedStderr{h.out})
	rt.Worker = h
	hook.SetHost(h)
	widgets.Listen()
	go h.out.send(message.Event{Kind: message.Ready})
	h.serve(json.NewDecoder(requests))

	_ = os.RemoveAll(scratch)
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
}

var unheeded = make(chan os.Signal, 1)

// surviveSignals catches signals rather than ignore them, which subprocesses would inherit.
func surviveSignals() { signal.Notify(unheeded, syscall.SIGINT, syscall.SIGPIPE) }

func openPipe(fd int) *os.File {
	syscall.CloseOnExec(fd)
	_ = syscall.SetNonblock(fd, true)
	return os.NewFile(uintptr(fd), "kernel")
}

// serve never waits for a cell or a widget, because they may be waiting for an acknowledgement.
func (h *host) serve(requests *json.Decoder) {
	delivered := make(chan struct{})
	close(delivered)
	for {
		var request message.Request
		if requests.Decode(&request) != nil {
			return
		}
		switch {
		case request.Ack:
			h.out.acks <- struct{}{}
		case request.Job != nil:
			h.start(request.Job)
		case request.Interrupt:
			h.interrupt()
		case request.Answer != nil:
			h.out.answer(*request.Answer)
		case request.Comm != nil:
			previous, next := delivered, make(chan struct{})
			delivered = next
			go func(m frontend.Comm) {
				defer close(next)
				defer rt.Recover()
				<-previous
				hook.Deliver(m)
			}(*request.Comm)
		}
	}
}

func (h *host) start(job *message.Job) {
	r := h.runs.new(context.Background())
	h.current.Store(r)
	go func() {
		stopWatching := h.stdin.watch()
		failure := r.execute(func(context.Context) { h.do(job) }, func(function string) {
			h.out.send(message.Event{Kind: message.Stuck, Text: function})
		})
		for _, stream := range h.streams {
			stream.reopen()
		}
		stopWatching()
		h.out.send(message.Event{Kind: message.Done, Failure: failure, Bound: r.takeBound()})
	}()
}

// interrupt stops the running job and, as a terminal would, signals the subprocesses of cells.
func (h *host) interrupt() {
	widgets.Interrupt()
	if r := h.current.Load(); r != nil && r.interrupt() {
		surviveSignals() // a cell may have reset them
		_ = syscall.Kill(-os.Getpid(), syscall.SIGINT)
	}
}

func (h *host) do(job *message.Job) {
	switch {
	case job.Dir != "":
		rt.Raise(os.Chdir(job.Dir))
		rt.Raise(os.Setenv("PWD", job.Dir))
	case job.LoadOnly:
		load(job.Plugin)
	case job.Plugin != "":
		args := make([]string, len(job.Args))
		for i, arg := range job.Args {
			args[i] = string(arg)
		}
		load(job.Plugin)(args)
	default:
		rt.Result(variable(job.Show, job.Fields))
	}
}

// A loadError is the panic of a job that could not begin.
type loadError struct{ error }

func load(path string) func([]string) {
	p, err := plugin.Open(path)
	if err != nil {
		panic(loadError{err})
	}
	symbol, err := p.Lookup("Run")
	entry, ok := symbol.(func([]string))
	if !ok {
		panic(loadError{fmt.Errorf("%s has no func Run([]string): %w", path, err)})
	}
	return entry
}

// variable returns the value of a bound variable, or of a field of it, exported or not.
func variable(key string, fields []string) any {
	pointer := rt.Bound(key)
	if pointer == nil {
		panic(loadError{fmt.Errorf("the worker has no variable %s", key)})
	}
	v := reflect.ValueOf(pointer).Elem()
	for _, name := range fields {
		field, _ := indirect(v).Type().FieldByName(name)
		for _, i := range field.Index {
			v = indirect(v).Field(i)
			v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
		}
	}
	return v.Interface()
}

func indirect(v reflect.Value) reflect.Value {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		panic("runtime error: invalid memory address or nil pointer dereference")
	}
	return reflect.Indirect(v)
}
