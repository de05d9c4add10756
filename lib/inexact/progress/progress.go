// Package progress lets long computations say how far they are, without
// knowing who listens.
//
// A listener puts a [Reporter] into a context with [With]. A computation that
// is handed the context calls [Start], updates the task as it goes, and ends it:
//
//	task := progress.Start(ctx, "fitting", len(folds))
//	defer task.End()
//	for i := range folds {
//		fit(folds[i])
//		task.Update(i+1, "")
//	}
//
// The kernel's ctx carries a Reporter that draws a bar. Without one, nothing is shown.
package progress

import "context"

// A Reporter is told of each task that starts. It must be safe for concurrent use.
type Reporter interface {
	// Start begins a task of total units of work; total is 0 where it is unknown.
	Start(title string, total int) Task
}

// A Task is one computation under way.
type Task interface {
	// Update gives the units done so far and a short note, such as the current value.
	Update(done int, note string)
	// End says that the computation is over, finished or not.
	End()
}

type reporterKey struct{}

// With returns a context whose tasks go to r. A nil r silences them, as a
// computation does for the many small ones inside it.
func With(ctx context.Context, r Reporter) context.Context {
	return context.WithValue(ctx, reporterKey{}, r)
}

// Start begins a task with the context's Reporter. Without one, the task does nothing.
func Start(ctx context.Context, title string, total int) Task {
	if r, ok := ctx.Value(reporterKey{}).(Reporter); ok {
		return r.Start(title, total)
	}
	return silent{}
}

type silent struct{}

func (silent) Update(int, string) {}
func (silent) End()               {}
