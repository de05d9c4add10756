package show

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/gauge"
)

// A Cost is what a run spends, against which its progress can be plotted.
type Cost int

// The costs that a trace records.
const (
	Calls Cost = iota // of the oracle
	Steps
	Work // inner work of oracle, prox and subproblem
	Time
)

func (c Cost) String() string {
	if c < Calls || c > Time {
		return fmt.Sprintf("Cost(%d)", int(c))
	}
	return [...]string{"oracle calls", "steps", "inner work", "time (s)"}[c]
}

func (c Cost) of(s inexact.Sample) float64 {
	return [...]float64{float64(s.Calls), float64(s.Steps), float64(s.Work), s.Elapsed.Seconds()}[c]
}

// Convergence plots runs against their oracle calls on logarithmic axes, each
// with the bound of its theorem dashed.
//
// It shows the gap to the minimum, or the stationarity where that is what all
// the runs' theorems bound. Where the minimum is not known it shows the value
// less the least one seen, and the caption says so.
func Convergence(results ...*inexact.Result) *Figure { return ConvergenceBy(Calls, results...) }

// ConvergenceBy is [Convergence] against another cost.
func ConvergenceBy(cost Cost, results ...*inexact.Result) *Figure {
	if err := checkResults("Convergence", results); err != nil {
		return &Figure{Err: err}
	}
	if cost < Calls || cost > Time {
		return &Figure{Err: fmt.Errorf("show.ConvergenceBy: the cost is %v; use show.Calls, Steps, Work or Time", cost)}
	}
	q := gauge.For(results)
	f := Plot().WithLabels(cost.String(), q.Label).LogLog()
	var runs, bounds []Layer
	for i, name := range distinctLabels(results) {
		r := results[i]
		x := column(r, cost.of)
		runs = append(runs, Layer{Label: name, X: x, Y: column(r, q.Of(r))})
		f.Add(runs[i])
		if r.Bound.Missing == "" && r.Bound.On == q.Measure {
			bound := Layer{X: x, Y: column(r, func(s inexact.Sample) float64 { return s.Bound }), Color: SameColor, Stroke: Dashed}
			if len(results) == 1 {
				bound.Label = boundLabel(r.Bound)
			}
			f.Add(bound)
			bounds = append(bounds, bound)
		}
	}
	if len(results) > 1 && len(bounds) > 0 {
		f.Add(Layer{Label: "guaranteed bound", Color: Gray, Stroke: Dashed})
	}
	f.Y.Min, f.Y.Max = informativeRange(runs, bounds)
	return f.WithCaption(strings.TrimSpace(q.Remark + " " + omissions(runs, q)))
}

func checkResults(function string, results []*inexact.Result) error {
	if len(results) == 0 {
		return fmt.Errorf("show.%s: there are no results", function)
	}
	if i := slices.Index(results, nil); i >= 0 {
		return fmt.Errorf("show.%s: result %d is nil; did its Solve return an error?", function, i+1)
	}
	return nil
}

func column(r *inexact.Result, of func(inexact.Sample) float64) []float64 {
	values := make([]float64, len(r.Trace))
	for i, s := range r.Trace {
		values[i] = of(s)
	}
	return values
}

func boundLabel(b inexact.Bound) string {
	return either(b.InExpectation, "bound on the mean", "bound") + either(b.Theorem != "", ", "+b.Theorem, "")
}

// distinctLabels tells runs with one label apart by their promises, or else by number.
func distinctLabels(results []*inexact.Result) []string {
	labels := make([]string, len(results))
	for i, r := range results {
		var namesakes, twins int
		for _, other := range results {
			if other.Label == r.Label {
				namesakes++
				twins += either(promiseOf(other) == promiseOf(r), 1, 0)
			}
		}
		switch {
		case namesakes == 1:
			labels[i] = r.Label
		case twins == 1:
			labels[i] = r.Label + ", " + promiseOf(r)
		default:
			labels[i] = fmt.Sprintf("%s, run %d", r.Label, i+1)
		}
	}
	return labels
}

// informativeRange keeps a diverging run, or a bound far from every run, from
// flattening the rest of a logarithmic axis. Infinite limits follow the data.
func informativeRange(runs, bounds []Layer) (low, high float64) {
	const reach = 1e6
	start := 0.0
	for _, l := range runs {
		if i := slices.IndexFunc(l.Y, plottable); i >= 0 {
			start = max(start, l.Y[i])
		}
	}
	low, high = math.Inf(-1), math.Inf(1)
	if start == 0 {
		return low, high
	}
	runLow, runHigh := positiveRange(runs)
	boundLow, boundHigh := positiveRange(bounds)
	if boundLow < runLow/1e3 {
		low = runLow / 1e3
	}
	if ceiling := reach * max(start, either(boundHigh > 0, boundLow, 0)); max(runHigh, boundHigh) > ceiling {
		high = ceiling
	}
	return low, high
}

func plottable(v float64) bool { return v > 0 && v <= math.MaxFloat64 }

func positiveRange(layers []Layer) (low, high float64) {
	low = math.Inf(1)
	for _, l := range layers {
		for _, y := range l.Y {
			if plottable(y) {
				low, high = min(low, y), max(high, y)
			}
		}
	}
	return low, high
}

// omissions says why curves end early, or are missing.
func omissions(runs []Layer, q gauge.Quantity) string {
	var free []string
	vanished := false
	for _, l := range runs {
		switch n := len(l.Y); {
		case n > 1 && l.X[n-1] == 0:
			free = append(free, l.Label)
		case n > 0 && l.Y[n-1] <= 0 && q.Remark == "" && slices.ContainsFunc(l.Y, plottable):
			vanished = true
		}
	}
	var remarks []string
	if len(free) > 0 {
		remarks = append(remarks, "None of this cost was spent by "+strings.Join(free, "; ")+".")
	}
	if vanished {
		remarks = append(remarks, fmt.Sprintf("A curve stops where its %s is no longer above zero.", q.Measure))
	}
	return strings.Join(remarks, " ")
}
