package child

import (
	"fmt"
	"path"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/present"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/worker/message"
)

// outputsOf renders a value as one output or more. A figure that cannot be drawn is the cell's error.
func outputsOf(v any) []frontend.Bundle {
	outputs, err := present.Value(v)
	rt.Raise(err)
	return outputs
}

// callbackError words the failure of a callback, which is shown under its
// controls without passing through the engine.
func callbackError(failure *message.Failure) *frontend.Error {
	const mostFrames = 10
	e := &frontend.Error{Name: "Panic", Message: failure.Message}
	if failure.Kind == message.Raised {
		e.Name = "Error"
	}
	e.Traceback = []string{e.Error()}
	for _, frame := range failure.Stack {
		if file := path.Base(frame.File); strings.HasPrefix(file, "In[") && len(e.Traceback) <= mostFrames {
			e.Traceback = append(e.Traceback, fmt.Sprintf("  at %s:%d", file, frame.Line))
		}
	}
	return e
}
