package notebook_test

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
)

// A page stands in for the worker and the front end: it keeps the outputs of
// one cell and the state of its widgets, as JupyterLab would.
type page struct {
	frontend.Output
	rt.Host
	endCell func()

	mu       sync.Mutex
	contexts []context.Context // of the cell, and of the callback that is running
	ids      []string
	outputs  []frontend.Bundle
	states   map[string]map[string]any
	comms    []frontend.Comm
}

type worker struct{ *page }

func newPage(t *testing.T) *page {
	ctx, end := widgets.Begin(t.Context())
	p := &page{contexts: []context.Context{ctx}, endCell: end, states: map[string]map[string]any{}}
	hook.SetHost(worker{p})
	rt.Worker = p
	widgets.Listen()
	t.Cleanup(func() {
		end()
		hook.SetHost(nil)
		rt.Worker = nil
	})
	return p
}

func (w worker) Output() frontend.Output { return w.page }

func (worker) Present(v any) []frontend.Bundle {
	parts, several := v.([]any)
	if !several {
		parts = []any{v}
	}
	var bundles []frontend.Bundle
	for _, part := range parts {
		bundles = append(bundles, frontend.Bundle{Data: map[string]any{"text/plain": fmt.Sprint(part)}})
	}
	return bundles
}

func (w worker) Run(ctx context.Context, f func(context.Context)) (err error) {
	w.contexts = append(w.contexts, ctx)
	defer func() {
		w.contexts = w.contexts[:1]
		if cause := recover(); cause != nil {
			err = &frontend.Error{Name: "Panic", Message: fmt.Sprint(cause)}
		}
	}()
	f(ctx)
	return ctx.Err()
}

func (p *page) Context() context.Context { return p.contexts[len(p.contexts)-1] }

func (p *page) Display(id string, b frontend.Bundle) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ids, p.outputs = append(p.ids, id), append(p.outputs, b)
}

func (p *page) Update(id string, b frontend.Bundle) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outputs[slices.Index(p.ids, id)] = b
}

func (p *page) Clear(bool) { p.ids, p.outputs = nil, nil }

func (p *page) Comm(c frontend.Comm) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.comms = append(p.comms, c)
	var data struct{ State map[string]any }
	if c.Kind == frontend.CommOpen {
		p.states[c.ID] = map[string]any{}
	}
	if json.Unmarshal(c.Data, &data) == nil {
		for key, value := range data.State {
			p.states[c.ID][key] = value
		}
	}
}

// texts returns the plain text of the cell's outputs.
func (p *page) texts() (texts []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, b := range p.outputs {
		texts = append(texts, fmt.Sprint(b.Data["text/plain"]))
	}
	return texts
}

// widget finds a model by the name of its class.
func (p *page) widget(class string) (id string, state map[string]any) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for id, state := range p.states {
		if state["_model_name"] == class+"Model" {
			return id, maps.Clone(state)
		}
	}
	return "", nil
}

func (p *page) move(class, change string) {
	id, _ := p.widget(class)
	hook.Deliver(frontend.Comm{Kind: frontend.CommMessage, ID: id, Data: []byte(`{"method":"update","state":` + change + `}`)})
}

// live returns what the output widget shows.
func (p *page) live() (texts []string) {
	_, state := p.widget("Output")
	for _, output := range state["outputs"].([]any) {
		fields := output.(map[string]any)
		if data, ok := fields["data"].(map[string]any); ok {
			texts = append(texts, fmt.Sprint(data["text/plain"]))
		} else {
			texts = append(texts, fmt.Sprint(fields["ename"], ": ", fields["evalue"]))
		}
	}
	return texts
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
