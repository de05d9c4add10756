package inexact

import (
	"fmt"
	"math"
	"time"
)

// A Result is the outcome of a run. It owns its slices.
type Result struct {
	X     []float64 // the point that the method's theorem speaks of
	Last  []float64 // the last iterate, which differs where X is a mean or the best so far
	Value float64   // the true f(X) + h(X)
	Gap   float64   // Value less the minimum; NaN where that is not known
	// Stationarity is the squared norm of the gradient mapping that led to X;
	// NaN for the methods that do not measure it.
	Stationarity float64

	Stop    Stop
	Steps   int
	Calls   int // of the oracle; measuring Value is not counted
	Work    int // inner work of oracle, prox and subproblem
	Elapsed time.Duration

	Bound Bound
	// Trace holds the start, the steps that Options.Every selects, and the end.
	Trace []Sample

	Label   string  // Options.Label, or else what the method prints as
	Method  string  // the name of the method's type
	Problem Problem // as [Problem.Resolve] returned it
}

// A Sample is the state of a run after one step. Its fields are those of
// [Result] and [Step]; a number that is not known is NaN.
type Sample struct {
	Steps, Calls, Work int
	Elapsed            time.Duration

	Value, Gap, Stationarity float64
	Bound                    float64
	L                        float64

	X, Last []float64 // nil in a trace, unless Options.KeepPoints is set
}

// A Bound is what a theorem guarantees for a run, or why none applies.
type Bound struct {
	Value   float64 // at the end of the run; NaN where there is no bound
	On      Measure // what Value bounds
	Theorem string  // where it is proved, such as "DGN theorem 4"
	// InExpectation says that the bound holds for the mean over random oracles,
	// so that a single run may exceed it.
	InExpectation bool
	// Missing says why there is no bound. It is empty where there is one.
	Missing string
}

func (b Bound) String() string {
	if b.Missing != "" {
		return "no bound: " + b.Missing
	}
	mean := ""
	if b.InExpectation {
		mean = "mean "
	}
	return fmt.Sprintf("%s%s ≤ %.4g (%s)", mean, b.On, b.Value, b.Theorem)
}

// A Measure is a quantity that theorems bound.
type Measure string

// The measures of convex and of nonconvex problems.
const (
	Gap          Measure = "gap"          // f(X) + h(X) less the minimum
	Stationarity Measure = "stationarity" // the smallest squared gradient mapping so far
)

// A Stop is the reason why a run ended.
type Stop string

// The reasons for stopping. Solve returns an error with the last two only.
const (
	BudgetSpent   Stop = "budget spent"   // Options.Calls, Steps or Time
	TargetReached Stop = "target reached" // Options.Gap
	Converged     Stop = "converged"      // the method's own rule fired
	Finished      Stop = "finished"       // the method had no more steps
	Diverged      Stop = "diverged"       // the iterates ran away, towards overflow
	Canceled      Stop = "cancelled"      // the context ended
	Failed        Stop = "failed"
)

// String summarises the result in one line.
func (r *Result) String() string {
	gap := ""
	if !math.IsNaN(r.Gap) {
		gap = fmt.Sprintf(", gap %.4g", r.Gap)
	}
	return fmt.Sprintf("%s: %s after %d calls, value %.10g%s; %v", r.Label, r.Stop, r.Calls, r.Value, gap, r.Bound)
}
