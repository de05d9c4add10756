package show

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
)

// Results is what a notebook displays for a result, or a slice of them: their
// [Summary] and their [Convergence].
func Results(results ...*inexact.Result) Report {
	report := Report{Summary(results...)}
	if len(results) > 1 && !slices.Contains(results, nil) {
		for i, name := range distinctLabels(results) {
			if reason := results[i].Bound.Missing; reason != "" {
				report = append(report, Note("No bound for "+name+": "+reason))
			}
		}
	}
	return append(report, Convergence(results...))
}

// Summary tabulates how runs ended: one run in full, or several with a row each.
func Summary(results ...*inexact.Result) *Table {
	if len(results) == 1 && results[0] != nil {
		return describe(results[0])
	}
	results = slices.DeleteFunc(slices.Clone(results), func(r *inexact.Result) bool { return r == nil })
	t := NewTable("run", "stop", "calls", "inner work", "value", "gap", "stationarity", "bound", "theorem")
	for i, name := range distinctLabels(results) {
		r := results[i]
		theorem := either(r.Bound.Missing == "", r.Bound.Theorem+either(r.Bound.InExpectation, ", in the mean", ""), "")
		t.Add(name, string(r.Stop), r.Calls, either[any](r.Work > 0, r.Work, nil), precise(r.Value),
			known(r.Gap), known(r.Stationarity), known(r.Bound.Value), either[any](theorem != "", theorem, nil))
	}
	return t.withoutBlankColumns()
}

// precise is a number shown with ten digits, since values of the objective differ only late.
type precise float64

func describe(r *inexact.Result) *Table {
	t := NewTable().Add("method", r.Method)
	if r.Label != r.Method {
		t.Caption = r.Label
	}
	if o := r.Problem.Oracle; o != nil {
		t.Add("problem", problemOf(r.Problem)).Add("oracle", promiseOf(r))
	}
	t.Add("stop", string(r.Stop)).Add("oracle calls", r.Calls)
	if r.Steps != r.Calls {
		t.Add("steps", r.Steps)
	}
	if r.Work > 0 {
		t.Add("inner work", r.Work)
	}
	t.Add("time", r.Elapsed).Add("value", precise(r.Value))
	t.Add("gap", either[any](math.IsNaN(r.Gap), "not known without the minimum", r.Gap))
	if !math.IsNaN(r.Stationarity) {
		t.Add("stationarity", r.Stationarity)
	}
	if r.Bound.Missing != "" {
		return t.Add("no bound", r.Bound.Missing)
	}
	return t.Add("bound on the "+either(r.Bound.InExpectation, "mean ", "")+string(r.Bound.On), r.Bound.Value).Add("theorem", r.Bound.Theorem)
}

func problemOf(p inexact.Problem) string {
	facts := p.Oracle.Function().Facts()
	text := either(facts.Name != "", facts.Name+", ", "") + fmt.Sprintf("n = %d", facts.N)
	if h, ok := p.Prox.(fmt.Stringer); ok {
		return text + ", with " + h.String()
	}
	return text + either(p.Prox != nil, ", with a prox term", "")
}

func promiseOf(r *inexact.Result) string {
	if r.Problem.Oracle == nil || r.Problem.Oracle.Promise() == nil {
		return "no promise"
	}
	return r.Problem.Oracle.Promise().String()
}

// known turns NaN into a blank cell.
func known(v float64) any { return either[any](math.IsNaN(v), nil, v) }

// withoutBlankColumns needs rows as long as the header.
func (t *Table) withoutBlankColumns() *Table {
	for j := len(t.Columns) - 1; j >= 0 && len(t.Rows) > 0; j-- {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return row[j] != nil }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, j, j+1)
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], j, j+1)
		}
	}
	return t
}

// Trace tabulates the samples of runs, with the same columns for every method.
// What is not known is blank. Save it as CSV to take a trace elsewhere.
func Trace(results ...*inexact.Result) *Table {
	results = slices.DeleteFunc(slices.Clone(results), func(r *inexact.Result) bool { return r == nil })
	t := NewTable("run", "steps", "calls", "work", "seconds", "value", "gap", "stationarity", "bound", "L")
	for i, name := range distinctLabels(results) {
		for _, s := range results[i].Trace {
			t.Add(name, s.Steps, s.Calls, s.Work, s.Elapsed.Seconds(), precise(s.Value),
				known(s.Gap), known(s.Stationarity), known(s.Bound), known(s.L))
		}
	}
	return t
}
