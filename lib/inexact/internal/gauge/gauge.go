// Package gauge chooses and names what a plot of convergence shows, so that
// single runs and sweeps are drawn alike.
package gauge

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact"
)

// A Quantity is what the vertical axis of a convergence plot shows.
type Quantity struct {
	Label   string
	Measure inexact.Measure // the bounds that belong beside it
	Of      func(*inexact.Result) func(inexact.Sample) float64
	Remark  string
}

// For returns what all the runs can be compared by.
func For(results []*inexact.Result) Quantity {
	lacksMinimum := func(r *inexact.Result) bool { return r.Problem.FStar == nil }
	aimsElsewhere := func(r *inexact.Result) bool {
		return r.Bound.On != inexact.Stationarity && (!lacksMinimum(r) || math.IsNaN(r.Stationarity))
	}
	if !slices.ContainsFunc(results, aimsElsewhere) {
		return Quantity{
			Label: "squared gradient mapping", Measure: inexact.Stationarity,
			Of: func(*inexact.Result) func(inexact.Sample) float64 {
				return func(s inexact.Sample) float64 { return s.Stationarity }
			},
		}
	}
	floors, least := leastValues(slices.DeleteFunc(slices.Clone(results), func(r *inexact.Result) bool { return !lacksMinimum(r) }))
	q := Quantity{Label: "gap f(x) − f*", Measure: inexact.Gap}
	q.Of = func(r *inexact.Result) func(inexact.Sample) float64 {
		if floor := least[r]; floor != nil {
			return func(s inexact.Sample) float64 { return s.Value - *floor }
		}
		return func(s inexact.Sample) float64 { return s.Gap }
	}
	if len(floors) > 0 {
		standIn := "on each such problem"
		if len(floors) == 1 {
			standIn = fmt.Sprintf("(%.10g)", *floors[0])
		}
		q.Label = "f(x) − least value seen"
		q.Remark = "The minimum is not known, so the least value seen " + standIn + " stands in for it: " +
			"the true gap is at least what is drawn. Set Problem.FStar to see the gap itself."
	}
	return q
}

// leastValues finds the least value seen on each problem, and which of them belongs to each run.
func leastValues(results []*inexact.Result) (floors []*float64, of map[*inexact.Result]*float64) {
	of = map[*inexact.Result]*float64{}
	var firsts []*inexact.Result
	for _, r := range results {
		i := slices.IndexFunc(firsts, func(first *inexact.Result) bool { return sameObjective(first, r) })
		if i < 0 {
			i, firsts, floors = len(firsts), append(firsts, r), append(floors, new(math.Inf(1)))
		}
		of[r] = floors[i]
		for _, s := range r.Trace {
			if s.Value < *floors[i] {
				*floors[i] = s.Value
			}
		}
	}
	return floors, of
}

// sameObjective reports whether each run's objective gives the other's value at
// the other's point. Functions themselves cannot be compared.
func sameObjective(a, b *inexact.Result) bool {
	agrees := func(p inexact.Problem, r *inexact.Result) bool {
		return p.Oracle != nil && math.Abs(Objective(p, r.X)-r.Value) <= 1e-9*math.Abs(r.Value)
	}
	return len(a.X) == len(b.X) && agrees(a.Problem, b) && agrees(b.Problem, a)
}

// Objective returns f(x) + h(x).
func Objective(p inexact.Problem, x []float64) float64 {
	if p.Prox == nil {
		return p.Oracle.Function().Value(x)
	}
	return p.Oracle.Function().Value(x) + p.Prox.Value(x)
}
