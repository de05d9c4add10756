package sweep_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/show"
	"github.com/inexactlab/inexact/lib/inexact/sweep"
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v; want %v", what, got, want)
	}
}

var (
	tens = sweep.Over("tens", 1, 2)
	ones = sweep.Over("ones", 3, 1, 2)
)

// digits is 10 tens + ones, times 1, 4 and 16 for the three seeds.
func digits(_ context.Context, p sweep.Point) (float64, error) {
	return float64(10*tens.At(p)+ones.At(p)) * math.Pow(4, float64(seed.At(p)-1)), nil
}

func TestValues(t *testing.T) {
	v := must(sweep.Eval(t.Context(), sweep.Grid{tens, seed, ones}, "v", digits))
	table := v.Table()
	same(t, "columns", table.Columns, []string{"tens", "ones = 3", "ones = 1", "ones = 2"})
	same(t, "rows", table.Rows, [][]any{{1, 52.0, 44.0, 48.0}, {2, 92.0, 84.0, 88.0}})
	same(t, "caption", table.Caption, "v, median of 3 seeds.")
	same(t, "one axis", v.Where(ones.Is(1)).With(sweep.Min).Table().Rows, [][]any{{1, 11.0}, {2, 21.0}})
	same(t, "mean", v.With(sweep.Mean).At(tens.Is(2), ones.Nth(1)), 147)
	same(t, "even median", v.At(seed.Is(1), ones.Is(1)), 16)
	same(t, "greatest", v.With(sweep.Max).At(), 23*16)

	line := v.Plot().Layers[1]
	same(t, "line", [][]float64{line.X, line.Y, line.Low, line.High}, [][]float64{{1, 2, 3}, {84, 88, 92}, {21, 22, 23}, {336, 352, 368}})
	same(t, "legend", line.Label, "tens = 2")

	heat := v.HeatMap()
	same(t, "colours", heat.Layers[0].Z, [][]float64{{52, 44, 48}, {92, 84, 88}})
	same(t, "ticks", [][]string{heat.X.Names, heat.Y.Names}, [][]string{{"3", "1", "2"}, {"1", "2"}})
}

func TestSummariesLeaveOutFailures(t *testing.T) {
	v := must(sweep.Eval(t.Context(), sweep.Grid{tens, ones, seed}, "v", func(ctx context.Context, p sweep.Point) (float64, error) {
		if ones.At(p) == 3 || seed.At(p) == 3 {
			return 1e9, errors.New("no")
		}
		return digits(ctx, p)
	}))
	same(t, "row", v.Table().Rows[0], []any{1, "failed", 27.5, 30.0})
	mentions(t, v.Err(), "10 of 18 points failed")
	if !math.IsNaN(v.Floats()[0]) {
		t.Errorf("a failed point has the value %v", v.Floats()[0])
	}
}

func TestAGridWithoutAxesIsOnePoint(t *testing.T) {
	v := must(sweep.Eval(t.Context(), nil, "v", func(context.Context, sweep.Point) (float64, error) { return 7, nil }))
	same(t, "table", v.Table().Rows, [][]any{{7.0}})
	same(t, "plot", v.Plot().Layers[0].Y, []float64{7})
	same(t, "heat map", v.HeatMap().Layers[0].Z, [][]float64{{7}})
}

func TestChoosingAMissingValueNamesThoseThereAre(t *testing.T) {
	defer func() { same(t, "panic", recover(), any(`sweep: the axis "ones" has no value 9, only 3, 1, 2`)) }()
	must(sweep.Eval(t.Context(), sweep.Grid{tens, ones, seed}, "v", digits)).Where(ones.Is(9))
}

func TestCurvesEndAtTheFinalGaps(t *testing.T) {
	runs := must(sweep.Run(t.Context(), sweep.Grid{method, delta, seed}, noisy(inexact.Options{Calls: 100})))
	for _, s := range []sweep.Statistic{sweep.Median, sweep.Mean} {
		var ends []float64
		for _, panel := range runs.Curves(s).Panels {
			for _, line := range panel.Layers {
				ends = append(ends, line.Y[len(line.Y)-1])
			}
		}
		same(t, s.String(), ends, runs.Gap().With(s).Floats())
	}
	same(t, "label", runs.Where(method.Nth(1), seed.Is(2)).Results()[1].Label, "δ = 0.001")
}

// traced runs stand-ins whose gap is given at calls 1, 2, 3, ...
func traced(t *testing.T, b inexact.Bound, last inexact.Stop, gaps ...[]float64) *sweep.Runs {
	t.Helper()
	seeds := sweep.Seeds(len(gaps))
	return must(sweep.Run(t.Context(), sweep.Grid{seeds}, func(_ context.Context, p sweep.Point) (*inexact.Result, error) {
		r := &inexact.Result{Bound: b, Problem: inexact.Problem{FStar: new(0.0)}}
		for _, gap := range gaps[seeds.At(p)-1] {
			r.Calls++
			r.Trace = append(r.Trace, inexact.Sample{Calls: r.Calls, Gap: gap, Bound: 100})
		}
		if int(seeds.At(p)) == len(gaps) {
			r.Stop = last
		}
		return r, nil
	}))
}

func TestCurvesOfRunsThatEndEarly(t *testing.T) {
	b, inf := inexact.Bound{On: inexact.Gap}, math.Inf(1)
	gaps := [][]float64{{8, 4, 2}, {9, 5, 3}, {7, 1}}
	line := traced(t, b, inexact.Converged, gaps...).Curves(sweep.Median).Layers[0]
	same(t, "converged", [][]float64{line.Y, line.Low}, [][]float64{{8, 4, 2}, {7, 1, 1}})
	line = traced(t, b, inexact.Diverged, gaps...).Curves(sweep.Median).Layers[0]
	same(t, "diverged", [][]float64{line.Y, line.High}, [][]float64{{8, 5, 3}, {9, inf, inf}})
}

func TestBoundsAreDrawnOnlyWhereTheyHold(t *testing.T) {
	for _, c := range []struct {
		bound inexact.Bound
		s     sweep.Statistic
		want  bool
	}{
		{inexact.Bound{On: inexact.Gap}, sweep.Median, true},
		{inexact.Bound{On: inexact.Gap, Missing: "none"}, sweep.Median, false},
		{inexact.Bound{On: inexact.Gap, InExpectation: true}, sweep.Median, false},
		{inexact.Bound{On: inexact.Gap, InExpectation: true}, sweep.Mean, true},
	} {
		layers := traced(t, c.bound, inexact.BudgetSpent, []float64{1}, []float64{2}).Bounds(c.s).Layers
		if got := slices.ContainsFunc(layers, func(l show.Layer) bool { return l.Stroke == show.Dashed }); got != c.want {
			t.Errorf("%+v beside the %v: drawn is %v", c.bound, c.s, got)
		}
	}
}

func TestBisect(t *testing.T) {
	trials := 0
	below := func(_ context.Context, x float64) (bool, error) {
		trials++
		return x <= 0.71, nil
	}
	if x := must(sweep.Bisect(t.Context(), 0, 2, 1e-3, below)); x > 0.71 || x < 0.709 || trials != 13 {
		t.Errorf("got %v after %d trials", x, trials)
	}
	same(t, "finest", must(sweep.Bisect(t.Context(), 0, 2, 1e-300, below)), 0.71)

	for words, limits := range map[string][3]float64{
		"already fails at low": {1, 2, 0.1}, "still holds at high": {0, 0.5, 0.1},
		"high is 0": {1, 0, 0.1}, "tolerance is 0": {0, 1, 0}, "low is NaN": {math.NaN(), 1, 0.1},
	} {
		_, err := sweep.Bisect(t.Context(), limits[0], limits[1], limits[2], below)
		mentions(t, err, words)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	x, err := sweep.Bisect(ctx, 0, 1, 1e-3, func(ctx context.Context, x float64) (bool, error) {
		if x == 0.5 {
			cancel()
		}
		return below(ctx, x)
	})
	if x != 0.5 || !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v, %v", x, err)
	}
}

func TestDivergenceDoesNotFlattenAFigure(t *testing.T) {
	runs := traced(t, inexact.Bound{On: inexact.Gap}, inexact.BudgetSpent, []float64{1, 1e-6}, []float64{1, 1e200})
	if y := runs.Curves(sweep.Median).Y; y.Min > 1e-6 || y.Max > 1e5 {
		t.Errorf("the curves' axis is %+v", y)
	}
	x := sweep.Over("x", 1e-9, 1e-3, 1e100, math.Inf(1))
	heat := must(sweep.Eval(t.Context(), sweep.Grid{x}, "x", func(_ context.Context, p sweep.Point) (float64, error) { return x.At(p), nil })).HeatMap()
	same(t, "scale", heat.Layers[0].Scale, show.Axis{Log: true, Min: 1e-9, Max: 1})
	same(t, "caption", heat.Caption, "Values above 1 are off the scale. Grey cells have no finite value.")
}
