package inexact

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A Method is an algorithm with its parameters. It keeps no state of a run.
// Results are labelled by its String method, or else by its type's name.
type Method interface {
	// Iterate yields one Step after another until yield returns false, and then
	// returns nil. It passes on any error of run.Call. It needs no budget or
	// stopping test: the driver has those. Returning earlier ends the run.
	Iterate(run *Run, yield func(Step) bool) error
}

// MethodFunc makes a Method from a closure.
type MethodFunc func(run *Run, yield func(Step) bool) error

// Iterate calls m.
func (m MethodFunc) Iterate(run *Run, yield func(Step) bool) error { return m(run, yield) }

// A Step is what a method has after one iteration. Only X is required. The
// slices stay the method's, which may overwrite them once its next step is sure
// to be yielded, that is, after that step's last oracle call.
type Step struct {
	// X is the point that the method would return now: the one its theorem speaks of.
	X []float64
	// Last is the latest iterate, where X is a mean or the best so far.
	Last []float64
	// Bound is the theorem's bound, if the method has called Run.Guarantee.
	Bound float64
	// Stationarity is the squared norm of the gradient mapping that led to X.
	Stationarity float64
	// L is the smoothness constant that this step used.
	L float64
	// Converged says that the method's own stopping rule has fired.
	Converged bool
}

// ErrNotFinite is wrapped by the error for an answer that holds NaN or Inf. A
// method that tries steps may reject the trial and go on.
var ErrNotFinite = errors.New("not finite")

// A Run is a method's access to its problem. It counts the calls, and checks the answers.
type Run struct {
	// Problem is as [Problem.Resolve] returns it. The method must not change its slices.
	Problem Problem
	// Horizon is the most steps that the budget allows, or 0 where only time limits it.
	Horizon int

	ctx     context.Context
	query   Query
	budget  int
	far     float64 // an iterate beyond this norm has diverged
	calls   int
	work    int
	inQuery bool
	bound   Bound

	uncovered  error // why the promise does not hold where the run may go
	proxFailed bool  // a proximal step since the last good answer was not finite
}

var (
	errBudget   = errors.New("the budget of calls is spent")
	errDiverged = fmt.Errorf("the iterates are %w", ErrNotFinite)
	errProx     = fmt.Errorf("the step of Problem.Prox is %w: check it for a division by zero, or take a larger L", ErrNotFinite)
)

// Context returns the context of the run, for inner loops to watch.
func (r *Run) Context() context.Context { return r.ctx }

// Call asks the oracle about x. It returns the approximate value, and writes
// the approximate gradient to grad.
func (r *Run) Call(grad, x []float64) (float64, error) { return r.Ask(grad, Request{X: x}) }

// Ask is Call with a full Request.
func (r *Run) Ask(grad []float64, req Request) (float64, error) {
	if err := r.ctx.Err(); err != nil {
		return nan, err
	}
	if r.calls >= r.budget {
		return nan, errBudget
	}
	if n := len(r.Problem.X0); len(grad) != n || len(req.X) != n {
		return nan, fmt.Errorf("oracle call %d: the gradient has %d elements and the point %d, but the function has %d variables",
			r.calls+1, len(grad), len(req.X), n)
	}
	r.calls++
	r.inQuery = true
	var answer Answer
	var err error
	if r.calls > watchedCalls {
		answer, err = r.query(r.ctx, grad, req)
	} else {
		answer, err = r.watchedQuery(grad, req)
	}
	r.inQuery = false
	r.work += answer.Work
	if err == nil && finite(answer.Value) && vec.AllFinite(grad) {
		r.proxFailed = false
		return answer.Value, nil
	}
	return nan, r.blame(err, answer.Value, grad, req.X)
}

// The first calls are watched for a function that writes to its point.
const watchedCalls = 3

func (r *Run) watchedQuery(grad []float64, req Request) (Answer, error) {
	before := vec.Norm(req.X)
	answer, err := r.query(r.ctx, grad, req)
	if err == nil && math.Abs(vec.Norm(req.X)-before) > 1e-9*(1+before) {
		err = errors.New("the function changed the point x that it was given: let it work on a copy")
	}
	return answer, err
}

// blame tells a diverging run from an oracle that failed at a reasonable point.
func (r *Run) blame(err error, value float64, grad, x []float64) error {
	if r.proxFailed {
		return errProx
	}
	if !(vec.Norm(x) < r.far) {
		return errDiverged
	}
	if err != nil {
		return fmt.Errorf("oracle call %d: %w", r.calls, err)
	}
	what := fmt.Sprintf("the value %v", value)
	for i, g := range grad {
		if !finite(g) {
			what = fmt.Sprintf("%v in element %d of the gradient", g, i)
			break
		}
	}
	return fmt.Errorf("oracle call %d is %w: it returned %s at a point of norm %.4g; check the function there, or take a larger L",
		r.calls, ErrNotFinite, what, vec.Norm(x))
}

// Prox writes the minimiser of step h(x) + |x - v|^2/2 to dst, which may be v.
func (r *Run) Prox(dst, v []float64, step float64) {
	if r.Problem.Prox != nil {
		r.Problem.Prox.Prox(dst, v, step)
		r.proxFailed = r.proxFailed || !vec.AllFinite(dst)
	} else if &dst[0] != &v[0] {
		copy(dst, v)
	}
}

// Value returns the true f(x) + h(x). It is not counted as a call.
func (r *Run) Value(x []float64) float64 { return r.Problem.value(x) }

// AddWork counts inner work that the method did itself.
func (r *Run) AddWork(units int) { r.work += units }

// Guarantee names the theorem whose values the steps carry in their Bound, or
// with b.Missing says why none applies. A later call replaces an earlier one.
func (r *Run) Guarantee(b Bound) {
	if b.Missing == "" && r.uncovered != nil {
		b.Missing = r.uncovered.Error()
	}
	r.bound = b
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
