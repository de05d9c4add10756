// Package problems holds objectives that know their own constants.
//
// Each constructor returns an [inexact.Function]. Its Facts give what can be known of L, mu, x* and
// f*, so that a method needs no tuning and a run can be shown beside its bound:
//
//	f := problems.Nesterov(1000, 1)
//	f.Facts().L      // 1
//	*f.Facts().FStar // -1000/(8*1001)
//
// A computed L is never below the true constant, and a computed Mu never above it.
//
// # What there is
//
//   - Worst cases for first-order methods: [Nesterov], [NesterovStrong], [Huber].
//   - Quadratics: [Quadratic], [Diagonal], [RandomQuadratic]. They, the two of Nesterov, least
//     squares and Laplace are [inexact.Quadratic], so SESOP takes its steps in closed form.
//   - Losses over data: [LeastSquares], [Logistic], [HuberLoss], [LogLoss].
//   - Beyond smooth and convex: [Power] (a Hoelder gradient), [Quasar], [Cosine].
//   - Deblurring: [LogLoss] over [Blur] or [Blur2D], with the picture [Phantom].
//   - An inverse problem for the Laplace equation: [Laplace], [LaplaceMesh], [LaplaceOracle].
//   - [Ridge] makes a convex function strongly convex.
//
// Huber, Power and Quasar are smallest at the origin and Cosine is stationary there, so give
// them a Problem.X0.
//
// # Data
//
// A matrix is a gonum matrix or a [linop.Operator]. Vectors are copied. Dense and sparse matrices
// are not, and must stay unchanged while the function is in use. A loss is the sum over the rows,
// not their mean, and has no intercept: add a column of ones for that. Over a stored matrix,
// its terms can be sampled in mini-batches.
//
// # Errors
//
// A constructor that is given a bad argument still returns a function. Its Facts().Err names the
// argument, its values are NaN, and Solve reports the error before it starts.
//
// The papers are cited as in package inexact.
package problems
