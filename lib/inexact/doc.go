// Package inexact minimises f + h with first-order methods when the gradient
// of f is known only approximately, and reports what theory guarantees for the run.
//
// # A first run
//
//	f := problems.Nesterov(1000, 1)
//	o := oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))
//	r, err := inexact.Solve(ctx, inexact.Problem{Oracle: o}, methods.STM{}, inexact.Options{Calls: 5000})
//
// The [Result] holds the point, its value, the reason for stopping, a trace,
// and the [Bound] of the theorem that covers the run.
//
// # Functions, oracles and promises
//
// A [Function] is the true objective, with the [Facts] known about it; [Func]
// makes one from a closure. A method never sees it. It calls an [Oracle],
// which answers with an approximate value and gradient and carries a [Promise]
// on the quality of its answers: [DeltaL], [OneSided], [DegreeQ],
// [AbsoluteError], [RelativeError] or [BoundedVariance].
//
// Each method's theorem needs one kind of promise. The method gets it from the
// oracle's own through [Convert], and takes its constants from the outcome.
// Where no conversion exists the method still runs, and Bound.Missing says why
// there is no bound.
//
// # Constraints and regularisers
//
// The term h is a [Prox]: a convex function with a cheap proximal step, such as
// an l1 penalty or the indicator of a [Set]. Package prox has the usual ones.
//
// # Values, not state
//
// Functions, oracles and methods do not change. Each run opens its own
// generator, warm start and buffers, so the same call gives the same numbers
// twice and runs can go in parallel. Constructors return no errors: [Solve]
// checks everything first, and names the field, its value and the remedy.
//
// # Watching a run, and writing a method
//
// [Steps] yields the steps of a run to a range loop. A new method is any value
// with the one function of [Method]; it gets budgets, tracing, plots and
// cancellation from the same driver as the built-in ones.
//
// # The papers
//
// Comments and bounds cite five papers by these abbreviations:
//
//   - DGN: Devolder, Glineur, Nesterov, "First-order methods of smooth convex optimization with inexact oracle".
//   - DVU: Dvurechensky, "A gradient method with inexact oracle for composite nonconvex optimization".
//   - NGN: Nabou, Glineur, Necoara, "Proximal gradient methods with inexact oracle of degree q for composite optimization".
//   - KS: Kuruzov, Stonyakin, "Sequential subspace optimization for quasar-convex optimization problems with inexact gradient".
//   - VGDS: Vasin, Gasnikov, Dvurechensky, Spokoiny, "Accelerated gradient methods with absolute and relative noise in the gradient".
package inexact
