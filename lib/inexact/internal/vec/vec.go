// Package vec holds the arithmetic that a step of a method spends its time in.
//
// The destination comes first and may be one of the operands, but must not overlap one in part.
// Operands of different lengths are a bug in the caller, and panic. Nothing here allocates.
package vec

import (
	"fmt"
	"math"
)

type instructionSet int

const (
	portable instructionSet = iota
	avx2
	avx512
)

var active = detect()

// Kernels names the instructions in use: "AVX-512", "AVX2" or "plain Go".
func Kernels() string {
	return [...]string{portable: "plain Go", avx2: "AVX2", avx512: "AVX-512"}[active]
}

// Dot returns the inner product of x and y.
func Dot(x, y []float64) float64 {
	sameLength(x, y)
	return dot(x, y)
}

// SqNorm returns the squared Euclidean norm of x.
func SqNorm(x []float64) float64 { return dot(x, x) }

// SqDist returns the squared Euclidean distance between x and y.
func SqDist(x, y []float64) float64 {
	sameLength(x, y)
	return sqDist(x, y)
}

// Norm returns the Euclidean norm of x, also where its square overflows or underflows.
func Norm(x []float64) float64 {
	if sq := dot(x, x); wellScaled(sq) {
		return math.Sqrt(sq)
	}
	return rescaledNorm(len(x), func(i int) float64 { return x[i] })
}

// Dist returns the Euclidean distance between x and y, also where its square overflows or underflows.
func Dist(x, y []float64) float64 {
	if sq := SqDist(x, y); wellScaled(sq) {
		return math.Sqrt(sq)
	}
	return rescaledNorm(len(x), func(i int) float64 { return x[i] - y[i] })
}

func wellScaled(sq float64) bool { return sq > 1e-280 && sq <= math.MaxFloat64 }

func rescaledNorm(n int, at func(int) float64) float64 {
	largest := 0.0
	for i := range n {
		largest = max(largest, math.Abs(at(i)))
	}
	if largest == 0 || math.IsInf(largest, 0) {
		return largest
	}
	sum := 0.0
	for i := range n {
		v := at(i) / largest
		sum += v * v
	}
	return largest * math.Sqrt(sum)
}

// AllFinite reports whether x holds neither NaN nor an infinity.
func AllFinite(x []float64) bool {
	if dot(x, x) <= math.MaxFloat64 {
		return true
	}
	for _, v := range x {
		if v-v != 0 {
			return false
		}
	}
	return true
}

// Fill sets every entry of dst to v.
func Fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

// Scale sets dst = a x.
func Scale(dst []float64, a float64, x []float64) {
	sameLength(dst, x)
	scale(dst, a, x)
}

// Add sets dst = x + y.
func Add(dst, x, y []float64) { Combine(dst, 1, x, 1, y) }

// Sub sets dst = x - y.
func Sub(dst, x, y []float64) { Combine(dst, 1, x, -1, y) }

// Axpy adds a x to dst.
func Axpy(dst []float64, a float64, x []float64) { Combine(dst, 1, dst, a, x) }

// Lerp sets dst = (1-t) x + t y.
func Lerp(dst []float64, t float64, x, y []float64) { Combine(dst, 1-t, x, t, y) }

// Combine sets dst = a x + b y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	sameLength(dst, x)
	sameLength(dst, y)
	combine(dst, a, x, b, y)
}

// Combine3 sets dst = a x + b y + c z.
func Combine3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	sameLength(dst, x)
	sameLength(dst, y)
	sameLength(dst, z)
	combine3(dst, a, x, b, y, c, z)
}

func sameLength(x, y []float64) {
	if len(x) != len(y) {
		panic(lengthError{len(x), len(y)})
	}
}

type lengthError struct{ a, b int }

func (e lengthError) Error() string {
	return fmt.Sprintf("vectors of different lengths: %d and %d", e.a, e.b)
}
