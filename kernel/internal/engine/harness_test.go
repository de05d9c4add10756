package engine

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/toolchain/toolchaintest"
)

// A player runs numbered cells in an engine of its own, in an empty directory.
type player struct {
	*Engine
	tb     testing.TB
	number int
}

func newPlayer(tb testing.TB) *player {
	tb.Helper()
	e, err := New(Config{Sources: toolchaintest.Sources(), Dir: tb.TempDir()})
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = e.Close() })
	return &player{Engine: e, tb: tb}
}

// An outcome is what a cell produced.
type outcome struct {
	discard
	onStream func(text string)

	mu      sync.Mutex
	streams map[string]string
	results []string
	failure string // the name and the traceback
}

// buildProgress is what the toolchain says if the cache is cold.
var buildProgress = regexp.MustCompile(`^(Compiling|Linking|Building|Waiting) `)

func (o *outcome) Stream(name, text string) {
	if name == "stderr" && buildProgress.MatchString(text) {
		return
	}
	o.mu.Lock()
	o.streams[name] += text
	o.mu.Unlock()
	if o.onStream != nil {
		o.onStream(text)
	}
}

func (o *outcome) Result(b frontend.Bundle) { o.Display("", b) }

func (o *outcome) Display(_ string, b frontend.Bundle) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.results = append(o.results, b.Data["text/plain"].(string))
}

func (o *outcome) stream(name string) string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return strings.TrimSpace(o.streams[name])
}

func (o *outcome) result() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return strings.Join(o.results, "\n")
}

func (s *player) run(code string) *outcome { return s.runWith(s.tb.Context(), code, nil) }

func (s *player) runWith(ctx context.Context, code string, onStream func(string)) *outcome {
	s.tb.Helper()
	s.number++
	o := &outcome{streams: map[string]string{}, onStream: onStream}
	err := s.Execute(ctx, frontend.Cell{Code: code, Number: s.number}, o)
	if worded := (*frontend.Error)(nil); errors.As(err, &worded) {
		o.failure = worded.Name + "\n" + strings.Join(worded.Traceback, "\n")
	} else if err != nil {
		s.tb.Fatalf("%s\nfails with a %T: %v", code, err, err)
	}
	return o
}

// ok runs a cell that must succeed.
func (s *player) ok(code string) *outcome {
	s.tb.Helper()
	o := s.run(code)
	if o.failure != "" {
		s.tb.Fatalf("%s\nfails: %s", code, o.failure)
	}
	return o
}

func (s *player) want(code, result string) {
	s.tb.Helper()
	if got := s.ok(code).result(); got != result {
		s.tb.Errorf("%s\ngives %q, want %q", code, got, result)
	}
}
