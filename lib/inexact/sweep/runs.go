package sweep

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

const maxSamples = 2000

// Runs holds the outcome at each point of a grid.
type Runs struct {
	shape shape
	rows  []Row
}

// A Row is the outcome at one point.
type Row struct {
	Point  Point
	Result *inexact.Result // beside an error, what the run had when it failed, or nil
	Err    error
}

// Run calls solve at each point of the grid, on all cores, under one progress bar.
//
// It returns an error for a bad grid, with nil Runs, and when ctx ends, with the
// rows finished by then; the others have [ErrUnfinished]. It then waits only a
// moment for calls that ignore their context. An error or a panic in solve is not
// Run's error but that row's: see [Runs.Err].
//
// A trace of more than 2000 samples is thinned to that many, so memory does not
// grow with the length of the runs. To measure a whole trace, use [Eval].
func Run(ctx context.Context, g Grid, solve func(context.Context, Point) (*inexact.Result, error)) (*Runs, error) {
	if solve == nil {
		return nil, errors.New("the function is nil: give one that calls inexact.Solve")
	}
	s, outcomes, err := compute(ctx, g, func(ctx context.Context, p Point) (*inexact.Result, error) {
		r, err := solve(ctx, p)
		if r == nil && err == nil {
			err = errors.New("the function returned neither a result nor an error")
		}
		return thinned(r), err
	})
	if outcomes == nil {
		return nil, err
	}
	runs := &Runs{shape: s, rows: make([]Row, len(outcomes))}
	for i, o := range outcomes {
		runs.rows[i] = Row{s.point(i), o.value, o.err}
	}
	return runs, err
}

// thinned keeps samples at even distances, and at even ratios for logarithmic axes.
func thinned(r *inexact.Result) *inexact.Result {
	if r == nil || len(r.Trace) <= maxSamples {
		return r
	}
	last := float64(len(r.Trace) - 1)
	var keep []int
	for i := range maxSamples / 2 {
		t := float64(i) / (maxSamples/2 - 1)
		keep = append(keep, int(math.Round(t*last)), int(math.Round(math.Pow(last, t))))
	}
	slices.Sort(keep)
	thin := *r
	thin.Trace = make([]inexact.Sample, 0, maxSamples)
	for _, i := range slices.Compact(keep) {
		thin.Trace = append(thin.Trace, r.Trace[i])
	}
	return &thin
}

// Rows returns a row for each point, in the order of the grid.
func (r *Runs) Rows() []Row { return slices.Clone(r.rows) }

// Results returns the runs that ended without error, as show.Convergence takes
// them. Those without a label of their own are labelled by their point.
func (r *Runs) Results() []*inexact.Result {
	var results []*inexact.Result
	for i, row := range r.rows {
		if row.Err != nil {
			continue
		}
		result := *row.Result
		if name, _, _ := strings.Cut(result.Label, "{"); name == result.Method && len(r.shape) > 0 {
			result.Label = r.shape.point(i).String()
		}
		results = append(results, &result)
	}
	return results
}

// Err says how many points have no result, and why the first failed. It is nil if all have one.
func (r *Runs) Err() error {
	var t tally
	for _, row := range r.rows {
		t.add(row.Point, row.Err)
	}
	return t.err()
}

// Where returns the runs at the chosen values, without those axes. It panics
// if a choice is not on the grid.
func (r *Runs) Where(choices ...Choice) *Runs {
	s, rows := where(r.shape, r.rows, choices)
	return &Runs{s, rows}
}

// Measure takes one number from each run that ended without error.
func (r *Runs) Measure(name string, of func(*inexact.Result) float64) *Values {
	v := &Values{name: name, shape: r.shape, cells: make([]cell, len(r.rows))}
	for i, row := range r.rows {
		if v.cells[i].err = row.Err; row.Err == nil {
			v.cells[i].value = of(row.Result)
		}
	}
	return v
}

// Gap returns the final gap of each run: +Inf where it diverged, and NaN where
// the minimum is not known.
func (r *Runs) Gap() *Values {
	return r.Measure("gap", func(run *inexact.Result) float64 {
		if run.Stop == inexact.Diverged {
			return math.Inf(1)
		}
		return run.Gap
	})
}

// Table lists the finished runs, one to a row. A column with nothing to say is left out.
func (r *Runs) Table() *show.Table {
	t := show.NewTable(append(r.shape.names(), "stop", "calls", "value", "gap", "stationarity", "bound", "error")...)
	for i, row := range r.rows {
		if !errors.Is(row.Err, ErrUnfinished) {
			t.Add(append(r.shape.point(i).cells(), row.cells()...)...)
		}
	}
	for c := len(t.Columns) - 1; c > len(r.shape); c-- {
		if !slices.ContainsFunc(t.Rows, func(row []any) bool { return row[c] != nil }) {
			t.Columns = slices.Delete(t.Columns, c, c+1)
			for i, row := range t.Rows {
				t.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
	return t.WithCaption(warning(r.Err()))
}

func (row Row) cells() []any {
	if row.Err != nil {
		return []any{string(inexact.Failed), nil, nil, nil, nil, nil, row.Err.Error()}
	}
	r := row.Result
	return []any{string(r.Stop), r.Calls, known(r.Value), known(r.Gap), known(r.Stationarity), known(r.Bound.Value), nil}
}

func known(v float64) any {
	if math.IsNaN(v) {
		return nil
	}
	return v
}

// Show displays the final figures as a pivoted table, and the median curves.
// If a run failed, it lists the runs instead.
func (r *Runs) Show() show.Report {
	if len(r.Results()) == 0 {
		return show.Report{r.Table()}
	}
	if slices.ContainsFunc(r.rows, func(row Row) bool { return row.Err != nil }) {
		return show.Report{r.Table(), r.Curves(Median)}
	}
	q := r.quantity()
	if q.Remark != "" { // the minimum is not known
		q = sampled("value", func(s inexact.Sample) float64 { return s.Value })
	}
	final := r.Measure("final "+q.Label, func(run *inexact.Result) float64 { return q.at(run, math.MaxInt) })
	return show.Report{final.Table(), r.Curves(Median)}
}

// String returns the table of runs as aligned text.
func (r *Runs) String() string { return r.Table().String() }
