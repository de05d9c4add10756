package rt

import "math"

// A tight loop that counts runs in stretches, with an interrupt check between them.

// stretch is the number of passes between two checks.
const stretch = 1 << 16

// Span returns the half-open range of a count.
func Span(from, to int, inclusive bool) (lo, hi int) {
	if inclusive && to < math.MaxInt {
		to++
	}
	return from, to
}

// Stretch checks for an interrupt, and returns where the stretch that starts at lo ends.
func Stretch(lo, hi int) int {
	Check()
	if uint(hi-lo) > stretch {
		return lo + stretch
	}
	return hi
}

// Natural returns a number that is not negative, in a way that lets the compiler see that.
func Natural(n int) int { return n & math.MaxInt }
