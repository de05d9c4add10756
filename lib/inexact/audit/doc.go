// Package audit asks what an oracle really promises.
//
// # Testing a claim
//
// [Check] searches for a pair of points that breaks a promise, under any of the
// six definitions. It works on any oracle that knows its true function, such as
// a gradient of your own:
//
//	o := oracles.FromFunc(f, nil, myGradient)
//	verdict, err := audit.Check(ctx, o, inexact.AbsoluteError{Delta: 1e-3}, audit.Options{})
//
// A violation is a fact, and comes with its points. "No violation found" is only
// evidence. The facts of a function can be tested too: oracles.Exact(f) keeps
// the promise DeltaL{L: l} exactly if f is convex and l-smooth.
//
// # Measuring a promise
//
// [EstimateErrors] measures absolute and relative errors, and [EstimateFrontier]
// the pairs (delta, L) that an oracle could satisfy. Both return the oracle with a
// promise attached, ready for inexact.Solve. [EstimateHoelder] and
// [EstimateQuasar] do the same for facts about a function. What they measure is a
// lower bound on the truth, so what they attach is wider by the [Margin].
//
// # Changing the definition
//
// [Convert] lists what one promise implies under all the others.
//
// # Where and how long
//
// Every search has a budget, a seed and a region: see [Options]. It stops when
// its context ends, and reports progress through it. Every result has a Show
// method, so a notebook displays it as tables and a picture.
package audit
