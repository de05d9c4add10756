// Package worker starts and drives the process that holds a notebook's
// variables and runs its cells. The process itself is package child.
//
// The kernel reads the worker's descriptors 1 and 2 itself, so it gets what C
// code, subprocesses and a crashing runtime print too. The worker waits for the
// kernel to acknowledge each display, and the kernel first empties those pipes:
// that puts prints and displays in one order.
package worker

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

type (
	// A Failure is why a job did not reach its end.
	Failure = message.Failure
	// A Frame is one call on a stack.
	Frame = message.Frame
)

// The kinds of [Failure].
const (
	Panicked    = message.Panicked
	Raised      = message.Raised
	Interrupted = message.Interrupted
	LoadFailed  = message.LoadFailed
	Died        = message.Died
)

// Config says how to start a worker.
type Config struct {
	Toolchain *toolchain.Toolchain
	// Dir is the directory in which cells run. Empty means the kernel's.
	Dir string
	// Describe words the failure of a goroutine or of a widget's callback. It may be nil.
	Describe func(*Failure) *frontend.Error
}

// A Job is a plugin to run or, without one, a variable to show.
type Job struct {
	// Plugin is loaded once; its func Run(args []string) is called with Args.
	Plugin string
	Args   []string
	// LoadOnly loads Plugin and does not call it.
	LoadOnly bool
	// Show is a key given to rt.Bind, and Fields selects a part of that variable.
	Show   string
	Fields []string
}

// A Worker is a running worker process. It runs one job at a time; its other
// methods may be called meanwhile.
type Worker struct {
	config Config

	running sync.Mutex // held for the length of a job
	loaded  bool       // whether a plugin has been run

	mu      sync.Mutex
	process *process
}

// Start starts a worker, and waits until it is ready.
func Start(ctx context.Context, config Config) (*Worker, error) {
	if config.Describe == nil {
		config.Describe = func(f *Failure) *frontend.Error {
			return &frontend.Error{Name: "Panic", Message: f.Message, Traceback: []string{"panic: " + f.Message}}
		}
	}
	w := &Worker{config: config}
	if err := w.renew(ctx); err != nil {
		return nil, err
	}
	return w, nil
}

// renew makes sure that the process is the toolchain's current worker, which
// changes if a notebook begins by asking for other versions of its modules.
func (w *Worker) renew(ctx context.Context) error {
	executable, err := w.config.Toolchain.Worker(ctx)
	old := w.current()
	if err != nil || old != nil && old.cmd.Path == executable {
		return err
	}
	p, err := startProcess(ctx, executable, w.config)
	if err != nil {
		return err
	}
	w.mu.Lock()
	w.process = p
	w.mu.Unlock()
	if old != nil {
		old.stop("replaced")
	}
	return nil
}

func (w *Worker) current() *process {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.process
}

// Run runs a job and sends its output to out, which also gets what goroutines
// produce afterwards. A job that fails gives a [*Failure].
//
// Cancelling ctx interrupts the job. If it cannot be stopped, Run says so on
// out and keeps waiting, for the job's end or for [Worker.Kill].
func (w *Worker) Run(ctx context.Context, job Job, out frontend.Output) error {
	w.running.Lock()
	defer w.running.Unlock()
	if job.Plugin != "" && !w.loaded {
		if err := w.renew(ctx); err != nil {
			return err
		}
		w.loaded = true
	}
	request := &message.Job{Plugin: job.Plugin, LoadOnly: job.LoadOnly, Show: job.Show, Fields: job.Fields}
	for _, arg := range job.Args {
		request.Args = append(request.Args, []byte(arg))
	}
	return w.current().run(ctx, request, out)
}

// Bound returns the keys that the last job gave to rt.Bind, however it ended.
func (w *Worker) Bound() []string {
	w.running.Lock()
	defer w.running.Unlock()
	return w.current().bound
}

// Chdir changes the directory in which cells run.
func (w *Worker) Chdir(dir string) error {
	w.running.Lock()
	defer w.running.Unlock()
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if err := w.current().run(context.Background(), &message.Job{Dir: dir}, nil); err != nil {
		return err
	}
	w.config.Dir = dir
	return nil
}

// Comm passes on a message of the front end, without waiting for its effects.
// These go to out, unless a job is running.
func (w *Worker) Comm(ctx context.Context, m frontend.Comm, out frontend.Output) error {
	p := w.current()
	if w.running.TryLock() {
		p.console.redirect(out)
		w.running.Unlock()
	}
	if !p.send(ctx, message.Request{Comm: &m}) {
		return fmt.Errorf("the worker does not take the message of comm %s", m.ID)
	}
	return nil
}

// InterruptCallbacks cancels what the front end's messages have started, unless
// a job is running: its own interrupt does that.
func (w *Worker) InterruptCallbacks() {
	if w.running.TryLock() {
		defer w.running.Unlock()
		select {
		case w.current().requests <- message.Request{Interrupt: true}:
		default: // the worker has stopped reading
		}
	}
}

// Err returns nil while the worker lives, and then a [*Failure] with the cause of its death.
func (w *Worker) Err() error {
	p := w.current()
	select {
	case <-p.dead:
		return p.death
	default:
		return nil
	}
}

// Kill ends the worker because its code could not be interrupted.
func (w *Worker) Kill() { w.current().stop("stopped by a second interrupt") }

// Close ends the worker and the processes that its cells started.
func (w *Worker) Close() { w.current().stop("shut down") }
