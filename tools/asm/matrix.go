package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The matrix kernels take four rows at a time. Registers 0 to 3 hold the inner products of those
// rows, and 4 to 7 their multipliers.
const (
	group       = 4
	multipliers = 4
	tileColumns = 8
	lineColumns = 8 // in a cache line
	streamAhead = 2048
)

// symmetric reads each tile of a packed triangle once, and uses it for its rows and for its columns.
func (s instructionSet) symmetric() {
	s.function("symmetric", "func(y, tiles, x []float64, first, end int)")
	y, tile, x, row, end := base("y"), base("tiles"), base("x"), number("first"), number("end")
	loop(row, end, group, func() {
		zero(group)
		s.loadMultipliers(x, row)
		columns, j := asm.GP64(), counter()
		asm.LEAQ(operand.Mem{Base: row, Disp: tileColumns}, columns)
		asm.ANDQ(operand.I8(-tileColumns), columns)
		loop(j, columns, tileColumns, func() {
			for r := range group {
				asm.PREFETCHT0(operand.Mem{Base: tile, Disp: streamAhead + 8*r*tileColumns})
			}
			for offset := 0; offset < tileColumns; offset += int(s.width) {
				const xj, yj, entries = 8, 9, 10
				s.load(at(x, j, offset), xj)
				s.load(at(y, j, offset), yj)
				for r := range group {
					s.load(operand.Mem{Base: tile, Disp: 8 * (r*tileColumns + offset)}, entries+r)
					s.fma(s.reg(entries+r), xj, r)
					s.fma(s.reg(entries+r), multipliers+r, yj)
				}
				s.store(yj, at(y, j, offset))
			}
			asm.ADDQ(operand.U32(8*group*tileColumns), tile)
		})
		s.sumFour(8)
		asm.VADDPD(at(y, row, 0), ymm(0), ymm(0))
		asm.VMOVUPD(ymm(0), at(y, row, 0))
	})
	done()
}

func (s instructionSet) loadMultipliers(from, row reg.Register) {
	for r := range group {
		asm.VBROADCASTSD(at(from, row, r), s.reg(multipliers+r))
	}
}

// forGroups runs body for each group of rows of a, one row for each element of z.
func forGroups(body func(i reg.Register, rows []reg.Register)) {
	next, stride, count, i := base("a"), number("stride"), length("z"), counter()
	loop(i, count, group, func() {
		rows := make([]reg.Register, group)
		for r := range rows {
			rows[r] = asm.GP64()
			asm.MOVQ(next, rows[r])
			asm.LEAQ(at(next, stride, 0), next)
		}
		body(i, rows)
	})
}

// rowDots sets z = A x.
func (s instructionSet) rowDots() {
	s.function("rowDots", "func(z, a []float64, stride int, x []float64)")
	x, n := base("x"), length("x")
	forGroups(func(i reg.Register, rows []reg.Register) {
		const xj, total = 8, 9
		j := counter()
		pass := func(w width) {
			zero(group)
			loop(j, n, int(w), func() {
				w.load(at(x, j, 0), xj)
				for r, row := range rows {
					w.fma(at(row, j, 0), xj, r)
				}
			})
			w.sumFour(xj)
		}
		pass(s.width)
		asm.VMOVUPD(ymm(0), ymm(total))
		pass(scalar)
		asm.VADDPD(ymm(total), ymm(0), ymm(0))
		asm.VMOVUPD(ymm(0), at(base("z"), i, 0))
	})
	done()
}

// addRows adds A'z to y. Meanwhile it prefetches the entries that lie the given distance ahead.
func (s instructionSet) addRows() {
	s.function("addRows", "func(y, a []float64, stride int, z []float64, ahead int)")
	y := base("y")
	forGroups(func(i reg.Register, rows []reg.Register) {
		s.loadMultipliers(base("z"), i)
		j, future := counter(), number("ahead")
		add := func(w width, offset int) {
			w.load(at(y, j, offset), 0)
			for r, row := range rows {
				w.fma(at(row, j, offset), multipliers+r, 0)
			}
			w.store(0, at(y, j, offset))
		}
		loop(j, length("y"), lineColumns, func() {
			for _, row := range rows {
				asm.PREFETCHT0(at(row, future, 0))
			}
			asm.ADDQ(operand.U8(lineColumns), future)
			for offset := 0; offset < lineColumns; offset += int(s.width) {
				add(s.width, offset)
			}
		})
		loop(j, length("y"), 4, func() { add(avx2.width, 0) })
		loop(j, length("y"), 1, func() { add(scalar, 0) })
	})
	done()
}
