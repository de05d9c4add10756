package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The sparse kernels load entries one by one, since gather instructions are slow on many
// processors. They check every index, and return false at the first that is out of range.

var outOfRange = operand.LabelRef("outOfRange")

// sparseRows walks the rows of a compressed matrix beside one dense vector.
type sparseRows struct {
	index, value, vector, size reg.Register
	k, end                     reg.Register // the entries left in this row
}

func forSparseRows(vector string, body func(s sparseRows, z operand.Mem)) {
	s := sparseRows{base("index"), base("value"), base(vector), length(vector), asm.GP64(), asm.GP64()}
	i := counter()
	loop(i, length("z"), 1, func() {
		start := base("start")
		asm.MOVQ(at(start, i, 0), s.k)
		asm.MOVQ(at(start, i, 1), s.end)
		asm.CMPQ(s.end, length("index"))
		asm.JHI(outOfRange)
		asm.CMPQ(s.k, s.end)
		asm.JHI(outOfRange)
		row := asm.GP64()
		asm.LEAQ(at(base("z"), i, 0), row)
		body(s, operand.Mem{Base: row})
	})
	returnBool(1)
	asm.Label(string(outOfRange))
	returnBool(0)
}

func returnBool(v uint8) {
	result := asm.GP8()
	asm.MOVB(operand.U8(v), result)
	asm.Store(result, asm.ReturnIndex(0))
	asm.RET()
}

// element addresses the element of the vector in the column of entry k + offset.
func (s sparseRows) element(offset int) operand.Mem {
	column := asm.GP64()
	asm.MOVLQSX(operand.Mem{Base: s.index, Index: s.k, Scale: 4, Disp: 4 * offset}, column)
	asm.CMPQ(column, s.size)
	asm.JCC(outOfRange)
	return at(s.vector, column, 0)
}

func loadPair(low, high operand.Mem, to reg.Register) {
	asm.VMOVSD(low, to)
	asm.VMOVHPD(high, to, to)
}

// sparseDots sets z = A x.
func sparseDots() {
	avx2.function("sparseDots", "func(z []float64, start []int, index []int32, value, x []float64) bool")
	forSparseRows("x", func(s sparseRows, z operand.Mem) {
		zero(2)
		loop(s.k, s.end, 4, func() {
			for pair := range 2 {
				loadPair(s.element(2*pair), s.element(2*pair+1), xmm[2+pair])
				asm.VFMADD231PD(at(s.value, s.k, 2*pair), xmm[2+pair], xmm[pair])
			}
		})
		loop(s.k, s.end, 1, func() {
			scalar.load(s.element(0), 2)
			scalar.fma(at(s.value, s.k, 0), 2, 0)
		})
		asm.VADDPD(xmm[1], xmm[0], xmm[0])
		asm.VHADDPD(xmm[0], xmm[0], xmm[0])
		scalar.store(0, z)
	})
}

// addSparseRows adds A'z to y. It reads four elements before it writes them, which distinct columns allow.
func addSparseRows() {
	avx2.function("addSparseRows", "func(y []float64, start []int, index []int32, value, z []float64) bool")
	forSparseRows("y", func(s sparseRows, z operand.Mem) {
		const multiplier = 2
		asm.VMOVDDUP(z, xmm[multiplier])
		loop(s.k, s.end, 4, func() {
			y := []operand.Mem{s.element(0), s.element(1), s.element(2), s.element(3)}
			for pair := range 2 {
				loadPair(y[2*pair], y[2*pair+1], xmm[pair])
				asm.VFMADD231PD(at(s.value, s.k, 2*pair), xmm[multiplier], xmm[pair])
			}
			for pair := range 2 {
				asm.VMOVSD(xmm[pair], y[2*pair])
				asm.VMOVHPD(xmm[pair], y[2*pair+1])
			}
		})
		loop(s.k, s.end, 1, func() {
			y := s.element(0)
			scalar.load(y, 0)
			scalar.fma(at(s.value, s.k, 0), multiplier, 0)
			scalar.store(0, y)
		})
	})
}
