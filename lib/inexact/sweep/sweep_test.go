package sweep_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/progress"
	"github.com/inexactlab/inexact/lib/inexact/sweep"
)

var (
	method = sweep.Methods(methods.STM{}, methods.FGM{L: 2})
	delta  = sweep.Over("δ", 1e-4, 1e-3, 1e-2)
	seed   = sweep.Seeds(3)
)

func noisy(opt inexact.Options) func(context.Context, sweep.Point) (*inexact.Result, error) {
	f := problems.Nesterov(10, 1)
	return func(ctx context.Context, p sweep.Point) (*inexact.Result, error) {
		o := oracles.AbsoluteNoise(f, delta.At(p), oracles.Sphere(seed.At(p)))
		return inexact.Solve(ctx, inexact.Problem{Oracle: o}, method.At(p), opt)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func mentions(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v; want one with %q", err, words)
	}
}

func TestResultsDoNotDependOnWorkers(t *testing.T) {
	solve := noisy(inexact.Options{Calls: 200})
	for _, workers := range []int{1, 2, 7, 100} {
		rows := must(sweep.Run(sweep.WithWorkers(t.Context(), workers), sweep.Grid{seed, method, delta}, solve)).Rows()
		if len(rows) != 18 || rows[4].Point.String() != "STM, δ = 0.001, seed = 2" {
			t.Fatalf("%d workers gave %d rows, the fifth at %v", workers, len(rows), rows[4].Point)
		}
		for _, row := range rows {
			if alone := must(solve(t.Context(), row.Point)); !slices.Equal(row.Result.X, alone.X) {
				t.Errorf("with %d workers, the run at %v differs from the same run alone", workers, row.Point)
			}
		}
	}
}

func TestPointsRunAtTheSameTime(t *testing.T) {
	var arrived sync.WaitGroup
	arrived.Add(3)
	v := must(sweep.Eval(sweep.WithWorkers(t.Context(), 3), sweep.Grid{delta}, "δ", func(_ context.Context, p sweep.Point) (float64, error) {
		arrived.Done()
		arrived.Wait()
		return delta.At(p), nil
	}))
	if got := v.Floats(); !slices.Equal(got, []float64{1e-4, 1e-3, 1e-2}) {
		t.Errorf("got %v", got)
	}
}

func TestAFailingRunIsARow(t *testing.T) {
	errBroken := errors.New("broken")
	how := sweep.Over("how", "error", "panic", "exit", "nothing", "foreign axis", "fine")
	runs := must(sweep.Run(sweep.WithWorkers(t.Context(), 1), sweep.Grid{how}, func(ctx context.Context, p sweep.Point) (r *inexact.Result, err error) {
		switch how.At(p) {
		case "error":
			err = errBroken
		case "panic":
			panic("boom")
		case "exit":
			runtime.Goexit()
		case "foreign axis":
			delta.At(p)
		case "fine":
			return inexact.Solve(ctx, inexact.Problem{Oracle: oracles.Exact(problems.Nesterov(5, 1))}, methods.STM{}, inexact.Options{})
		}
		return r, err
	}))
	for i, words := range []string{"broken", "panic: boom", "ended its goroutine", "neither a result", `no axis "δ"`} {
		mentions(t, runs.Rows()[i].Err, words)
	}
	mentions(t, runs.Err(), "5 of 6 points failed, the first at [error]: broken")
	if !errors.Is(runs.Err(), errBroken) || len(runs.Results()) != 1 {
		t.Errorf("got %v and %d results", runs.Err(), len(runs.Results()))
	}
	if row := runs.Table().Rows[1]; row[len(row)-1] != "panic: boom" {
		t.Errorf("the table's row is %v", row)
	}
	if caption := runs.Curves(sweep.Median).Caption; !strings.Contains(caption, "5 of 6 points failed") {
		t.Errorf("the figure's caption is %q", caption)
	}
}

func TestCancellingKeepsFinishedRows(t *testing.T) {
	for _, stubborn := range []bool{false, true} {
		ctx, cancel := context.WithCancel(sweep.WithWorkers(t.Context(), 1))
		solve := noisy(inexact.Options{Calls: 50})
		runs, err := sweep.Run(ctx, sweep.Grid{method, delta, seed}, func(ctx context.Context, p sweep.Point) (*inexact.Result, error) {
			if delta.At(p) == 1e-2 {
				cancel()
				if stubborn {
					<-t.Context().Done()
				}
			}
			return solve(ctx, p)
		})
		cancel()
		if !errors.Is(err, context.Canceled) || len(runs.Results()) != 6 || len(runs.Table().Rows) != 6 {
			t.Fatalf("got %v and %d results; want a cancellation and 6", err, len(runs.Results()))
		}
		if !errors.Is(runs.Rows()[6].Err, sweep.ErrUnfinished) {
			t.Errorf("the interrupted row has %v", runs.Rows()[6].Err)
		}
		mentions(t, runs.Err(), "12 of 18 points were not finished")
		if report := runs.Show(); len(report) != 2 {
			t.Errorf("the rows show as %v", report)
		}
	}
}

// A bar records what a listener is told. Sweeps call it from one goroutine at a time.
type bar struct {
	totals, done []int
	ended        int
}

func (b *bar) Start(_ string, total int) progress.Task { b.totals = append(b.totals, total); return b }
func (b *bar) Update(done int, _ string)               { b.done = append(b.done, done) }
func (b *bar) End()                                    { b.ended++ }

func TestOneProgressBar(t *testing.T) {
	b := new(bar)
	must(sweep.Run(progress.With(t.Context(), b), sweep.Grid{method, delta, seed}, noisy(inexact.Options{Calls: 20})))
	if !slices.Equal(b.totals, []int{18}) || len(b.done) != 18 || !slices.IsSorted(b.done) || b.ended != 1 {
		t.Errorf("the listener saw %+v", b)
	}
}

func TestLongTracesAreThinned(t *testing.T) {
	grid := sweep.Grid{sweep.Methods(methods.STM{}), sweep.Over("δ", 1e-3), sweep.Seeds(1)}
	trace := must(sweep.Run(t.Context(), grid, noisy(inexact.Options{Steps: 50_000, Every: 1}))).Results()[0].Trace
	if cap(trace) > 2000 || trace[0].Steps != 0 || trace[9].Steps != 9 || trace[len(trace)-1].Steps != 50_000 {
		t.Errorf("the trace has room for %d samples, from step %d to %d", cap(trace), trace[0].Steps, trace[len(trace)-1].Steps)
	}
}

func TestBadGridsAreRefused(t *testing.T) {
	wide := sweep.Over("wide", make([]int, 2000)...)
	for words, grid := range map[string]sweep.Grid{
		`"a" has no values`:      {sweep.Over[int]("a")},
		`"seed" has no values`:   {sweep.Seeds(-1)},
		`two axes named "δ"`:     {delta, delta},
		"1 labels for 3 values":  {delta.WithLabels("x")},
		"axis 2 of the grid":     {delta, nil},
		"more than 1000000":      {wide, sweep.Seeds(501)},
		"more than 1000000 poin": {sweep.Seeds(math.MaxInt)},
	} {
		runs, err := sweep.Run(t.Context(), grid, noisy(inexact.Options{}))
		if mentions(t, err, words); runs != nil {
			t.Errorf("%s: got runs", words)
		}
	}
}

func TestLabels(t *testing.T) {
	type plain struct{ a int }
	for want, grid := range map[string]sweep.Grid{
		"STM #1|STM #2":               {sweep.Methods(methods.STM{}, methods.STM{})},
		"a|b|c":                       {delta.WithLabels("a", "b", "c")},
		"on = true|on = false":        {sweep.Over("on", true, false)},
		"function #1|function #2":     {sweep.Over("f", math.Sin, math.Cos)},
		"plain|{1}|<nil>":             {sweep.Over[any]("v", plain{}, plain{1}, nil)},
		"x = 0.3|x = 1e-9|x = 2.5e-3": {sweep.Over("x", 0.30000000000000004, 1e-9, 0.0025)},
	} {
		var got []string
		must(sweep.Eval(sweep.WithWorkers(t.Context(), 1), grid, "", func(_ context.Context, p sweep.Point) (float64, error) {
			got = append(got, p.String())
			return 0, nil
		}))
		if !reflect.DeepEqual(got, strings.Split(want, "|")) {
			t.Errorf("got %q; want %s", got, want)
		}
	}
}
