package worker_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

func TestOutput(t *testing.T) {
	s := start(t)
	s.expect(`["a b" "\xff"]`, "echo", "a b", "\xff")
	s.expect(strings.Repeat("ab\ncd", 100), "two streams")
	s.expect("before after \"within\\n\" Panic: in a callback", "capture")
	s.expect("", "close")
	s.expect("é€😀", "split")
	s.expect("panic: not really\n", "false alarm")
	s.expect("An output was cut: it takes 65 MB, and the limit is 64 MB.\n", "huge")

	var want strings.Builder
	for i := range 200 {
		fmt.Fprintf(&want, "o[%d]e[%d]", i, i)
	}
	s.expect(want.String()+"[= 0]", "order")
}

func TestDirectory(t *testing.T) {
	s := start(t)
	s.expect(s.dir, "dir")
	other := t.TempDir()
	if err := s.Chdir(other); err != nil {
		t.Fatal(err)
	}
	if err := s.Chdir(filepath.Join(other, "missing")); err == nil {
		t.Error("changed to a missing directory")
	}
	s.expect(other, "dir")
}

func TestFailuresKeepTheWorker(t *testing.T) {
	s := start(t)
	f := failure(t, s.run(t.Context(), &recorder{}, "panic"))
	if f.Kind != worker.Panicked || !strings.Contains(f.Message, "index out of range") || len(f.Stack) != 1 || f.Stack[0].File != "scenarios.go" {
		t.Errorf("panic: %#v", f)
	}
	if f = failure(t, s.run(t.Context(), &recorder{}, "wild pointer")); f.Kind != worker.Panicked {
		t.Errorf("wild pointer: %#v", f)
	}
	f = failure(t, s.run(t.Context(), &recorder{}, "bind"))
	if f.Kind != worker.Raised || f.Message != "after binding" || !slices.Equal(s.Bound(), []string{"value"}) {
		t.Errorf("raised error: %#v", f)
	}
	if f = failure(t, s.Run(t.Context(), worker.Job{Plugin: "missing.so"}, &recorder{})); f.Kind != worker.LoadFailed {
		t.Errorf("missing plugin: %#v", f)
	}
	s.expect("A goroutine ended with panic: behind\n", "background panic")

	out := &recorder{}
	if err := s.Run(t.Context(), worker.Job{Show: "value", Fields: []string{"depth"}}, out); err != nil || out.String() != "[= 7]" {
		t.Errorf("showing a field gave %q, %v", out, err)
	}
	f = failure(t, s.Run(t.Context(), worker.Job{Show: "value", Fields: []string{"next", "depth"}}, out))
	if !strings.Contains(f.Message, "nil pointer") {
		t.Errorf("showing a field of nil: %#v", f)
	}
}

func TestInterrupts(t *testing.T) {
	s := start(t)
	s.expect("", "ticker")
	for _, c := range []struct{ scenario, mark string }{
		{"recursion", "0"}, {"children", "0"}, {"deferred loop", "0"}, {"flood", "0"},
		{"loop", "1"},    // its deferred call ran
		{"context", "2"}, // it finished its statement, and began no other
		{"blocked", "2"},
	} {
		if f := s.interrupt(&recorder{}, c.scenario); f.Kind != worker.Interrupted || len(f.Stack) == 0 {
			t.Errorf("%s: %#v", c.scenario, f)
		}
		out := &recorder{}
		if err := s.run(t.Context(), out, "mark"); err != nil || strings.Trim(out.String(), "x") != c.mark {
			t.Errorf("after %s the mark is %.20q, %v; want %s", c.scenario, out, err, c.mark)
		}
	}
	s.expect("", "wake")
	s.expect("2", "mark")      // the abandoned goroutine did not go on
	s.expect("", "await tick") // that of an earlier cell did
}

func TestUnstoppableCodeIsReportedAndKilled(t *testing.T) {
	s := start(t)
	out := &recorder{}
	out.on("interrupt again", s.Kill)
	if f := s.interrupt(out, "unstoppable"); f.Kind != worker.Died || !strings.Contains(f.Message, "second interrupt") {
		t.Errorf("got %#v", f)
	}
}

func TestStdin(t *testing.T) {
	s := start(t)
	for _, c := range []struct {
		scenario string
		answers  []string
		want     string
	}{
		{"scan", []string{"1", "2"}, "[?][?]2 3"},
		{"scan", []string{"3 4 5"}, "[?]2 7"},
		{"scan", nil, "[?]0 0"}, // the 5 is gone
		{"line", []string{"\x04"}, "[?]0 EOF"},
		{"line", []string{strings.Repeat("x", 200_000)}, "[?]200001 <nil>"},
	} {
		out := &recorder{answers: c.answers}
		if err := s.run(t.Context(), out, c.scenario); err != nil || out.String() != c.want {
			t.Errorf("%s gave %q, %v; want %q", c.scenario, out, err, c.want)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := &recorder{hang: true}
	out.on("[?]", cancel)
	if f := failure(t, s.run(ctx, out, "scan")); f.Kind != worker.Interrupted || out.String() != "[?]" {
		t.Errorf("an interrupted read gave %q, %#v", out, f)
	}
}

func TestNewerCommCancelsOlder(t *testing.T) {
	s := start(t)
	s.expect("", "slider")
	out := &recorder{}
	for _, step := range [][2]string{{"slow", "slow"}, {"quick", "(slow: context canceled)"}} {
		if err := s.Comm(t.Context(), frontend.Comm{Kind: frontend.CommMessage, ID: step[0]}, out); err != nil {
			t.Fatal(err)
		}
		eventually(t, step[1], func() bool { return strings.Contains(out.String(), step[1]) })
	}
	eventually(t, "the newer has run", func() bool { return strings.Contains(out.String(), "(quick: <nil>)") })
}

func TestCauseOfDeath(t *testing.T) {
	for _, c := range []struct{ scenario, cause, output, function string }{
		{"overflow", "stack overflow", "", ".down"},
		{"exit", "os.Exit(3)", "last words", ""},
		{"unlock", "sync: unlock of unlocked mutex", "", ".Unlock"},
		{"timer", "panic: alone", "", ".Run.func"},
	} {
		t.Run(c.scenario, func(t *testing.T) {
			s, out := start(t), &recorder{}
			f := failure(t, s.run(t.Context(), out, c.scenario))
			if f.Kind != worker.Died || f.Message != c.cause || out.String() != c.output || s.Err() == nil {
				t.Errorf("got %q with output %q", f, out)
			}
			if c.function != "" && (len(f.Stack) == 0 || !strings.Contains(f.Stack[0].Func, c.function)) {
				t.Errorf("the stack is %v, want %s on top", f.Stack, c.function)
			}
		})
	}
}
