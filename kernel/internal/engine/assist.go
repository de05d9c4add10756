package engine

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/assist"
	"github.com/inexactlab/inexact/kernel/internal/cell"
	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// assistTimeout bounds the wait for the toolchain, or for a package that has never been built.
const assistTimeout = 10 * time.Second

// assistant returns the notebook as package assist needs it, for as long as ctx lasts.
func (e *Engine) assistant(ctx context.Context) assist.Notebook {
	return assist.Notebook{Dir: e.directory(), Analyze: func(code string) (*cell.View, error) {
		if tc, _ := e.parts(); tc == nil {
			select {
			case <-e.start().done:
			case <-ctx.Done():
			}
		}
		tc, notebook := e.parts()
		if tc == nil {
			return nil, errors.New("the toolchain is not ready")
		}
		return notebook.Analyze(tc.Importer(ctx), code)
	}}
}

// Complete lists what may stand at a byte offset of a cell.
func (e *Engine) Complete(code string, offset int) frontend.Completion {
	ctx, cancel := context.WithTimeout(e.life, assistTimeout)
	defer cancel()
	goCode := e.goCode(code)
	typed, isMagic := magicBefore(code, goCode, offset)
	switch {
	case !isMagic:
		return e.assistant(ctx).Complete(goCode, offset)
	case typed[0] == '%' && !strings.ContainsAny(typed, " \t"):
		return completeMagic(typed, offset)
	default:
		return e.assistant(ctx).CompleteFile(typed[strings.LastIndexAny(typed, " \t!")+1:], offset)
	}
}

// Inspect describes the name at a byte offset of a cell.
func (e *Engine) Inspect(code string, offset, detail int) (frontend.Bundle, bool) {
	goCode := e.goCode(code)
	if typed, isMagic := magicBefore(code, goCode, offset); isMagic {
		m, err := findMagic(strings.TrimSpace(magicLine.FindString(code[offset-len(typed):])))
		return frontend.Bundle{Data: map[string]any{"text/plain": m.name + " " + m.arguments + "\n\n" + m.help}}, err == nil
	}
	ctx, cancel := context.WithTimeout(e.life, assistTimeout)
	defer cancel()
	return e.assistant(ctx).Inspect(goCode, offset, detail)
}

// magicBefore returns the line up to offset, and whether the offset is in a
// magic. What follows %time is Go.
func magicBefore(code, goCode string, offset int) (typed string, isMagic bool) {
	typed = strings.TrimLeft(code[strings.LastIndexByte(code[:offset], '\n')+1:offset], " \t")
	timed := strings.HasPrefix(strings.TrimLeft(typed, "%"), "time ")
	return typed, typed != "" && goCode[offset-len(typed)] == ' ' && !timed
}

func completeMagic(typed string, offset int) frontend.Completion {
	completion := frontend.Completion{Start: offset - len(typed), End: offset}
	for _, m := range magics() {
		if strings.HasPrefix(m.name, typed) {
			completion.Matches = append(completion.Matches, frontend.Match{Text: m.name, Kind: "magic", Signature: m.arguments})
		}
	}
	return completion
}
