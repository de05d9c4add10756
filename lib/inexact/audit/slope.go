package audit

import (
	"fmt"
	"math"
	"slices"

	"github.com/inexactlab/inexact/lib/inexact/internal/vec"
)

const (
	slopePoints = 16
	// slopeChord is the length of a difference, relative to the region's unit.
	slopeChord = 1e-4
	// slopeTolerance is the share of a slope by which the gradient may differ from it.
	slopeTolerance = 1e-3
)

// verifyGradient makes sure that the function's gradient is the slope of its
// values. Errors in the gradient are measured against it, so a mistake there
// would otherwise pass for the truth. It has a generator of its own, and leaves
// the search as it would be.
func (p *prober) verifyGradient() {
	const enough = 2 // one mismatch could be a kink or a jump that the guards missed
	random, mismatches := vec.NewRand(0, searchStream+1), 0
	direction := make([]float64, len(p.center))
	for i := range slopePoints {
		random.Normal(direction)
		x := p.along(p.center, min(math.Ldexp(p.unit, i%8-3), p.radius)/vec.Norm(direction), direction)
		random.Normal(direction)
		vec.Scale(direction, 1/vec.Norm(direction), direction)
		if claimed, measured, differ := p.compareSlopes(x, direction); differ {
			if mismatches++; mismatches == enough {
				p.err = p.slopeError(x, claimed, measured)
				return
			}
		}
	}
}

// slopeError names the first wrong element, if it is among the first few hundred.
func (p *prober) slopeError(x []float64, claimed, measured float64) error {
	const searched = 300
	what, axis := "its slope in a random direction", make([]float64, len(x))
	for i := range min(len(x), searched) {
		axis[i] = 1
		if c, m, differ := p.compareSlopes(x, axis); differ {
			what, claimed, measured = fmt.Sprint("element ", i), c, m
			break
		}
		axis[i] = 0
	}
	return fmt.Errorf("the function's own gradient does not match its values: at x = %s, %s is %.6g, but differences give %.6g; "+
		"mend it, or give the function its true gradient and the inexact one to oracles.FromFunc", brief(x), what, claimed, measured)
}

// compareSlopes gives the slope near x by the gradient and by differences. They
// differ only if curvature, kinks, noise in the values and rounding cannot explain it.
func (p *prober) compareSlopes(x, direction []float64) (claimed, measured float64, differ bool) {
	const caution = 10
	from, to := p.along(x, -slopeChord*p.unit, direction), p.along(x, slopeChord*p.unit, direction)
	length := vec.Dist(from, to)
	if length == 0 {
		return 0, 0, false
	}
	direction = p.towards(to, from)
	// The uneven shares keep a regular rounding of the values from looking like a slope.
	shares := []float64{0, 0.1373, 0.4142, 0.7321, 1}
	var slopes, quotients []float64
	var last *point
	for i, share := range shares {
		at := p.truth(chord{a: &point{x: from}, b: &point{x: to}}.at(share))
		if at == nil || last != nil && at.value == last.value {
			return 0, 0, false
		}
		if slopes = append(slopes, vec.Dot(at.grad, direction)); last != nil {
			quotients = append(quotients, (at.value-last.value)/((share-shares[i-1])*length))
		}
		last = at
	}
	claimed, measured = slopes[2], (quotients[1]+quotients[2])/2
	doubt := slices.Max(slopes) - slices.Min(slopes) + slices.Max(quotients) - slices.Min(quotients) + last.valueSlack/length
	return claimed, measured, math.Abs(claimed-measured) > caution*doubt+slopeTolerance*max(math.Abs(claimed), math.Abs(measured))
}
