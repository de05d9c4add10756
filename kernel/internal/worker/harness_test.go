package worker_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/toolchain/toolchaintest"
	"github.com/inexactlab/inexact/kernel/internal/worker"

	_ "embed"
)

// scenarios is the one plugin of these tests; its first argument picks what it does.
//
//go:embed testdata/scenarios.go
var scenarios []byte

// A session is a worker with the scenarios at hand.
type session struct {
	*worker.Worker
	t      *testing.T
	tc     *toolchain.Toolchain
	plugin string
	dir    string
}

func start(t *testing.T) *session {
	t.Helper()
	s := &session{t: t, tc: toolchaintest.Open(t), dir: t.TempDir()}
	var err error
	s.plugin, err = s.tc.Build(t.Context(), toolchain.Source{
		Path:  fmt.Sprintf("scenarios%x", sha256.Sum256(scenarios)),
		Files: map[string][]byte{"scenarios.go": scenarios},
	})
	if err != nil {
		t.Fatal(err)
	}
	if s.Worker, err = worker.Start(t.Context(), worker.Config{Toolchain: s.tc, Dir: s.dir}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func (s *session) run(ctx context.Context, out *recorder, args ...string) error {
	return s.Run(ctx, worker.Job{Plugin: s.plugin, Args: args}, out)
}

// expect runs a scenario that must succeed with the given output.
func (s *session) expect(want string, args ...string) {
	s.t.Helper()
	out := &recorder{}
	if err := s.run(s.t.Context(), out, args...); err != nil || out.String() != want {
		s.t.Fatalf("%v gave %q, %v; want %q", args, out, err, want)
	}
}

// interrupt runs a scenario and interrupts it once it prints "ready".
func (s *session) interrupt(out *recorder, args ...string) *worker.Failure {
	s.t.Helper()
	ctx, cancel := context.WithCancel(s.t.Context())
	defer cancel()
	out.on("ready", cancel)
	return failure(s.t, s.run(ctx, out, args...))
}

func failure(t *testing.T, err error) *worker.Failure {
	t.Helper()
	var f *worker.Failure
	if !errors.As(err, &f) {
		t.Fatalf("got %v, want a failure", err)
	}
	return f
}

func eventually(t *testing.T, what string, ok func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !ok(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("timed out waiting until " + what)
		}
	}
}

// A recorder writes down output as text: streams as they are, the rest in brackets.
type recorder struct {
	mu       sync.Mutex
	text     strings.Builder
	triggers map[string]func()
	answers  []string
	hang     bool // Input waits for its context
}

// on calls f once the output contains text.
func (r *recorder) on(text string, f func()) {
	if r.triggers == nil {
		r.triggers = map[string]func(){}
	}
	r.triggers[text] = f
}

func (r *recorder) add(text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.text.WriteString(text)
	for awaited, f := range r.triggers {
		if strings.Contains(r.text.String(), awaited) {
			delete(r.triggers, awaited)
			go f()
		}
	}
}

func (r *recorder) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.String()
}

func (r *recorder) Stream(_, text string) { r.add(text) }
func (r *recorder) Clear(bool)            { r.add("[clear]") }
func (r *recorder) Comm(m frontend.Comm)  { r.add("[comm " + m.ID + "]") }

func (r *recorder) Result(b frontend.Bundle) { r.add(fmt.Sprintf("[= %v]", b.Data["text/plain"])) }

func (r *recorder) Display(_ string, b frontend.Bundle) {
	r.add(fmt.Sprintf("[%v]", b.Data["text/plain"]))
}

func (r *recorder) Update(id string, b frontend.Bundle) { r.Display(id, b) }

func (r *recorder) Input(ctx context.Context, _ string, _ bool) (string, error) {
	r.add("[?]")
	if r.hang {
		<-ctx.Done()
		return "", ctx.Err()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.answers) == 0 {
		return "", frontend.ErrNoInput
	}
	line := r.answers[0]
	r.answers = r.answers[1:]
	return line, nil
}
