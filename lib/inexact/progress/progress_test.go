package progress_test

import (
	"context"
	"fmt"

	"github.com/inexactlab/inexact/lib/inexact/progress"
)

type printer struct{}

func (p printer) Start(title string, total int) progress.Task {
	fmt.Println(title, total)
	return p
}
func (printer) Update(done int, note string) { fmt.Println(done, note) }
func (printer) End()                         { fmt.Println("end") }

func Example() {
	ctx := progress.With(context.Background(), printer{})
	task := progress.Start(ctx, "folds", 2)
	progress.Start(progress.With(ctx, nil), "a silenced inner task", 100).End()
	task.Update(1, "half way")
	task.End()
	// Output:
	// folds 2
	// 1 half way
	// end
}
