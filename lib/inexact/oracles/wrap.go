package oracles

import (
	"cmp"
	"context"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/domain"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

// wrapper starts an oracle that answers as o does, and promises nothing yet.
func wrapper(name string, o inexact.Oracle) oracle {
	if o == nil {
		return oracle{name: name, err: given("the oracle", false)}
	}
	return oracle{name: name, f: o.Function(), open: func(int) (inexact.Query, error) { return o.Open() }}
}

// around puts each query of o inside another.
func (o oracle) around(wrap func(inner inexact.Query) inexact.Query) oracle {
	open := o.open
	o.open = func(n int) (inexact.Query, error) {
		inner, err := open(n)
		if err != nil {
			return nil, err
		}
		return wrap(inner), nil
	}
	return o
}

// following returns o with the promises of at, and tunable if one of its parts is.
// They hold where those of all parts do. An accuracy of 0 stands for the parts' own.
func (o oracle) following(at func(accuracy float64) inexact.Promise, parts ...inexact.Oracle) inexact.Oracle {
	for _, part := range parts {
		o.diameter = domain.Meet(o.diameter, domain.Of(part))
	}
	t := o.tuned(0, at)
	if o.err == nil && slices.ContainsFunc(parts, inexact.Tunable) {
		return t
	}
	o.promise = t.Promise()
	return o
}

// WithPromise answers as o does, and claims p in place of o's promise. Nothing
// tests the claim: package audit can. For a tunable oracle p speaks of the
// accuracy that it was made with; a request for another gets o's promise.
func WithPromise(o inexact.Oracle, p inexact.Promise) inexact.Oracle {
	w := wrapper("WithPromise", o)
	if w.err != nil || !inexact.Tunable(o) {
		w.promise = p // nothing is left of o's promise, not even a limit on the set
		return w
	}
	return w.following(func(accuracy float64) inexact.Promise {
		if accuracy > 0 {
			return inexact.PromiseAt(o, accuracy)
		}
		return p
	}, o)
}

// OffsetValues adds a constant to the values of o. It promises nothing until
// [WithPromise] says what now holds; [Convert] does both for a known conversion.
func OffsetValues(o inexact.Oracle, offset float64) inexact.Oracle {
	w := wrapper("OffsetValues", o).around(offsetting(offset))
	w.err = cmp.Or(w.err, valid.Finite("offset", offset))
	return w.following(func(float64) inexact.Promise { return nil }, o)
}

func offsetting(offset float64) func(inexact.Query) inexact.Query {
	return func(inner inexact.Query) inexact.Query {
		return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			answer, err := inner(ctx, grad, req)
			answer.Value += offset
			return answer, err
		}
	}
}

// ValueNoise adds to the values of o an error that is uniform on [-delta, delta],
// and widens the promise to match. Two definitions allow an error of one sign
// only: under an [inexact.DeltaL] the values are lowered by a further delta, and
// under an [inexact.DegreeQ] raised (NGN remark 7).
func ValueNoise(o inexact.Oracle, delta float64, seed uint64) inexact.Oracle {
	w := wrapper("ValueNoise", o)
	if w.err = cmp.Or(w.err, valid.NonNegative("delta", delta)); w.err != nil {
		return w
	}
	_, offset := widenValues(o.Promise(), delta)
	w = w.around(offsetting(offset))
	w.open = perturbValues(w.open, seed, func(inexact.Request) float64 { return delta })
	return w.following(func(accuracy float64) inexact.Promise {
		p, needed := widenValues(inexact.PromiseAt(o, accuracy), delta)
		if needed != offset {
			return nil
		}
		return p
	}, o)
}

// widenValues returns what is left of a promise when values move by up to
// delta, once offset is added to them.
func widenValues(promise inexact.Promise, delta float64) (_ inexact.Promise, offset float64) {
	switch p := promise.(type) {
	case inexact.DeltaL:
		p.Delta += 2 * delta
		return p, -delta
	case inexact.OneSided:
		p.Uncontrolled += delta
		return p, 0
	case inexact.DegreeQ:
		p.ValueDelta += 2 * delta
		p.TwoSided = p.TwoSided && delta == 0
		return p, delta
	case inexact.AbsoluteError:
		p.ValueDelta += delta
		return p, 0
	case inexact.RelativeError:
		p.ValueDelta += delta
		return p, 0
	case inexact.BoundedVariance:
		p.ValueDelta += delta
		return p, 0
	}
	return nil, 0
}
