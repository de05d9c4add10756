package inexact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/inexactlab/inexact/lib/inexact/internal/domain"
	"github.com/inexactlab/inexact/lib/inexact/internal/panics"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

// Solve runs a method on a problem until the budget is spent or a stopping rule fires.
//
// It checks its arguments first, and returns a nil result with what is wrong
// with them. A run that is cancelled, or whose oracle fails or panics, returns
// what it has together with the error. Divergence is a [Stop], not an error.
// The error for a panic wraps one whose method Callers() []uintptr gives its stack.
func Solve(ctx context.Context, p Problem, m Method, opt Options) (*Result, error) {
	return solve(ctx, p, m, opt, nil)
}

// Steps yields the state after each step of the run that [Solve] would make,
// and last the error if there is one. A sample's points are valid until the next step.
// Measuring each sample costs a function value.
func Steps(ctx context.Context, p Problem, m Method, opt Options) iter.Seq2[Sample, error] {
	return func(yield func(Sample, error) bool) {
		more := true
		_, err := solve(ctx, p, m, opt, func(s Sample) bool {
			more = yield(s, nil)
			return more
		})
		if err != nil && more {
			yield(Sample{}, err)
		}
	}
}

const (
	progressInterval = 100 * time.Millisecond
	// A failure this many times further out than the start is taken for divergence.
	divergenceFactor = 1e30
	// A value this far below the minimum, relative to it, is at the minimum.
	valueRounding = 1e-13
	// A method that has not called the oracle after so many steps is taken never to do so.
	maxIdleSteps = 1_000_000
)

// A driver steers one run.
type driver struct {
	run      Run
	opt      Options
	name     string
	trace    tracer
	task     progress.Task
	observer func(Sample) bool

	began      time.Time
	lastReport time.Duration
	steps      int
	step       Step // the latest
	stop       Stop
	err        error
	inObserver bool
}

func solve(ctx context.Context, p Problem, m Method, opt Options, observer func(Sample) bool) (*Result, error) {
	d := &driver{observer: observer}
	if err := d.prepare(ctx, p, m, opt); err != nil {
		return nil, err
	}
	d.task = progress.Start(ctx, d.opt.Label, d.run.Horizon)
	defer d.task.End()

	err := d.iterate(m)
	d.classify(cmp.Or(d.err, err))
	if d.stop == Failed && d.run.calls == 0 && d.steps == 0 {
		return nil, d.err
	}
	return d.result(), d.err
}

func (d *driver) prepare(ctx context.Context, p Problem, m Method, opt Options) (err error) {
	defer panics.Catch(&err, "preparing the run")
	if ctx == nil || m == nil {
		return errors.New("the context or the method is nil: give both, such as context.Background() and methods.STM{}")
	}
	if p, err = p.Resolve(); err != nil {
		return err
	}
	if d.opt, err = opt.resolve(p); err != nil {
		return err
	}
	if opt.Accuracy > 0 {
		p.Oracle = WithAccuracy(p.Oracle, opt.Accuracy)
	}
	query, err := p.Oracle.Open()
	if err != nil {
		return err
	}
	if promise := p.Oracle.Promise(); promise != nil {
		if err := promise.Check(); err != nil {
			return fmt.Errorf("the oracle's promise: %w", err)
		}
	}
	name, label := names(m)
	d.name, d.opt.Label = name, cmp.Or(opt.Label, label)
	d.run = Run{
		Problem: p, Horizon: d.opt.horizon(),
		ctx: ctx, query: query, budget: cmp.Or(d.opt.Calls, math.MaxInt),
		far:       divergenceFactor * max(1, vec.Norm(p.X0)),
		bound:     Bound{Missing: "the method states none"},
		uncovered: domain.Check(p.Oracle, p.diameter(len(p.X0))),
	}
	d.trace = tracer{every: d.opt.Every, keepPoints: d.opt.KeepPoints}
	d.step = Step{X: p.X0, Last: p.X0, Bound: nan}
	d.began = time.Now()
	return nil
}

// names returns the name of a method's type, and what the method calls itself.
func names(m Method) (name, label string) {
	name = "custom method"
	if _, ok := m.(MethodFunc); !ok {
		name = cmp.Or(reflect.Indirect(reflect.ValueOf(m)).Type().Name(), name)
	}
	if named, ok := m.(fmt.Stringer); ok {
		return name, named.String()
	}
	return name, name
}

func (d *driver) iterate(m Method) (err error) {
	defer func() {
		// A panic in the body of the caller's range loop is the caller's own.
		if !d.inObserver {
			if p := recover(); p != nil {
				err = panics.During(d.activity(), p)
			}
		}
	}()
	d.trace.add(d.sample())
	return m.Iterate(&d.run, d.advance)
}

func (d *driver) activity() string {
	switch {
	case d.run.inQuery:
		return fmt.Sprintf("oracle call %d", d.run.calls)
	case len(d.trace.samples) == 0:
		return "computing the value at X0"
	}
	return fmt.Sprintf("step %d of %s", d.steps+1, d.name)
}

// advance takes one step from the method, and says whether it should go on.
func (d *driver) advance(step Step) bool {
	if d.stop != "" {
		return false
	}
	if n := len(d.run.Problem.X0); len(step.X) != n {
		d.stop, d.err = Failed, fmt.Errorf("step %d of %s: X has %d elements, but the function has %d variables", d.steps+1, d.name, len(step.X), n)
		return false
	}
	if step.Last == nil {
		step.Last = step.X
	}
	d.step = step
	d.steps++
	elapsed := time.Since(d.began)
	if due := elapsed-d.lastReport >= progressInterval; due || d.trace.wants(d.steps) || d.observer != nil || d.opt.Gap > 0 {
		d.measure(due)
	}
	switch {
	case d.stop != "":
	case step.Converged:
		d.stop = Converged
	case d.run.calls >= d.run.budget, d.steps == d.opt.Steps, d.opt.Time > 0 && elapsed >= d.opt.Time:
		d.stop = BudgetSpent
	case d.run.ctx.Err() != nil:
		d.stop, d.err = Canceled, d.run.ctx.Err()
	case d.steps == maxIdleSteps && d.run.calls == 0 && d.opt.Steps == 0 && d.opt.Time == 0:
		d.stop, d.err = Failed, fmt.Errorf("%s took %d steps without an oracle call, and so would never spend its budget: use Run.Call, or set Options.Steps", d.name, d.steps)
	}
	if d.stop != "" {
		d.run.budget = d.run.calls // in case the method goes on regardless
	}
	return d.stop == ""
}

// measure samples the latest step for whoever wants it.
func (d *driver) measure(report bool) {
	s := d.sample()
	if d.trace.wants(d.steps) {
		d.trace.add(s)
	}
	if report {
		d.lastReport = s.Elapsed
		d.task.Update(d.done(), fmt.Sprintf("value %.6g", s.Value))
	}
	if d.opt.Gap > 0 && s.Gap <= d.opt.Gap {
		d.stop = TargetReached
	}
	if d.observer != nil {
		d.inObserver = true
		more := d.observer(s)
		d.inObserver = false
		if !more {
			d.stop = Finished
		}
	}
}

// done counts progress in the unit of the budget that is nearest to its end.
func (d *driver) done() int {
	if d.opt.Calls == d.run.Horizon {
		return d.run.calls
	}
	return d.steps
}

func (d *driver) sample() Sample {
	s := Sample{
		Steps: d.steps, Calls: d.run.calls, Work: d.run.work, Elapsed: time.Since(d.began),
		Value: d.run.Value(d.step.X), Gap: nan, Stationarity: nan, Bound: nan, L: cmp.Or(d.step.L, nan),
		X: d.step.X, Last: d.step.Last,
	}
	if fStar := d.run.Problem.FStar; fStar != nil {
		if s.Gap = s.Value - *fStar; s.Gap < 0 && -s.Gap <= valueRounding*math.Abs(*fStar) {
			s.Gap = 0
		}
	}
	if d.steps > 0 && (d.step.Stationarity != 0 || d.run.bound.On == Stationarity) {
		s.Stationarity = d.step.Stationarity
	}
	if d.run.bound.Missing == "" {
		s.Bound = d.step.Bound
	}
	return s
}

// classify turns what the method returned into a reason for stopping.
func (d *driver) classify(err error) {
	d.err = nil
	switch {
	case err == nil:
		d.stop = cmp.Or(d.stop, Finished)
	case d.run.ctx.Err() != nil:
		d.stop, d.err = Canceled, d.run.ctx.Err()
	case errors.Is(err, errBudget):
		d.stop = cmp.Or(d.stop, BudgetSpent)
	case errors.Is(err, errDiverged):
		d.stop = Diverged
	default:
		d.stop, d.err = Failed, err
	}
}

func (d *driver) result() *Result {
	end := d.finalSample()
	if d.err == nil && !finite(end.Value) {
		d.explain(end)
	} else if d.stop == BudgetSpent && end.Value > d.trace.samples[0].Value && vec.Norm(end.X) > d.run.far {
		d.stop = Diverged
	}
	d.trace.finish(end)
	r := &Result{
		X: slices.Clone(end.X), Last: slices.Clone(d.step.Last),
		Value: end.Value, Gap: end.Gap, Stationarity: end.Stationarity,
		Stop: d.stop, Steps: d.steps, Calls: d.run.calls, Work: d.run.work, Elapsed: end.Elapsed,
		Bound: d.run.bound, Trace: d.trace.samples,
		Label: d.opt.Label, Method: d.name, Problem: d.run.Problem,
	}
	r.Bound.Value = end.Bound
	r.settleBound()
	return r
}

// explain finds out why a run that saw no error ends at a value that is not finite.
func (d *driver) explain(end Sample) {
	switch {
	case d.run.proxFailed:
		d.stop, d.err = Failed, errProx
	case !(vec.Norm(end.X) < d.run.far):
		d.stop = Diverged
	case math.IsNaN(end.Value) && d.stop != Diverged:
		d.stop, d.err = Failed, fmt.Errorf("the value after %d calls is %w: f + h is NaN at a point of norm %.4g; check the function and Problem.Prox there, or take a larger L",
			d.run.calls, ErrNotFinite, vec.Norm(end.X))
	}
}

// finalSample measures the end of a run whose function may just have panicked.
func (d *driver) finalSample() (s Sample) {
	defer func() {
		if p := recover(); p != nil {
			s = Sample{
				Steps: d.steps, Calls: d.run.calls, Work: d.run.work, Elapsed: time.Since(d.began),
				Value: nan, Gap: nan, Stationarity: nan, Bound: nan, L: nan, X: d.step.X, Last: d.step.Last,
			}
			if d.err == nil {
				d.classify(panics.During("computing the value at the end", p))
			}
		}
	}()
	return d.sample()
}
