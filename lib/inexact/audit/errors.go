package audit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Margin is the factor by which an estimate's Promise widens what was measured.
// A search finds at most the worst case, and usually a little less.
const Margin = 1.25

// Errors are the largest errors that [EstimateErrors] found. What rounding can explain counts as 0.
type Errors struct {
	Absolute float64 // |g - grad f|
	Relative float64 // |g - grad f|/|grad f|, which is +Inf for an error where the gradient vanishes
	RMS      float64 // the root mean square of |g - grad f| over repeated calls where it was largest
	Value    float64 // |v - f|

	// Promise has the [Margin]. It is an [inexact.RelativeError] if the error grows
	// and shrinks with the gradient; an [inexact.BoundedVariance] if the error is
	// random with a tail, Absolute being over twice RMS; and otherwise an
	// [inexact.AbsoluteError].
	Promise inexact.Promise
	// Oracle is the oracle with that promise attached.
	Oracle inexact.Oracle
	Calls  int

	region  string
	samples []sample
}

// EstimateErrors measures how far an oracle's answers are from the true
// gradient and value. If the context ends or the oracle fails, it returns what
// it has with the error.
func EstimateErrors(ctx context.Context, o inexact.Oracle, opt Options) (*Errors, error) {
	e := &Errors{}
	p, err := probe(ctx, "estimating errors", o, opt, e.measure)
	if p == nil || e.samples == nil {
		return nil, err
	}
	e.Calls, e.region = p.calls, p.String()
	e.Promise = inexact.AbsoluteError{Delta: Margin * e.Absolute, ValueDelta: Margin * e.Value}
	switch {
	case e.Relative < math.Inf(1) && growth(e.samples) > 0.5:
		e.Promise = inexact.RelativeError{Alpha: Margin * e.Relative, ValueDelta: Margin * e.Value}
	case e.Absolute > 2*e.RMS:
		e.Promise = inexact.BoundedVariance{Sigma: Margin * e.RMS, ValueDelta: Margin * e.Value}
	}
	e.Oracle = oracles.WithPromise(o, e.Promise)
	return e, err
}

func (e *Errors) measure(p *prober) {
	p.verifyGradient()
	absolute := &target{score: func(p *pair) float64 { return beyond(p.y.gradError, p.y.gradSlack) }}
	value := &target{score: func(p *pair) float64 { return beyond(math.Abs(p.y.v-p.y.value), p.slack) }}
	relative := &target{score: func(p *pair) float64 {
		switch {
		case p.y.gradError <= p.y.gradSlack:
			return 0
		case p.y.gradNorm <= p.y.gradSlack:
			return math.Inf(1)
		}
		return p.y.gradError / p.y.gradNorm
	}}
	s := &search{prober: p, targets: []*target{absolute, relative, value}, observe: collect(&e.samples)}
	if s.run(p.budget - p.budget/8); absolute.best == nil {
		return
	}
	e.Relative, e.Value = relative.top, value.top
	e.RMS, _ = p.testVariance(absolute.best.y, math.Inf(1))
	e.RMS = beyond(e.RMS, absolute.best.y.gradSlack)
	e.Absolute = max(absolute.top, e.RMS)
}

// beyond is v, or 0 if that is within slack.
func beyond(v, slack float64) float64 {
	if v <= slack {
		return 0
	}
	return v
}

// growth is the exponent with which the error follows the gradient: 0 for an
// absolute error and 1 for a relative one.
func growth(samples []sample) float64 {
	var norms, errors []float64
	for _, s := range samples {
		if s.gradNorm > 0 && s.gradError > 0 {
			norms, errors = append(norms, math.Log(s.gradNorm)), append(errors, math.Log(s.gradError))
		}
	}
	if len(norms) < 2 || stat.StdDev(norms, nil) < 0.1 {
		return 0
	}
	_, slope := stat.LinearRegression(norms, errors, nil, false)
	return slope
}

// Show gives the levels, and the error of each call against the size of the gradient.
func (e *Errors) Show() show.Report {
	table := show.NewTable("error", "largest found").
		Add("absolute, |g − ∇f|", e.Absolute).
		Add("relative, |g − ∇f| / |∇f|", e.Relative).
		Add("root mean square, at the worst point", e.RMS).
		Add("value, |v − f|", e.Value).
		WithCaption(fmt.Sprintf("Errors in %d calls %s", e.Calls, e.region))
	figure := errorPlot(e.samples)
	addLevel(figure, e.samples, "largest absolute error", e.Absolute, 0)
	if e.Relative < 1 && e.Relative > 0 {
		addLevel(figure, e.samples, "largest relative error", 0, e.Relative)
	}
	return show.Report{table, figure, suggestion(e.Promise)}
}

func (e *Errors) String() string { return e.Show().String() }

func suggestion(p fmt.Stringer) show.Note {
	return show.Note(fmt.Sprintf("With a margin of %.0f%%, the samples suggest: %v. That is measured on the region searched, not proved.", 100*(Margin-1), p))
}
