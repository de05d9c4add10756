// Package bounds has the guarantees and parameter rules of the five papers as
// plain functions of their constants, to be plotted or compared without a run.
//
// Each type holds the constants of one theorem, and its methods take the number
// of oracle calls as a float64, so that they can be drawn as curves:
//
//	fgm := bounds.FGM{L: 1, R: 1, Delta: 1e-3}
//	fgm.Gap(100)     // the bound after 100 calls
//	fgm.BestCalls()  // when to stop
//
// The same letter means the same everywhere:
//
//   - L is the smoothness constant of the function or of the oracle's promise, never doubled;
//   - Mu is the strong convexity constant;
//   - R bounds the distance from the start to a minimiser;
//   - Drop bounds the value at the start less the minimum;
//   - Delta is the oracle's error, in the units of the promise that the theorem needs.
//
// Gap bounds f + h less its minimum, and Stationarity the smallest squared
// gradient mapping. Outside a theorem's range the answer is NaN; a target that
// no number of calls reaches needs +Inf of them.
//
// The formulas are the corrected ones. Those marked "derived here" are not the
// authors'. A run's own bound can be lower than these closed forms, as it uses
// the sums that the run really had.
package bounds

import "math"

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

// A Plan is a budget and an oracle accuracy that together reach a target.
type Plan struct {
	Calls float64 // a whole number
	Delta float64 // the largest error that the oracle may have
}
