// Package show describes tables and figures as plain data. A notebook displays
// them; package render draws figures for any other program.
//
// # Runs
//
// [Convergence] compares runs with each other and with the bounds of their
// theorems, and [ConvergenceBy] does so against steps, inner work or time.
// [Summary] and [Trace] give the numbers. [Trajectory] draws paths over
// contours, and [Envelopes] what one answer of an oracle says about its function.
//
// # Figures
//
// A [Figure] is layers on a pair of axes. Its methods return it, so that one
// expression builds it, or adds to one that the library made:
//
//	show.Plot(
//		show.Line("measured", calls, gaps),
//		show.Curve("1/k²", func(k float64) float64 { return 1 / (k * k) }, 1, 1e4).Dashed(),
//		show.HLine("noise floor", 1e-6),
//	).WithLabels("calls", "gap").LogLog()
//
// [Panels] sets figures side by side. Values that an axis cannot hold, such as
// NaN, or zero on a logarithmic one, leave a gap. Mistakes, such as slices of
// different lengths, are reported when the figure is drawn.
//
// # Tables
//
// A [Table] is built row by row, in a chain or in a loop:
//
//	t := show.NewTable("δ", "gap")
//	for i, delta := range deltas {
//		t.Add(delta, results[i].Gap)
//	}
//
// Labels, captions and cells are text, never markup. [Figure.Save] and
// [Table.Save] choose the format by the file's name.
//
// # Your own types
//
// A type that is a [Shower] displays as the tables, figures and notes of its [Report].
package show
