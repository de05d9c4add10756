package show

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact"
)

// Results is what a notebook displays for a result, or a slice of them: their
// [Summary] and their [Convergence].
func Results(results ...*inexact.Result) Report {
	return Report{Summary(results...), Convergence(results...)}
}

// Summary tabulates how runs ended, a row for each, with the theorem behind its
// bound or the reason why it has none. Columns that no run fills are left out.
func Summary(results ...*inexact.Result) *Table {
	results = withoutNil(results)
	t := NewTable("run", "stop", "calls", "steps", "inner work", "time", "value", "gap", "stationarity", "bound", "guarantee")
	stepsDiffer := slices.ContainsFunc(results, func(r *inexact.Result) bool { return r.Steps != r.Calls })
	for i, name := range distinctLabels(results) {
		r := results[i]
		t.Add(name, string(r.Stop), r.Calls, either[any](stepsDiffer, r.Steps, nil), either[any](r.Work > 0, r.Work, nil), r.Elapsed,
			precise(r.Value), known(r.Gap), known(r.Stationarity), known(r.Bound.Value), guaranteeOf(r.Bound))
	}
	return t.WithCaption(commonSetting(results)).withoutBlankColumns()
}

func withoutNil(results []*inexact.Result) []*inexact.Result {
	return slices.DeleteFunc(slices.Clone(results), func(r *inexact.Result) bool { return r == nil })
}

func guaranteeOf(b inexact.Bound) string {
	if b.Missing != "" {
		return "no bound: " + b.Missing
	}
	if b.On == inexact.Gap && !b.InExpectation {
		return b.Theorem
	}
	return b.Theorem + ", on the " + either(b.InExpectation, "mean ", "") + string(b.On)
}

// commonSetting names the problem and the oracle, as far as the runs share them.
func commonSetting(results []*inexact.Result) string {
	var parts []string
	for _, describe := range []func(*inexact.Result) string{
		func(r *inexact.Result) string { return "Problem: " + problemOf(r.Problem) + "." },
		func(r *inexact.Result) string { return "Oracle: " + promiseOf(r) + "." },
	} {
		differs := func(r *inexact.Result) bool { return r.Problem.Oracle == nil || describe(r) != describe(results[0]) }
		if len(results) > 0 && !slices.ContainsFunc(results, differs) {
			parts = append(parts, describe(results[0]))
		}
	}
	return strings.Join(parts, " ")
}

// precise is a number shown with ten digits, since values of the objective differ only late.
type precise float64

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
	results = withoutNil(results)
	t := NewTable("run", "steps", "calls", "work", "seconds", "value", "gap", "stationarity", "bound", "L")
	for i, name := range distinctLabels(results) {
		for _, s := range results[i].Trace {
			t.Add(name, s.Steps, s.Calls, s.Work, s.Elapsed.Seconds(), precise(s.Value),
				known(s.Gap), known(s.Stationarity), known(s.Bound), known(s.L))
		}
	}
	return t
}
