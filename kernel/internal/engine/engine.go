// Package engine runs the cells of one notebook. It joins package cell, which
// makes Go packages of them, the toolchain, which builds those, and the worker,
// which runs them. It knows nothing of Jupyter.
package engine

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

// Config says what cells are built against, and where they run.
type Config struct {
	// Sources holds this module: go.mod, go.sum, lib and kernel.
	Sources fs.FS
	// CacheDir is where built code is kept. Empty means the user's cache.
	CacheDir string
	// Dir is the directory in which cells run. Empty means the current one.
	Dir string
}

// An Engine holds a notebook's declarations and variables. Comm, Interrupt and
// Close may be called at any time; its other methods, one at a time.
type Engine struct {
	config Config
	life   context.Context
	end    context.CancelFunc

	previousDir string // for %cd -

	mu        sync.Mutex
	dir       string
	starting  *startup
	toolchain *toolchain.Toolchain
	notebook  *cell.Notebook
	worker    *worker.Worker  // nil until the next start
	out       frontend.Output // of the latest cell
	progress  string          // what the toolchain said last while no cell ran
	running   *job
}

// A startup is one attempt at getting the toolchain and a worker ready.
type startup struct {
	done chan struct{}
	err  error
}

// A job is a run of the worker, as interrupts see it.
type job struct {
	worker      *worker.Worker
	interrupted time.Time // first
}

// New returns an engine at once, and gets it ready in the background. If that
// fails, the first cell says why.
func New(config Config) (*Engine, error) {
	e := &Engine{config: config, dir: config.Dir}
	if e.dir == "" {
		var err error
		if e.dir, err = os.Getwd(); err != nil {
			return nil, fmt.Errorf("the notebook's directory: %w", err)
		}
	}
	e.life, e.end = context.WithCancel(context.Background())
	e.start()
	return e, nil
}

// start begins a startup, unless one is under way or has succeeded.
func (e *Engine) start() *startup {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.starting == nil {
		s := &startup{done: make(chan struct{})}
		e.starting = s
		go func() {
			defer close(s.done)
			s.err = e.startWorker()
		}()
	}
	return e.starting
}

func (e *Engine) startWorker() error {
	tc, err := e.openToolchain()
	if err != nil {
		return err
	}
	w, err := worker.Start(e.life, worker.Config{Toolchain: tc, Dir: e.directory(), Describe: e.describeFailure})
	e.mu.Lock()
	defer e.mu.Unlock()
	e.worker, e.progress = w, ""
	return err
}

func (e *Engine) openToolchain() (*toolchain.Toolchain, error) {
	if tc, _ := e.parts(); tc != nil {
		return tc, nil
	}
	tc, err := toolchain.Open(e.life, toolchain.Config{Sources: e.config.Sources, CacheDir: e.config.CacheDir, Progress: e.say})
	if err != nil {
		return nil, err
	}
	tc.SetDir(e.directory())
	e.mu.Lock()
	defer e.mu.Unlock()
	e.toolchain, e.notebook = tc, newNotebook(tc)
	return tc, nil
}

func newNotebook(tc *toolchain.Toolchain) *cell.Notebook {
	return cell.NewNotebook(cell.Config{Fset: tc.Fset(), GoVersion: tc.GoVersion(), Packages: func() []cell.Package {
		index := tc.Index()
		packages := make([]cell.Package, len(index))
		for i, p := range index {
			packages[i] = cell.Package{Path: p.Path, Name: p.Name, Dir: p.Dir}
		}
		return packages
	}})
}

// parts returns nils until the toolchain is open.
func (e *Engine) parts() (*toolchain.Toolchain, *cell.Notebook) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.toolchain, e.notebook
}

func (e *Engine) directory() string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.dir
}

func (e *Engine) currentWorker() *worker.Worker {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.worker
}

// say passes a line of the toolchain's on to the latest cell, or keeps it for the first.
func (e *Engine) say(line string) {
	e.mu.Lock()
	out := e.out
	if out == nil {
		e.progress = line
	}
	e.mu.Unlock()
	if out != nil {
		out.Stream("stderr", line+"\n")
	}
}

// ready returns a living worker. It tells out if the one before died between cells.
func (e *Engine) ready(ctx context.Context, out frontend.Output) (*worker.Worker, error) {
	if w := e.currentWorker(); w != nil {
		if death := (*worker.Failure)(nil); errors.As(w.Err(), &death) {
			out.Stream("stderr", fmt.Sprintf("The worker died after the last cell: %s. %s\n", death.Message, e.bury()))
		}
	}
	s := e.start()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-s.done:
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if s.err != nil {
		e.starting = nil // the next cell tries again
	}
	return e.worker, s.err
}

// bury replaces a dead worker, and says what was lost.
func (e *Engine) bury() string {
	_, notebook := e.parts()
	lost := notebook.Forget()
	e.replaceWorker()
	return describeLoss(lost)
}

// replaceWorker ends the worker, which must have started, and starts another in the background.
func (e *Engine) replaceWorker() {
	e.mu.Lock()
	old := e.worker
	e.worker, e.starting = nil, nil
	e.mu.Unlock()
	old.Close()
	e.start()
}

// patience is how long code has to obey an interrupt before a second one ends
// the worker. Without it, pressing the button twice would lose the variables.
const patience = time.Second

// Interrupt is to be called on every interrupt, besides cancelling the cell's
// context. The second one for a cell replaces a worker that has not stopped.
func (e *Engine) Interrupt() {
	e.mu.Lock()
	defer e.mu.Unlock()
	j := e.running
	switch {
	case j == nil:
		if e.worker != nil {
			e.worker.InterruptCallbacks()
		}
	case j.interrupted.IsZero():
		j.interrupted = time.Now()
	default:
		time.AfterFunc(patience-time.Since(j.interrupted), func() {
			e.mu.Lock()
			stuck := e.running == j
			e.mu.Unlock()
			if stuck {
				j.worker.Kill()
			}
		})
	}
}

// Comm passes a message of the front end on to the widgets, and reports whether it could.
func (e *Engine) Comm(ctx context.Context, m frontend.Comm, out frontend.Output) bool {
	w := e.currentWorker()
	return w != nil && w.Err() == nil && w.Comm(ctx, m, e.translating(out)) == nil
}

// Close ends the worker and all that cells have started, and removes temporary files.
func (e *Engine) Close() error {
	e.end()
	<-e.start().done
	if w := e.currentWorker(); w != nil {
		w.Close()
	}
	if tc, _ := e.parts(); tc != nil {
		tc.Close()
	}
	return nil
}
