package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A width is the number of float64 values that an instruction works on: 1, 4 or 8.
// Kernels name their vector registers themselves, and only 0 to 15, so that the narrower
// forms of an instruction need nothing beyond AVX2, and VZEROUPPER cleans up all of them.
type width int

const scalar width = 1

type instructionSet struct {
	name string
	width
}

var (
	avx2   = instructionSet{"AVX2", 4}
	avx512 = instructionSet{"AVX512", 8}
)

var (
	xmm = []reg.VecPhysical{
		reg.X0, reg.X1, reg.X2, reg.X3, reg.X4, reg.X5, reg.X6, reg.X7,
		reg.X8, reg.X9, reg.X10, reg.X11, reg.X12, reg.X13, reg.X14, reg.X15,
	}
	ymm = func(i int) reg.Register { return xmm[i].AsY() }
)

func (s instructionSet) function(name, signature string) {
	asm.TEXT(name+s.name, asm.NOSPLIT, signature)
	asm.Pragma("noescape")
}

func (w width) reg(i int) reg.Register {
	switch w {
	case scalar:
		return xmm[i]
	case avx2.width:
		return ymm(i)
	}
	return xmm[i].AsZ()
}

func (w width) emit(one, many func(...operand.Op), operands ...operand.Op) {
	if w == scalar {
		one(operands...)
	} else {
		many(operands...)
	}
}

func (w width) load(from operand.Mem, to int)  { w.emit(asm.VMOVSD, asm.VMOVUPD, from, w.reg(to)) }
func (w width) store(from int, to operand.Mem) { w.emit(asm.VMOVSD, asm.VMOVUPD, w.reg(from), to) }

// mul sets register to = a b.
func (w width) mul(a operand.Op, b, to int) { w.emit(asm.VMULSD, asm.VMULPD, a, w.reg(b), w.reg(to)) }

// subtract takes a from register to.
func (w width) subtract(a operand.Op, to int) {
	w.emit(asm.VSUBSD, asm.VSUBPD, a, w.reg(to), w.reg(to))
}

// fma adds a b to register to. The scalar form clears all but the two lowest lanes of it.
func (w width) fma(a operand.Op, b, to int) {
	w.emit(asm.VFMADD231SD, asm.VFMADD231PD, a, w.reg(b), w.reg(to))
}

// zero clears the first count registers, at every width.
func zero(count int) {
	for _, r := range xmm[:count] {
		asm.VXORPD(r, r, r)
	}
}

// narrow adds the upper half of a 512-bit register to its lower half.
func (w width) narrow(r, spare int) {
	if w == avx512.width {
		asm.VEXTRACTF64X4(operand.U8(1), w.reg(r), ymm(spare))
		asm.VADDPD(ymm(spare), ymm(r), ymm(r))
	}
}

// sumLanes leaves the sum of the lanes of register r in its lowest lane.
func (w width) sumLanes(r, spare int) {
	w.narrow(r, spare)
	asm.VEXTRACTF128(operand.U8(1), ymm(r), xmm[spare])
	asm.VADDPD(xmm[spare], xmm[r], xmm[r])
	asm.VHADDPD(xmm[r], xmm[r], xmm[r])
}

// sumFour leaves the sums of the lanes of registers 0 to 3 in the four lanes of Y0.
func (w width) sumFour(spare int) {
	for r := range 4 {
		w.narrow(r, spare)
	}
	asm.VHADDPD(ymm(1), ymm(0), ymm(0))
	asm.VHADDPD(ymm(3), ymm(2), ymm(2))
	asm.VPERM2F128(operand.U8(0x21), ymm(2), ymm(0), ymm(1))
	asm.VBLENDPD(operand.U8(0b1100), ymm(2), ymm(0), ymm(0))
	asm.VADDPD(ymm(1), ymm(0), ymm(0))
}

var labels int

// loop repeats body and advances i by step, for as long as i + step <= n.
func loop(i, n reg.Register, step int, body func()) {
	labels++
	top, test := fmt.Sprint("loop", labels), fmt.Sprint("test", labels)
	last := asm.GP64()
	asm.LEAQ(operand.Mem{Base: n, Disp: -step}, last)
	asm.JMP(operand.LabelRef(test))
	asm.Label(top)
	body()
	asm.ADDQ(operand.U32(step), i)
	asm.Label(test)
	asm.CMPQ(i, last)
	asm.JLE(operand.LabelRef(top))
}

func counter() reg.Register {
	i := asm.GP64()
	asm.XORQ(i, i)
	return i
}

func base(name string) reg.Register   { return asm.Load(asm.Param(name).Base(), asm.GP64()) }
func length(name string) reg.Register { return asm.Load(asm.Param(name).Len(), asm.GP64()) }
func number(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// at addresses element i + offset of an array of float64.
func at(array, i reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: array, Index: i, Scale: 8, Disp: 8 * offset}
}

func done() {
	asm.VZEROUPPER()
	asm.RET()
}

// returnSum returns the lowest lane of register 0.
func returnSum() {
	asm.VZEROUPPER()
	asm.Store(xmm[0], asm.ReturnIndex(0))
	asm.RET()
}
