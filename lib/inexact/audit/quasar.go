package audit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Quasar is what [EstimateQuasar] found.
type Quasar struct {
	// Ratio is the least <grad f(x), x - x*>/(f(x) - f*) found, and X its point.
	Ratio float64
	X     []float64
	// Gamma is Ratio within [0, 1]. With 0, f is not quasar-convex.
	Gamma float64
	// Function is the function with that among its facts, for SESOP's bound. A
	// Gamma below 1 is divided by the [Margin].
	Function inexact.Function
	Calls    int // gradients computed

	region            string
	distance          float64 // of X from x*
	distances, ratios []float64
}

// EstimateQuasar measures the largest gamma in (0, 1] with
// f* >= f(x) + <grad f(x), x* - x>/gamma (KS definition 1). The function must know
// its XStar. The budget counts gradients.
//
// If the context ends, it returns what it has with the error.
func EstimateQuasar(ctx context.Context, f inexact.Function, opt Options) (*Quasar, error) {
	q := &Quasar{}
	p, err := probe(ctx, "estimating quasar-convexity", oracles.Exact(f), opt, q.measure)
	if p == nil {
		return nil, err
	}
	if q.X == nil {
		return nil, errors.Join(err, fmt.Errorf("the function was not found above its minimum %v", p.region))
	}
	q.Calls, q.region = p.calls, p.String()
	q.Gamma = max(0, min(1, q.Ratio))
	facts := p.facts
	if facts.Quasar = q.Gamma / Margin; q.Gamma > 1-ratioRounding {
		q.Gamma, facts.Quasar = 1, 1
	} else {
		facts.Convex, facts.Mu = false, 0
	}
	q.Function = withFacts(f, facts)
	return q, err
}

// ratioRounding is the error in the ratio beyond which a point is too near x* to be of use.
const ratioRounding = 1e-4

func (q *Quasar) measure(p *prober) {
	if p.facts.XStar == nil {
		p.err = errors.New("the function's XStar is not known: quasar-convexity is measured from a minimiser, so give one")
		return
	}
	star := p.truth(p.facts.XStar)
	if star == nil {
		return
	}
	away := make([]float64, len(star.x))
	ratio := func(at *point) float64 {
		gap := at.value - star.value
		if gap*ratioRounding <= at.valueSlack+star.valueSlack {
			return math.Inf(1)
		}
		vec.Sub(away, at.x, star.x)
		return vec.Dot(at.grad, away) / gap
	}
	least := &target{score: func(p *pair) float64 { return -ratio(p.x) }}
	s := &search{prober: p, targets: []*target{least}, observe: func(at *pair) {
		if at.x.value < star.value-at.slack-star.valueSlack-1e-9*math.Abs(star.value) && p.set == nil {
			p.err = fmt.Errorf("the function's XStar is no minimiser: f is %.6g there, and %.6g at %s", star.value, at.x.value, brief(at.x.x))
		}
		if r := ratio(at.x); r < math.Inf(1) && len(q.ratios) < mostPlotted {
			q.distances, q.ratios = append(q.distances, vec.Dist(at.x.x, star.x)), append(q.ratios, r)
		}
	}}
	if s.run(p.budget); q.ratios != nil {
		q.Ratio, q.X, q.distance = -least.top, slices.Clone(least.best.x.x), vec.Dist(least.best.x.x, star.x)
	}
}

// Show gives the constant, and the ratio at each sample.
func (q *Quasar) Show() show.Report {
	table := show.NewTable().Add("least ⟨∇f(x), x − x*⟩ / (f(x) − f*)", q.Ratio).Add("γ", q.Gamma).Add("found at", brief(q.X)).
		WithCaption(fmt.Sprintf("Quasar-convexity, from %d calls %s", q.Calls, q.region))
	figure := show.Plot(
		show.Points("samples", q.distances, q.ratios).WithColor(show.Sky),
		show.HLine("γ", q.Gamma).WithColor(show.Black),
		show.VLine("distance of the least", q.distance).WithColor(show.Red),
	).WithLabels("|x − x*|", "⟨∇f(x), x − x*⟩ / (f(x) − f*)").LogX()
	// Near a second minimiser the ratio has no bound.
	if low, high := slices.Min(q.ratios), slices.Max(q.ratios); q.Ratio < -5 || high > 10 {
		figure.WithYRange(max(-5, min(low, 0)), max(1.5, min(high, 10)))
	}
	if q.Gamma == 0 {
		return show.Report{table, figure, show.Note("The function is not quasar-convex: at the point found, the gradient does not lead away from x*.")}
	}
	return show.Report{table, figure, show.Note(fmt.Sprintf("The samples suggest γ = %.4g, margin included. That is measured on the region searched, not proved.", q.Function.Facts().Quasar))}
}

func (q *Quasar) String() string { return q.Show().String() }
