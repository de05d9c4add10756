package oracles

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// ShiftedPoint answers with the tangent of f at a point that the noise moves by
// up to distance (DGN section 2.3 a). For a convex f with constant L it promises
// the [inexact.DeltaL] (L distance^2, 2 L).
func ShiftedPoint(f inexact.Function, distance float64, noise Noise) inexact.Oracle {
	o, facts := shifted("ShiftedPoint", f, distance, noise, true)
	o.err = cmp.Or(o.err, needConvex(facts), valid.Require(noise.gaussians == 0, "the noise", "Gaussian", "of a bounded kind, such as Sphere"))
	o.promise = inexact.DeltaL{Delta: facts.L * distance * distance, L: 2 * facts.L}
	return o
}

// ShiftedGradient answers with the exact value, and the gradient at a point that
// the noise moves by up to distance (NGN example 2). For an f with constant L,
// convex or not, it promises what [AbsoluteNoise] of size L distance does, and
// so is an oracle of degree 1.
func ShiftedGradient(f inexact.Function, distance float64, noise Noise) inexact.Oracle {
	o, facts := shifted("ShiftedGradient", f, distance, noise, false)
	o.promise = noise.promise(f, inexact.AbsoluteError{Delta: facts.L * distance})
	return o
}

func shifted(name string, f inexact.Function, distance float64, noise Noise, tangentValue bool) (oracle, inexact.Facts) {
	facts, err := factsOf(f)
	err = cmp.Or(err, valid.NonNegative("distance", distance), valid.Positive("the function's L", facts.L))
	return oracle{name: name, f: f, err: err, open: func(n int) (inexact.Query, error) {
		next, err := noise.start(n)
		if err != nil {
			return nil, fmt.Errorf("oracles.%s: %w", name, err)
		}
		shift, z := make([]float64, n), make([]float64, n)
		return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			value, exact := truth(f, grad, req)
			scale, e := next(req.X, exact, distance)
			vec.Scale(shift, scale, e)
			if onTangent := tangent(f, grad, z, req.X, shift); tangentValue {
				value = onTangent
			}
			return inexact.Answer{Value: value}, nil
		}, nil
	}}, facts
}

// tangent writes the gradient of f at z = x + shift, and returns the value of that tangent at x.
func tangent(f inexact.Function, grad, z, x, shift []float64) float64 {
	vec.Add(z, x, shift)
	value := f.ValueGrad(grad, z)
	return value - vec.Dot(grad, shift)
}

func needConvex(facts inexact.Facts) error {
	if facts.Convex {
		return nil
	}
	return errors.New("the function is not known to be convex (a Func says so with Convex: true)")
}

// LocalAverage answers with the mean of the tangents of a nonsmooth convex f at
// some random points within radius. With M the function's Hoelder constant for
// nu = 0 it promises the [inexact.DeltaL] (1.25 M radius, 2 M/radius).
//
// DGN section 2.3 c averages over the whole ball; the constants for finitely
// many points are derived here. An accuracy sets the radius. Each point is one
// unit of work.
func LocalAverage(f inexact.Function, radius float64, points int, seed uint64) inexact.TunableOracle {
	facts, err := factsOf(f)
	m := facts.Hoelder.H
	err = cmp.Or(err, needConvex(facts), valid.Positive("radius", radius), valid.Require(points > 0, "points", points, "1 or more"),
		valid.Require(m > 0 && facts.Hoelder.Nu == 0, "the function's Hoelder", facts.Hoelder, "{H, 0}, with H the variation of its subgradients"))
	errorPerRadius := 1.25 * m
	own := errorPerRadius * radius
	return oracle{name: "LocalAverage", f: f, err: err, open: func(n int) (inexact.Query, error) {
		next, err := Ball(seed).start(n)
		shift, z, slope := make([]float64, n), make([]float64, n), make([]float64, n)
		return func(ctx context.Context, grad []float64, req inexact.Request) (answer inexact.Answer, _ error) {
			clear(grad)
			for ; answer.Work < points && ctx.Err() == nil; answer.Work++ {
				scale, e := next(req.X, nil, asked(req, own)/errorPerRadius)
				vec.Scale(shift, scale, e)
				answer.Value += tangent(f, slope, z, req.X, shift) / float64(points)
				vec.Axpy(grad, 1/float64(points), slope)
			}
			return answer, ctx.Err()
		}, err
	}}.tuned(own, func(delta float64) inexact.Promise {
		return inexact.DeltaL{Delta: delta, L: 2 * m * errorPerRadius / delta}
	})
}

// SmoothMinorant answers for f with an oracle of a convex function p that lies
// below it, 0 <= f - p <= delta (DGN section 2.3 d). That oracle, often Exact(p),
// must convert to an [inexact.DeltaL]; the promise is that with delta added.
func SmoothMinorant(f inexact.Function, minorant inexact.Oracle, delta float64) inexact.Oracle {
	lower := Convert[inexact.DeltaL](minorant, inexact.Setting{})
	facts, err := factsOf(f)
	w := wrapper("SmoothMinorant", lower)
	below, errBelow := factsOf(w.f)
	w.err = cmp.Or(err, given("the minorant's oracle", minorant != nil), errBelow, valid.NonNegative("delta", delta),
		valid.Require(below.N == facts.N, "the minorant's N", below.N, fmt.Sprint("that of the function, ", facts.N)))
	w.f = f
	return w.around(func(inner inexact.Query) inexact.Query {
		return func(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
			return inner(ctx, grad, inexact.Request{X: req.X, Accuracy: req.Accuracy})
		}
	}).following(func(accuracy float64) inexact.Promise {
		return addPromises(inexact.PromiseAt(lower, accuracy), inexact.DeltaL{Delta: delta})
	}, lower)
}
