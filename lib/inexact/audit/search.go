package audit

import (
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

// A target is a score that a search tries to raise, with the best pair so far.
type target struct {
	score func(*pair) float64
	// pull is 1 if the score rises with the residual and -1 if it falls. With 0
	// the score depends on the reply alone.
	pull float64

	best *pair
	top  float64
}

// excessScore ranks what exceeds its limit by the excess, and below all of that,
// what does not by how much of the room it leaves. The ratio leads a search
// towards a violation at any scale, where the difference would lead it to x = y.
func excessScore(excess, room float64) float64 {
	if excess > 0 || room == 0 {
		return excess
	}
	return excess / room
}

// A search raises several targets at once: each pair is offered to all of them.
type search struct {
	*prober
	targets []*target
	observe func(*pair) // may be nil

	pulled []*target // those that depend on x
}

const (
	sampledShare = 0.6 // of the calls; the rest refine
	// One sample in so many is polished, so that a far region can overtake a polished leader.
	polishEvery                         = 12
	briefPolish, fullPolish, lastPolish = 2, 8, 60
	// A search gives up after this many points outside the domain for each call.
	missesPerCall = 10
)

// run makes so many oracle calls, unless it meets an error or cannot find the domain.
func (s *search) run(calls int) {
	s.pulled = slices.DeleteFunc(slices.Clone(s.targets), func(t *target) bool { return t.pull == 0 })
	for attempt := 0; s.calls < calls && s.err == nil && attempt/missesPerCall < calls; attempt++ {
		t := s.targets[attempt%len(s.targets)]
		switch {
		case attempt < len(s.anchors):
			s.sample(s.anchors[attempt])
		case float64(s.calls) < sampledShare*float64(calls) || t.best == nil:
			s.sample(s.randomPoint())
		default:
			s.refine(t)
		}
	}
	for _, t := range s.pulled {
		s.polish(t, t.best, min(lastPolish, calls))
	}
}

func (s *search) offer(p *pair) *pair {
	if p == nil {
		return nil
	}
	if s.observe != nil {
		s.observe(p)
	}
	for _, t := range s.targets {
		if t.pull == 0 && p.x != p.y.point {
			continue
		}
		if score := t.score(p); t.best == nil || score > t.top {
			t.best, t.top = p, score
		}
	}
	return p
}

// call asks the oracle at y, and offers the reply.
func (s *search) call(y []float64) *reply {
	r := s.ask(s.truth(y))
	if r != nil {
		s.offer(newPair(r, r.point))
	}
	return r
}

// try offers the pair of a reply and the point at this distance from it.
func (s *search) try(y *reply, distance float64, direction []float64) *pair {
	return s.offer(newPair(y, s.truth(s.along(y.x, distance, direction))))
}

// sample tests a reply along its own error, where the linear model goes wrong
// first; through an anchor, where kinks tend to be; and at random.
func (s *search) sample(y []float64) {
	r := s.call(y)
	if r == nil || len(s.pulled) == 0 {
		return
	}
	t := s.pulled[s.rand.IntN(len(s.pulled))]
	mistake := s.towards(r.grad, r.g)
	start := t.better(
		s.try(r, s.randomLength(), mistake),
		s.try(r, -s.randomLength(), mistake),
		s.try(r, s.randomLength(), s.towards(s.randomAnchor(), y)),
		s.try(r, s.randomLength(), s.randomDirection()),
	)
	if t.best.distance > 0 {
		// Where f is flat, or steep, for one reply it often is for the next.
		line := s.towards(t.best.x.x, t.best.y.x)
		start = t.better(start, s.try(r, math.Copysign(t.best.distance, t.pull*vec.Dot(mistake, line)), line))
	}
	if t.best.y == r || s.calls%polishEvery == 0 {
		s.polish(t, start, fullPolish)
	}
}

// refine asks at a point near that of the best pair, and looks there for a better one.
func (s *search) refine(t *target) {
	old := t.best
	r := s.call(s.neighbour(old))
	if r == nil || t.pull == 0 {
		return
	}
	distance := old.distance
	if distance == 0 {
		distance = s.randomLength()
	}
	mistake, line := s.towards(r.grad, r.g), s.towards(old.x.x, old.y.x)
	s.polish(t, t.better(
		s.offer(newPair(r, old.x)),
		s.try(r, math.Copysign(distance, t.pull*vec.Dot(mistake, line)), line),
		s.try(r, t.pull*distance, mistake),
	), briefPolish)
	if s.calls%polishEvery == 0 {
		s.polish(t, t.best, fullPolish)
	}
}

// neighbour moves the point of a reply by one of several kinds of step, of any length.
func (s *search) neighbour(p *pair) []float64 {
	y, anchor := p.y.x, s.randomAnchor()
	size := max(vec.Dist(y, anchor), finestScale*s.radius)
	if p.distance > 0 && s.rand.IntN(2) == 0 {
		size = p.distance
	}
	length := size * s.logUniform(1e-3, 2)
	if s.rand.IntN(2) == 0 {
		length = -length
	}
	switch s.rand.IntN(6) {
	case 0:
		return s.along(anchor, vec.Dist(y, anchor)*s.logUniform(1e-2, 4), s.towards(y, anchor))
	case 1:
		return s.along(y, length, s.towards(p.x.x, y))
	case 2:
		return s.along(y, length, s.unitOrRandom(slices.Clone(p.y.grad)))
	case 3:
		return s.along(y, length, s.towards(p.y.grad, p.y.g))
	}
	return s.along(y, length, s.randomDirection())
}

// better returns the pair with the highest score, or nil if all are nil.
func (t *target) better(pairs ...*pair) (best *pair) {
	for _, p := range pairs {
		if p != nil && (best == nil || t.score(p) > t.score(best)) {
			best = p
		}
	}
	return best
}

// polish keeps the reply and moves x, which costs no call. It takes turns at
// swinging x around y, up the gradient of the residual, and at changing its
// distance. On a quadratic the swing is the power method.
func (s *search) polish(t *target, p *pair, rounds int) {
	if p == nil || p.distance == 0 {
		return
	}
	accept := func(next *pair) bool {
		if next == nil || next.distance == 0 || !(t.score(next) > t.score(p)) {
			return false
		}
		p = next
		return true
	}
	if t.pull < 0 && t.score(p) > 0 {
		s.descend(p, 3*rounds)
		return
	}
	swing, stretch := 1.0, 1.0
	for range rounds {
		if accept(s.try(p.y, p.distance, s.swung(p, t.pull*swing))) {
			swing = min(2*swing, 4)
		} else {
			swing = max(swing/3, 1e-4)
		}
		if accept(s.try(p.y, p.distance*math.Exp(stretch), s.towards(p.x.x, p.y.x))) {
			stretch = math.Copysign(min(2*math.Abs(stretch), 4), stretch)
		} else {
			stretch = math.Copysign(max(math.Abs(stretch)/2, 1e-3), -stretch)
		}
	}
}

// descend lowers the residual of a pair by accelerated gradient steps in x. A
// lower envelope fails most far along a flat valley, which swings cross slowly.
func (s *search) descend(p *pair, steps int) {
	step := p.distance / max(vec.Dist(p.x.grad, p.y.grad), p.y.gradError, 1e-150) / 4
	ahead, slope := make([]float64, len(p.x.x)), make([]float64, len(p.x.x))
	prior, age := p, 0.0
	for range steps {
		// The gradient is extrapolated with the point, which is exact on a quadratic.
		momentum := age / (age + 3)
		vec.Lerp(ahead, -momentum, p.x.x, prior.x.x)
		vec.Combine3(slope, 1+momentum, p.x.grad, -momentum, prior.x.grad, -1, p.y.g)
		next := s.offer(newPair(p.y, s.truth(s.along(ahead, -step, slope))))
		if next == nil || !(next.residual() < p.residual()) {
			step, age = step/3, 0
			continue
		}
		prior, p, age, step = p, next, age+1, step*1.02
	}
}

// swung is the direction from y to x, turned by about this angle towards a larger residual.
func (s *search) swung(p *pair, angle float64) []float64 {
	direction, uphill := s.towards(p.x.x, p.y.x), s.towards(p.x.grad, p.y.g)
	vec.Axpy(uphill, -vec.Dot(uphill, direction), direction)
	vec.Axpy(direction, angle, s.unitOrRandom(uphill))
	return s.unitOrRandom(direction)
}
