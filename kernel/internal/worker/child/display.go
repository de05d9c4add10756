package child

import (
	"context"
	"fmt"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
)

// present renders a value as one output or more.
func present(v any) []frontend.Bundle {
	return []frontend.Bundle{{Data: map[string]any{"text/plain": fmt.Sprint(v)}}}
}

// withProgress gives a run its progress bars, until end is called.
func withProgress(ctx context.Context) (_ context.Context, end func()) { return ctx, func() {} }

// listen lets widgets receive the front end's messages.
func listen() {}
