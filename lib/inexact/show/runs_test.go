package show_test

import (
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func solve(t *testing.T, o inexact.Oracle, m inexact.Method, options inexact.Options) *inexact.Result {
	t.Helper()
	r, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: o}, m, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func noisy(n int, delta float64) inexact.Oracle {
	return oracles.AbsoluteNoise(problems.Nesterov(n, 1), delta, oracles.Sphere(1))
}

// bowl has its minimum at floor, and does not say so.
func bowl(floor float64) inexact.Oracle {
	return oracles.Exact(inexact.Func{N: 2, L: 4, Eval: func(grad, x []float64) float64 {
		grad[0], grad[1] = x[0]-1, 4*(x[1]-2)
		return floor + grad[0]*grad[0]/2 + grad[1]*grad[1]/8
	}})
}

func last(values []float64) float64 { return values[len(values)-1] }

func mustContain(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestConvergenceShowsGapAndDashedBound(t *testing.T) {
	r := solve(t, noisy(50, 1e-3), methods.STM{}, inexact.Options{Calls: 200})
	f := show.Convergence(r)
	if len(f.Layers) != 2 || !f.X.Log || !f.Y.Log || f.Caption != "" {
		t.Fatalf("got %v with caption %q", f, f.Caption)
	}
	gap, bound := f.Layers[0], f.Layers[1]
	if last(gap.X) != 200 || last(gap.Y) != r.Gap || last(bound.Y) != r.Bound.Value || bound.Stroke != show.Dashed {
		t.Errorf("the curves end at %v and %v; the result is %v", last(gap.Y), last(bound.Y), r)
	}
	mustContain(t, bound.Label, r.Bound.Theorem)
	mustContain(t, show.Summary(r).String(), "STM", "absolute error ≤ 0.001", "200", r.Bound.Theorem)
	if seconds := last(show.ConvergenceBy(show.Time, r).Layers[0].X); seconds != r.Trace[len(r.Trace)-1].Elapsed.Seconds() {
		t.Errorf("against time the curve ends at %v", seconds)
	}
	mustContain(t, show.ConvergenceBy(show.Work, r).Caption, "None of this cost was spent by STM")
}

func TestUnknownMinimumIsReplacedPerProblem(t *testing.T) {
	short := solve(t, bowl(7), methods.STM{}, inexact.Options{Calls: 3})
	long := solve(t, bowl(7), methods.STM{}, inexact.Options{Calls: 500})
	other := solve(t, bowl(-100), methods.STM{}, inexact.Options{Calls: 500})
	f := show.Convergence(short, long, other)
	if len(f.Layers) != 3 {
		t.Fatalf("runs without a bound gave %v", f)
	}
	if got, want := last(f.Layers[0].Y), short.Value-7; math.Abs(got-want) > 1e-9 {
		t.Errorf("the short run ends at %v, want its distance from the long run's value, %v", got, want)
	}
	mustContain(t, f.Y.Label+f.Caption, "least value seen", "not known")
	mustContain(t, show.Results(long).String(), "no bound", long.Bound.Missing)
}

func TestABoundIsDrawnOnlyBesideWhatItBounds(t *testing.T) {
	nonconvex := solve(t, noisy(10, 1e-3), methods.IPGM{}, inexact.Options{Calls: 50})
	if nonconvex.Bound.On != inexact.Stationarity || nonconvex.Bound.Missing != "" {
		t.Fatalf("the test needs a bound on stationarity, and has %v", nonconvex.Bound)
	}
	if alone := show.Convergence(nonconvex); len(alone.Layers) != 2 || last(alone.Layers[0].Y) != nonconvex.Stationarity {
		t.Errorf("alone it is drawn as %v", alone)
	}
	mixed := show.Convergence(nonconvex, solve(t, noisy(10, 1e-3), methods.STM{}, inexact.Options{Calls: 50}))
	if last(mixed.Layers[0].Y) != nonconvex.Gap || mixed.Layers[1].Label != "STM" {
		t.Errorf("beside a gap it is drawn as %v", mixed)
	}
}

func TestRangeFollowsTheInformativePart(t *testing.T) {
	run := func(gaps, bounds []float64) *inexact.Result {
		r := &inexact.Result{Problem: inexact.Problem{FStar: new(0.0)}, Bound: inexact.Bound{On: inexact.Gap}}
		for i := range gaps {
			r.Trace = append(r.Trace, inexact.Sample{Calls: i + 1, Gap: gaps[i], Bound: bounds[i]})
		}
		return r
	}
	y := show.Convergence(run([]float64{1, 1e-16, 0}, []float64{5, 1e-10, 1e-300}), run([]float64{1, 1e300}, []float64{5, 5})).Y
	if y.Min < 1e-20 || y.Min > 1e-16 || y.Max < 5 || y.Max > 1e10 {
		t.Errorf("the range is from %v to %v", y.Min, y.Max)
	}
}

func TestNamesakesAreToldApart(t *testing.T) {
	options := inexact.Options{Calls: 5}
	rows := show.Summary(solve(t, noisy(5, 0.1), methods.STM{}, options), solve(t, noisy(5, 0.2), methods.STM{}, options)).Rows
	if rows[0][0] != "STM, absolute error ≤ 0.1" || rows[1][0] != "STM, absolute error ≤ 0.2" {
		t.Errorf("the runs are called %q and %q", rows[0][0], rows[1][0])
	}
}

func TestTraceHasARowForEachSample(t *testing.T) {
	r := solve(t, noisy(5, 0.1), methods.STM{}, inexact.Options{Calls: 7, Every: 1})
	table := show.Trace(r)
	if end := table.Rows[len(table.Rows)-1]; len(table.Rows) != len(r.Trace) || end[slices.Index(table.Columns, "gap")] != r.Gap {
		t.Errorf("the trace of %v is\n%v", r, table)
	}
}

func TestTrajectoryFramesThePath(t *testing.T) {
	r := solve(t, bowl(0), methods.STM{}, inexact.Options{Calls: 30, Every: 1, KeepPoints: true})
	f := show.Trajectory(r)
	path := f.Layers[1]
	if f.Layers[0].Kind != show.KindContours || last(path.X) != r.X[0] || last(path.Y) != r.X[1] {
		t.Errorf("got %v", f)
	}
	if f.X.Min >= slices.Min(path.X) || f.X.Max <= slices.Max(path.X) || f.Y.Min >= slices.Min(path.Y) || f.Y.Max <= slices.Max(path.Y) {
		t.Errorf("the path leaves the axes %v, %v", f.X, f.Y)
	}
}

func TestEnvelopesHoldTheFunction(t *testing.T) {
	f := problems.Nesterov(3, 1)
	for _, o := range []inexact.Oracle{
		oracles.Exact(f), noisy(3, 0.3), oracles.RelativeNoise(f, 0.5, oracles.Sphere(1)), oracles.ShiftedPoint(f, 0.3, oracles.Sphere(1)),
	} {
		figure := show.Envelopes(t.Context(), o, []float64{1, 0, -1}, []float64{0, 1, 0})
		if figure.Err != nil {
			t.Fatal(figure.Err)
		}
		truth, upper, lower := figure.Layers[0], figure.Layers[1], figure.Layers[2]
		mustContain(t, upper.Label+lower.Label, "upper", "lower")
		for i, y := range truth.Y {
			if y > upper.Y[i]+1e-12 || y < lower.Y[i]-1e-12 {
				t.Fatalf("%v: f = %v leaves [%v, %v]", o.Promise(), y, lower.Y[i], upper.Y[i])
			}
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for want, f := range map[string]*show.Figure{
		"no results":       show.Convergence(),
		"result 1 is nil":  show.Convergence(nil),
		"Cost(9)":          show.ConvergenceBy(9, &inexact.Result{}),
		"KeepPoints":       show.Trajectory(solve(t, bowl(0), methods.STM{}, inexact.Options{Calls: 2})),
		"5 variables":      show.Trajectory(solve(t, noisy(5, 0), methods.STM{}, inexact.Options{Calls: 2})),
		"different points": show.Envelopes(t.Context(), bowl(0), []float64{1, 1}, []float64{1, 1}),
		"toward has 1":     show.Envelopes(t.Context(), bowl(0), []float64{1, 1}, []float64{1}),
	} {
		if f.Err == nil || !strings.Contains(f.Err.Error(), want) {
			t.Errorf("got the error %v, want %q in it", f.Err, want)
		}
	}
}

func TestCellsDoNotLinkThePlotter(t *testing.T) {
	const module = "github.com/inexactlab/inexact/"
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+"lib/inexact/show", module+"kernel/notebook").Output()
	if err != nil || strings.Contains(string(deps), "gonum.org/v1/plot") {
		t.Errorf("error %v; the dependencies are\n%s", err, deps)
	}
}
