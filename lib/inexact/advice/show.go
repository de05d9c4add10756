package advice

import (
	"fmt"
	"math"
	"strings"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Show returns the verdict, the ranking, the bounds as curves, and the methods left out.
func (a *Advice) Show() show.Report {
	report := show.Report{show.Note(a.verdict()), a.Table(), a.Figure()}
	if len(a.Excluded) > 0 {
		report = append(report, a.exclusions().WithCaption("Methods with no guarantee in advance"))
	}
	return report
}

// String returns the verdict and the ranking as text.
func (a *Advice) String() string { return show.Report{show.Note(a.verdict()), a.Table()}.String() }

func (a *Advice) verdict() string {
	best := a.Ranked[0]
	outcome := fmt.Sprintf("%s guarantees a %s of %.3g after %d calls", best.Name, a.On, best.Guarantee, best.Calls)
	if best.Options.Accuracy > 0 {
		outcome += fmt.Sprintf(" at accuracy %.3g", best.Options.Accuracy)
	}
	if best.InExpectation {
		outcome += ", in expectation"
	}
	switch {
	case a.Reachable:
		return outcome + "."
	case a.Goal.Budget > 0:
		return fmt.Sprintf("No method can guarantee %.3g within the budget. At best, %s.", a.Goal.Target, outcome)
	}
	return fmt.Sprintf("No method can guarantee %.3g with this oracle. At best, %s.", a.Goal.Target, outcome)
}

// Table returns the ranking, a row for each method.
func (a *Advice) Table() *show.Table {
	columns := []string{"Method", "Guaranteed " + string(a.On), "Calls", "Floor", "Best stop"}
	tunable := a.Ranked[0].Options.Accuracy > 0
	if tunable {
		columns = append(columns, "Accuracy to ask", "Cost")
	} else if a.Goal.Target > 0 {
		columns = append(columns, "Error must be ≤")
	}
	if a.Goal.Target > 0 {
		columns = append(columns, "Reaches target")
	}
	t := show.NewTable(columns...).WithDigits(3).WithCaption(fmt.Sprintf("Methods ranked by their worst case; promise: %v", a.Promise))
	for _, r := range a.Ranked {
		row := []any{r.Name, r.Guarantee, r.Calls, r.Floor, "never"}
		if r.BestStop < inf {
			row[4] = int(r.BestStop)
		}
		if tunable {
			row = append(row, r.Needs, r.Cost)
		} else if a.Goal.Target > 0 {
			row = append(row, r.Needs)
		}
		if a.Goal.Target > 0 {
			row = append(row, map[bool]string{true: "yes", false: "no"}[r.Reaches])
		}
		t.Add(row...)
	}
	return t
}

// Figure draws each method's guarantee against the calls that it is given.
func (a *Advice) Figure() *show.Figure {
	last := math.Min(30*float64(a.Ranked[0].Calls), maxCalls)
	f := show.Plot().LogLog().WithLabels("oracle calls", "guaranteed "+string(a.On))
	lowest := a.Ranked[0].Guarantee
	for _, r := range a.Ranked {
		f.Add(show.Curve(r.Name, r.bound, 3, math.Max(last, 100)))
		if float64(r.Calls) <= last {
			f.Add(show.Point("", float64(r.Calls), r.Guarantee).WithColor(show.SameColor))
		}
	}
	if a.Goal.Target > 0 {
		f.Add(show.HLine("target", a.Goal.Target))
		lowest = min(lowest, a.Goal.Target)
	}
	return f.WithYRange(max(lowest/30, 1e-300), inf).WithCaption("The worst-case bounds; a dot marks each recommended run.")
}

func (a *Advice) exclusions() *show.Table {
	var reasons []string
	names := map[string][]string{}
	for _, c := range candidates[a.On] {
		if reason, excluded := a.Excluded[c.name]; excluded {
			if names[reason] == nil {
				reasons = append(reasons, reason)
			}
			names[reason] = append(names[reason], c.name)
		}
	}
	t := show.NewTable("Methods", "Why not")
	for _, reason := range reasons {
		t.Add(strings.Join(names[reason], "; "), reason)
	}
	return t
}
