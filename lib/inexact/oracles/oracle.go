package oracles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// oracle is what the constructors of this package return.
type oracle struct {
	name    string // of the constructor, for errors
	f       inexact.Function
	promise inexact.Promise
	// diameter is that of the sets on which the promise holds, or 0 for all.
	diameter float64
	err      error // what is wrong with the arguments
	open     func(n int) (inexact.Query, error)
}

func (o oracle) Function() inexact.Function {
	if o.f == nil && o.err != nil {
		return missing{fmt.Errorf("oracles.%s: %w", o.name, o.err)}
	}
	return o.f
}

// missing stands in for a function that could not be built, and carries the reason.
type missing struct{ err error }

func (m missing) Facts() inexact.Facts           { return inexact.Facts{Err: m.err} }
func (missing) Value([]float64) float64          { return math.NaN() }
func (missing) ValueGrad(_, _ []float64) float64 { return math.NaN() }

// broken is the oracle of a constructor whose arguments leave it no function.
func broken(name string, err error) inexact.TunableOracle {
	return tunable{oracle: oracle{name: name, err: err}}
}

func (o oracle) Promise() inexact.Promise { return o.promise }

func (o oracle) MaxDiameter() float64 { return o.diameter }

func (o oracle) Open() (inexact.Query, error) {
	facts, err := factsOf(o.f)
	if err = cmp.Or(o.err, err); err != nil {
		return nil, fmt.Errorf("oracles.%s: %w", o.name, err)
	}
	query, err := o.open(facts.N)
	if err != nil {
		return nil, err
	}
	if o.promise != nil {
		if err := o.promise.Check(); err != nil {
			return nil, fmt.Errorf("oracles.%s: %w", o.name, err)
		}
	}
	n := facts.N
	return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
		if len(grad) != n || len(req.X) != n {
			return inexact.Answer{}, fmt.Errorf("oracles.%s: the gradient has %d elements and the point %d, but the function has %d variables",
				o.name, len(grad), len(req.X), n)
		}
		return query(ctx, grad, req)
	}, nil
}

// String gives the kind of oracle and its promise, or what is wrong with it.
func (o oracle) String() string {
	switch {
	case o.err != nil:
		return fmt.Sprintf("oracles.%s: %v", o.name, o.err)
	case o.promise == nil:
		return fmt.Sprintf("oracles.%s, promising nothing", o.name)
	}
	return fmt.Sprintf("oracles.%s, promising: %v", o.name, o.promise)
}

// tunable is an oracle that heeds Request.Accuracy.
type tunable struct {
	oracle
	at func(accuracy float64) inexact.Promise
}

func (t tunable) PromiseAt(accuracy float64) inexact.Promise {
	if t.err != nil || !(accuracy > 0) {
		return t.promise
	}
	return t.at(accuracy)
}

// tuned returns o with the promise at(accuracy), and at(a) for a request of accuracy a.
func (o oracle) tuned(accuracy float64, at func(float64) inexact.Promise) inexact.TunableOracle {
	if o.err == nil {
		o.promise = at(accuracy)
	}
	return tunable{o, at}
}

// asked is the accuracy that a request wants of an oracle made with its own.
func asked(req inexact.Request, own float64) float64 {
	if req.Accuracy > 0 {
		return req.Accuracy
	}
	return own
}

func factsOf(f inexact.Function) (inexact.Facts, error) {
	if f == nil {
		return inexact.Facts{}, errors.New("the function is nil: give one, such as an inexact.Func")
	}
	facts := f.Facts()
	facts.Convex = facts.Convex || facts.Mu > 0
	return facts, facts.Check()
}

// truth returns the value and the gradient of f at the request's point. The
// gradient is the request's own where it has one, and otherwise buffer.
func truth(f inexact.Function, buffer []float64, req inexact.Request) (float64, []float64) {
	if req.TrueGrad != nil {
		return req.TrueValue, req.TrueGrad
	}
	return f.ValueGrad(buffer, req.X), buffer
}

func exactQuery(f inexact.Function) func(int) (inexact.Query, error) {
	return func(int) (inexact.Query, error) {
		return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			if req.TrueGrad != nil {
				copy(grad, req.TrueGrad)
				return inexact.Answer{Value: req.TrueValue}, nil
			}
			return inexact.Answer{Value: f.ValueGrad(grad, req.X)}, nil
		}, nil
	}
}

// Exact answers with the true value and gradient. It promises an
// [inexact.AbsoluteError] of 0, from which every other promise follows.
func Exact(f inexact.Function) inexact.Oracle {
	return oracle{name: "Exact", f: f, promise: inexact.AbsoluteError{}, open: exactQuery(f)}
}

// FromFunc makes an oracle of f from a closure, which returns the approximate
// value at x and writes the approximate gradient to grad, all zeros on entry.
// It may change x, which is a copy. The promise is the caller's claim, which
// package audit can test; nil claims nothing. Runs in parallel share the closure.
func FromFunc(f inexact.Function, promise inexact.Promise, eval func(grad, x []float64) float64) inexact.Oracle {
	return oracle{
		name: "FromFunc", f: f, promise: promise, err: given("the closure", eval != nil),
		open: closureQuery(func(grad, x []float64, _ float64) (float64, int) { return eval(grad, x), 0 }, 0),
	}
}

func closureQuery(eval func(grad, x []float64, accuracy float64) (float64, int), own float64) func(int) (inexact.Query, error) {
	return func(n int) (inexact.Query, error) {
		x := make([]float64, n)
		return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			copy(x, req.X)
			clear(grad)
			value, work := eval(grad, x, asked(req, own))
			return inexact.Answer{Value: value, Work: work}, nil
		}, nil
	}
}

func given(what string, ok bool) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s is nil: give one", what)
}

// TunableFunc is [FromFunc] for a closure that can be asked for an accuracy, and
// says how much work it did. promiseAt is the caller's claim for each accuracy
// above 0, and accuracy is used where a method asks for none.
func TunableFunc(f inexact.Function, accuracy float64, promiseAt func(accuracy float64) inexact.Promise,
	eval func(grad, x []float64, accuracy float64) (value float64, work int)) inexact.TunableOracle {
	return oracle{
		name: "TunableFunc", f: f,
		err:  cmp.Or(valid.Positive("accuracy", accuracy), given("promiseAt", promiseAt != nil), given("the closure", eval != nil)),
		open: closureQuery(eval, accuracy),
	}.tuned(accuracy, promiseAt)
}
