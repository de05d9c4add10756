package audit

import "math"

// falseAlarm is the most that the chance of refuting a true bound on the variance can be.
const falseAlarm = 1e-9

// testVariance spends the rest of the budget on fresh calls at the point of a
// reply. It returns their root mean square error, and whether they refute sigma.
//
// It bets against the claim, at several stakes: each call multiplies a fortune by
// 1 + stake (error^2/sigma^2 - 1). If the claim is true no fortune grows on
// average, whatever the distribution, and so by Ville's inequality it reaches
// 1/p with a chance of at most p.
func (p *prober) testVariance(first *reply, sigma float64) (rms float64, refuted bool) {
	stakes := [...]float64{0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 0.95}
	var logFortunes [len(stakes)]float64
	jackpot := math.Log(float64(len(stakes)) / falseAlarm)
	squares, count := 0.0, 0.0
	for p.calls < p.budget {
		r := p.ask(first.point)
		if r == nil {
			break
		}
		squares += r.gradError * r.gradError
		count++
		ratio := r.gradError / max(sigma, 1e-150)
		for i, stake := range stakes {
			logFortunes[i] += math.Log1p(stake * (ratio*ratio - 1))
			refuted = refuted || logFortunes[i] > jackpot
		}
	}
	if count == 0 {
		return first.gradError, false
	}
	rms = math.Sqrt(squares / count)
	return rms, refuted && rms > sigma
}
