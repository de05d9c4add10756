package inexact_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/methods"
	"github.com/inexactlab/inexact/lib/inexact/oracles"
	"github.com/inexactlab/inexact/lib/inexact/problems"
	"github.com/inexactlab/inexact/lib/inexact/progress"
	"github.com/inexactlab/inexact/lib/inexact/prox"
)

func noisy() inexact.Problem {
	return inexact.Problem{Oracle: oracles.AbsoluteNoise(problems.Nesterov(50, 1), 1e-3, oracles.Sphere(1))}
}

// bowl is |x - (3, 4)|^2/2, with a hook that runs at each gradient call.
func bowl(hook func(call int, grad []float64)) inexact.Func {
	value := func(x []float64) float64 { return ((x[0]-3)*(x[0]-3) + (x[1]-4)*(x[1]-4)) / 2 }
	call := 0
	return inexact.Func{N: 2, L: 1, Convex: true, XStar: []float64{3, 4}, ValueOnly: value, Eval: func(grad, x []float64) float64 {
		grad[0] += x[0] - 3
		grad[1] += x[1] - 4
		if call++; hook != nil {
			hook(call, grad)
		}
		return value(x)
	}}
}

func solve(t *testing.T, p inexact.Problem, m inexact.Method, opt inexact.Options) *inexact.Result {
	t.Helper()
	r, err := inexact.Solve(t.Context(), p, m, opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRunsRepeatAndShareNothing(t *testing.T) {
	p := noisy()
	p.X0 = slices.Repeat([]float64{0.5}, 50)
	results := make([]*inexact.Result, 4)
	var wg sync.WaitGroup
	for i := range results {
		wg.Go(func() { results[i], _ = inexact.Solve(t.Context(), p, methods.STM{}, inexact.Options{}) })
	}
	wg.Wait()
	for _, r := range results {
		if !slices.Equal(r.X, results[0].X) || r.Calls != 1000 || slices.Max(p.X0) != slices.Min(p.X0) {
			t.Errorf("%v differs from %v, or the start was changed", r, results[0])
		}
	}
}

func TestTraceIsLogSpacedUnlessAsked(t *testing.T) {
	r := solve(t, noisy(), methods.STM{}, inexact.Options{Calls: 10007})
	first, last := r.Trace[0], r.Trace[len(r.Trace)-1]
	if n := len(r.Trace); n < 130 || n > 200 || first.Calls != 0 || last.Calls != 10007 || last.Value != r.Value || last.Bound != r.Bound.Value || last.X != nil {
		t.Errorf("%d samples from %+v to %+v", n, first, last)
	}
	r = solve(t, noisy(), methods.STM{}, inexact.Options{Steps: 25, Every: 10, KeepPoints: true})
	var steps []int
	for _, s := range r.Trace {
		steps = append(steps, s.Steps)
	}
	if !slices.Equal(steps, []int{0, 10, 20, 25}) || slices.Equal(r.Trace[1].X, r.Trace[2].X) || !slices.Equal(r.Trace[3].X, r.X) {
		t.Errorf("traced the steps %v, or shared their points", steps)
	}
}

func TestEachLimitStops(t *testing.T) {
	if r := solve(t, noisy(), methods.STM{}, inexact.Options{Gap: 1e-3, Calls: 1e6}); r.Stop != inexact.TargetReached || r.Gap > 1e-3 || r.Trace[len(r.Trace)-2].Gap <= 1e-3 {
		t.Error(r)
	}
	if r := solve(t, noisy(), methods.STM{}, inexact.Options{Time: time.Millisecond}); r.Stop != inexact.BudgetSpent || r.Elapsed < time.Millisecond {
		t.Error(r)
	}
	if r := solve(t, noisy(), methods.STM{}, inexact.Options{Calls: 9, Steps: 7}); r.Calls != 7 {
		t.Error(r)
	}
}

func TestMeasuringIsNotACall(t *testing.T) {
	seen := 0
	f := bowl(func(call int, _ []float64) { seen = call })
	if r := solve(t, inexact.Problem{Oracle: oracles.Exact(f)}, methods.FGM{}, inexact.Options{Calls: 20, Every: 1}); r.Calls != 20 || seen != 20 {
		t.Errorf("%d gradients: %v", seen, r)
	}
}

func TestACancelledRunReturnsWhatItHas(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	f := bowl(func(call int, _ []float64) {
		if call == 5 {
			cancel()
		}
	})
	r, err := inexact.Solve(ctx, inexact.Problem{Oracle: oracles.Exact(f)}, methods.STM{}, inexact.Options{})
	want := solve(t, inexact.Problem{Oracle: oracles.Exact(bowl(nil))}, methods.STM{}, inexact.Options{Calls: 5})
	if !errors.Is(err, context.Canceled) || r.Stop != inexact.Canceled || !slices.Equal(r.X, want.X) || r.Bound != want.Bound {
		t.Errorf("%v, error %v", r, err)
	}
}

func TestAFailingFunctionIsNamedAndNothingIsLost(t *testing.T) {
	for want, fail := range map[string]func(grad []float64){
		"oracle call 4: panic: boom":                                 func([]float64) { panic("boom") },
		"oracle call 4: panic: runtime error: index out of range":    func(grad []float64) { grad[2] = 0 },
		"oracle call 4 is not finite: it returned +Inf in element 1": func(grad []float64) { grad[1] = math.Inf(1) },
	} {
		f := bowl(func(call int, grad []float64) {
			if call == 4 {
				fail(grad)
			}
		})
		r, err := inexact.Solve(t.Context(), inexact.Problem{Oracle: oracles.Exact(f)}, methods.STM{}, inexact.Options{})
		if !strings.Contains(fmt.Sprint(err), want) || r.Stop != inexact.Failed || r.Steps != 3 || !(r.Gap < 1) {
			t.Errorf("want %q, got %v with %v", want, err, r)
		}
	}
}

func TestBadInputIsRefusedBeforeTheRun(t *testing.T) {
	with := func(change func(*inexact.Func)) inexact.Problem {
		f := bowl(nil)
		change(&f)
		return inexact.Problem{Oracle: oracles.Exact(f)}
	}
	o := oracles.Exact(bowl(nil))
	for want, c := range map[string]struct {
		p   inexact.Problem
		opt inexact.Options
	}{
		"Problem.Oracle is nil":     {},
		"Problem.X0 has 3 elements": {p: inexact.Problem{Oracle: o, X0: []float64{1, 2, 3}}},
		"Problem.X0[1] is NaN":      {p: inexact.Problem{Oracle: o, X0: []float64{1, math.NaN()}}},
		"Problem.R is -1":           {p: inexact.Problem{Oracle: o, R: -1}},
		"Problem.Prox: the radius":  {p: inexact.Problem{Oracle: o, Prox: prox.L2Ball(-1)}},
		"value at XStar is +Inf":    {p: inexact.Problem{Oracle: o, Prox: prox.L2Ball(1), XStar: []float64{5, 5}}},
		"L is -1":                   {p: with(func(f *inexact.Func) { f.L = -1 })},
		"N is 0":                    {p: with(func(f *inexact.Func) { f.N = 0 })},
		"Mu is 2":                   {p: with(func(f *inexact.Func) { f.Mu = 2 })},
		"Func.Eval is nil":          {p: with(func(f *inexact.Func) { f.Eval = nil })},
		"XStar has 1 elements":      {p: with(func(f *inexact.Func) { f.XStar = []float64{1} })},
		"at X0: panic: no":          {p: with(func(f *inexact.Func) { f.XStar, f.ValueOnly = nil, func([]float64) float64 { panic("no") } })},
		"DeltaL.Delta is -1":        {p: inexact.Problem{Oracle: oracles.FromFunc(bowl(nil), inexact.DeltaL{Delta: -1}, bowl(nil).Eval)}},
		"Options.Calls is -5":       {inexact.Problem{Oracle: o}, inexact.Options{Calls: -5}},
		"at least 100,":             {inexact.Problem{Oracle: o}, inexact.Options{Calls: 1e9, Every: 1}},
		"accuracy is fixed":         {inexact.Problem{Oracle: o}, inexact.Options{Accuracy: 1}},
		"set Problem.FStar":         {inexact.Problem{Oracle: o, Prox: prox.L1(1)}, inexact.Options{Gap: 1}},
	} {
		if r, err := inexact.Solve(t.Context(), c.p, methods.STM{}, c.opt); r != nil || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestTheFunctionsMinimumIsUsedOnlyWhereItIsTheProblems(t *testing.T) {
	for h, known := range map[inexact.Prox]bool{nil: true, prox.L2Ball(6): true, prox.L2Ball(1): false, prox.L1(1): false} {
		r := solve(t, inexact.Problem{Oracle: oracles.Exact(bowl(nil)), Prox: h}, methods.STM{}, inexact.Options{})
		if math.IsNaN(r.Gap) == known {
			t.Errorf("with %v: %v", h, r)
		}
	}
}

func TestAnInfeasibleStartIsProjected(t *testing.T) {
	p, err := inexact.Problem{Oracle: oracles.Exact(bowl(nil)), Prox: prox.Box(1, 2)}.Resolve()
	if err != nil || !slices.Equal(p.X0, []float64{1, 1}) || p.R != math.Sqrt2 {
		t.Errorf("%+v, %v", p, err)
	}
}

func TestARunThatRefutesItsBoundWithdrawsIt(t *testing.T) {
	lying := oracles.WithPromise(oracles.AbsoluteNoise(bowl(nil), 1, oracles.Bias(nil)), inexact.AbsoluteError{Delta: 1e-6})
	r := solve(t, inexact.Problem{Oracle: lying}, methods.STM{}, inexact.Options{})
	if !strings.Contains(r.Bound.Missing, "promise") || !math.IsNaN(r.Trace[1].Bound) {
		t.Error(r)
	}
}

func TestAccuracyReachesATunableOracle(t *testing.T) {
	o := oracles.TunableNoise(bowl(nil), inexact.AbsoluteError{Delta: 1}, inexact.AbsoluteError{}, oracles.Bias([]float64{1, 0}))
	r := solve(t, inexact.Problem{Oracle: o}, methods.GD{}, inexact.Options{Accuracy: 0.25})
	if math.Abs(r.X[0]-2.75) > 1e-12 || r.Problem.Oracle.Promise() != (inexact.AbsoluteError{Delta: 0.25}) {
		t.Errorf("%v at %v", r, r.X)
	}
}

func TestStepsYieldsTheRunOfSolve(t *testing.T) {
	want := solve(t, noisy(), methods.STM{}, inexact.Options{Calls: 30, Every: 1})
	count := 0
	for s, err := range inexact.Steps(t.Context(), noisy(), methods.STM{}, inexact.Options{}) {
		if count++; err != nil || s.Value != want.Trace[count].Value || s.Bound != want.Trace[count].Bound {
			t.Fatalf("step %d: %+v, %v", count, s, err)
		}
		if count == 30 {
			break
		}
	}
	var last error
	for _, last = range inexact.Steps(t.Context(), inexact.Problem{}, methods.STM{}, inexact.Options{}) {
		count++
	}
	if last == nil || count != 31 {
		t.Errorf("a bad problem yielded %d times, last %v", count-30, last)
	}
}

func TestAPanicInTheLoopBodyIsTheCallers(t *testing.T) {
	defer func() {
		if p := recover(); p != "mine" {
			t.Errorf("recovered %v", p)
		}
	}()
	for _, err := range inexact.Steps(t.Context(), noisy(), methods.STM{}, inexact.Options{}) {
		if err != nil {
			t.Fatal(err)
		}
		panic("mine")
	}
}

func TestAMethodOfOnesOwnIsChecked(t *testing.T) {
	for want, m := range map[string]inexact.MethodFunc{
		"X has 1 elements": func(_ *inexact.Run, yield func(inexact.Step) bool) error {
			yield(inexact.Step{X: []float64{1}})
			return nil
		},
		"the gradient has 0 elements": func(run *inexact.Run, _ func(inexact.Step) bool) error {
			_, err := run.Call(nil, run.Problem.X0)
			return err
		},
		"step 1 of custom method: panic: oops": func(*inexact.Run, func(inexact.Step) bool) error { panic("oops") },
	} {
		if _, err := inexact.Solve(t.Context(), noisy(), m, inexact.Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

// A cancellingBar ends the run at its first update.
type cancellingBar struct {
	cancel      context.CancelFunc
	title, note string
	total, done int
	ended       bool
}

func (b *cancellingBar) Start(title string, total int) progress.Task {
	b.title, b.total = title, total
	return b
}

func (b *cancellingBar) Update(done int, note string) {
	b.done, b.note = done, note
	b.cancel()
}

func (b *cancellingBar) End() { b.ended = true }

func TestALongRunReportsProgress(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	bar := &cancellingBar{cancel: cancel}
	r, _ := inexact.Solve(progress.With(ctx, bar), noisy(), methods.STM{}, inexact.Options{Calls: math.MaxInt32})
	if bar.title != "STM" || bar.total != math.MaxInt32 || bar.done != r.Calls || !strings.HasPrefix(bar.note, "value -0.1") || !bar.ended {
		t.Errorf("%+v after %v", bar, r)
	}
}
