// Package prox has the regularisers and constraints h that go into an
// [inexact.Problem], each with its proximal step:
//
//	p := inexact.Problem{Oracle: oracles.Exact(f), Prox: prox.L1(0.1)}
//
// The step can also be taken directly, in place or not:
//
//	prox.L1Ball(1).Prox(w, w, 1)
//
// The regularisers are [L1], [WeightedL1], [SquaredL2], [ElasticNet] and
// [GroupL2]. The constraints are [Box], [Bounds], [NonNegative], [L1Ball],
// [L2Ball] and [Simplex]; [Entropy] is the simplex with the entropy set-up, and
// [InexactL1Ball] projects only as well as it is asked to. [Func] makes a term
// from two closures.
//
// A constraint's value is 0 within a relative 1e-9 of the set, so that rounding
// in a projection or a mean never makes a point infeasible. Bad arguments, such
// as a negative radius, are reported by Solve.
package prox
