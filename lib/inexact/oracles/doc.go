// Package oracles makes inexact oracles, each of which carries its promise.
//
// An oracle joins a true function to a way of getting it slightly wrong:
//
//	f := problems.Nesterov(1000, 1)
//	o := oracles.AbsoluteNoise(f, 1e-3, oracles.Sphere(1))
//	o.Promise() // absolute error ≤ 0.001
//
// A method reads the promise to choose its steps and to state its bound.
//
// # What there is
//
//   - No error: [Exact].
//   - Added noise: [AbsoluteNoise], [RelativeNoise] and [TunableNoise], with any kind of
//     [Noise]; [ValueNoise]; low precision, [Rounded]; [MiniBatch].
//   - Exact information, seen as inexact: [Hoelder], [HoelderDegree], [ShiftedPoint],
//     [ShiftedGradient], [LocalAverage], [SmoothMinorant].
//   - Gradients from values: [Differences], with any [Scheme].
//   - Functions defined by an [Inner] problem, which a real solver works on until it
//     can certify the accuracy: [SmoothedMax], [SmoothedMaxGradient], [UniformMax],
//     [Moreau], [AugmentedLagrangian].
//   - Oracles from oracles: [Sum], [Scale], [Convert], [WithPromise], [OffsetValues].
//   - Your own: [FromFunc], [TunableFunc]. Package audit tests what they claim.
//
// The constants are also plain functions, for plotting: [HoelderL],
// [HoelderDegreeL], [DifferenceError], [BestStep].
//
// # Accuracy
//
// An [inexact.TunableOracle] can be asked for another accuracy at each call. An
// oracle made from a tunable one is tunable too.
//
// # Values, not state
//
// Oracles do not change. Each run opens its own generator, warm start and
// buffers, so it gives the same numbers every time, and runs can go in parallel.
// A constructor never fails: Open, which Solve and the audits call first,
// reports a bad argument.
//
// The papers are cited as in package inexact.
package oracles
