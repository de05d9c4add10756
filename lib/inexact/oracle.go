package inexact

import (
	"cmp"
	"context"

	"github.com/inexactlab/inexact/lib/inexact/internal/domain"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// An Oracle gives approximate values and gradients of a Function. It holds no
// state of a run: that lives in the Query which Open returns.
//
// Package oracles has the oracles of the papers, and makes one from a closure.
// One whose promise holds on bounded sets only also has a method
//
//	MaxDiameter() float64
//
// and a run that is not kept to such a set has no bound. 0 sets no limit.
type Oracle interface {
	// Function returns the true function. Runs measure their progress on it,
	// which is not counted as a call.
	Function() Function
	// Promise says how good the answers are; nil claims nothing.
	Promise() Promise
	// Open starts a run with a fresh generator, warm start and buffers, or
	// reports what is wrong with the oracle's arguments.
	Open() (Query, error)
}

// A TunableOracle can be asked for more or less accuracy at each call, usually
// at a price in inner work.
type TunableOracle interface {
	Oracle
	// PromiseAt says how good the answer to a Request with this Accuracy is.
	// The promise is of the same type for every accuracy above 0.
	PromiseAt(accuracy float64) Promise
}

// PromiseAt returns the promise of o for a Request with this Accuracy.
func PromiseAt(o Oracle, accuracy float64) Promise {
	if t, ok := o.(TunableOracle); ok && accuracy > 0 {
		return t.PromiseAt(accuracy)
	}
	return o.Promise()
}

// Tunable reports whether the promise of o depends on the accuracy asked. An
// oracle that wraps a fixed one may have a PromiseAt method and yet not be tunable.
func Tunable(o Oracle) bool { return PromiseAt(o, 1e-40) != PromiseAt(o, 1) }

// WithAccuracy returns a tunable oracle with another accuracy for the requests
// that ask for none. For a single run, Options.Accuracy does the same.
func WithAccuracy(o Oracle, accuracy float64) TunableOracle { return retuned{o, accuracy} }

type retuned struct {
	Oracle
	accuracy float64
}

func (o retuned) Promise() Promise                   { return PromiseAt(o.Oracle, o.accuracy) }
func (o retuned) PromiseAt(accuracy float64) Promise { return PromiseAt(o.Oracle, accuracy) }

func (o retuned) MaxDiameter() float64 { return domain.Of(o.Oracle) }

func (o retuned) Open() (Query, error) {
	query, err := o.Oracle.Open()
	err = cmp.Or(err, valid.Positive("the accuracy of WithAccuracy", o.accuracy))
	return func(ctx context.Context, grad []float64, req Request) (Answer, error) {
		req.Accuracy = cmp.Or(req.Accuracy, o.accuracy)
		return query(ctx, grad, req)
	}, err
}

// A Query answers one Request, and writes the approximate gradient to grad.
// It serves one run, on one goroutine. A slow one watches ctx.
type Query func(ctx context.Context, grad []float64, req Request) (Answer, error)

// A Request asks an oracle about one point.
type Request struct {
	X []float64
	// Accuracy is the wanted size of the error that the oracle controls, in the
	// units of its own promise. With 0 the oracle uses the accuracy that it was
	// made with. Only a TunableOracle heeds it.
	Accuracy float64
	// TrueGrad and TrueValue are the gradient and value of the oracle's own
	// Function at X, where the caller has them already; otherwise TrueGrad is
	// nil. An oracle that only adds noise to them need not compute them again.
	TrueGrad  []float64
	TrueValue float64
}

// An Answer is what an oracle says beside the gradient.
type Answer struct {
	Value float64 // the approximate f(X)
	Work  int     // inner iterations, function values or samples that the call used
}
