// Package widgets keeps what changes on the page after it was shown: named
// displays, progress bars, and controls that speak the ipywidgets protocol.
//
// It runs in the worker. Cells link it through package notebook, so it draws
// nothing itself and reaches the front end through package hook.
package widgets

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

// A scope is the output of one run of a cell, or of the function behind some controls.
type scope struct {
	mu    sync.Mutex
	named map[string][]string // the display IDs of each name given to Update
	frame *frame              // collects the displays instead, while set
}

// A frame is the outputs of one call of an interactive function.
type frame struct {
	outputs []frontend.Bundle
	omitted int
}

const mostFrameOutputs = 100

// bundles returns the outputs, after what the function printed.
func (f *frame) bundles(printed string) (outputs []frontend.Bundle) {
	if printed != "" {
		outputs = append(outputs, plain(strings.TrimSuffix(printed, "\n")))
	}
	outputs = append(outputs, f.outputs...)
	if f.omitted > 0 {
		outputs = append(outputs, plain(fmt.Sprintf("[%d more outputs cut: the limit under controls is %d]", f.omitted, mostFrameOutputs)))
	}
	return outputs
}

type scopeKey struct{}

// Begin gives a run its progress bars and named displays, unless ctx has them
// already. Calling end removes the bars that are left.
func Begin(ctx context.Context) (_ context.Context, end func()) {
	if ctx.Value(scopeKey{}) != nil {
		return ctx, func() {}
	}
	return begin(ctx, &scope{}, (&barDisplay{}).show)
}

func begin(ctx context.Context, s *scope, showBars func([]bar)) (_ context.Context, end func()) {
	r := &reporter{show: showBars}
	return progress.With(context.WithValue(ctx, scopeKey{}, s), r), r.close
}

func scopeOf(ctx context.Context) *scope {
	if s, ok := ctx.Value(scopeKey{}).(*scope); ok {
		return s
	}
	return &scope{}
}

// collectInto sends displays to f, or with nil to the page, and returns where they went before.
func (s *scope) collectInto(f *frame) (before *frame) {
	s.mu.Lock()
	defer s.mu.Unlock()
	before, s.frame = s.frame, f
	return before
}

// collect needs the lock, and reports whether a frame took the outputs.
func (s *scope) collect(outputs []frontend.Bundle) bool {
	if s.frame == nil {
		return false
	}
	kept := min(len(outputs), mostFrameOutputs-len(s.frame.outputs))
	s.frame.outputs = append(s.frame.outputs, outputs[:kept]...)
	s.frame.omitted += len(outputs) - kept
	return true
}

// Display shows outputs below the cell, or below the controls whose function is running.
func Display(ctx context.Context, outputs ...frontend.Bundle) {
	s := scopeOf(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.collect(outputs) {
		for _, b := range outputs {
			hook.Output().Display("", b)
		}
	}
}

// Update shows outputs in place of those that this run last showed under the name.
func Update(ctx context.Context, name string, outputs []frontend.Bundle) {
	s := scopeOf(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.collect(outputs) {
		return
	}
	ids := s.named[name]
	for i := range max(len(ids), len(outputs)) {
		switch {
		case i >= len(outputs):
			hook.Output().Update(ids[i], blank())
		case i < len(ids):
			hook.Output().Update(ids[i], outputs[i])
		default:
			ids = append(ids, newID())
			hook.Output().Display(ids[i], outputs[i])
		}
	}
	if s.named == nil {
		s.named = map[string][]string{}
	}
	s.named[name] = ids
}

// Clear removes what the run has shown, once it shows something else.
func Clear(ctx context.Context) {
	s := scopeOf(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.frame != nil {
		*s.frame = frame{}
		return
	}
	s.named = nil
	hook.Output().Clear(true)
}

func newID() string { return fmt.Sprintf("%016x%016x", rand.Uint64(), rand.Uint64()) }

func plain(text string) frontend.Bundle {
	return frontend.Bundle{Data: map[string]any{"text/plain": text}}
}

// blank stands in for an output that has gone, since the protocol cannot remove one.
func blank() frontend.Bundle { return transient(plain("")) }

// transient marks an output that reports leave out.
func transient(b frontend.Bundle) frontend.Bundle {
	b.Metadata = map[string]any{"transient": true}
	return b
}
