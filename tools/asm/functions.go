package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels in this file use AVX2 alone, and also serve processors with AVX-512.

const (
	signBit      = 1 << 63
	oneBits      = 0x3ff0000000000000
	rootHalfBits = 0x3fe6a09e667f3bcd
	mantissaMask = 1<<52 - 1
)

// A table is a static array of constants, each repeated in four lanes.
type table struct {
	base    reg.Register
	offsets map[uint64]int
}

func newTable(name string) *table {
	t := &table{asm.GP64(), map[uint64]int{}}
	asm.LEAQ(asm.GLOBL(name, asm.RODATA|asm.NOPTR), t.base)
	return t
}

func (t *table) bits(v uint64) operand.Mem {
	offset, ok := t.offsets[v]
	if !ok {
		offset = 32 * len(t.offsets)
		t.offsets[v] = offset
		for lane := range 4 {
			asm.DATA(offset+8*lane, operand.U64(v))
		}
	}
	return operand.Mem{Base: t.base, Disp: offset}
}

func (t *table) float(v float64) operand.Mem { return t.bits(math.Float64bits(v)) }

// horner evaluates the polynomial with the coefficients c(degree), ..., c(0).
func (t *table) horner(x operand.Op, degree int, c func(k int) float64) operand.Op {
	sum := asm.YMM()
	asm.VMOVUPD(t.float(c(degree)), sum)
	for k := degree - 1; k >= 0; k-- {
		asm.VFMADD213PD(t.float(c(k)), x, sum)
	}
	return sum
}

// atanh2 returns 2 atanh(s), which is ln((1+s)/(1-s)), by its series up to s^(2 degree + 1).
func (t *table) atanh2(s operand.Op, degree int) operand.Op {
	return mul(s, t.horner(mul(s, s), degree, func(k int) float64 { return 2 / float64(2*k+1) }))
}

// These return a op b in a new register. Only b may be in memory.
func add(a, b operand.Op) operand.Op { return apply(asm.VADDPD, a, b) }
func sub(a, b operand.Op) operand.Op { return apply(asm.VSUBPD, a, b) }
func mul(a, b operand.Op) operand.Op { return apply(asm.VMULPD, a, b) }
func div(a, b operand.Op) operand.Op { return apply(asm.VDIVPD, a, b) }

func xor(a, b operand.Op) operand.Op    { return apply3(asm.VPXOR, a, b) }
func or(a, b operand.Op) operand.Op     { return apply3(asm.VPOR, a, b) }
func and(a, b operand.Op) operand.Op    { return apply3(asm.VPAND, a, b) }
func addInt(a, b operand.Op) operand.Op { return apply(asm.VPADDQ, a, b) }

func left(a operand.Op, n uint8) operand.Op   { return apply(asm.VPSLLQ, a, operand.U8(n)) }
func right(a operand.Op, n uint8) operand.Op  { return apply(asm.VPSRLQ, a, operand.U8(n)) }
func rotate(a operand.Op, n uint8) operand.Op { return or(left(a, n), right(a, 64-n)) }

func apply(instruction func(...operand.Op), a, b operand.Op) operand.Op {
	return apply3(func(b, a, out operand.Op) { instruction(b, a, out) }, a, b)
}

func apply3(instruction func(b, a, out operand.Op), a, b operand.Op) operand.Op {
	out := asm.YMM()
	instruction(b, a, out)
	return out
}

func load(from operand.Op) operand.Op {
	out := asm.YMM()
	asm.VMOVUPD(from, out)
	return out
}

// fma returns a b + c.
func fma(a, b, c operand.Op) operand.Op {
	out := load(c)
	asm.VFMADD231PD(b, a, out)
	return out
}

func inverseFactorial(n int) float64 {
	product := 1.0
	for k := 2; k <= n; k++ {
		product *= float64(k)
	}
	return 1 / product
}

// normals repeats normalsGo, operation for operation.
func normals() {
	avx2.function("normals", "func(dst []float64, state *[4][4]uint64)")
	t := newTable("normalConstants")
	dst, n, state, i := base("dst"), length("dst"), number("state"), counter()
	var words [4]operand.Op
	for k := range words {
		words[k] = load(operand.Mem{Base: state, Disp: 32 * k})
	}
	oneToTwo := func(word operand.Op) operand.Op { return or(right(word, 12), t.bits(oneBits)) }
	// The first pass leaves its results in dst. Two short loops overlap better than one long one.
	loop(i, n, 8, func() {
		asm.VMOVUPD(t.minusLog(sub(oneToTwo(xoshiro(words)), t.float(1-0x1p-53))), at(dst, i, 0))
		asm.VMOVUPD(xoshiro(words), at(dst, i, 4))
	})
	for k, word := range words {
		asm.VMOVUPD(word, operand.Mem{Base: state, Disp: 32 * k})
	}
	i = counter()
	loop(i, n, 8, func() {
		radius, word := asm.YMM(), load(at(dst, i, 4))
		asm.VSQRTPD(at(dst, i, 0), radius)
		angle := mul(sub(oneToTwo(word), t.float(1.5)), t.float(math.Pi/2))
		square := mul(angle, angle)
		series := func(odd int) operand.Op {
			return t.horner(square, 6, func(k int) float64 { return float64(1-2*(k%2)) * inverseFactorial(2*k+odd) })
		}
		sin, cos := series(1), series(0)
		asm.VMOVUPD(xor(mul(radius, fma(angle, sin, cos)), left(word, 63)), at(dst, i, 0))
		asm.VFNMADD231PD(angle, sin, cos)
		asm.VMOVUPD(xor(mul(radius, cos), left(right(word, 1), 63)), at(dst, i, 4))
	})
	done()
}

func xoshiro(s [4]operand.Op) operand.Op {
	out, shifted := addInt(rotate(addInt(s[0], s[3]), 23), s[0]), left(s[1], 17)
	asm.VPXOR(s[0], s[2], s[2])
	asm.VPXOR(s[1], s[3], s[3])
	asm.VPXOR(s[2], s[1], s[1])
	asm.VPXOR(s[3], s[0], s[0])
	asm.VPXOR(shifted, s[2], s[2])
	asm.VPOR(left(s[3], 45), right(s[3], 64-45), s[3])
	return out
}

func (t *table) minusLog(u operand.Op) operand.Op {
	shifted := addInt(u, t.bits(oneBits-rootHalfBits))
	k := sub(or(right(shifted, 52), t.float(0x1p52)), t.float(0x1p52+1023))
	m := addInt(and(shifted, t.bits(mantissaMask)), t.bits(rootHalfBits))
	one := load(t.float(1))
	return fma(k, t.float(-math.Ln2), t.atanh2(div(sub(one, m), add(one, m)), 6))
}

// logistic does the work of logisticGo on a multiple of four elements.
func logistic() {
	avx2.function("logistic", "func(z, y []float64) float64")
	t := newTable("logisticConstants")
	z, y, n, i := base("z"), base("y"), length("z"), counter()
	total := asm.YMM()
	asm.VXORPD(total, total, total)
	loop(i, n, 4, func() {
		label := load(at(y, i, 0))
		margin := mul(label, at(z, i, 0))
		minusAbs := or(margin, t.bits(signBit))
		e := t.exp(minusAbs)
		log1p := t.atanh2(div(e, add(e, t.float(2))), 16)
		hinge, numerator := load(t.float(0)), asm.YMM()
		asm.VMINPD(margin, hinge, hinge)
		asm.VADDPD(sub(log1p, hinge), total, total)
		asm.VBLENDVPD(margin, t.float(1), e, numerator)
		asm.VMOVUPD(mul(div(numerator, add(e, t.float(1))), xor(label, t.bits(signBit))), at(z, i, 0))
	})
	asm.VMOVUPD(total, ymm(0))
	avx2.sumLanes(0, 1)
	returnSum()
}

// exp returns e^x for x <= 0, as 2^k e^r with |r| <= ln(2)/2, and 0 where that would be subnormal.
func (t *table) exp(x operand.Op) operand.Op {
	const (
		rounder = 0x1.8p52 // adding it leaves an integer in the low bits
		ln2High = 0x1.62e42feep-1
		ln2Low  = math.Ln2 - ln2High
		notLess = 5 // a comparison that holds for NaN too
	)
	shifted := fma(x, t.float(math.Log2E), t.float(rounder))
	k := sub(shifted, t.float(rounder))
	r := fma(k, t.float(-ln2Low), fma(k, t.float(-ln2High), x))
	e := mul(t.horner(r, 13, inverseFactorial), addInt(left(shifted, 52), t.bits(oneBits)))
	inRange := asm.YMM()
	asm.VCMPPD(operand.U8(notLess), t.float(-708), x, inRange)
	return and(e, inRange)
}
