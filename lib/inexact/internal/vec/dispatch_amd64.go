//go:build !purego

package vec

import "golang.org/x/sys/cpu"

//go:generate go run -C ../../../../tools/asm . -pkg vec -out ../../lib/inexact/internal/vec/kernels_amd64.s -stubs ../../lib/inexact/internal/vec/kernels_amd64.go

// detect honours GODEBUG=cpu.avx512f=off and GODEBUG=cpu.avx2=off.
func detect() instructionSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return portable
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

// Calls through function values would make every slice escape to the heap, hence the switches.

func dot(x, y []float64) float64 {
	switch active {
	case avx512:
		return dotAVX512(x, y)
	case avx2:
		return dotAVX2(x, y)
	default:
		return dotGo(x, y)
	}
}

func sqDist(x, y []float64) float64 {
	switch active {
	case avx512:
		return sqDistAVX512(x, y)
	case avx2:
		return sqDistAVX2(x, y)
	default:
		return sqDistGo(x, y)
	}
}

func scale(dst []float64, a float64, x []float64) {
	switch active {
	case avx512:
		scaleAVX512(dst, a, x)
	case avx2:
		scaleAVX2(dst, a, x)
	default:
		scaleGo(dst, a, x)
	}
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch active {
	case avx512:
		combineAVX512(dst, a, x, b, y)
	case avx2:
		combineAVX2(dst, a, x, b, y)
	default:
		combineGo(dst, a, x, b, y)
	}
}

func combine3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	switch active {
	case avx512:
		combine3AVX512(dst, a, x, b, y, c, z)
	case avx2:
		combine3AVX2(dst, a, x, b, y, c, z)
	default:
		combine3Go(dst, a, x, b, y, c, z)
	}
}

func symmetric(y, tiles, x []float64, first, end int) {
	switch active {
	case avx512:
		symmetricAVX512(y, tiles, x, first, end)
	case avx2:
		symmetricAVX2(y, tiles, x, first, end)
	default:
		symmetricGo(y, tiles, x, first, end)
	}
}

func rowDots(z, a []float64, stride int, x []float64) {
	switch active {
	case avx512:
		rowDotsAVX512(z, a, stride, x)
	case avx2:
		rowDotsAVX2(z, a, stride, x)
	default:
		rowDotsGo(z, a, stride, x)
	}
}

func addRows(y, a []float64, stride int, z []float64, ahead int) {
	switch active {
	case avx512:
		addRowsAVX512(y, a, stride, z, ahead)
	case avx2:
		addRowsAVX2(y, a, stride, z, ahead)
	default:
		addRowsGo(y, a, stride, z)
	}
}

func normals(dst []float64, state *lanes) {
	if active == portable {
		normalsGo(dst, state)
	} else {
		normalsAVX2(dst, (*[4][4]uint64)(state))
	}
}

func logistic(z, y []float64) float64 {
	if active == portable || len(z) < 4 {
		return logisticGo(z, y)
	}
	whole := len(z) - len(z)%4
	return logisticAVX2(z[:whole], y) + logisticGo(z[whole:], y[whole:])
}

const badIndex = "a sparse matrix has an index out of range: its arrays must not change once it is built"

func sparseDots(z []float64, start []int, index []int32, value, x []float64) {
	if active == portable {
		sparseDotsGo(z, start, index, value, x)
	} else if !sparseDotsAVX2(z, start, index, value, x) {
		panic(badIndex)
	}
}

func addSparseRows(y []float64, start []int, index []int32, value, z []float64) {
	if active == portable {
		addSparseRowsGo(y, start, index, value, z)
	} else if !addSparseRowsAVX2(y, start, index, value, z) {
		panic(badIndex)
	}
}
