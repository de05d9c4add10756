package engine

import (
	"context"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/relabel"
)

// translator rewrites what running code prints about its own source, as
// debug.PrintStack and package log do, in terms of cells.
type translator struct {
	frontend.Output
	engine *Engine
}

func (e *Engine) translating(out frontend.Output) frontend.Output { return translator{out, e} }

func (t translator) Stream(name, text string) { t.Output.Stream(name, t.engine.translate(text)) }

func (e *Engine) translate(text string) string {
	if _, notebook := e.parts(); notebook != nil {
		text = notebook.Translate(text)
	}
	return relabel.Strip(text)
}

// capture keeps the result of a cell to itself.
type capture struct {
	frontend.Output
	mu     sync.Mutex
	result frontend.Bundle
}

func (c *capture) Result(b frontend.Bundle) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.result = b
}

func (c *capture) value() frontend.Bundle {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.result.Data == nil {
		return frontend.Bundle{Data: map[string]any{"text/plain": ""}}
	}
	return c.result
}

// discard is the output before any cell has run.
type discard struct{}

func (discard) Stream(string, string)           {}
func (discard) Result(frontend.Bundle)          {}
func (discard) Display(string, frontend.Bundle) {}
func (discard) Update(string, frontend.Bundle)  {}
func (discard) Clear(bool)                      {}
func (discard) Comm(frontend.Comm)              {}

func (discard) Input(context.Context, string, bool) (string, error) { return "", frontend.ErrNoInput }
