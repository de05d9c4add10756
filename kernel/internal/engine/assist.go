package engine

import (
	"context"
	"strings"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// assistTimeout bounds the wait for the toolchain, or for a package that has never been built.
const assistTimeout = 10 * time.Second

// analyze checks unfinished code in the notebook's scope. It returns nil if the toolchain does not work.
func (e *Engine) analyze(ctx context.Context, code string) *cell.View {
	if tc, _ := e.parts(); tc == nil {
		select {
		case <-e.start().done:
		case <-ctx.Done():
		}
	}
	tc, notebook := e.parts()
	if tc == nil {
		return nil
	}
	view, _ := notebook.Analyze(tc.Importer(ctx), code)
	return view
}

// Complete lists what may stand at a byte offset of a cell.
func (e *Engine) Complete(code string, offset int) frontend.Completion {
	if completion, ok := completeMagic(code, offset); ok {
		return completion
	}
	ctx, cancel := context.WithTimeout(e.life, assistTimeout)
	defer cancel()
	e.analyze(ctx, e.goCode(code))
	return frontend.Completion{Start: offset, End: offset}
}

// Inspect describes the name at a byte offset of a cell.
func (e *Engine) Inspect(code string, offset, detail int) (frontend.Bundle, bool) {
	return frontend.Bundle{}, false
}

func completeMagic(code string, offset int) (frontend.Completion, bool) {
	lineStart := strings.LastIndexByte(code[:offset], '\n') + 1
	typed := strings.TrimLeft(code[lineStart:offset], " \t")
	if !strings.HasPrefix(typed, "%") || strings.ContainsAny(typed, " \t") {
		return frontend.Completion{}, false
	}
	completion := frontend.Completion{Start: offset - len(typed), End: offset}
	for _, m := range magics() {
		if strings.HasPrefix(m.name, typed) {
			completion.Matches = append(completion.Matches, frontend.Match{Text: m.name, Kind: "magic", Signature: m.arguments})
		}
	}
	return completion, true
}
