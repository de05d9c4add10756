// Package sweep runs a grid of experiments on all cores, and summarises them.
//
// # A grid of runs
//
// Each axis of a grid has a name and typed values. [Run] calls a function at
// every combination, and the function reads its values with [Axis.At]:
//
//	method := sweep.Methods(methods.STM{}, methods.FGM{})
//	delta, seed := sweep.Over("δ", 1e-3, 1e-2), sweep.Seeds(5)
//	runs, err := sweep.Run(ctx, sweep.Grid{method, delta, seed},
//		func(ctx context.Context, p sweep.Point) (*inexact.Result, error) {
//			o := oracles.AbsoluteNoise(f, delta.At(p), oracles.Sphere(seed.At(p)))
//			return inexact.Solve(ctx, inexact.Problem{Oracle: o}, method.At(p), inexact.Options{Calls: 5000})
//		})
//
// Rows come in the order of the grid, whatever the number of workers. A run
// that fails or panics is a row with its error, and the others go on. A
// cancelled sweep returns the rows that were finished, with the context's error.
//
// # Summaries
//
// [Runs.Table] lists the runs, [Runs.Curves] plots their convergence, and
// [Runs.Gap] or [Runs.Measure] takes one number from each. Such [Values] make a
// pivoted table, a plot or a heat map. [Eval] computes Values directly.
//
// Every summary reduces the seeds to a [Statistic], and lays out the other axes
// by their order in the grid: the last gives the columns of a table, the
// horizontal axis of a plot, or the curves of a convergence plot. Axes for which
// a figure has no room become panels. Where picks one value of an axis.
//
// # Thresholds
//
// [Bisect] finds where a property stops holding, such as the largest noise at
// which a method converges. Inside [Eval] it does so at every point of a grid.
package sweep
