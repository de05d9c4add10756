package vec

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Rand is a seeded generator that also fills whole vectors. A seed gives the same vectors on every
// processor. It is not safe for concurrent use.
type Rand struct {
	*rand.Rand
	state lanes
}

// NewRand returns the generator for a seed. Different streams of one seed are independent.
func NewRand(seed, stream uint64) *Rand {
	r := &Rand{Rand: rand.New(rand.NewPCG(splitMix(seed), splitMix(stream^splitMix(^seed))))}
	for word := range r.state {
		for lane := range r.state[word] {
			r.state[word][lane] = r.Uint64()
		}
	}
	return r
}

// splitMix spreads neighbouring seeds over all 64 bits.
func splitMix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Normal fills dst with independent standard normal numbers.
func (r *Rand) Normal(dst []float64) {
	whole := len(dst) - len(dst)%normalBlock
	normals(dst[:whole], &r.state)
	if whole < len(dst) {
		var last [normalBlock]float64
		normals(last[:], &r.state)
		copy(dst[whole:], last[:])
	}
}

// Uniform fills dst with independent numbers, uniform on [lo, hi].
func (r *Rand) Uniform(dst []float64, lo, hi float64) {
	for i := range dst {
		dst[i] = min(hi, math.FMA(hi-lo, oneToTwo(r.state.next(i%4))-1, lo))
	}
}

// lanes holds four xoshiro256++ generators side by side, indexed by word and then by lane.
type lanes [4][4]uint64

func (s *lanes) next(lane int) uint64 {
	a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
	out := bits.RotateLeft64(a+d, 23) + a
	c ^= a
	d ^= b
	s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	return out
}

const (
	normalBlock  = 8
	oneBits      = 0x3ff0000000000000
	rootHalfBits = 0x3fe6a09e667f3bcd
	mantissaMask = 1<<52 - 1
)

func oneToTwo(word uint64) float64 { return math.Float64frombits(word>>12 | oneBits) }

// normalsGo is the Box-Muller transform, in operations that the vector kernel repeats bit for bit.
// The angle is drawn in one quadrant, and two spare bits give the signs.
func normalsGo(dst []float64, state *lanes) {
	for ; len(dst) >= normalBlock; dst = dst[normalBlock:] {
		for lane := range 4 {
			radius := math.Sqrt(minusLog(oneToTwo(state.next(lane)) - (1 - 0x1p-53)))
			word := state.next(lane)
			angle := (oneToTwo(word) - 1.5) * (math.Pi / 2)
			sin, cos := horner(sinSeries[:], angle*angle), horner(cosSeries[:], angle*angle)
			dst[lane] = flipSign(radius*math.FMA(angle, sin, cos), word<<63)
			dst[lane+4] = flipSign(radius*math.FMA(-angle, sin, cos), word>>1<<63)
		}
	}
}

func flipSign(v float64, sign uint64) float64 {
	return math.Float64frombits(math.Float64bits(v) ^ sign)
}

// minusLog returns -ln u, by writing u = 2^k m with m within a factor of sqrt 2 of 1.
func minusLog(u float64) float64 {
	shifted := math.Float64bits(u) + (oneBits - rootHalfBits)
	k := float64(int(shifted>>52) - 1023)
	m := math.Float64frombits(shifted&mantissaMask + rootHalfBits)
	s := (1 - m) / (1 + m)
	return math.FMA(k, -math.Ln2, s*horner(atanhSeries[:], s*s))
}

// Taylor coefficients in the square of the argument, highest first, good to 2e-12 where they are used.
var (
	atanhSeries = [...]float64{2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2}
	sinSeries   = [...]float64{1. / 6227020800, -1. / 39916800, 1. / 362880, -1. / 5040, 1. / 120, -1. / 6, 1}
	cosSeries   = [...]float64{1. / 479001600, -1. / 3628800, 1. / 40320, -1. / 720, 1. / 24, -1. / 2, 1}
)

func horner(coefficients []float64, x float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = math.FMA(sum, x, c)
	}
	return sum
}
