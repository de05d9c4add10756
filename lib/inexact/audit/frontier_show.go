package audit

import (
	"fmt"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/show"
)

// Show lists and draws the frontier.
func (f *Frontier) Show() show.Report {
	if f.impossible != "" {
		return show.Report{show.Note(f.impossible)}
	}
	table := show.NewTable("L", "least δ", "remark").
		WithCaption(fmt.Sprintf("Frontier of %s, from %d calls %v", f.definition(), f.Calls, f.region))
	deltas, chosen := make([]float64, len(f.ls)), f.balancedL()
	for i, l := range f.ls {
		deltas[i] = f.Delta(l)
		remark := ""
		if f.growsWithRegion(l) {
			remark = "grows with the region"
		} else if l == chosen {
			remark = "suggested"
		}
		table.Add(l, deltas[i], remark)
	}
	report := show.Report{table, f.figure(deltas, chosen)}
	if f.Shift != 0 {
		note := fmt.Sprintf("The values must be shifted by %.4g to meet the definition.", f.Shift)
		if f.shiftGrows {
			note += " The shift grows with the region, so the promise holds on this one only."
		}
		report = append(report, show.Note(note))
	}
	return append(report, suggestion(f.Promise))
}

func (f *Frontier) figure(deltas []float64, chosen float64) *show.Figure {
	figure := show.Plot(
		show.Curve("least δ", f.Delta, f.ls[0], f.ls[len(f.ls)-1]).WithColor(show.Blue),
		show.Points("", f.ls, deltas).WithColor(show.Blue),
		show.VLine("suggested L", chosen).WithColor(show.Red),
	).WithLabels("L", "δ").LogX().WithCaption("The samples refute every pair (δ, L) below the curve.")
	if slices.Min(deltas) > 0 {
		figure.LogY()
		// Below the function's L, delta leaps to a height that only the region sets.
		if settled := f.Delta(chosen); f.growsWithRegion(f.ls[0]) && deltas[0] > 100*settled {
			figure.WithYRange(slices.Min(deltas)/2, 100*settled)
		}
	}
	return figure
}

func (f *Frontier) String() string { return f.Show().String() }
