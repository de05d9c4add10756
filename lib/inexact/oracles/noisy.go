package oracles

import (
	"cmp"
	"context"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// AbsoluteNoise adds an error of size delta to the gradient (VGDS (3), KS (2)).
// It promises an [inexact.AbsoluteError], or with [Gaussian] noise an
// [inexact.BoundedVariance]. Values are exact.
func AbsoluteNoise(f inexact.Function, delta float64, noise Noise) inexact.Oracle {
	o := noisy("AbsoluteNoise", f, noise, func(inexact.Request, []float64) float64 { return delta })
	o.err = valid.NonNegative("delta", delta)
	o.promise = noise.promise(f, inexact.AbsoluteError{Delta: delta})
	return o
}

// RelativeNoise adds an error of size alpha |grad f(x)| to the gradient (VGDS
// (4)). It promises an [inexact.RelativeError], or with [Gaussian] noise
// nothing. Values are exact.
func RelativeNoise(f inexact.Function, alpha float64, noise Noise) inexact.Oracle {
	o := noisy("RelativeNoise", f, noise, func(_ inexact.Request, grad []float64) float64 { return alpha * vec.Norm(grad) })
	o.err = valid.NonNegative("alpha", alpha)
	if noise.gaussians == 0 || alpha == 0 {
		o.promise = inexact.RelativeError{Alpha: alpha}
	}
	return o
}

// TunableNoise is absolute noise of which a method can ask for less (DVU
// section 1.1, NGN theorem 2). The errors in gradient and value are the sums of
// a controlled and an uncontrolled part. A request's accuracy replaces
// controlled.Delta, and scales controlled.ValueDelta in proportion; where only
// the values have a controlled error, it replaces that.
//
// The promise is as for [AbsoluteNoise]. [Convert] to [inexact.OneSided] keeps
// the two parts apart.
func TunableNoise(f inexact.Function, controlled, uncontrolled inexact.AbsoluteError, noise Noise) inexact.TunableOracle {
	own := cmp.Or(controlled.Delta, controlled.ValueDelta)
	sizes := func(accuracy float64) inexact.AbsoluteError {
		p := uncontrolled
		if own == 0 {
			p.Delta += accuracy
			return p
		}
		p.Delta += accuracy * (controlled.Delta / own)
		p.ValueDelta += accuracy * (controlled.ValueDelta / own)
		return p
	}
	o := noisy("TunableNoise", f, noise, func(req inexact.Request, _ []float64) float64 { return sizes(asked(req, own)).Delta })
	o.open = perturbValues(o.open, noise.seed, func(req inexact.Request) float64 { return sizes(asked(req, own)).ValueDelta })
	o.err = cmp.Or(
		valid.NonNegative("controlled.Delta", controlled.Delta), valid.NonNegative("controlled.ValueDelta", controlled.ValueDelta),
		valid.NonNegative("uncontrolled.Delta", uncontrolled.Delta), valid.NonNegative("uncontrolled.ValueDelta", uncontrolled.ValueDelta),
	)
	return o.tuned(own, func(accuracy float64) inexact.Promise { return noise.promise(f, sizes(accuracy)) })
}

// promise is what absolute noise of this kind and these sizes promises.
func (z Noise) promise(f inexact.Function, sizes inexact.AbsoluteError) inexact.Promise {
	if z.gaussians == 0 || f == nil {
		return sizes
	}
	return inexact.BoundedVariance{Sigma: sizes.Delta * z.rms(f.Facts().N), ValueDelta: sizes.ValueDelta}
}

func noisy(name string, f inexact.Function, noise Noise, size func(req inexact.Request, grad []float64) float64) oracle {
	return oracle{name: name, f: f, open: func(n int) (inexact.Query, error) {
		next, err := noise.start(n)
		if err != nil {
			return nil, fmt.Errorf("oracles.%s: %w", name, err)
		}
		return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			value, exact := truth(f, grad, req)
			scale, e := next(req.X, exact, size(req, exact))
			vec.Combine(grad, 1, exact, scale, e)
			return inexact.Answer{Value: value}, nil
		}, nil
	}}
}

// perturbValues adds to each value an error that is uniform on [-size, size].
func perturbValues(open func(int) (inexact.Query, error), seed uint64, size func(inexact.Request) float64) func(int) (inexact.Query, error) {
	return func(n int) (inexact.Query, error) {
		query, err := open(n)
		r := vec.NewRand(seed, valueStream)
		return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			answer, err := query(ctx, grad, req)
			answer.Value += size(req) * (2*r.Float64() - 1)
			return answer, err
		}, err
	}
}
