package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s instructionSet) vectorKernels() {
	s.reduction("dot", func(w width, y operand.Mem, x, sum int) { w.fma(y, x, sum) })
	s.reduction("sqDist", func(w width, y operand.Mem, x, sum int) {
		w.subtract(y, x)
		w.fma(w.reg(x), x, sum)
	})
	s.combination("scale", "func(dst []float64, a float64, x []float64)", 1)
	s.combination("combine", "func(dst []float64, a float64, x []float64, b float64, y []float64)", 2)
	s.combination("combine3", "func(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64)", 3)
}

// reduction sums a term over the elements of x and y. The term adds itself to register sum,
// given y in memory and x in a register.
func (s instructionSet) reduction(name string, term func(w width, y operand.Mem, x, sum int)) {
	const sums = 4
	s.function(name, "func(x, y []float64) float64")
	x, y, n, i := base("x"), base("y"), length("x"), counter()
	pass := func(w width, unroll int) {
		loop(i, n, unroll*int(w), func() {
			for k := range unroll {
				w.load(at(x, i, k*int(w)), sums+k)
				term(w, at(y, i, k*int(w)), sums+k, k)
			}
		})
	}
	zero(sums)
	pass(s.width, sums)
	pass(s.width, 1)
	asm.VADDPD(s.reg(1), s.reg(0), s.reg(0))
	asm.VADDPD(s.reg(3), s.reg(2), s.reg(2))
	asm.VADDPD(s.reg(2), s.reg(0), s.reg(0))
	s.sumLanes(0, 1)
	pass(scalar, 1)
	returnSum()
}

// combination sets dst = a x + b y + c z, or as many of those terms as are asked for.
func (s instructionSet) combination(name, signature string, terms int) {
	s.function(name, signature)
	dst, n, i := base("dst"), length("dst"), counter()
	var operands []reg.Register
	for t := range terms {
		s.broadcast("abc"[t:t+1], t)
		operands = append(operands, base("xyz"[t:t+1]))
	}
	pass := func(w width, unroll int) {
		loop(i, n, unroll*int(w), func() {
			for k := range unroll {
				w.mul(at(operands[0], i, k*int(w)), 0, terms+k)
				for t := 1; t < terms; t++ {
					w.fma(at(operands[t], i, k*int(w)), t, terms+k)
				}
			}
			for k := range unroll {
				w.store(terms+k, at(dst, i, k*int(w)))
			}
		})
	}
	pass(s.width, 4)
	pass(s.width, 1)
	pass(scalar, 1)
	done()
}

// broadcast fills a register with a parameter. avo's Load would use an SSE instruction, which
// costs dearly between AVX ones.
func (s instructionSet) broadcast(name string, to int) {
	param, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	asm.VBROADCASTSD(param.Addr, s.reg(to))
}
