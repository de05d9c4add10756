// Package notebook lets a cell control what its notebook shows. Cells need not import it.
//
// # Showing values
//
// The last expression of a cell is shown by itself. [Display] shows a value at
// any point, [Update] replaces one, and [Clear] removes all:
//
//	for k := 1; k <= 10; k++ {
//		notebook.Update("wave", show.Plot(show.Curve("", math.Sin, 0, float64(k))))
//	}
//
// A type of your own chooses how it is shown by having any of these methods:
//
//	Show() show.Report
//	HTML() string
//	Markdown() string
//	LaTeX() string
//	SVG() string
//	PNG() []byte
//
// # Controls and progress
//
// [Interact] binds sliders, dropdowns and checkboxes to a function. [Progress]
// draws a bar for a loop; Solve and sweeps draw theirs unasked.
//
// # Notebooks as programs
//
// [Parameter] reads what papermill, inexact report or inexact sweep passes in,
// and [Record] hands results back to them.
//
// Outside a notebook, values are printed as text and Interact calls its function once.
package notebook

import (
	"context"
	"fmt"
	"iter"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/hook"
	"github.com/inexactlab/inexact/kernel/internal/rt"
	"github.com/inexactlab/inexact/kernel/internal/widgets"
	"github.com/inexactlab/inexact/lib/inexact/progress"
)

func inNotebook() bool { return hook.Output() != nil }

// cellContext is the ctx of the cell that the caller runs for.
func cellContext() context.Context {
	if rt.Worker == nil {
		return context.Background()
	}
	return rt.Context()
}

// Display shows each value as if it were the cell's last. The predeclared display does the same.
func Display(values ...any) {
	for _, v := range values {
		emit(hook.Present(v))
	}
}

func emit(outputs []frontend.Bundle) {
	if inNotebook() {
		widgets.Display(cellContext(), outputs...)
		return
	}
	for _, b := range outputs {
		fmt.Println(b.Data["text/plain"])
	}
}

// Update shows a value in place of the one that this run of the cell last gave
// the same name. The first with a name is shown as by [Display].
func Update(name string, value any) {
	if !inNotebook() {
		Display(value)
		return
	}
	widgets.Update(cellContext(), name, hook.Present(value))
}

// Clear removes all that the cell has shown or printed. So that nothing
// flickers, it takes effect when the next output arrives.
func Clear() {
	if inNotebook() {
		widgets.Clear(cellContext())
	}
}

// Progress yields 0 to n-1, and shows a bar with the time left if the loop lasts over a second:
//
//	for i := range notebook.Progress("fitting", len(folds)) {
//		fit(folds[i])
//	}
//
// Package progress reports work that is not such a loop.
func Progress(title string, n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		task := progress.Start(cellContext(), title, n)
		defer task.End()
		for i := range n {
			if !yield(i) {
				return
			}
			task.Update(i+1, "")
		}
	}
}
