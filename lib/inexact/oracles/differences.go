package oracles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// Differences estimates the gradient from values alone, with step h, or with the
// [BestStep] where h is 0. Each value is one unit of work.
//
//	o := oracles.Differences(f, oracles.Central(), 0, oracles.RoundedValues(1e-6))
//
// [Forward] and [Central] promise the [inexact.AbsoluteError] of [DifferenceError].
// The error of a smoothing scheme grows with the gradient: it promises an
// [inexact.BoundedVariance] given [Scheme.WithMaxGradient], and otherwise nothing.
// Nothing is promised either where f knows neither L nor LHessian.
//
// The promise leaves out the rounding of float64 itself, about 1e-16 |f|/h. Where
// that matters, state it with [ValuesFunc].
func Differences(f inexact.Function, s Scheme, h float64, values Values) inexact.Oracle {
	facts, err := factsOf(f)
	o := oracle{name: "Differences", f: f, err: cmp.Or(err, s.check(), values.err, valid.NonNegative("h", h))}
	if o.err != nil {
		return o
	}
	if h = cmp.Or(h, BestStep(s, facts, values.delta)); h == 0 {
		o.err = errors.New("h is 0, but a best step needs an error in the values and the function's L or LHessian: give those, or a step")
		return o
	}
	c := constantsOf(facts, values.delta)
	if isQuadratic(f) {
		c.lHessian = 0
	}
	o.promise = s.promise(c, h)
	o.open = func(n int) (inexact.Query, error) {
		d := &differencer{Scheme: s, h: h, value: values.start(f), z: make([]float64, n)}
		if s.random() {
			d.rand, d.e = vec.NewRand(s.seed, sampleStream), make([]float64, n)
			return d.alongRandom, nil
		}
		return d.alongAxes, nil
	}
	return o
}

func (s Scheme) promise(c constants, h float64) inexact.Promise {
	bias := s.bias(c).at(h)
	switch {
	case math.IsInf(bias, 1), s.random() && s.maxGradient == 0:
		return nil
	case s.random():
		return inexact.BoundedVariance{Sigma: s.rms(c, h), ValueDelta: c.valueDelta}
	}
	return inexact.AbsoluteError{Delta: bias, ValueDelta: c.valueDelta}
}

// A differencer is the state of one run.
type differencer struct {
	Scheme
	h     float64
	value func(x []float64) float64
	rand  *vec.Rand
	z, e  []float64
}

func (d *differencer) alongAxes(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
	answer := inexact.Answer{Value: d.value(req.X), Work: 1}
	copy(d.z, req.X)
	for i, x := range req.X {
		if err := ctx.Err(); err != nil {
			return answer, err
		}
		from, to, low := x, x+d.h, answer.Value
		if to == x {
			return answer, fmt.Errorf("oracles.Differences: the step %v is lost in rounding beside x[%d] = %v: take a larger h", d.h, i, x)
		}
		if d.kind == central {
			from = x - d.h
			d.z[i] = from
			low = d.value(d.z)
			answer.Work++
		}
		d.z[i] = to
		grad[i] = (d.value(d.z) - low) / (to - from)
		d.z[i] = x
		answer.Work++
	}
	return answer, nil
}

func (d *differencer) alongRandom(ctx context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
	answer := inexact.Answer{Value: d.value(req.X), Work: 1}
	clear(grad)
	for range d.directions {
		if err := ctx.Err(); err != nil {
			return answer, err
		}
		d.rand.Normal(d.e)
		weight := 1 / (2 * d.h * float64(d.directions))
		if d.kind == sphereSmoothing {
			vec.Scale(d.e, inverse(vec.Norm(d.e)), d.e)
			weight *= float64(len(d.e))
		}
		vec.Combine(d.z, 1, req.X, d.h, d.e)
		high := d.value(d.z)
		vec.Combine(d.z, 1, req.X, -d.h, d.e)
		vec.Axpy(grad, weight*(high-d.value(d.z)), d.e)
		answer.Work += 2
	}
	return answer, nil
}
