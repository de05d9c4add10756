package sweep

import (
	"math"
	"slices"
	"sort"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/gauge"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Curves plots convergence against oracle calls, with a curve for each value of
// the last axis and a band from the least to the greatest over the seeds.
//
// It shows the quantity that [show.Convergence] does. A run that ended early
// keeps its last value, which is +Inf if it diverged.
func (r *Runs) Curves(s Statistic) *show.Figure { return r.curves(r.quantity(), s, false) }

// Bounds is [Runs.Curves] with each curve's bound dashed, where all its runs
// have one. A bound in expectation is drawn beside the [Mean] only.
func (r *Runs) Bounds(s Statistic) *show.Figure { return r.curves(r.quantity(), s, true) }

// CurvesOf is [Runs.Curves] for any quantity of a sample, on a logarithmic axis
// unless it is ever negative.
func (r *Runs) CurvesOf(name string, of func(inexact.Sample) float64, s Statistic) *show.Figure {
	return r.curves(sampled(name, of), s, false)
}

// A quantity is what curves show. Only one that theorems bound has a Measure.
type quantity gauge.Quantity

func sampled(label string, of func(inexact.Sample) float64) quantity {
	return quantity{Label: label, Of: func(*inexact.Result) func(inexact.Sample) float64 { return of }}
}

var bound = sampled("guaranteed bound", func(s inexact.Sample) float64 { return s.Bound })

func (r *Runs) quantity() quantity { return quantity(gauge.For(succeeded(r.rows))) }

func succeeded(rows []Row) []*inexact.Result {
	var results []*inexact.Result
	for _, row := range rows {
		if row.Err == nil {
			results = append(results, row.Result)
		}
	}
	return results
}

// at returns the quantity in the latest sample within a number of calls.
func (q quantity) at(run *inexact.Result, calls int) float64 {
	n := sort.Search(len(run.Trace), func(i int) bool { return run.Trace[i].Calls > calls })
	switch {
	case n == 0:
		return math.NaN()
	case run.Stop == inexact.Diverged && (n == len(run.Trace) || math.IsNaN(run.Trace[n-1].Value)):
		return math.Inf(1)
	}
	return q.Of(run)(run.Trace[n-1])
}

func (r *Runs) curves(q quantity, s Statistic, withBounds bool) *show.Figure {
	axes, seeds := r.shape.withoutSeeds()
	outer, lines := axes.split(1)
	logY := q.Measure != "" || q.nonNegative(succeeded(r.rows))
	fig := panels(outer, r.rows, func(rows []Row) *show.Figure {
		panel := &show.Figure{X: show.Axis{Label: "oracle calls", Log: true}, Y: show.Axis{Label: q.Label, Log: logY}}
		bounded := false
		for n, group := range slices.Collect(slices.Chunk(rows, seeds)) {
			results := succeeded(group)
			if len(results) == 0 {
				continue
			}
			panel.Add(q.band(results, s).layer(lines.point(n).String(), seeds).WithColor(color(n)))
			if withBounds && q.bounded(results, s) {
				panel.Add(bound.band(results, s).layer("", 1).WithColor(show.SameColor).Dashed())
				bounded = true
			}
		}
		if bounded {
			panel.Add(show.Layer{Label: bound.Label, Color: show.Gray}.Dashed())
		}
		return panel
	})
	return frame(fig, r.top(q)).WithCaption(sentences(bandCaption(s, seeds), q.Remark, warning(r.Err())))
}

func (q quantity) nonNegative(results []*inexact.Result) bool {
	return !slices.ContainsFunc(results, func(run *inexact.Result) bool {
		return slices.ContainsFunc(run.Trace, func(s inexact.Sample) bool { return q.Of(run)(s) < 0 })
	})
}

// top limits the vertical axis where a run ends far above its start, as one that diverges does.
func (r *Runs) top(q quantity) float64 {
	const runaway = 1e4
	start, end := 0.0, 0.0
	for _, run := range succeeded(r.rows) {
		for _, sample := range run.Trace {
			if v := math.Abs(q.Of(run)(sample)); finite(v) {
				start = max(start, v)
				break
			}
		}
		if v := q.at(run, math.MaxInt); v > end {
			end = v
		}
	}
	if q.Measure == "" || start == 0 || end < runaway*start {
		return math.Inf(1)
	}
	return runaway * start
}

// band follows the runs at the calls where the longest of them was sampled.
func (q quantity) band(results []*inexact.Result, s Statistic) *band {
	longest := slices.MaxFunc(results, func(a, b *inexact.Result) int { return a.Calls - b.Calls })
	b, seeds := new(band), make([]float64, len(results))
	for _, sample := range longest.Trace {
		if sample.Calls == 0 {
			continue
		}
		for i, run := range results {
			seeds[i] = q.at(run, sample.Calls)
		}
		b.add(float64(sample.Calls), seeds, s)
	}
	return b
}

// bounded says whether the runs' bounds hold for this statistic of q.
func (q quantity) bounded(results []*inexact.Result, s Statistic) bool {
	return !slices.ContainsFunc(results, func(run *inexact.Result) bool {
		b := run.Bound
		return b.Missing != "" || b.On != q.Measure || b.InExpectation && s != Mean
	})
}
