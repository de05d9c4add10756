package child

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

const (
	// gracePeriod is how long interrupted code has to notice its context and
	// return what it has, and how long its deferred calls have to run.
	gracePeriod = 250 * time.Millisecond
	// patience is how long after an interrupt code that still runs is reported.
	patience = 700 * time.Millisecond
	// glance is the time between looks at an interrupted run.
	glance = 50 * time.Millisecond
)

// A run is one execution of a cell or callback, with all the goroutines that descend from it.
type run struct {
	runs        *runs
	ctx         context.Context // lives on after a run that was not interrupted
	cancel      context.CancelFunc
	endProgress func()

	name string
	// Its goroutines carry the label normal, and then unwinding once they are told to end.
	normal, unwinding label
	// When each kind may be ended, in the time of [now].
	normalUntil, unwindingUntil atomic.Int64

	mu        sync.Mutex
	goroutine string // the ID of the first
	bound     []string
	stack     []message.Frame  // where the first goroutine was ended
	cause     *message.Failure // of an abort
	finished  bool
	stopped   chan struct{} // closed by an interrupt
}

// execute runs f on a new goroutine, and waits until it ends or, after an
// interrupt, is left blocked. It calls stuck once if f ignores an interrupt.
func (r *run) execute(f func(context.Context), stuck func(where string)) *message.Failure {
	defer r.endProgress()
	ended := make(chan *message.Failure, 1)
	go func() {
		var failure *message.Failure
		defer func() { ended <- failure }()
		defer func() {
			if value := recover(); value != nil {
				failure = describePanic(value)
			}
		}()
		pprof.SetGoroutineLabels(r.normal.ctx)
		debug.SetPanicOnFault(true) // a wild pointer need not cost the variables
		r.mu.Lock()
		r.goroutine = goroutineID()
		r.mu.Unlock()
		f(r.ctx)
	}()
	select {
	case failure := <-ended:
		return r.finish(failure)
	case <-r.stopped:
		return r.finish(r.awaitStop(ended, stuck))
	}
}

func (r *run) awaitStop(ended <-chan *message.Failure, stuck func(where string)) *message.Failure {
	start := time.Now()
	for wait := gracePeriod + glance; ; {
		select {
		case failure := <-ended:
			return failure
		case <-time.After(wait):
		}
		first, busy := r.inspect()
		switch {
		case busy == nil:
			return &message.Failure{Stack: first.Stack}
		case stuck != nil && time.Since(start) >= patience:
			stuck(whereStuck(busy.Stack))
			stuck, wait = nil, 10*glance
		case stuck != nil:
			wait = glance
		}
	}
}

// whereStuck names the outermost library function that cell code has called.
func whereStuck(stack []message.Frame) string {
	inCell := slices.IndexFunc(stack, func(f message.Frame) bool { return strings.HasPrefix(f.Func, "main.") })
	if inCell < 0 {
		inCell = len(stack)
	}
	if inCell == 0 {
		return ""
	}
	name := stack[inCell-1].Func
	return " (" + name[strings.LastIndexByte(name, '/')+1:] + ")"
}

// inspect returns the run's first goroutine, and it or a child of it if one is computing.
func (r *run) inspect() (first message.Goroutine, busy *message.Goroutine) {
	r.mu.Lock()
	id := r.goroutine
	r.mu.Unlock()
	if id == "" {
		return first, &first
	}
	for _, g := range message.ParseGoroutines(allStacks()) {
		if g.ID == id {
			first = g
		}
		computing := slices.Contains([]string{"running", "runnable", "preempted", "copystack"}, g.State) || strings.HasPrefix(g.State, "GC ")
		if computing && (g.ID == id || g.Creator == id && busy == nil) {
			busy = &g
		}
	}
	return first, busy
}

// finish gives the outcome of the run, which an interrupt can no longer change.
func (r *run) finish(failure *message.Failure) *message.Failure {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished = true
	if r.cause != nil {
		return r.cause
	}
	if r.interrupted() {
		if failure != nil && r.stack == nil {
			r.stack = failure.Stack
		}
		failure = &message.Failure{Kind: message.Interrupted, Message: "interrupted", Stack: r.stack}
	}
	return failure
}

func (r *run) hasFinished() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.finished
}

func (r *run) interrupted() bool {
	select {
	case <-r.stopped:
		return true
	default:
		return false
	}
}

// interrupt begins to stop the run, and reports whether there was anything to stop.
func (r *run) interrupt() bool { return r.abort(nil) }

// abort is interrupt with a cause, which becomes the run's outcome.
func (r *run) abort(cause *message.Failure) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.finished || r.interrupted() {
		return false
	}
	r.cause = cause
	r.normalUntil.Store(now() + int64(gracePeriod))
	r.runs.stop(r)
	close(r.stopped)
	r.cancel()
	return true
}

// exit ends the calling goroutine. Its deferred calls get time to run.
func (r *run) exit() {
	r.unwindingUntil.Store(now() + int64(gracePeriod))
	pprof.SetGoroutineLabels(r.unwinding.ctx)
	id := goroutineID()
	r.mu.Lock()
	if id == r.goroutine && r.stack == nil {
		r.stack = callers()
	}
	r.mu.Unlock()
	runtime.Goexit()
}

func (r *run) declare(key string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.finished {
		r.bound = append(r.bound, key)
	}
}

// takeBound returns the keys of the variables that the finished run has declared.
func (r *run) takeBound() (keys []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	keys, r.bound = r.bound, nil
	return keys
}

var processStart = time.Now()

func now() int64 { return int64(time.Since(processStart)) }

func goroutineID() string {
	var header [40]byte
	return strings.Fields(string(header[:runtime.Stack(header[:], false)]))[1]
}

// allStacks returns the traceback of all goroutines, or of as many as fit in 64 MB.
func allStacks() string {
	for size := 64 << 10; ; size *= 4 {
		buffer := make([]byte, size)
		if n := runtime.Stack(buffer, true); n < size || size >= 64<<20 {
			return string(buffer[:n])
		}
	}
}
