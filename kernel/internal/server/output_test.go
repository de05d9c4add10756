package server

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// produce runs a cell that only makes output.
func produce(t *testing.T, cell func(frontend.Output)) outcome {
	t.Helper()
	return start(t, map[string]script{"cell": func(_ context.Context, out frontend.Output) error {
		cell(out)
		return nil
	}}).run("cell")
}

func TestOutputKeepsItsOrder(t *testing.T) {
	o := produce(t, func(out frontend.Output) {
		out.Stream("stdout", "a")
		out.Stream("stderr", "b")
		out.Display("id", plain("first"))
		out.Update("id", plain("second"))
		out.Clear(true)
		out.Stream("stdout", "c")
		out.Result(plain("d"))
	})
	equal(t, o.kinds(), "busy execute_input stream stream display_data update_display_data clear_output stream execute_result idle")
	equal(t, o.of("display_data")[0].fields, object{
		"data": object{"text/plain": "first"}, "metadata": object{}, "transient": object{"display_id": "id"},
	})
	equal(t, o.of("clear_output")[0].fields, object{"wait": true})
	equal(t, o.of("execute_result")[0].fields["execution_count"], 1)
}

func TestTextAndUpdatesAreBatched(t *testing.T) {
	const n = 50_000
	o := produce(t, func(out frontend.Output) {
		for i := range n {
			out.Stream("stdout", "δ")
			out.Stream("stderr", "e")
			out.Update("id", plain(fmt.Sprint(i)))
		}
	})
	equal(t, o.stream("stdout"), strings.Repeat("δ", n))
	equal(t, o.stream("stderr"), strings.Repeat("e", n))
	updates := o.of("update_display_data")
	equal(t, updates[len(updates)-1].fields["data"], object{"text/plain": fmt.Sprint(n - 1)})
	if len(o.published) > n/2 {
		t.Errorf("%d messages for %d writes", len(o.published), 3*n)
	}
}

func TestLateOutputKeepsItsParent(t *testing.T) {
	kept := make(chan frontend.Output, 1)
	k := start(t, map[string]script{"keep": func(_ context.Context, out frontend.Output) error {
		kept <- out
		return nil
	}})
	id := k.request("execute", object{"code": "keep", "allow_stdin": true}).reply.ParentID
	out := <-kept
	out.Stream("stdout", "late")
	equal(t, len(k.until(id, "late")), 1)
	if _, err := out.Input(t.Context(), "", false); !errors.Is(err, frontend.ErrNoInput) {
		t.Errorf("input after the cell ended: %v", err)
	}
}

func TestEndlessPrintingIsCutInBoundedMemory(t *testing.T) {
	chunk := strings.Repeat("δδδ\n", 9000)
	var before, after runtime.MemStats
	k := start(t, map[string]script{"flood": func(ctx context.Context, out frontend.Output) error {
		runtime.ReadMemStats(&before)
		for n := 0; n < 1e9 || ctx.Err() == nil; n += len(chunk) {
			out.Stream("stdout", chunk)
		}
		runtime.ReadMemStats(&after)
		out.Stream("stdout", "the end\n")
		return ctx.Err()
	}})
	id := k.send(k.shell, "execute_request", object{"code": "flood"})
	start := outcome{published: k.until(id, "output cut")}
	k.send(k.control, "interrupt_request", nil)
	rest := k.collect(k.shell, id)

	equal(t, start.stream("stdout"), strings.Repeat("δδδ\n", DefaultTextLimit/7)+"δ")
	contains(t, rest.stream("stderr"), "MB cut; the last lines follow")
	equal(t, rest.stream("stdout"), strings.Repeat("δδδ\n", (tailSize-8)/7)+"the end\n")
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 100e6 {
		t.Errorf("printing a gigabyte allocated %d bytes", allocated)
	}
	equal(t, k.run("next").stream("stdout"), "next")
}

func TestClearingRestoresTheBudget(t *testing.T) {
	o := produce(t, func(out frontend.Output) {
		for range 2 {
			out.Clear(false)
			out.Stream("stdout", strings.Repeat("x", DefaultTextLimit))
		}
	})
	equal(t, []any{len(o.stream("stdout")), o.stream("stderr")}, []any{2 * DefaultTextLimit, ""})
}

func TestEndlessDisplaysAreCut(t *testing.T) {
	k := start(t, map[string]script{"flood": func(_ context.Context, out frontend.Output) error {
		for range maxDisplays + 1234 {
			out.Display("", plain("x"))
		}
		return nil
	}})
	id := k.send(k.shell, "execute_request", object{"code": "flood"})
	k.until(id, "text/plain")
	k.send(k.control, "interrupt_request", nil) // lifts the pacing
	o := k.collect(k.shell, id)
	equal(t, len(o.of("display_data")), maxDisplays-1)
	contains(t, o.stream("stderr"), "[1234 values cut]")
}

func TestHugeValueSaysWhatWasCut(t *testing.T) {
	if testing.Short() {
		t.Skip("handles tens of megabytes")
	}
	o := produce(t, func(out frontend.Output) {
		out.Result(frontend.Bundle{Data: object{
			"text/plain": strings.Repeat("x", 3e6), "text/html": strings.Repeat("x", 40e6), "image/png": "AAAA",
		}})
	})
	data := o.of("execute_result")[0].fields["data"].(object)
	equal(t, []any{data["text/html"], data["image/png"]}, []any{nil, "AAAA"})
	contains(t, data["text/plain"].(string)[maxValueText:], "[2.0 MB cut]\n[40.0 MB of text/html cut")
}

func TestNonFiniteNumbersBecomeText(t *testing.T) {
	o := produce(t, func(out frontend.Output) {
		out.Display("", frontend.Bundle{Data: object{"application/json": object{"x": []float64{1, math.NaN(), math.Inf(-1)}}}})
	})
	equal(t, o.of("display_data")[0].fields["data"], object{"text/plain": "", "application/json": object{"x": []any{1, "NaN", "-Inf"}}})
}
