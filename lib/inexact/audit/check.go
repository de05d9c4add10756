package audit

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A Verdict is what [Check] found. A notebook shows it as a table, with a
// picture along the line through the worst pair.
type Verdict struct {
	// Finding is the worst violation or, without one, the nearest approach to
	// the promise's main inequality. Violated is false if none was found, which
	// proves nothing.
	Finding
	// Findings has the worst case for each side of the promise.
	Findings []Finding

	Promise     inexact.Promise
	Calls       int // of the oracle
	Evaluations int // of the true function

	region  string
	section section
	samples []sample
}

// A Finding is the worst case of one inequality, Actual <= Allowed.
type Finding struct {
	// Violated says that Excess is more than rounding, or for a variance chance, can explain.
	Violated bool
	Side     Side
	// Excess is Actual - Allowed.
	Excess, Actual, Allowed float64
	// Y is where the oracle was asked, and X where its answer was tested. They
	// are equal where the inequality speaks of one point.
	X, Y []float64

	pair *pair
}

// Check searches for a violation of a promise, or of the oracle's own if that is
// nil. It samples at distances over nine orders of magnitude, and spends the
// last part of the budget on refining the worst pairs.
//
// Points where the function is not finite are outside its domain, and skipped.
// The three definitions that bound f by envelopes are judged by true values
// alone; the true gradient only guides the search. The other three are judged by
// the true gradient, and it is an error if that is not the slope of the values.
// A variance is called violated on evidence that an honest oracle gives
// less than once in 10^9 audits.
//
// If the context ends or the oracle fails, Check returns what it has with the error.
func Check(ctx context.Context, o inexact.Oracle, promise inexact.Promise, opt Options) (*Verdict, error) {
	v := &Verdict{}
	p, err := probe(ctx, "audit", o, opt, func(p *prober) {
		if v.Promise = promise; promise == nil {
			v.Promise = o.Promise()
		}
		if p.err = checkable(v.Promise); p.err == nil {
			v.search(p)
		}
	})
	if p == nil || len(v.Findings) == 0 {
		return nil, err
	}
	v.Calls, v.Evaluations, v.region = p.calls, p.evaluations, p.String()
	return v, err
}

func checkable(promise inexact.Promise) error {
	switch {
	case promise == nil:
		return errors.New("neither the caller nor the oracle gives a promise: name one, or measure one with EstimateErrors or EstimateFrontier")
	case rulesOf(promise) == nil:
		return errors.New("the promise is a pointer: give its value, such as inexact.DeltaL{Delta: 0.1, L: 1}")
	}
	return promise.Check()
}

func (v *Verdict) search(p *prober) {
	e, isEnvelope := envelopeOf(v.Promise)
	if !isEnvelope {
		p.verifyGradient()
	}
	// Envelopes are nearest to f where their two terms are equal, which must be within reach.
	if !p.strict && p.set == nil && e.l > 0 {
		p.radius = max(p.radius, min(10*math.Pow(2*e.delta/e.l, 1/(2-e.q)), 1e9*p.radius))
	}
	rules := rulesOf(v.Promise)
	s := &search{prober: p, observe: collect(&v.samples)}
	for _, r := range rules {
		s.targets = append(s.targets, p.preferringNear(r.target()))
	}
	calls := p.budget
	if rules[0].side == Variance {
		calls = (calls + 3) / 4
	}
	if s.run(calls); s.targets[0].best == nil {
		return
	}
	for i, r := range rules {
		v.Findings = append(v.Findings, r.finding(p, s.targets[i]))
	}
	v.Finding = v.Findings[0]
	for _, f := range v.Findings {
		if f.Violated && (!v.Violated || f.Excess > v.Excess) {
			v.Finding = f
		}
	}
	v.section = p.cut(v.Promise, v.Finding)
}

// preferringNear lets a violation near the centre beat an almost equal one far
// out, where the slope of f would hide the envelopes in the picture.
func (r region) preferringNear(t *target) *target {
	const discountPerDecade = 0.05
	score := t.score
	t.score = func(p *pair) float64 {
		s := score(p)
		if s > 0 {
			s /= 1 + discountPerDecade*math.Log10(max(1, vec.Dist(p.y.x, r.center)/r.unit))
		}
		return s
	}
	return t
}

func (r rule) finding(p *prober, t *target) Finding {
	f := Finding{Violated: t.top > 0, Side: r.side, X: slices.Clone(t.best.x.x), Y: slices.Clone(t.best.y.x), pair: t.best}
	f.Actual, f.Allowed = r.measure(t.best)
	if r.side == Variance {
		f.Actual, f.Violated = p.testVariance(t.best.y, f.Allowed+r.slack(t.best))
	}
	f.Excess = f.Actual - f.Allowed
	return f
}

// A sample is the size of a gradient and of its error, each 0 if it is only rounding.
type sample struct{ gradNorm, gradError float64 }

const mostPlotted = 5000

// collect returns an observer that keeps the first replies, as many as a plot can show.
func collect(samples *[]sample) func(*pair) {
	var last *reply
	return func(p *pair) {
		if p.x == p.y.point && p.y != last && len(*samples) < mostPlotted {
			last = p.y
			*samples = append(*samples, sample{beyond(p.y.gradNorm, p.y.gradSlack), beyond(p.y.gradError, p.y.gradSlack)})
		}
	}
}
