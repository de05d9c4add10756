package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
)

// A Frontier gives, for each L, the least delta that the samples of
// [EstimateFrontier] allow under one definition.
type Frontier struct {
	// Shift is to be added to the oracle's values for the definition to be met at all.
	Shift float64

	// Promise is the point of the frontier at about twice the function's L, with the
	// [Margin]. It is nil if no delta is finite. Oracle is the oracle with its
	// values shifted and that promise attached.
	Promise inexact.Promise
	Oracle  inexact.Oracle
	Calls   int

	source     inexact.Oracle
	kind       inexact.Promise
	q          float64
	ls         []float64 // those for which the search refined delta
	rises      []rise
	floor      float64 // of delta, from the errors in values
	valueDelta float64 // of a DegreeQ
	impossible string  // why no delta is finite
	region     region
	shiftGrows bool
}

// A rise is how far f was found above the linear model at some distance, rounding aside.
type rise struct{ distance, height float64 }

// The multiples of the function's L for which the frontier is refined and listed.
var frontierMultiples = []float64{0.5, 1, 1.1, 1.25, 1.5, 2, 3, 5, 10, 30, 100}

// EstimateFrontier measures the pairs (delta, L) that an oracle could satisfy
// under the definition of kind: [inexact.DeltaL], [inexact.OneSided], or
// [inexact.DegreeQ] with its Q and TwoSided. The other fields of kind are ignored.
//
//	frontier, err := audit.EstimateFrontier(ctx, o, inexact.DegreeQ{Q: 1}, audit.Options{Radius: 10})
//
// If the context ends or the oracle fails, it returns what it has with the error.
func EstimateFrontier(ctx context.Context, o inexact.Oracle, kind inexact.Promise, opt Options) (*Frontier, error) {
	e, ok := envelopeOf(kind)
	if !ok {
		return nil, errors.New("only inexact.DeltaL{}, inexact.OneSided{} and inexact.DegreeQ{Q: q} have a frontier: for the other promises use EstimateErrors")
	}
	if err := valid.Degree("DegreeQ.Q", e.q); err != nil {
		return nil, err
	}
	f := &Frontier{source: o, kind: kind, q: e.q}
	p, err := probe(ctx, "estimating the frontier", o, opt, f.measure)
	if p == nil || f.rises == nil {
		return nil, err
	}
	f.Calls, f.region = p.calls, p.region
	f.Promise, f.Oracle = f.PromiseAt(f.balancedL()), f.OracleAt(f.balancedL())
	return f, err
}

func (f *Frontier) measure(p *prober) {
	residual := (*pair).residual
	if _, ok := f.kind.(inexact.DegreeQ); ok {
		residual = (*pair).exactResidual
	}
	lower := lowerRule(envelope{l: 1}, residual).target()
	high := valueRule(0, func(v float64) float64 { return v }).target()
	low := valueRule(0, func(v float64) float64 { return -v }).target()
	gradient := gradientRule(Gradient, 0, 0).target()
	s := &search{prober: p, targets: []*target{lower, high, low, gradient}}
	scale := cmp.Or(p.facts.L, p.curvature(), 1)
	for _, multiple := range frontierMultiples {
		l := multiple * scale
		f.ls = append(f.ls, l)
		s.targets = append(s.targets, &target{pull: 1, score: func(p *pair) float64 {
			excess := residual(p) - p.slack - l/2*p.distance*p.distance
			if excess > 0 && p.distance > 0 {
				excess /= math.Pow(p.distance, f.q)
			}
			return excessScore(excess, l/2*p.distance*p.distance+p.slack)
		}})
	}
	if _, ok := f.kind.(inexact.DeltaL); ok {
		// The shift enters every delta, so it gets as much of the search as all of them.
		s.targets = append(s.targets, slices.Repeat([]*target{lower}, len(f.ls))...)
	}
	const pruneAt = 1 << 16
	s.observe = func(p *pair) {
		if len(f.rises) >= pruneAt && len(f.rises) == cap(f.rises) {
			f.rises = undominated(f.rises)
		}
		f.rises = append(f.rises, rise{p.distance, residual(p) - p.slack})
	}
	if s.run(p.budget); lower.best != nil {
		f.rises = undominated(f.rises)
		f.settle(max(0, lower.top), max(0, high.top), max(0, low.top), gradient.top > 0 && p.set == nil)
		f.shiftGrows = lower.top > 0 && lower.best.distance > p.radius/4 && p.set == nil
	}
}

// settle meets the inequalities that L has no part in. below is how far f fell
// under the linear model, and high and low how far the values erred each way.
func (f *Frontier) settle(below, high, low float64, gradientErrs bool) {
	switch kind := f.kind.(type) {
	case inexact.DeltaL:
		f.Shift = 0 - below
	case inexact.OneSided:
		f.floor = max(high, low)
	case inexact.DegreeQ:
		f.Shift, f.valueDelta = low, low+high
		switch {
		case kind.TwoSided && (below > 0 || f.valueDelta > 0):
			f.impossible = "A two-sided oracle needs exact values and a true subgradient of a convex function, which this is not."
		case kind.Q > 1 && gradientErrs:
			f.impossible = "An error in the gradient is of degree 1 near y, so no δ is finite for a higher degree."
		}
	}
}

// undominated drops each rise that a nearer one is at least as high as.
func undominated(rises []rise) []rise {
	slices.SortFunc(rises, func(a, b rise) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(b.height, a.height))
	})
	kept := rises[:1]
	for _, r := range rises[1:] {
		if r.height > kept[len(kept)-1].height {
			kept = append(kept, r)
		}
	}
	return kept
}

// curvature estimates L at an ordinary distance from the centre, by the power method.
func (p *prober) curvature() (l float64) {
	const starts, rounds = 3, 10
	for range starts {
		from, direction := p.truth(p.along(p.center, p.unit/2, p.randomDirection())), p.randomDirection()
		for i := 0; i < rounds && from != nil; i++ {
			to := p.truth(p.along(from.x, p.unit, direction))
			if to == nil || vec.Dist(to.x, from.x) == 0 {
				break
			}
			l = max(l, vec.Dist(to.grad, from.grad)/vec.Dist(to.x, from.x))
			direction = p.towards(to.grad, from.grad)
		}
	}
	return l
}

// Delta is the least delta that the samples allow with this L, after the Shift.
// It is +Inf where the definition cannot be met.
func (f *Frontier) Delta(l float64) float64 { return f.deltaWithin(l, math.Inf(1)) }

func (f *Frontier) deltaWithin(l, distance float64) float64 {
	if f.impossible != "" {
		return math.Inf(1)
	}
	delta := f.floor
	for _, r := range f.rises {
		if r.distance <= distance && (r.distance > 0 || f.q == 0) {
			delta = max(delta, (r.height-l/2*r.distance*r.distance)/math.Pow(r.distance, f.q))
		}
	}
	if _, ok := f.kind.(inexact.DeltaL); ok {
		delta -= f.Shift
	}
	return delta
}

// growsWithRegion reports whether only the edge of the region keeps delta finite at this L.
func (f *Frontier) growsWithRegion(l float64) bool {
	return f.region.set == nil && f.Delta(l) > 1.5*f.deltaWithin(l, f.region.radius/4)
}

// balancedL is twice the function's L, as in the papers: nearer to it, delta is
// steep and hard to measure. It is the function's own where that costs nothing,
// and higher while delta has not yet settled.
func (f *Frontier) balancedL() float64 {
	own, i := f.ls[slices.Index(frontierMultiples, 1)], slices.Index(frontierMultiples, 2)
	// The shift of a DeltaL is the same for every L, and would mask the comparison.
	upper := func(l float64) float64 { return f.Delta(l) + min(f.Shift, 0) }
	if upper(own) <= 1.02*upper(f.ls[i]) {
		return own
	}
	for i+1 < len(f.ls) && (f.growsWithRegion(f.ls[i]) || upper(f.ls[i]) > 100*upper(f.ls[i+1])) {
		i++
	}
	return f.ls[i]
}

// PromiseAt is the promise with this L, and the [Margin] on its errors. It is nil if no delta is finite.
func (f *Frontier) PromiseAt(l float64) inexact.Promise {
	delta := Margin * f.Delta(l)
	if math.IsInf(delta, 1) {
		return nil
	}
	switch kind := f.kind.(type) {
	case inexact.OneSided:
		return inexact.OneSided{Uncontrolled: delta, L: l}
	case inexact.DegreeQ:
		return inexact.DegreeQ{Q: f.q, Delta: delta, L: l, TwoSided: kind.TwoSided, ValueDelta: Margin * f.valueDelta}
	}
	return inexact.DeltaL{Delta: delta, L: l}
}

// OracleAt is the oracle with the promise for this L attached, and its values
// shifted by [Margin] times Shift.
func (f *Frontier) OracleAt(l float64) inexact.Oracle {
	o := f.source
	if f.Shift != 0 {
		o = oracles.OffsetValues(o, Margin*f.Shift)
	}
	return oracles.WithPromise(o, f.PromiseAt(l))
}

func (f *Frontier) definition() string {
	switch f.kind.(type) {
	case inexact.OneSided:
		return "a one-sided oracle"
	case inexact.DegreeQ:
		return fmt.Sprintf("an oracle of degree %.4g", f.q)
	}
	return "a (δ, L)-oracle"
}
