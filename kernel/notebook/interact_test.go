package notebook_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
	"github.com/inexactlab/inexact/kernel/notebook"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

func interact(t *testing.T, function any, controls ...notebook.Control) *page {
	t.Helper()
	p := newPage(t)
	if err := notebook.Interact(function, controls...); err != nil {
		t.Fatal(err)
	}
	return p
}

type fast struct{ Rate float64 }

func TestEachControlReachesItsParameter(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := interact(t, func(q, delta float64, n int, method fast, on bool) string {
			notebook.Display("above")
			return fmt.Sprint(q, delta, n, method, on)
		}, notebook.Slider("q", 0, 2, 1), notebook.LogSlider("δ", 1e-6, 1, 1e-3), notebook.IntSlider("n", 1, 9, 5),
			notebook.Dropdown("method", fast{1}, fast{2}), notebook.Checkbox("on", false))
		defaults := []string{"", "q = 1, δ = 0.001, n = 5, method = fast, on = false", "above", "1 0.001 5 {1} false"}
		expect(t, p.texts(), defaults...)
		expect(t, p.live())
		if _, slider := p.widget("FloatLogSlider"); slider["min"] != -6.0 || slider["max"] != 0.0 || slider["value"] != 1e-3 {
			t.Errorf("the log slider is %v", slider)
		}

		p.move("FloatSlider", `{"value": 0.30000000000000004}`)
		p.move("FloatLogSlider", `{"value": 0.0794328}`)
		p.move("IntSlider", `{"value": 70}`)
		p.move("Dropdown", `{"index": 1}`)
		p.move("Checkbox", `{"value": true}`)
		for _, nonsense := range []string{`{"index": 2}`, `{"index": null}`, `{"index": "0"}`, `{"other": 1}`, `[`} {
			p.move("Dropdown", nonsense)
		}
		synctest.Wait()
		expect(t, p.live(), "above", "0.3 0.0794 9 {2} true")
		expect(t, p.texts(), defaults...)
	})
}

func TestANewerMoveCancelsTheOlder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls []string
		p := interact(t, func(ctx context.Context, n int) int {
			if n == 1 {
				<-ctx.Done()
				time.Sleep(time.Second)
			}
			calls = append(calls, fmt.Sprint(n, ctx.Err()))
			return n
		}, notebook.IntSlider("n", 0, 9, 0))
		p.move("IntSlider", `{"value": 1}`)
		synctest.Wait()
		p.move("IntSlider", `{"value": 2}`)
		p.move("IntSlider", `{"value": 3}`)
		time.Sleep(time.Minute)
		synctest.Wait()
		expect(t, calls, "0 <nil>", "1 context canceled", "3 <nil>")
		expect(t, p.live(), "3")
	})
}

func TestAnInterruptEndsAMoveAndSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := interact(t, func(ctx context.Context, wait bool) {
			if wait {
				<-ctx.Done()
			}
		}, notebook.Checkbox("wait", false))
		p.move("Checkbox", `{"value": true}`)
		synctest.Wait()
		widgets.Interrupt()
		synctest.Wait()
		expect(t, p.live(), "Error: interrupted; move a control to try again")
	})
}

func TestFailuresAreShownInPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPage(t)
		err := notebook.Interact(func(n int) (int, error) {
			if n == 0 {
				return 0, errors.New("zero")
			}
			return 6 / (n - 1), nil
		}, notebook.IntSlider("n", 0, 9, 0))
		expect(t, append(p.texts(), fmt.Sprint(err)), "", "n = 0", "zero")
		for n, want := range []string{"Error: zero", "Panic: runtime error: integer divide by zero", "6"} {
			p.move("IntSlider", fmt.Sprintf(`{"value": %d}`, n))
			synctest.Wait()
			expect(t, p.live(), want)
		}
	})
}

func TestASlowMoveShowsItsProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := interact(t, func(ctx context.Context, n int) {
			defer progress.Start(ctx, "solving", 0).End()
			time.Sleep(time.Duration(n) * time.Second)
		}, notebook.IntSlider("n", 0, 9, 0))
		p.move("IntSlider", `{"value": 3}`)
		for _, wantBar := range []bool{true, false} {
			time.Sleep(2 * time.Second)
			synctest.Wait()
			if _, status := p.widget("HTML"); strings.Contains(fmt.Sprint(status["value"]), "solving") != wantBar {
				t.Errorf("the status is %q; want a bar: %v", status["value"], wantBar)
			}
		}
	})
}

func TestAReloadedPageGetsTheCurrentState(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := interact(t, func(n int) string { return fmt.Sprint("drawn at ", n) }, notebook.IntSlider("n", 0, 999, 0))
		p.move("IntSlider", `{"value": 777}`)
		synctest.Wait()
		p.comms = nil
		hook.Deliver(frontend.Comm{Kind: frontend.CommOpen, ID: "control", Target: "jupyter.widget.control"})
		hook.Deliver(frontend.Comm{Kind: frontend.CommMessage, ID: "control", Data: []byte(`{"method": "request_states"}`)})
		hook.Deliver(frontend.Comm{Kind: frontend.CommOpen, ID: "stranger", Target: "unknown"})
		if len(p.comms) != 2 || p.comms[1].Kind != frontend.CommClose || p.comms[1].ID != "stranger" {
			t.Fatalf("the answers are %v", p.comms)
		}
		for _, want := range []string{`"update_states"`, `"model_name":"IntSliderModel"`, `"value":777`, "drawn at 777"} {
			if !strings.Contains(string(p.comms[0].Data), want) {
				t.Errorf("%s is not in %s", want, p.comms[0].Data)
			}
		}
	})
}

func TestOldInteractionsAreClosed(t *testing.T) {
	p := interact(t, func(int) {}, notebook.IntSlider("first", 0, 1, 0))
	first, _ := p.widget("IntSlider")
	for range 200 {
		if err := notebook.Interact(func() {}); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range p.comms {
		if c.Kind == frontend.CommClose && c.ID == first {
			return
		}
	}
	t.Error("the first of 201 interactions is still open")
}

func TestInteractNamesMistakes(t *testing.T) {
	number := func(float64) {}
	for want, err := range map[string]error{
		"first argument is int":                     notebook.Interact(3),
		"takes 1 values, but there are 0":           notebook.Interact(number),
		`"on" gives bool, but parameter 1`:          notebook.Interact(number, notebook.Checkbox("on", true)),
		`"x" gives float64, but parameter 2`:        notebook.Interact(func(context.Context, int) {}, notebook.Slider("x", 0, 1, 0)),
		`"mixed" gives string`:                      notebook.Interact(number, notebook.Dropdown[any]("mixed", 1, "two")),
		"the lower first":                           notebook.Interact(number, notebook.Slider("x", 0, math.NaN(), 0)),
		"starts at 5; give a value from 0 to 1":     notebook.Interact(number, notebook.IntSlider("x", 0, 1, 5)),
		"give a value above 0, such as 1e-6, not a": notebook.Interact(number, notebook.LogSlider("x", -6, 0, -3)),
		"has 0 options":                             notebook.Interact(number, notebook.Dropdown[int]("x")),
		"Control is empty":                          notebook.Interact(number, notebook.Control{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q in it", err, want)
		}
	}
}
