package inexact

import (
	"cmp"
	"fmt"
	"time"

	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

const (
	defaultCalls = 1000
	maxTrace     = 10_000_000
)

// Options say when a run ends and what it records. The zero value allows 1000 calls.
type Options struct {
	// Calls, Steps and Time limit the oracle calls, the iterations and the
	// duration. The first one reached ends the run; 0 sets no limit.
	Calls, Steps int
	Time         time.Duration
	// Gap ends the run once the true gap is at most this. It needs the minimum,
	// and costs a function value at every step.
	Gap float64

	// Accuracy is what a [TunableOracle] is asked for, in place of the accuracy that
	// it was made with, wherever the method does not ask for one itself.
	Accuracy float64

	// Every traces each Every-th step, up to ten million samples. With 0 the
	// samples are log-spaced, about 50 for each factor of ten.
	Every int
	// KeepPoints stores a copy of X and Last in each sample of the trace.
	KeepPoints bool
	// Label names the run in tables and legends.
	Label string
}

// resolve checks o and fills in the default budget.
func (o Options) resolve(p Problem) (Options, error) {
	if o.Calls == 0 && o.Steps == 0 && o.Time == 0 {
		o.Calls = defaultCalls
	}
	return o, cmp.Or(
		valid.Count("Options.Calls", o.Calls),
		valid.Count("Options.Steps", o.Steps),
		valid.Require(o.Time >= 0, "Options.Time", o.Time, "0 or more"),
		valid.NonNegative("Options.Gap", o.Gap),
		valid.Require(o.Gap == 0 || p.FStar != nil, "Options.Gap", o.Gap, "0, as the minimum is not known; or set Problem.FStar"),
		valid.NonNegative("Options.Accuracy", o.Accuracy),
		valid.Require(o.Accuracy == 0 || Tunable(p.Oracle), "Options.Accuracy", o.Accuracy, "0, as this oracle's accuracy is fixed"),
		valid.Count("Options.Every", o.Every),
		valid.Require(o.Every <= 0 || o.horizon()/o.Every <= maxTrace, "Options.Every", o.Every,
			fmt.Sprintf("0 or at least %d, as a trace holds at most %d samples", (o.horizon()-1)/maxTrace+1, maxTrace)),
	)
}

// horizon is the most steps that the budget allows, if each calls the oracle.
func (o Options) horizon() int {
	if o.Calls > 0 && o.Steps > 0 {
		return min(o.Calls, o.Steps)
	}
	return max(o.Calls, o.Steps)
}
