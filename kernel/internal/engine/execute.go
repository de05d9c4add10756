package engine

import (
	"context"
	"errors"
	"fmt"
	"go/parser"
	"strings"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/relabel"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

// An execution is one request to run code.
type execution struct {
	*Engine
	out   frontend.Output
	label string
	dry   bool // what the code declares is not kept

	timing   bool          // %time is running, which counts loading as building
	building time.Duration // spent on checking and building so far
}

// Execute runs a cell. Cancelling ctx interrupts it. Its error is a [*frontend.Error].
func (e *Engine) Execute(ctx context.Context, c frontend.Cell, out frontend.Output) error {
	out = e.translating(out)
	if c.Silent {
		out = &capture{Output: out}
	}
	e.mu.Lock()
	progress := e.progress
	e.out, e.progress = out, ""
	e.mu.Unlock()
	if progress != "" {
		e.say(progress)
	}
	x := &execution{Engine: e, out: out, label: fmt.Sprintf("In[%d]", c.Number)}
	return x.guarded(ctx, func(ctx context.Context) error { return x.runSteps(ctx, e.steps(c.Code)) })
}

// Evaluate returns the value of an expression.
func (e *Engine) Evaluate(ctx context.Context, expression string) (frontend.Bundle, error) {
	e.mu.Lock()
	result := &capture{Output: e.out}
	e.mu.Unlock()
	if result.Output == nil {
		result.Output = discard{}
	}
	x := &execution{Engine: e, out: result, label: "expression", dry: true}
	err := x.guarded(ctx, func(ctx context.Context) error {
		if _, err := parser.ParseExpr(expression); err != nil {
			return plainError("CompileError", "%q is not an expression: %v", expression, err)
		}
		return x.runGo(ctx, expression)
	})
	return result.value(), err
}

// guarded runs f until ctx or the engine ends, and words its failure.
func (x *execution) guarded(ctx context.Context, f func(context.Context) error) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(x.life, cancel)()
	defer func() {
		if value := recover(); value != nil {
			err = plainError("InternalError", "the kernel could not handle this cell, which is a bug of the kernel's: %v", value)
		}
	}()
	return x.describe(ctx, f(ctx))
}

// runGo checks, builds and runs code that has no magics.
func (x *execution) runGo(ctx context.Context, code string) error {
	start := time.Now()
	w, err := x.ready(ctx, x.out)
	if err != nil {
		return err
	}
	tc, notebook := x.parts()
	plan, err := notebook.Prepare(tc.Importer(ctx), x.label, code)
	if err != nil {
		return err
	}
	request := worker.Job{Args: plan.Args, Show: plan.Show, Fields: plan.Fields}
	if plan.Unit != nil {
		if request.Plugin, err = build(ctx, tc, plan.Unit); err != nil {
			return err
		}
	}
	if x.timing && plan.Unit != nil {
		if err := x.runJob(ctx, w, worker.Job{Plugin: request.Plugin, LoadOnly: true}); err != nil {
			return x.settle(notebook, plan, nil, err)
		}
	}
	x.building += time.Since(start)
	if err := ctx.Err(); err != nil {
		return err
	}
	x.note(plan.Notes)
	if plan.Unit == nil && plan.Show == "" {
		return x.settle(notebook, plan, nil, nil)
	}
	err = x.runJob(ctx, w, request)
	return x.settle(notebook, plan, w.Bound(), err)
}

func (x *execution) note(notes []string) {
	for _, note := range notes {
		x.out.Stream("stderr", "note: "+note+"\n")
	}
}

func build(ctx context.Context, tc *toolchain.Toolchain, unit *cell.Unit) (string, error) {
	return tc.Build(ctx, toolchain.Source{
		Path:  unit.Path,
		Files: map[string][]byte{"cell.go": unit.Source},
		Edit:  func(archive []byte) ([]byte, error) { return relabel.Archive(archive, unit.Path) },
	})
}

func (x *execution) runJob(ctx context.Context, w *worker.Worker, request worker.Job) error {
	setRunning := func(j *job) {
		x.mu.Lock()
		defer x.mu.Unlock()
		x.running = j
	}
	setRunning(&job{worker: w})
	defer setRunning(nil)
	return w.Run(ctx, request, x.out)
}

// settle keeps what a plan has declared, as far as its run got.
func (x *execution) settle(notebook *cell.Notebook, plan *cell.Plan, bound []string, err error) error {
	failure := &worker.Failure{}
	if err != nil && (!errors.As(err, &failure) || failure.Kind == worker.LoadFailed) {
		return err
	}
	died := err != nil && failure.Kind == worker.Died
	if died {
		bound = plan.Keys() // a dead worker does not say how far it got
	}
	if !x.dry {
		x.note(notebook.Commit(plan, bound))
	}
	if died {
		return x.describeDeath(failure, x.bury())
	}
	return err
}

// IsComplete tells a console whether code can run as it is, and how to indent its next line if not.
func (e *Engine) IsComplete(code string) (state frontend.Completeness, indent string) {
	steps := e.steps(code)
	for i, s := range steps {
		if s.code == "" {
			continue
		}
		switch more, depth, err := cell.Unfinished(s.code); {
		case more && i == len(steps)-1:
			return frontend.Incomplete, strings.Repeat("    ", depth)
		case more || err != nil:
			return frontend.Invalid, ""
		}
	}
	if last := len(steps) - 1; last >= 0 && steps[last].timesRest() {
		return frontend.Incomplete, ""
	}
	return frontend.Complete, ""
}
