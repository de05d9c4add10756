package audit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Continuity is what [EstimateHoelder] found of a gradient.
type Continuity struct {
	// Nu is the exponent at short distances, and H the least constant that the
	// samples allow with it.
	Nu, H float64
	// Function is the function with those among its facts, H with the [Margin],
	// and for Nu = 1 with that as its L. oracles.Hoelder and oracles.HoelderDegree
	// make of it an oracle with a promise.
	Function inexact.Function
	Calls    int // gradients computed

	region             string
	distances, changes []float64
}

// A chord is two points, and the change of the gradient between them.
type chord struct {
	a, b   *point
	change float64
}

// hoelderLevels is how often the distance is halved, from the region's radius.
const hoelderLevels = 28

// EstimateHoelder measures the exponent and the constant in
// |grad f(x) - grad f(y)| <= H |x - y|^Nu. It follows the chord over which the
// gradient changes most through ever shorter distances, which leads it to kinks
// and cusps. The budget counts gradients. For the gradient of an oracle, hand it
// to an [inexact.Func].
//
// If the context ends, it returns what it has with the error.
func EstimateHoelder(ctx context.Context, f inexact.Function, opt Options) (*Continuity, error) {
	c := &Continuity{}
	p, err := probe(ctx, "estimating continuity", oracles.Exact(f), opt, c.measure)
	if p == nil {
		return nil, err
	}
	if len(c.distances) < 2 {
		return nil, errors.Join(err, fmt.Errorf("the gradient changes by no more than rounding in %d calls %v: "+
			"the function is affine there, or Options.Calls is too small", p.calls, p.region))
	}
	c.Calls, c.region = p.calls, p.String()
	c.fit()
	facts := p.facts
	facts.Hoelder = inexact.Hoelder{H: Margin * c.H, Nu: c.Nu}
	if c.Nu == 1 && facts.L == 0 {
		facts.L = max(facts.Hoelder.H, facts.Mu)
	}
	c.Function = withFacts(f, facts)
	return c, err
}

func (c *Continuity) measure(p *prober) {
	var best chord
	for level := range hoelderLevels {
		length := math.Ldexp(p.radius, -level)
		best = p.steepestChord(best, length, p.calls+(p.budget-p.calls)/(hoelderLevels-level))
		if best.a != nil && best.change > 100*(best.a.gradSlack+best.b.gradSlack) {
			c.distances, c.changes = append(c.distances, vec.Dist(best.a.x, best.b.x)), append(c.changes, best.change)
		}
	}
}

// steepestChord searches among chords of at most this length until the calls
// reach limit. It starts from the parts of a longer one, and from the anchors.
func (p *prober) steepestChord(longer chord, length float64, limit int) (best chord) {
	try := func(middle, direction []float64) {
		if p.calls+2 > limit {
			return
		}
		a, b := p.truth(p.along(middle, -length/2, direction)), p.truth(p.along(middle, length/2, direction))
		p.calls += 2
		if a != nil && b != nil && vec.Dist(a.x, b.x) > 0 && (best.a == nil || vec.Dist(a.grad, b.grad) > best.change) {
			best = chord{a, b, vec.Dist(a.grad, b.grad)}
		}
	}
	if longer.a != nil {
		direction := p.towards(longer.b.x, longer.a.x)
		for _, share := range []float64{0.5, 0.25, 0.75} {
			try(longer.at(share), direction)
		}
		for _, anchor := range p.anchors {
			try(anchor, direction)
		}
	}
	for p.calls+2 <= limit && p.err == nil {
		try(p.nextChord(best, length))
	}
	p.task.Update(p.calls, "")
	return best
}

func (c chord) at(share float64) []float64 {
	x := make([]float64, len(c.a.x))
	vec.Lerp(x, share, c.a.x, c.b.x)
	return x
}

// nextChord proposes the middle and the direction of a chord that may beat best.
func (p *prober) nextChord(best chord, length float64) (middle, direction []float64) {
	move := p.rand.IntN(6)
	if best.a == nil || move == 0 {
		return p.randomPoint(), p.randomDirection()
	}
	middle, direction = best.at(0.5), p.towards(best.b.x, best.a.x)
	stride := length * p.logUniform(0.02, 2)
	switch move {
	case 1:
		return middle, p.towards(best.b.grad, best.a.grad)
	case 2:
		return p.along(middle, stride, p.randomDirection()), direction
	case 3:
		return p.along(middle, stride*p.rand.NormFloat64()/2, direction), direction
	}
	// Downhill is where the cusp of a norm lies.
	downhill := slices.Clone(best.a.grad)
	vec.Add(downhill, downhill, best.b.grad)
	return p.along(middle, -stride, p.unitOrRandom(downhill)), direction
}

// fit takes the exponent from the shorter half of the chords.
func (c *Continuity) fit() {
	var logDistances, logChanges []float64
	for i := (len(c.distances) - 1) / 2; i < len(c.distances); i++ {
		logDistances, logChanges = append(logDistances, math.Log(c.distances[i])), append(logChanges, math.Log(c.changes[i]))
	}
	_, c.Nu = stat.LinearRegression(logDistances, logChanges, nil, false)
	const nearly = 0.03
	switch {
	case c.Nu > 1-nearly:
		c.Nu = 1
	case !(c.Nu > nearly):
		c.Nu = 0
	}
	for i, r := range c.distances {
		c.H = max(c.H, c.changes[i]/math.Pow(r, c.Nu))
	}
}

// Show gives the constants, and the largest change of the gradient at each distance.
func (c *Continuity) Show() show.Report {
	table := show.NewTable("constant", "estimate").Add("exponent ν", c.Nu).Add("constant H", c.H).
		WithCaption(fmt.Sprintf("Hölder continuity of the gradient, from %d calls %s", c.Calls, c.region))
	figure := show.Plot(
		show.Points("largest change found", c.distances, c.changes).WithColor(show.Blue),
		show.Curve(fmt.Sprintf("%.3g r^%.3g", c.H, c.Nu), func(r float64) float64 { return c.H * math.Pow(r, c.Nu) },
			slices.Min(c.distances), slices.Max(c.distances)).Dashed().WithColor(show.Red),
	).WithLabels("r = |x − y|", "|∇f(x) − ∇f(y)|").LogLog()
	if low, high := slices.Min(c.changes), slices.Max(c.changes); high < 10*low {
		figure.WithYRange(low/10, high*10)
	}
	report := show.Report{table, figure}
	if last := len(c.changes) - 1; c.changes[0]/math.Pow(c.distances[0], c.Nu) > 2*c.changes[last]/math.Pow(c.distances[last], c.Nu) {
		report = append(report, show.Note("The gradient changes faster over long distances than over short ones, "+
			"as for a smooth term plus a rough one. H then grows with the region: estimate the terms apart."))
	}
	return append(report, suggestion(show.Note(fmt.Sprintf("H = %.4g with ν = %.3g", Margin*c.H, c.Nu))))
}

func (c *Continuity) String() string { return c.Show().String() }
