package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/panics"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

// What rounding is allowed, relative to the numbers that a result is made of.
const (
	valueRounding    = 1e-13
	gradientRounding = 1e-11
	// A gradient may also carry this much of the value, up to a share of the error claimed.
	quotientRounding = 1e-10
	quotientShare    = 0.01
	// Beyond this size, squares overflow and a point is of no use.
	largestValue = 1e150
)

// A point holds the truth at x, and how much of it may be rounding.
type point struct {
	x, grad               []float64
	value, gradNorm       float64
	valueSlack, gradSlack float64
}

// A reply is what the oracle said at a point.
type reply struct {
	*point
	g         []float64
	v         float64
	gradError float64
}

// A pair tests the reply at y against the truth at another point.
type pair struct {
	y        *reply
	x        *point
	distance float64
	linear   float64 // <g, x - y>
	slack    float64 // the rounding in a comparison of the two
}

// residual is f(x) - v - <g, x - y>.
func (p *pair) residual() float64 { return p.x.value - p.y.v - p.linear }

// exactResidual has the true value at y in place of v.
func (p *pair) exactResidual() float64 { return p.x.value - p.y.value - p.linear }

// A prober evaluates the oracle and the true function within a region. After its
// first error, which it keeps, it evaluates nothing more.
type prober struct {
	region
	ctx   context.Context
	f     inexact.Function
	facts inexact.Facts
	query inexact.Query
	rand  *vec.Rand
	task  progress.Task

	budget, calls, evaluations int
	typicalValue, typicalGrad  float64
	activity                   string
	err                        error
}

// probe checks the arguments and runs work, turning a panic in the user's code
// into an error. The prober is nil if work could not begin.
func probe(ctx context.Context, title string, o inexact.Oracle, opt Options, work func(*prober)) (p *prober, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			activity := "checking the oracle"
			if p != nil {
				activity = p.activity
			}
			p, err = nil, panics.During(activity, cause)
		}
	}()
	if p, err = newProber(ctx, o, opt); err != nil {
		return nil, err
	}
	p.task = progress.Start(ctx, title, p.budget)
	defer p.task.End()
	p.gauge()
	if work(p); p.calls == 0 {
		return nil, cmp.Or(p.err, fmt.Errorf("the function is not finite at any point tried %v: set Options.Center, Radius or Set to its domain", p.region))
	}
	return p, p.err
}

func newProber(ctx context.Context, o inexact.Oracle, opt Options) (*prober, error) {
	if ctx == nil || o == nil {
		return nil, errors.New("the context or the oracle is nil: give both, such as context.Background() and oracles.FromFunc(f, nil, gradient)")
	}
	query, err := o.Open()
	if err != nil {
		return nil, err
	}
	if o.Function() == nil {
		return nil, errors.New("the oracle's function is nil: an audit compares the answers with it")
	}
	facts := o.Function().Facts()
	if err := facts.Check(); err != nil {
		return nil, err
	}
	region, err := opt.region(facts)
	return &prober{
		region: region, ctx: ctx, f: o.Function(), facts: facts, query: query,
		rand: vec.NewRand(opt.Seed, searchStream), budget: cmp.Or(opt.Calls, defaultCalls),
	}, err
}

// searchStream keeps the search independent of noise with the same seed.
const searchStream = 0xa0d17

// gauge measures the usual size of values and gradients. A result that is small
// by cancellation, like 1 - cos x near 0, still has the rounding of that size.
func (p *prober) gauge() {
	const samples = 8
	value, grad := math.Inf(1), math.Inf(1)
	for range samples {
		if at := p.truth(p.along(p.center, p.unit, p.randomDirection())); at != nil && at.value != 0 && at.gradNorm > 0 {
			value, grad = min(value, math.Abs(at.value)), min(grad, at.gradNorm)
		}
	}
	if value < math.Inf(1) {
		p.typicalValue, p.typicalGrad = value, grad
	}
}

// truth evaluates the true function at x, which it keeps. It returns nil outside the domain.
func (p *prober) truth(x []float64) *point {
	if p.err = cmp.Or(p.err, p.ctx.Err()); p.err != nil {
		return nil
	}
	p.activity = "evaluating the true function"
	p.evaluations++
	at := &point{x: x, grad: make([]float64, len(x))}
	at.value = p.f.ValueGrad(at.grad, x)
	at.gradNorm = vec.Norm(at.grad)
	if !(math.Abs(at.value) < largestValue && at.gradNorm < largestValue) {
		return nil
	}
	far := vec.Dist(x, p.center)
	slope := at.gradNorm + p.typicalGrad*(1+far/p.unit)
	at.gradSlack = gradientRounding * slope
	at.valueSlack = valueRounding * (math.Abs(at.value) + p.typicalValue + slope*far + at.gradNorm*vec.Norm(x))
	return at
}

// ask calls the oracle. It returns nil for a nil point and after an error.
func (p *prober) ask(at *point) *reply {
	if p.err = cmp.Or(p.err, p.ctx.Err()); at == nil || p.err != nil {
		return nil
	}
	p.calls++
	p.activity = fmt.Sprint("oracle call ", p.calls)
	r := &reply{point: at, g: make([]float64, len(at.x))}
	// The oracle is not told the true gradient: its own way to the answer is what is tested.
	answer, err := p.query(p.ctx, r.g, inexact.Request{X: slices.Clone(at.x)})
	if r.v = answer.Value; err == nil && !(math.Abs(r.v) < math.Inf(1) && vec.AllFinite(r.g)) {
		err = fmt.Errorf("the answer is %w where the function is finite", inexact.ErrNotFinite)
	}
	if err != nil {
		p.err = cmp.Or(p.ctx.Err(), fmt.Errorf("%s, at x = %s: %w", p.activity, brief(at.x), err))
		return nil
	}
	r.gradError = vec.Dist(r.g, at.grad)
	p.advance()
	return r
}

func (p *prober) advance() {
	const updates = 100
	if p.calls%max(1, p.budget/updates) == 0 {
		p.task.Update(p.calls, "")
	}
}

func newPair(y *reply, x *point) *pair {
	if y == nil || x == nil {
		return nil
	}
	p := &pair{y: y, x: x, distance: vec.Dist(x.x, y.x)}
	for i, g := range y.g {
		p.linear += g * (x.x[i] - y.x[i])
	}
	p.slack = x.valueSlack + y.valueSlack + valueRounding*(math.Abs(y.v)+y.gradError*p.distance)
	return p
}

// logUniform spreads its results evenly over the scales from low to high.
func (p *prober) logUniform(low, high float64) float64 {
	return low * math.Pow(high/low, p.rand.Float64())
}

// randomLength is of any scale half the time, and otherwise of an ordinary one.
func (p *prober) randomLength() float64 {
	if p.rand.IntN(2) == 0 {
		return p.logUniform(finestScale*p.radius, 2*p.radius)
	}
	return p.logUniform(p.unit/10, 2*p.radius)
}

// randomDirection is a unit vector: often any, and otherwise an axis, a diagonal,
// or positive, where errors that act on each element are at their worst.
func (p *prober) randomDirection() []float64 {
	d := make([]float64, len(p.center))
	p.rand.Normal(d)
	switch p.rand.IntN(8) {
	case 0, 1:
		i := p.rand.IntN(len(d))
		keep := d[i]
		clear(d)
		d[i] = keep
	case 2:
		for i := range d {
			d[i] = math.Copysign(1, d[i])
		}
	case 3:
		for i := range d {
			d[i] = math.Abs(d[i])
		}
	}
	return p.unitOrRandom(d)
}

// unitOrRandom scales d to length 1, or draws another direction if it has none.
func (p *prober) unitOrRandom(d []float64) []float64 {
	norm := vec.Norm(d)
	if !(norm > 1e-300) {
		return p.randomDirection()
	}
	vec.Scale(d, 1/norm, d)
	return d
}

// towards is the unit vector from one point to another.
func (p *prober) towards(to, from []float64) []float64 {
	d := make([]float64, len(to))
	vec.Sub(d, to, from)
	return p.unitOrRandom(d)
}

func (p *prober) randomAnchor() []float64 { return p.anchors[p.rand.IntN(len(p.anchors))] }

func (p *prober) randomPoint() []float64 {
	return p.along(p.randomAnchor(), p.randomLength(), p.randomDirection())
}

// brief prints the start of a vector.
func brief(x []float64) string {
	const shown = 6
	if len(x) <= shown {
		return fmt.Sprintf("%.4g", x)
	}
	start := fmt.Sprintf("%.4g", x[:shown-2])
	return fmt.Sprintf("%s … ] (%d elements, norm %.4g)", start[:len(start)-1], len(x), vec.Norm(x))
}
