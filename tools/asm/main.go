// Command asm generates the AVX2 and AVX-512 kernels of lib/inexact/internal/vec.
// Run it through go generate in that package. It is a module of its own, so that the library
// does not depend on avo.
//
// Kernels refer to no symbol but their own static tables: in a plugin, a reference to
// any other global would overwrite R15.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, set := range []instructionSet{avx2, avx512} {
		set.vectorKernels()
		set.symmetric()
		set.rowDots()
		set.addRows()
	}
	sparseDots()
	addSparseRows()
	normals()
	logistic()
	build.Generate()
}
