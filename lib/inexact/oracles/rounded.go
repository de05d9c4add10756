package oracles

import (
	"cmp"
	"context"
	"math"

	"github.com/inexactlab/inexact/lib/inexact"
	"github.com/inexactlab/inexact/lib/inexact/internal/valid"
)

const float64Bits = 53

// Rounded answers in low precision: each element of the gradient, and the value,
// is rounded to so many significant bits. 53 changes nothing, 24 is the
// precision of float32, 11 of float16 and 8 of bfloat16; the range of exponents
// stays that of float64.
//
// It promises an [inexact.RelativeError] of 2^-gradientBits. The error of a
// rounded value grows with the value, so nothing is then promised of values.
func Rounded(f inexact.Function, gradientBits, valueBits int) inexact.Oracle {
	var promise inexact.RelativeError
	if gradientBits < float64Bits {
		promise.Alpha = math.Ldexp(1, -gradientBits)
	}
	if valueBits < float64Bits {
		promise.ValueDelta = math.Inf(1)
	}
	return oracle{
		name: "Rounded", f: f, promise: promise, err: cmp.Or(checkBits("gradientBits", gradientBits), checkBits("valueBits", valueBits)),
		open: func(int) (inexact.Query, error) {
			return func(_ context.Context, grad []float64, req inexact.Request) (inexact.Answer, error) {
				value, exact := truth(f, grad, req)
				for i, g := range exact {
					grad[i] = roundToBits(g, gradientBits)
				}
				return inexact.Answer{Value: roundToBits(value, valueBits)}, nil
			}, nil
		},
	}
}

func checkBits(field string, bits int) error {
	return valid.Require(bits >= 1 && bits <= float64Bits, field, bits, "between 1 and 53")
}

func roundToBits(v float64, bits int) float64 {
	fraction, exponent := math.Frexp(v)
	return math.Ldexp(math.RoundToEven(math.Ldexp(fraction, bits)), exponent-bits)
}
