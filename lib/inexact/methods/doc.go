// Package methods has the algorithms of the five papers. Each is a struct
// whose zero value works, taking its constants from the oracle's promise:
//
//	r, err := inexact.Solve(ctx, problem, methods.STM{}, inexact.Options{Calls: 5000})
//
// # Which method
//
//	convex f, (delta, L)-oracle      PGM, DGM: slow, the error stays as it is
//	                                 FGM: fast, the error accumulates
//	convex f, noisy gradient         STM (absolute error), STM2 (relative error)
//	quasar-convex f, noisy gradient  SESOP, which needs the true f in a subspace
//	any f, unknown L                 Adaptive
//	any f, oracle of degree q        IPGM, AdaptiveIPGM; FIPGM for a convex f
//	for comparison                   GD, TripleMomentum
//
// Package advice ranks them for a given oracle and target.
//
// # Fields
//
// A field means the same in every method. L is the smoothness constant that the
// steps assume, and Mu the strong convexity. Q and Rho are the degree and the
// added curvature of NGN. Eps is the tolerance of the method's own stopping rule.
// Where 0 is a real value the field is a pointer, and nil takes the default:
// STM{Mu: new(0.0)} ignores strong convexity. The delta of a tunable oracle is set
// for any method by Options.Accuracy, or step by step by a [Schedule].
//
// Fields set the steps; they claim nothing about the problem. With an L below
// what the theorem needs, or an oracle that does not promise enough, the method
// runs all the same, and the result says why it has no bound.
//
// In the comments, g(x) is the oracle's vector, prox(v, s) the proximal step of
// s h at v, R the distance from the start to a minimiser, and N the number of calls.
package methods
